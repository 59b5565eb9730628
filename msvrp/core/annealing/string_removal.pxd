from msvrp.core.annealing.state cimport Chain


cdef void remove_strings(Chain* chain, int seed) noexcept nogil
cdef void remove_route(Chain* chain, int route) noexcept nogil
