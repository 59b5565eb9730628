from msvrp.core.moves.move cimport Move
from msvrp.core.store cimport Store


cdef void cross_exchange(Store* store, int customer, int neighbours, Move* move) noexcept nogil
cdef void swap_pairs(Store* store, int customer, int neighbours, Move* move) noexcept nogil
