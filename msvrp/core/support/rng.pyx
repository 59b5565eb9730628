cdef class Random:
    """A seeded stream of random numbers, shared by the kernels of one search."""

    def __init__(self, uint64_t seed):
        self.stream.state = seed
        # Mixed once, so that neighbouring seeds start far apart.
        self.stream.state = random_bits(&self.stream)

    def below(self, int bound):
        """A whole number from 0 to bound - 1."""
        return below(&self.stream, bound)
