"""The cheapest timing of a route, where soft windows or waiting have a price.

Breaks and several windows leave choices, each of which makes a chain for route/chain.pxd to time.
Only so many are tried, so the search may overrate a long route that has very many.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport free, malloc

from msvrp.core.fleet.kernel_rules cimport CHEAPEST_DAY, OVERTIME, has_rule, of_vehicle
from msvrp.core.fleet.problem cimport VehicleType, Window
from msvrp.core.fleet.route.calls cimport Frame, lay_out_calls
from msvrp.core.fleet.route.chain cimport Call, Chain, Kink, duration_of, price_of, time_chain
from msvrp.core.fleet.route.resting cimport overload_at_rest
from msvrp.core.fleet.route.route cimport TIME
from msvrp.core.fleet.rules.overtime cimport overtime_price
from msvrp.core.fleet.rules.soft_windows cimport window_count

cdef enum:
    CALLS_ON_STACK = 128
    KINKS_ON_STACK = 3 * CALLS_ON_STACK
    FEWEST_TRIES = 4
    # Further tries, times the square of the calls.
    EFFORT = 12_000


cdef struct Search:
    const Model* model
    const Route* route
    Chain chain
    double prepaid
    double floor                    # below which no total can be
    double total, cost, duration    # of the best timing so far; the total has the duration's price
    int tries


cdef void find_cheapest_day(const Model* model, Route* route) noexcept nogil:
    """Raises the route's timing cost and its duration, which are lower bounds so far."""
    cdef Call calls[CALLS_ON_STACK]
    cdef Kink kinks[KINKS_ON_STACK]
    cdef int call_count = route.size + 3, kink_count = call_count * (1 + 2 * window_count(model))
    cdef bint fits = call_count <= CALLS_ON_STACK and kink_count <= KINKS_ON_STACK
    cdef Search search
    search.model, search.route, search.total = model, route, INFINITY
    search.chain.calls = &calls[0] if fits else <Call*> malloc(call_count * sizeof(Call))
    search.chain.kinks = &kinks[0] if fits else <Kink*> malloc(kink_count * sizeof(Kink))
    if search.chain.calls != NULL and search.chain.kinks != NULL and list_calls(&search):
        search.floor = route.timing_cost + duration_price(&search, route.duration)
        search.tries = FEWEST_TRIES + EFFORT // (call_count * call_count)
        if not route.excess[TIME]:
            place_breaks(&search, 0, 1, 0, -INFINITY)
        elif model.window_count > 1 and not route.visits[route.size + 1].warp:
            # The excess is another rule's, and an insertion's bound still counts on the gaps.
            choose_windows(&search)
        if search.total == INFINITY:
            time_chain(&search.chain)
            keep(&search)
        route.timing_cost = max(route.timing_cost, search.cost)
        route.duration = max(route.duration, search.duration)
    if not fits:
        free(search.chain.calls)
        free(search.chain.kinks)


cdef bint list_calls(Search* search) noexcept nogil:
    """Returns whether the timing of any has a price."""
    cdef const Model* model = search.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = route.vehicle
    cdef const Frame* frame = <const Frame*> of_vehicle(vehicle, CHEAPEST_DAY)
    cdef Chain* chain = &search.chain
    chain.count = lay_out_calls(model, route, frame, chain.calls)
    chain.window_count = window_count(model)
    search.prepaid = frame.prepaid
    chain.rate = vehicle.duration_rate + frame.tie_break
    chain.longest = max(vehicle.max_duration, route.duration) + frame.prepaid
    chain.overtime_after, chain.overtime_rate = INFINITY, 0
    if has_rule(vehicle, OVERTIME):
        chain.overtime_after = of_vehicle(vehicle, OVERTIME)[0] + frame.prepaid
        chain.overtime_rate = of_vehicle(vehicle, OVERTIME)[1]
    return has_prices(chain)


cdef inline bint has_prices(const Chain* chain) noexcept nogil:
    cdef int index, layer
    for index in range(chain.count):
        if chain.calls[index].waiting_cost:
            return True
        for layer in range(chain.window_count):
            if chain.calls[index].soft[layer].early_cost + chain.calls[index].soft[layer].late_cost:
                return True
    return False


cdef void place_breaks(
    Search* search, int taken, int first, double rested, double free_from
) noexcept nogil:
    """The next break, on the way to the call `first` or a later one.

    The earlier ones take `rested` on the way to `first`, and end at `free_from` at the earliest.
    """
    cdef const VehicleType* vehicle = search.route.vehicle
    if taken == vehicle.break_count:
        choose_windows(search)
        return
    cdef const Window* windows = vehicle.break_windows + taken * search.model.window_count
    cdef double end, before, length = vehicle.break_times[taken]
    cdef Call* call
    cdef Call earlier, own
    cdef int index, leg
    for index in range(search.model.window_count):
        if free_from > windows[index].close or (
            index and windows[index].close == windows[index - 1].close
        ):
            continue
        end = max(free_from, windows[index].open) + length
        # The latest leg first, since an earlier one makes the vehicle wait for its break.
        for leg in range(search.chain.count - 1, first - 1, -1):
            if not may_rest(search.route, leg, windows[index].close, end) or is_over(search):
                continue
            if overload_at_rest(search.model, search.route, taken, leg - 1):
                continue
            call, before = &search.chain.calls[leg], rested if leg == first else 0
            earlier, own = (call - 1)[0], call[0]
            (call - 1).close = min(earlier.close, windows[index].close - before - earlier.stay)
            call.open, call.way = max(own.open, end), own.way + length
            place_breaks(search, taken + 1, leg, before + length, end)
            (call - 1)[0], call[0] = earlier, own


cdef inline bint may_rest(const Route* route, int leg, double close, double end) noexcept nogil:
    """A quick test, by the times that the visits have without breaks."""
    if route.visits[min(leg - 1, route.size)].leave > close:
        return False
    return leg > route.size or end <= route.visits[leg].latest


cdef void choose_windows(Search* search) noexcept nogil:
    """Times the chain as if each stop had one long window, and branches on a start in a gap."""
    cdef Chain* chain = &search.chain
    cdef Call* call
    cdef const Window* windows
    cdef double bound, start
    cdef int index, item, count = search.model.window_count
    if is_over(search):
        return
    search.tries -= 1
    if not time_chain(chain) or total_of(search) >= search.total:
        return
    for index in range(1, search.route.size + 1):
        call = &chain.calls[index]
        windows = search.model.windows + search.route.visits[index].node * count
        start = call.offset + call.busy
        for item in range(1, count):
            if (
                windows[item - 1].close < min(start, call.close)
                and max(start, call.open) < windows[item].open
            ):
                bound, call.close = call.close, windows[item - 1].close
                choose_windows(search)
                call.close = bound
                bound, call.open = call.open, windows[item].open
                choose_windows(search)
                call.open = bound
                return
    keep(search)


cdef inline bint is_over(const Search* search) noexcept nogil:
    return search.tries <= 0 or search.total <= search.floor


cdef inline double duration_price(const Search* search, double duration) noexcept nogil:
    return search.chain.rate * duration + overtime_price(search.route.vehicle, duration)


cdef inline double total_of(const Search* search) noexcept nogil:
    cdef double duration = duration_of(&search.chain) - search.prepaid
    return price_of(&search.chain) + duration_price(search, duration)


cdef inline void keep(Search* search) noexcept nogil:
    search.cost = price_of(&search.chain)
    search.duration = duration_of(&search.chain) - search.prepaid
    search.total = search.cost + duration_price(search, search.duration)
