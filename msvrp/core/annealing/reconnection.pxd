from msvrp.core.annealing.state cimport Chain


cdef bint try_reconnection(Chain* chain, int customer) noexcept nogil
