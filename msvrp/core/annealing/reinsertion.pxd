from msvrp.core.annealing.state cimport Chain


cdef bint reinsert(Chain* chain, double allowed) noexcept nogil
