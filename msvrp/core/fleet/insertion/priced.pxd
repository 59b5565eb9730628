# What the scans and the bounds ask of the rules that only add to the cost.
from msvrp.core.fleet.kernel_rules cimport DRIVING_BREAK, PREFERRED, has_rule
from msvrp.core.fleet.problem cimport Model, VehicleType
from msvrp.core.fleet.route.route cimport Route
from msvrp.core.fleet.rules.balance cimport (
    CALLS, DAY, GOODS, WAY, added_strain, goods_of, slope_at, strain_of
)
from msvrp.core.fleet.rules.preferred cimport preference_price
from msvrp.core.fleet.rules.time_windows cimport span
from msvrp.core.fleet.state cimport State


cdef inline double price_anywhere(
    const State* state, const Route* route, int customer
) noexcept nogil:
    # What a customer and its partner add, whatever their places in this route.
    cdef const Model* model = state.model
    cdef int partner = model.customers[customer].partner
    cdef double price = 0 if route.stops else -state.discount * route.timing_cost
    if has_rule(route.vehicle, PREFERRED):
        price += preference_price(model, route.vehicle, customer)
        price += preference_price(model, route.vehicle, partner)
    if model.has_balance:
        price += 0 if route.stops else strain_of(state.levels, route)
        price += added_strain(state.levels, route, CALLS, 1 + (partner != 0))
        price += added_strain(
            state.levels, route, GOODS, goods_of(model, customer) + goods_of(model, partner)
        )
    return price


cdef inline double most_for_pauses(const Route* route) noexcept nogil:
    # They are paid as service, and a new stop may spare some.
    if route.vehicle.service_rate and has_rule(route.vehicle, DRIVING_BREAK):
        return route.stop_costs
    return 0


cdef inline double strain_rate(const State* state, const Route* route) noexcept nogil:
    # The least that a balance adds for each unit of the cost's measure by which the route grows.
    cdef const VehicleType* vehicle = route.vehicle
    cdef double rate = 0
    if not state.model.has_balance:
        return 0
    if vehicle.length.table == vehicle.cost.table:
        rate += vehicle.length.factor * slope_at(&state.levels[WAY], route.measures[WAY])
    if (
        state.levels[DAY].stiffness and vehicle.time.table == vehicle.cost.table
        and route.duration == span(state.model, route, route.size + 1).busy
    ):
        rate += vehicle.time.factor * slope_at(&state.levels[DAY], route.measures[DAY])
    return rate
