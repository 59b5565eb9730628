from msvrp.core.moves.move cimport Move
from msvrp.core.store cimport Store


cdef void ejection_chain(Store* store, int customer, int neighbours, Move* move) noexcept nogil
