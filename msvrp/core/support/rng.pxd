# SplitMix64 (Steele, Lea and Flood 2014): one word of state, the same stream on every platform.

from libc.stdint cimport int32_t, uint64_t


cdef struct Stream:
    uint64_t state


cdef class Random:
    cdef Stream stream


cdef inline uint64_t random_bits(Stream* stream) noexcept nogil:
    stream.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = stream.state
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int below(Stream* stream, int bound) noexcept nogil:
    return <int> (((random_bits(stream) >> 32) * <uint64_t> bound) >> 32)


cdef inline double uniform(Stream* stream) noexcept nogil:
    # In (0, 1], so that its logarithm is finite.
    return <double> <long long> ((random_bits(stream) >> 11) + 1) * (1.0 / 9007199254740992.0)


cdef inline void shuffle(Stream* stream, int32_t* items, int count) noexcept nogil:
    cdef int last, other
    for last in range(count - 1, 0, -1):
        other = below(stream, last + 1)
        items[last], items[other] = items[other], items[last]
