from msvrp.core.annealing.chain cimport Chain


cdef bint try_reconnection(Chain* chain, int customer) noexcept nogil
