# What the steps of an annealing chain share. Capacity and duration are soft limits here: the
# objective is the cost plus a price on each unit beyond them.

from libc.stdint cimport int32_t, int64_t

from msvrp.core.rng cimport Stream, random_bits
from msvrp.core.store cimport Store


cdef enum:
    EXPONENTIALS = 1024


cdef struct Chain:
    Store* store
    Stream stream
    double temperature
    double load_price
    double time_price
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


cdef inline double objective(const Chain* chain) noexcept nogil:
    # Its change since the last commit.
    cdef const Store* store = chain.store
    return (
        (store.totals.cost - store.saved_totals.cost)
        + chain.load_price * (store.totals.overload - store.saved_totals.overload)
        + chain.time_price * (store.totals.overtime - store.saved_totals.overtime)
    )


cdef inline double allowance(Chain* chain) noexcept nogil:
    # The worsening that the Metropolis rule accepts this time. Drawn first, it ends hopeless work.
    return chain.temperature * chain.exponentials[random_bits(&chain.stream) % EXPONENTIALS]
