# What the steps of an annealing chain share. Capacity and duration are soft limits here: the
# objective is the cost plus a price on each unit beyond them, plus one of two optional terms.
#
# - Tolls add to the price of overload, route by route.
# - A spring charges the square of a load's distance from the band least_load .. capacity.

from libc.stdint cimport int32_t, int64_t

from msvrp.core.rng cimport Stream, random_bits
from msvrp.core.store cimport Store, added_excess


cdef enum:
    EXPONENTIALS = 1024


cdef struct Chain:
    Store* store
    Stream stream
    double temperature
    double load_price
    double time_price
    const double* tolls         # or NULL
    double stiffness            # of the spring, or 0
    int64_t least_load
    int max_routes              # no route is opened beyond this many
    int32_t* removed            # the customers that wait for reinsertion
    int removed_count
    float exponentials[EXPONENTIALS]    # quantiles of the exponential distribution


cdef inline int64_t out_of_reach() noexcept nogil:
    # More than twice what any real place can cost.
    return 1LL << 54


cdef inline int64_t priced(double price, int64_t excess) noexcept nogil:
    # Capped, so that sums stay within 64 bits at any price.
    return <int64_t> min(price * excess, 1e15)


cdef inline double stretch(const Chain* chain, int64_t load) noexcept nogil:
    cdef double beyond = max(load - chain.store.graph.capacity, 0)
    return chain.stiffness * beyond * beyond


cdef inline double sag(const Chain* chain, int64_t load) noexcept nogil:
    cdef double short_of = max(chain.least_load - load, 0)
    return chain.stiffness * short_of * short_of


cdef inline double strain(const Chain* chain, int64_t load, int64_t change) noexcept nogil:
    # What the spring adds when a load changes.
    cdef double after = stretch(chain, load + change) + sag(chain, load + change)
    return after - stretch(chain, load) - sag(chain, load)


cdef inline double route_charges(const Chain* chain, bint with_sag) noexcept nogil:
    cdef const Store* store = chain.store
    cdef double change = 0
    cdef int64_t before, after
    cdef int entry, route
    for entry in range(store.touched_route_count):
        route = store.touched_routes[entry]
        before, after = store.saved_routes[entry].load, store.routes[route].load
        if chain.tolls != NULL:
            change += chain.tolls[route] * added_excess(before, after - before, store.graph.capacity)
        else:
            change += stretch(chain, after) + with_sag * sag(chain, after)
            change -= stretch(chain, before) + sag(chain, before)
    return change


cdef inline double objective(const Chain* chain, bint with_sag) noexcept nogil:
    # Its change since the last commit. Routes that wait for their customers should pay no sag.
    cdef const Store* store = chain.store
    return (
        (store.totals.cost - store.saved_totals.cost)
        + chain.load_price * (store.totals.overload - store.saved_totals.overload)
        + chain.time_price * (store.totals.overtime - store.saved_totals.overtime)
        + (route_charges(chain, with_sag) if chain.tolls != NULL or chain.stiffness else 0)
    )


cdef inline double allowance(Chain* chain) noexcept nogil:
    # The worsening that the Metropolis rule accepts this time. Drawn first, it ends hopeless work.
    return chain.temperature * chain.exponentials[random_bits(&chain.stream) % EXPONENTIALS]
