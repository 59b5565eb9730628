"""What the surroundings say of an arc between two customers. learning/feature_names.py names it.

Each feature is a count or a ratio of distances or of demands. So none depends on the units, the
direction of the arc or the size of the instance, and a matrix serves as well as coordinates.
"""

import numpy as np

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

from msvrp.core.problem cimport DEPOT, Graph, Problem, distance, neighbours_of

cdef enum:
    FEATURES = 16
    RANKED = 24     # neighbours; beyond them, all ranks are alike
    SPACED = 6

NEIGHBOURS = RANKED


cdef struct End:
    # An arc as one of its ends sees it.
    double rank
    double length
    double choice
    double onward
    double bypass
    double between
    double depth
    double demand


def arc_features(Problem problem not None, const int32_t[:, ::1] arcs not None):
    """A row for each pair of customers. The problem needs its neighbour lists."""
    cdef const Graph* graph = &problem.graph
    pairs = np.asarray(arcs)
    if arcs.shape[1] != 2 or not ((pairs > DEPOT) & (pairs < graph.size)).all():
        raise ValueError("each arc needs two customers")
    table = np.empty((arcs.shape[0], FEATURES), dtype=np.float32)
    cdef float[:, ::1] rows = table
    cdef double mean_demand = max(np.sum(problem.data.demands), 1) / max(graph.size - 1.0, 1)
    cdef Py_ssize_t row
    with nogil:
        for row in range(arcs.shape[0]):
            describe(graph, arcs[row, 0], arcs[row, 1], mean_demand, &rows[row, 0])
    return table


cdef void describe(const Graph* graph, int a, int b, double mean_demand, float* row) noexcept nogil:
    cdef End one = seen_from(graph, a, b), other = seen_from(graph, b, a)
    cdef double length = way(graph, a, b)
    put_in_order(row, one.rank, other.rank)
    put_in_order(row + 2, one.length, other.length)
    put_in_order(row + 4, one.choice, other.choice)
    put_in_order(row + 6, one.onward, other.onward)
    row[8] = min(one.bypass, other.bypass)
    row[9] = max(one.between, other.between)
    row[10] = ratio(fabs(one.depth - other.depth), length)
    row[11] = ratio(length, one.depth + other.depth)
    row[12] = ratio(one.demand + other.demand, graph.capacity)
    put_in_order(row + 13, one.demand / mean_demand, other.demand / mean_demand)
    row[15] = graph.capacity / mean_demand


cdef End seen_from(const Graph* graph, int own, int other) noexcept nogil:
    cdef const int32_t* near = neighbours_of(graph, own)
    cdef int rank, count = min(graph.neighbour_count, <int> RANKED)
    cdef double length = way(graph, own, other), spacing = 0, second = 0, shortest = INFINITY
    cdef double reach, across
    cdef End end = End(1, 0, 0, 0, 0, 0, 0, graph.demand[own])
    for rank in range(count):
        reach = way(graph, own, near[rank])
        if rank < SPACED:
            spacing += reach / min(count, <int> SPACED)
        elif reach >= length:
            break
        if rank < 2:
            second = reach
        if near[rank] != other:
            across = way(graph, near[rank], other)
            if shortest == INFINITY:
                end.onward = ratio(across, reach + length)
            shortest = min(shortest, reach + across)
            end.rank += reach < length
            end.between += max(reach, across) < length
    end.length, end.choice = ratio(length, spacing), ratio(length, second)
    end.bypass = ratio(shortest - length, length)
    # Only the way out, since an open route has none back.
    end.depth = distance(graph, DEPOT, own) - graph.half_vehicle_cost
    return end


cdef inline double way(const Graph* graph, int a, int b) noexcept nogil:
    if graph.symmetric:
        return distance(graph, a, b)
    return 0.5 * distance(graph, a, b) + 0.5 * distance(graph, b, a)


cdef inline double ratio(double top, double bottom) noexcept nogil:
    """Finite also where customers share a place."""
    return min(top / max(bottom, 1.0), 1e6)


cdef inline void put_in_order(float* pair, double one, double other) noexcept nogil:
    pair[0], pair[1] = min(one, other), max(one, other)
