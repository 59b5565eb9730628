from msvrp.core.moves.move cimport Move
from msvrp.core.store cimport Store


cdef void new_route(Store* store, int customer, int neighbours, Move* move) noexcept nogil
