from msvrp.core.annealing.chain cimport Chain


cdef bint reinsert(Chain* chain, double allowed) noexcept nogil
