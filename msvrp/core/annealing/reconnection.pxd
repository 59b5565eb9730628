from msvrp.core.annealing.state cimport State


cdef bint try_reconnection(State* state, int customer) noexcept nogil
