from msvrp.core.fleet.problem cimport Kind
from msvrp.core.fleet.state cimport State


cdef int recreate(State* state, double allowed) except -1 nogil
cdef int place(State* state, int customer, double ceiling, bint widely) except -1 nogil
cdef int open_with(State* state, const Kind* kind, int customer) except -1 nogil
