"""Routes joined into one tour of all customers."""

import numpy as np

from libc.stdint cimport int32_t, uint8_t

from msvrp.core.support.rng cimport Random, shuffle


def random_concatenation(
    const int32_t[::1] customers not None, const int32_t[::1] bounds not None, Random rng not None
):
    """The paper's Concatenation: the routes, each kept as it is, joined in a random order."""
    cdef int32_t[::1] order = np.arange(max(1, bounds.shape[0]), dtype=np.int32)
    shuffle(&rng.stream, &order[0], bounds.shape[0] - 1)
    return concatenation(customers, bounds, order[:order.shape[0] - 1])


def concatenation(
    const int32_t[::1] customers not None,
    const int32_t[::1] bounds not None,
    const int32_t[::1] order not None,
):
    """The routes, each kept as it is, joined in that order."""
    cdef int route, index, count = 0, routes = bounds.shape[0] - 1
    if routes < 0 or bounds[0] != 0 or bounds[routes] != customers.shape[0]:
        raise ValueError("route bounds must span the customers")
    for route in range(routes):
        if bounds[route] > bounds[route + 1]:
            raise ValueError("route bounds must rise")
    cdef uint8_t[::1] seen = bytearray(routes + 1)
    for index in range(routes):
        if order.shape[0] != routes or not 0 <= order[index] < routes or seen[order[index]]:
            raise ValueError("the order must name each route once")
        seen[order[index]] = True
    tour_array = np.empty(customers.shape[0], dtype=np.int32)
    cdef int32_t[::1] tour = tour_array
    with nogil:
        for route in range(routes):
            for index in range(bounds[order[route]], bounds[order[route] + 1]):
                tour[count] = customers[index]
                count += 1
    return tour_array
