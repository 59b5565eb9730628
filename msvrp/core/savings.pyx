"""The savings construction (Clarke and Wright 1964) over each customer's nearest neighbours.

A merge that is ruled out stays ruled out. So a heap that holds only each customer's best merge
gives the same order as sorting all pairs, in memory linear in the customers.
"""

from libc.stdint cimport int32_t, int64_t

from msvrp.core.arena cimport Arena
from msvrp.core.heap cimport Heap, heap_allocate, heap_discard, heap_set
from msvrp.core.problem cimport (
    AFTER, BEFORE, DEPOT, Graph, Problem, arc, neighbours_of, service_at
)
from msvrp.core.store cimport Solution, Store, commit, empty_route, insert


cdef struct Member:
    int32_t link[2]         # a symmetric route has no direction yet: its links are in any order
    int64_t depot_leg[2]
    int32_t other_end       # this, load and duration hold at the two ends of a route only
    int64_t load
    int64_t duration
    int32_t partner         # of the merge that the heap holds
    int32_t side


cdef struct Merger:
    const Graph* graph
    Member* members
    Heap heap
    int neighbours


def savings(Problem problem not None, int neighbours):
    """Merge single-customer routes, the greatest saving first."""
    cdef Arena arena = Arena()
    cdef Solution solution = Solution(problem)
    cdef Merger merger
    merger.graph = &problem.graph
    merger.members = <Member*> arena.take(problem.graph.size, sizeof(Member))
    merger.neighbours = min(neighbours, problem.graph.neighbour_count)
    heap_allocate(&merger.heap, arena, problem.graph.size)
    with nogil:
        merge_all(&merger)
        write_routes(&merger, &solution.store)
    return solution


cdef void merge_all(Merger* merger) noexcept nogil:
    cdef Member* member
    cdef int customer, side
    for customer in range(1, merger.graph.size):
        member = &merger.members[customer]
        member.other_end = customer
        member.load = merger.graph.demand[customer]
        for side in range(2):
            member.depot_leg[side] = arc(merger.graph, customer, DEPOT, side)
        member.duration = member.depot_leg[BEFORE] + member.depot_leg[AFTER]
        member.duration += service_at(merger.graph, customer)
    for customer in range(1, merger.graph.size):
        propose(merger, customer)
    while merger.heap.size:
        customer = merger.heap.entries[1].item
        member = &merger.members[customer]
        if can_merge(merger, customer, member.partner, member.side):
            merge(merger, customer, member.partner, member.side)
        propose(merger, customer)


cdef inline bint is_free(const Merger* merger, int customer, int side) noexcept nogil:
    cdef const int32_t* link = merger.members[customer].link
    return link[side] == DEPOT or (merger.graph.symmetric and link[1 - side] == DEPOT)


cdef inline bint can_merge(const Merger* merger, int a, int b, int side) noexcept nogil:
    return (
        is_free(merger, b, 1 - side)
        and is_free(merger, a, side)
        and merger.members[a].other_end != b
        and merger.members[a].load + merger.members[b].load <= merger.graph.capacity
        and (
            merger.graph.service == NULL
            or merged_duration(merger, a, b, side) <= merger.graph.max_duration
        )
    )


cdef inline int64_t saving_of(const Merger* merger, int a, int b, int side) noexcept nogil:
    return (
        merger.members[a].depot_leg[side] + merger.members[b].depot_leg[1 - side]
        - arc(merger.graph, a, b, side)
    )


cdef inline int64_t merged_duration(const Merger* merger, int a, int b, int side) noexcept nogil:
    return merger.members[a].duration + merger.members[b].duration - saving_of(merger, a, b, side)


cdef void propose(Merger* merger, int customer) noexcept nogil:
    cdef Member* member = &merger.members[customer]
    cdef const int32_t* near = neighbours_of(merger.graph, customer)
    cdef int64_t saving, best = -1
    cdef int side, rank, other
    for side in range(1 if merger.graph.symmetric else 2):
        if not is_free(merger, customer, side):
            continue
        for rank in range(merger.neighbours):
            other = near[rank]
            if not can_merge(merger, customer, other, side):
                continue
            saving = saving_of(merger, customer, other, side)
            if saving > best:
                best, member.partner, member.side = saving, other, side
    if best < 0:
        heap_discard(&merger.heap, customer)
    else:
        heap_set(&merger.heap, customer, -best)


cdef void merge(Merger* merger, int a, int b, int side) noexcept nogil:
    cdef Member* members = merger.members
    cdef int end_a = members[a].other_end, end_b = members[b].other_end
    cdef int64_t load = members[a].load + members[b].load
    members[end_a].duration = members[end_b].duration = merged_duration(merger, a, b, side)
    members[a].link[side if members[a].link[side] == DEPOT else 1 - side] = b
    members[b].link[1 - side if members[b].link[1 - side] == DEPOT else side] = a
    members[end_a].other_end, members[end_a].load = end_b, load
    members[end_b].other_end, members[end_b].load = end_a, load


cdef void write_routes(const Merger* merger, Store* store) noexcept nogil:
    cdef int first, previous, customer, route
    cdef const int32_t* link
    for first in range(1, merger.graph.size):
        if store.stops[first].route >= 0 or not is_free(merger, first, BEFORE):
            continue
        route = empty_route(store)
        previous, customer = DEPOT, first
        while customer != DEPOT:
            insert(store, customer, route, previous)
            link = merger.members[customer].link
            previous, customer = customer, link[BEFORE] + link[AFTER] - previous
    commit(store)
