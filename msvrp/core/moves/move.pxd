# Every move is a few transfers of consecutive customers, so all moves share one apply_move.
#
# A finder looks at one customer and its nearest neighbours. If it finds a move within capacity
# whose change is below move.change, it overwrites the move. It leaves the routes alone.

from libc.stdint cimport int32_t, int64_t

from msvrp.core.problem cimport AFTER, BEFORE
from msvrp.core.store cimport Store, cut, flip, paste, prefix


cdef extern from *:
    const bint CHECKED "MSVRP_CHECKED"


cdef enum:
    MAX_TRANSFERS = 24


cdef struct Transfer:
    int32_t first       # first and last in today's driving order
    int32_t last
    int32_t route       # where they go,
    int32_t after       # behind a node that no transfer of the move takes away
    bint reverse


cdef struct Move:
    int64_t change
    int count
    Transfer transfers[MAX_TRANSFERS]


ctypedef void (*Finder)(Store* store, int customer, int neighbours, Move* move) noexcept nogil


cdef inline Transfer transfer(
    int start, int tip, int side, int route, int after, bint reverse
) noexcept nogil:
    # Of the customers from start to tip, which lies on that side of it.
    if side == AFTER:
        return Transfer(start, tip, route, after, reverse)
    return Transfer(tip, start, route, after, reverse)


cdef inline int gap_start(const Store* store, int customer, int side) noexcept nogil:
    # The earlier node of the arc on that side of a customer.
    return customer if side == AFTER else store.stops[customer].link[BEFORE]


cdef inline int64_t reversal(Store* store, int start, int tip, int side) noexcept nogil:
    # What driving the arcs between two customers of one route backwards would add.
    if store.graph.symmetric:
        return 0
    cdef int64_t skew = prefix(store, tip).skew - prefix(store, start).skew
    return skew if side == AFTER else -skew


cdef inline void apply_move(Store* store, const Move* move) noexcept nogil:
    cdef const Transfer* step
    cdef int index
    for index in range(move.count):
        cut(store, move.transfers[index].first, move.transfers[index].last)
    for index in range(move.count):
        step = &move.transfers[index]
        if step.reverse:
            flip(store, step.first)
        paste(store, step.last if step.reverse else step.first, step.route, step.after)
