from msvrp.core.annealing.state cimport State


cdef bint reinsert(State* state, double allowed) noexcept nogil
