from msvrp.core.moves.move cimport Move
from msvrp.core.store cimport Store


cdef void relocate(Store* store, int customer, int neighbours, Move* move) noexcept nogil
cdef void move_pair(Store* store, int customer, int neighbours, Move* move) noexcept nogil
cdef void move_triple(Store* store, int customer, int neighbours, Move* move) noexcept nogil
