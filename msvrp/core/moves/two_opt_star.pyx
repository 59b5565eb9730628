"""2-opt*: cut two routes and trade their ends, so that a customer meets a neighbour."""

from libc.stdint cimport int32_t, int64_t

from msvrp.core.moves.move cimport reversal, transfer
from msvrp.core.problem cimport AFTER, BEFORE, DEPOT, arc, neighbours_of
from msvrp.core.store cimport Stop, prefix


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
    """Cut on the given side of each. The parts that hold the two make one route, the rest one."""
    cdef const Stop* own = &store.stops[customer]
    cdef const Stop* theirs = &store.stops[other]
    cdef int64_t joined = load_to_end(store, customer, 1 - side)
    joined += load_to_end(store, other, 1 - other_side)
    cdef int64_t rest = store.routes[own.route].load + store.routes[theirs.route].load - joined
    if max(joined, rest) > store.graph.capacity:
        return
    cdef int leaving = own.link[side], staying = theirs.link[other_side]
    cdef bint reverse = side == other_side
    cdef int64_t change = (
        arc(store.graph, customer, other, side) - own.leg[side]
        + arc(store.graph, leaving, staying, other_side) - theirs.leg[other_side]
    )
    if reverse and not store.graph.symmetric:
        change += reversal_to_end(store, other, 1 - other_side)
        change += reversal_to_end(store, leaving, side)
    if change >= move.change:
        return
    move.change, move.count = change, 1 + (leaving != DEPOT)
    move.transfers[0] = transfer(
        other,
        store.routes[theirs.route].end[1 - other_side],
        1 - other_side,
        own.route,
        customer if side == AFTER else DEPOT,
        reverse,
    )
    move.transfers[1] = transfer(
        leaving,
        store.routes[own.route].end[side],
        side,
        theirs.route,
        staying if other_side == BEFORE else DEPOT,
        reverse,
    )


cdef inline int64_t load_to_end(Store* store, int customer, int side) noexcept nogil:
    cdef int64_t load = prefix(store, customer).load
    if side == BEFORE:
        return load
    return store.routes[store.stops[customer].route].load - load + store.graph.demand[customer]


cdef inline int64_t reversal_to_end(Store* store, int node, int side) noexcept nogil:
    if node == DEPOT:
        return 0
    cdef int end = store.routes[store.stops[node].route].end[side]
    return (
        reversal(store, node, end, side)
        + arc(store.graph, DEPOT, end, side) - store.stops[end].leg[side]
    )
