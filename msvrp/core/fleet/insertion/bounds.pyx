"""Proposes the places along one route, each with a lower bound on its price, for trials.pyx.

This serves the types of vehicle whose rules have no exact price in constant time. A bound takes
back all that the route now pays for its time and its limits, and adds the least that it then must.
"""

from libc.math cimport INFINITY

from msvrp.core.fleet.insertion.head cimport (
    Head, add_customer, add_reload, closing_price, head_at, head_with_release, pass_visit, rejoin
)
from msvrp.core.fleet.insertion.legs cimport Legs, Reach, drives_by, legs_by, load_charge, reach_of
from msvrp.core.fleet.insertion.priced cimport most_for_pauses, price_anywhere
from msvrp.core.fleet.insertion.trials cimport propose
from msvrp.core.fleet.kernel_rules cimport SOFT_WINDOWS, has_prices, width_of
from msvrp.core.fleet.problem cimport MOST_LOADS, NOWHERE, Customer, Model, VehicleType, arc, entry
from msvrp.core.fleet.route.route cimport LENGTH, LOAD, TIME, Visit
from msvrp.core.fleet.route.store cimport charge
from msvrp.core.fleet.rules.balance cimport DAY, WAY, day_of, strain_at
from msvrp.core.fleet.rules.capacity cimport added_overload, shipped_overload, split_overload
from msvrp.core.fleet.rules.overtime cimport overtime_price
from msvrp.core.fleet.rules.registry cimport has_room_for
from msvrp.core.fleet.rules.ride_time cimport longest_ride
from msvrp.core.fleet.rules.soft_windows cimport last_worth, least_on_leg, pieces
from msvrp.core.fleet.rules.stages cimport may_follow
from msvrp.core.fleet.rules.time_windows cimport span, warp_from
from msvrp.core.fleet.state cimport Offer


cdef struct Search:
    const Route* route
    const VehicleType* vehicle  # the route's, or a larger one of its family
    int customer
    double base                 # of every place
    double least_for_time       # that closing_price can give, were the way no longer
    double least_missed         # the part of that for soft windows, before the discount
    int depot                   # the visit at which the trip of the leg in hand begins


cdef void bound_route(State* state, const Route* route, int customer) noexcept nogil:
    cdef const Model* model = state.model
    cdef const VehicleType* own = route.vehicle
    cdef const Customer* stop = &model.customers[customer]
    cdef Search search = Search(route, own, customer, 0, 0, 0, 0)
    if not has_room_for(model, own, route.stops, customer):
        return
    if route.stops == 0:
        search.base = route.cost + charge(route, state.prices)
    if not model.loads_can_rise:
        search.base += load_charge(state, route, customer, &search.vehicle)
    search.base -= (
        own.duration_rate * route.duration + state.prices[TIME] * route.excess[TIME]
        + state.prices[LENGTH] * route.excess[LENGTH] + most_for_pauses(route)
    )
    cdef double service = stop.service + model.customers[stop.partner].service
    search.least_for_time = (own.service_rate + own.duration_rate) * service
    if own.has_day_terms:
        search.least_for_time += own.duration_rate * (
            span(model, route, route.size + 1).busy + own.resting
        )
    if has_prices(own):
        add_prices(state, &search, service)
    if stop.partner:
        bound_shipment(state, &search)
        if (
            model.customers[stop.partner].release > stop.release or not route.stops
            or not may_follow(model, customer, stop.partner)
        ):
            bound_shipment_over_reloads(state, &search)
    else:
        bound_stop(state, &search)


cdef inline void add_prices(const State* state, Search* search, double service) noexcept nogil:
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = route.vehicle
    cdef double duration = 0, by_way = 0, weight = 1 - state.discount
    search.base += price_anywhere(state, route, search.customer) - weight * route.timing_cost
    if model.has_balance:
        by_way = strain_at(&state.levels[WAY], route.measures[WAY])
        search.base -= by_way + strain_at(&state.levels[DAY], route.measures[DAY])
    # Only then is no visit reached sooner than before.
    if model.has_shortcuts or model.has_setups or model.has_releases:
        return
    if vehicle.has_day_terms:
        duration = span(model, route, route.size + 1).busy + vehicle.resting + service
    search.least_for_time += weight * overtime_price(vehicle, duration) + by_way
    if model.has_balance:
        search.least_for_time += strain_at(&state.levels[DAY], day_of(vehicle, duration))
    if width_of(model, SOFT_WINDOWS) and not route.visits[route.size + 1].warp:
        search.least_missed = pieces(model, route, 1).tail.cost
        search.least_for_time += weight * search.least_missed


cdef inline double detour_price(
    const Model* model, const VehicleType* vehicle, const Visit* visit, Legs drives
) noexcept nogil:
    """The least that a detour from this visit's leg adds to `least_for_time`."""
    cdef double price = vehicle.duration_rate * (drives.there + drives.onward - visit.drive)
    if model.has_setups:
        price -= (
            (vehicle.duration_rate + vehicle.service_rate) * model.customers[visit[1].node].setup
        )
    return price


cdef void bound_stop(State* state, Search* search) noexcept nogil:
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = search.vehicle
    cdef int leg, customer = search.customer
    cdef const Customer* stop = &model.customers[customer]
    cdef Reach reach = reach_of(model, vehicle, customer)
    cdef const Visit* visit
    cdef Legs legs, drives
    cdef Head head
    cdef double price, overload = 0, least = search.base + search.least_for_time
    cdef bint may_reload = 0 < route.stops and route.size - route.stops < vehicle.max_reloads
    cdef bint is_too_late = False
    # Only a reload can lower the overload.
    cdef double relief = state.prices[LOAD] * route.excess[LOAD] * may_reload
    if least - relief >= state.bound and not (model.has_shortcuts or model.has_setups):
        return
    # Where the warp alone would cost too much, a leg is too early or too late.
    cdef double slack = max(0.0, state.bound - least + relief) / state.prices[TIME]
    cdef double too_early = stop.open + stop.service - slack, too_late = stop.close + slack
    cdef bint is_latest_a_bound = model.timed and model.window_count == 1 and not model.has_setups
    cdef bint is_soft = width_of(model, SOFT_WINDOWS) and not (may_reload or model.has_releases)
    cdef double weight = 1 - state.discount, too_dear = INFINITY
    if is_soft:
        too_dear = last_worth(model, customer, max(0.0, state.bound - least) / weight)
    for leg in range(route.size + 1):
        visit = &route.visits[leg]
        if visit.node >= model.size:
            search.depot = leg
            if is_too_late:
                break
        is_too_late = model.timed and visit.leave + visit.warp > too_late
        if visit.leave > too_dear:
            break
        # A reload may free the stops before it from a release that holds them back.
        if is_too_late and not (may_reload and model.has_releases):
            break
        if is_latest_a_bound and visit[1].latest < too_early:
            continue
        legs = legs_by(model, vehicle, &reach, visit.node, visit[1].node)
        price = vehicle.cost.factor * (legs.there + legs.onward - visit.leg)
        drives = drives_by(model, vehicle, legs, visit.node, customer, visit[1].node)
        least = search.base + search.least_for_time + price
        least += detour_price(model, vehicle, visit, drives)
        if least - relief >= state.bound:
            continue
        if is_soft and state.bound <= least + weight * (
            least_on_leg(model, route, leg, customer) - search.least_missed
        ):
            continue
        if may_reload:
            bound_with_reloads(state, search, leg, legs)
        if is_too_late:
            continue
        if model.loads_can_rise:
            overload = state.prices[LOAD] * added_overload(model, route, leg, customer)
        if least + overload >= state.bound:
            continue
        if stop.release > route.visits[search.depot].open:
            head = head_with_release(model, route, search.depot, leg, stop.release)
        else:
            head = head_at(model, route, leg)
        add_customer(model, vehicle, &head, customer, drives.there)
        price += overload + search.base + closing_price(state, route, head, leg + 1, drives.onward)
        propose(state, Offer(price, route, vehicle, [customer, NOWHERE], [leg, 0], NOWHERE))


cdef void bound_with_reloads(State* state, const Search* search, int leg, Legs legs) noexcept nogil:
    """With a reload just before the customer, and with one just after it."""
    cdef const Model* model = state.model
    cdef const VehicleType* vehicle = search.vehicle
    cdef const Visit* visit = &search.route.visits[leg]
    cdef int index, depot, customer = search.customer
    cdef double way
    for index in range(vehicle.reload_count):
        depot = vehicle.reloads[index]
        if visit.node < model.size:
            way = entry(model, &vehicle.cost, visit.node, depot) + legs.onward
            way += entry(model, &vehicle.cost, depot, customer)
            bound_split(state, search, leg, depot, way, True)
        if NOWHERE < visit[1].node < model.size:
            way = legs.there + entry(model, &vehicle.cost, customer, depot)
            way += entry(model, &vehicle.cost, depot, visit[1].node)
            bound_split(state, search, leg, depot, way, False)


cdef inline void bound_split(
    State* state, const Search* search, int leg, int depot, double way, bint reloads_first
) noexcept nogil:
    """The reload splits the trip in two, each of which waits for its own goods alone."""
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = search.vehicle
    cdef const Visit* visit = &route.visits[leg]
    cdef int customer = search.customer
    cdef double price = search.base + vehicle.cost.factor * (way - visit.leg)
    price += state.prices[LOAD] * split_overload(model, route, leg, customer, reloads_first)
    if price + search.least_for_time >= state.bound and not model.has_setups:
        return
    cdef double front = 0, back = 0, own = model.customers[customer].release
    cdef Head head = head_at(model, route, leg)
    if model.has_releases:
        front = max(latest_release(model, visit, -1), 0.0 if reloads_first else own)
        back = max(latest_release(model, visit + 1, 1), own if reloads_first else 0.0)
        if front != route.visits[search.depot].open:
            head = head_with_release(model, route, search.depot, leg, front)
    cdef Offer place = Offer(price, route, vehicle, [customer, depot], [leg, leg], NOWHERE)
    if reloads_first:
        place.nodes[0], place.nodes[1] = depot, customer
        add_reload(model, vehicle, &head, depot, back)
    add_customer(model, vehicle, &head, customer, arc(model, &vehicle.time, head.node, customer))
    if not reloads_first:
        add_reload(model, vehicle, &head, depot, back)
    cdef double onward = arc(model, &vehicle.time, head.node, visit[1].node)
    place.price += closing_price(state, route, head, leg + 1, onward)
    propose(state, place)


cdef inline double latest_release(const Model* model, const Visit* visit, int step) noexcept nogil:
    """From this visit on in that direction, as far as its trip goes."""
    cdef double release = 0
    while NOWHERE < visit.node < model.size:
        release = max(release, model.customers[visit.node].release)
        visit += step
    return release


cdef inline bint is_latest_firm(const Model* model) noexcept nogil:
    """Whether no later insertion can make up for passing a visit's latest start."""
    return model.timed and model.window_count == 1 and not (model.has_shortcuts or model.has_setups)


cdef void bound_shipment(State* state, Search* search) noexcept nogil:
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = search.vehicle
    cdef int first, pickup = search.customer
    cdef const Customer* stop = &model.customers[pickup]
    cdef Reach reach = reach_of(model, vehicle, pickup)
    cdef const Visit* visit
    cdef Legs legs, drives
    cdef Head head
    cdef double price, least, late
    cdef bint can_be_too_early = is_latest_firm(model)
    for first in range(route.size + 1):
        visit, least = &route.visits[first], search.base + search.least_for_time
        if visit.node >= model.size:
            search.depot = first
        late = visit.warp + max(0.0, visit.leave - stop.close) if model.timed else 0
        if late and least + state.prices[TIME] * late >= state.bound:
            break
        late = stop.open + stop.service - visit[1].latest
        if can_be_too_early and least + state.prices[TIME] * late >= state.bound:
            continue
        legs = legs_by(model, vehicle, &reach, visit.node, visit[1].node)
        drives = drives_by(model, vehicle, legs, visit.node, pickup, visit[1].node)
        price = search.base + vehicle.cost.factor * (legs.there + legs.onward - visit.leg)
        least = price + search.least_for_time + detour_price(model, vehicle, visit, drives)
        if least >= state.bound and not (model.has_shortcuts or model.has_setups):
            continue
        if stop.release > route.visits[search.depot].open:
            head = head_with_release(model, route, search.depot, first, stop.release)
        else:
            head = head_at(model, route, first)
        add_customer(model, vehicle, &head, pickup, drives.there)
        late = head.warp + warp_from(&visit[1], head.leave + drives.onward)
        if can_be_too_early and least + state.prices[TIME] * late >= state.bound:
            continue
        bound_deliveries(state, search, first, head, Legs(legs.onward, drives.onward), price, least)


cdef inline void bound_deliveries(
    State* state, const Search* search, int first, Head head, Legs onward, double opening,
    double least,
) noexcept nogil:
    """From a head that ends in the pickup, the delivery walks on: Ropke and Pisinger (2006).

    `onward` has the cost's entry and the drive from the pickup to the next visit. `opening` is the
    price of the pickup's legs, and `least` has what they must add for time too.
    """
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = search.vehicle
    cdef int leg, pickup = search.customer, delivery = model.customers[pickup].partner
    cdef Reach reach = reach_of(model, vehicle, delivery)
    cdef const Visit* visit
    cdef Legs legs, drives
    cdef Head whole
    cdef double price, late, overload, saved_leg = onward.there, saved_drive = onward.onward
    cdef double close = model.customers[delivery].close
    cdef double ride_ends = head.busy + longest_ride(model, delivery)
    cdef double added[MOST_LOADS]
    cdef bint may_gain = model.has_shortcuts or model.has_setups
    for leg in range(model.load_count):
        added[leg] = 0
    for leg in range(first, route.size + 1):
        visit = &route.visits[leg]
        if leg == first + 1:
            rejoin(model, vehicle, &head, visit, saved_drive)
        elif leg > first:
            pass_visit(model, &head, visit, saved_drive)
        if leg > first:
            saved_leg, saved_drive = visit.leg, visit.drive
        overload = state.prices[LOAD] * shipped_overload(model, route, leg, pickup, added)
        late = head.warp + max(0.0, head.leave - close) if model.timed else 0
        late += max(0.0, head.busy - ride_ends)
        if (
            least + overload + state.prices[TIME] * late >= state.bound
            and (leg > first or not may_gain)
        ):
            break
        legs = legs_by(model, vehicle, &reach, head.node, visit[1].node)
        drives = drives_by(model, vehicle, legs, head.node, delivery, visit[1].node)
        price = overload + vehicle.cost.factor * (legs.there + legs.onward - saved_leg)
        if not model.has_setups and state.bound <= least + price + vehicle.duration_rate * (
            drives.there + drives.onward - saved_drive
        ):
            continue
        whole = head
        add_customer(model, vehicle, &whole, delivery, drives.there)
        price += state.prices[TIME] * max(0.0, head.busy + drives.there - ride_ends)
        price += opening + closing_price(state, route, whole, leg + 1, drives.onward)
        propose(state, Offer(price, route, vehicle, [pickup, delivery], [first, leg], NOWHERE))


cdef void bound_shipment_over_reloads(State* state, const Search* search) noexcept nogil:
    """A delivery that is released late need not hold its pickup back, if a reload comes between.

    An earlier stage needs that reload, and the ends' other loads may. All this is rare, so the
    bound counts only the way.
    """
    cdef const Model* model = state.model
    cdef const Route* route = search.route
    cdef const VehicleType* vehicle = search.vehicle
    cdef int first, leg, index, depot, before
    cdef int pickup = search.customer, delivery = model.customers[pickup].partner
    cdef const Visit* visit
    cdef double opening, onward, way, least = search.base - state.prices[LOAD] * route.excess[LOAD]
    if route.size - route.stops >= vehicle.max_reloads:
        return
    if model.has_setups:
        least -= route.cost
    for first in range(route.size + 1):
        visit = &route.visits[first]
        onward = entry(model, &vehicle.cost, pickup, visit[1].node)
        opening = entry(model, &vehicle.cost, visit.node, pickup) + onward - visit.leg
        for leg in range(first, route.size + 1):
            visit = &route.visits[leg]
            before = pickup if leg == first else visit.node
            for index in range(vehicle.reload_count if before < model.size else 0):
                depot = vehicle.reloads[index]
                way = opening + entry(model, &vehicle.cost, before, depot)
                way += entry(model, &vehicle.cost, depot, delivery)
                way += entry(model, &vehicle.cost, delivery, visit[1].node)
                way -= onward if leg == first else visit.leg
                way = least + vehicle.cost.factor * way
                propose(state, Offer(way, route, vehicle, [pickup, delivery], [first, leg], depot))
