"""2-opt*: cut two routes and trade their ends, so that a customer meets a neighbour."""

from libc.stdint cimport int32_t, int64_t

from msvrp.core.moves.move cimport reversal
from msvrp.core.moves.trade cimport describe_trade, joined_load, trade_change
from msvrp.core.problem cimport DEPOT, arc, neighbours_of
from msvrp.core.store cimport Stop


cdef void two_opt_star(Store* store, int customer, int neighbours, Move* move) noexcept nogil:
    cdef const int32_t* near = neighbours_of(store.graph, customer)
    cdef int rank, side, other_side
    for rank in range(neighbours):
        if store.stops[near[rank]].route == store.stops[customer].route:
            continue
        for side in range(2):
            for other_side in range(2):
                try_trade(store, customer, side, near[rank], other_side, move)


cdef inline void try_trade(
    Store* store, int customer, int side, int other, int other_side, Move* move
) noexcept nogil:
    cdef const Stop* own = &store.stops[customer]
    cdef const Stop* theirs = &store.stops[other]
    cdef int64_t joined = joined_load(store, customer, side, other, other_side)
    cdef int64_t rest = store.routes[own.route].load + store.routes[theirs.route].load - joined
    if max(joined, rest) > store.graph.capacity:
        return
    cdef int64_t change = trade_change(store, customer, side, other, other_side)
    if side == other_side and not store.graph.symmetric:
        change += reversal_to_end(store, other, 1 - other_side)
        change += reversal_to_end(store, own.link[side], side)
    if change < move.change:
        move.change = change
        describe_trade(store, customer, side, other, other_side, move)


cdef inline int64_t reversal_to_end(Store* store, int node, int side) noexcept nogil:
    if node == DEPOT:
        return 0
    cdef int end = store.routes[store.stops[node].route].end[side]
    return (
        reversal(store, node, end, side)
        + arc(store.graph, DEPOT, end, side) - store.stops[end].leg[side]
    )
