# What the steps of an annealing chain share. Capacity and duration are soft limits here: the
# objective is the cost plus a price on each unit beyond them.
#
# Tolls add to the price of overload, route by route. With a stiffness they are instead the
# multipliers of an augmented Lagrangian: each route has a spring, which pulls on its load with the
# toll when the route is exactly full, more above that, and less below.

from libc.stdint cimport int32_t, int64_t

from msvrp.core.support.rng cimport Stream, random_bits
from msvrp.core.store cimport Store, added_excess


cdef enum:
    EXPONENTIALS = 1024


cdef struct Chain:
    Store* store
    Stream stream
    double temperature
    double load_price
    double time_price
    double* tolls               # for each route, or NULL
    double stiffness            # of the springs, or 0
    double half_compliance      # 1 / (2 * stiffness)
    int64_t least_load          # below which no route on a spring may fall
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


cdef inline double strain(
    const Chain* chain, int route, int64_t load, int64_t change
) noexcept nogil:
    # What a route's spring adds when its load changes.
    cdef double pull = chain.tolls[route] + chain.stiffness * (load - chain.store.graph.capacity)
    cdef double before = max(pull, 0.0), after = max(pull + chain.stiffness * change, 0.0)
    return (after * after - before * before) * chain.half_compliance


cdef inline double route_charges(const Chain* chain) noexcept nogil:
    cdef const Store* store = chain.store
    cdef double charges = 0
    cdef int64_t load, change
    cdef int entry, route
    for entry in range(store.touched_route_count):
        route, load = store.touched_routes[entry], store.saved_routes[entry].load
        change = store.routes[route].load - load
        if chain.stiffness:
            charges += strain(chain, route, load, change)
        else:
            charges += chain.tolls[route] * added_excess(load, change, store.graph.capacity)
    return charges


cdef inline double objective(const Chain* chain) noexcept nogil:
    # Its change since the last commit.
    cdef const Store* store = chain.store
    return (
        (store.totals.cost - store.saved_totals.cost)
        + chain.load_price * (store.totals.overload - store.saved_totals.overload)
        + chain.time_price * (store.totals.overtime - store.saved_totals.overtime)
        + (0 if chain.tolls == NULL else route_charges(chain))
    )


cdef inline bint is_acceptable(const Chain* chain, double allowed) noexcept nogil:
    # A route that springs let drain would never grow again, and leave the others overloaded.
    cdef const Store* store = chain.store
    cdef int64_t load
    cdef int entry
    for entry in range(store.touched_route_count if chain.stiffness else 0):
        load = store.routes[store.touched_routes[entry]].load
        if load < min(chain.least_load, store.saved_routes[entry].load):
            return False
    return objective(chain) <= allowed


cdef inline double allowance(Chain* chain) noexcept nogil:
    # The worsening that the Metropolis rule accepts this time. Drawn first, it ends hopeless work.
    return chain.temperature * chain.exponentials[random_bits(&chain.stream) % EXPONENTIALS]
