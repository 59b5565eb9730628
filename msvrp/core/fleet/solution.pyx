"""Finished fleet routes, which never change; and the best ones that a search has met."""

import numpy as np

from libc.string cimport memcpy, memset

from msvrp.core.fleet.access cimport admits
from msvrp.core.fleet.problem cimport Kind, Model, arc
from msvrp.core.fleet.route cimport Route
from msvrp.core.fleet.store cimport (
    UNSERVED, FleetStore, assign, commit, copy_nodes, open_route, rewrite, within_limits
)

# A cost in Python has the loss above these bits, so that one number ranks both.
COST_BITS = 63


cdef class FleetSolution:
    def __cinit__(self, FleetProblem problem not None):
        self.problem, self.arena = problem, Arena()

    @staticmethod
    def of(FleetProblem problem not None, nodes, bounds, kinds):
        """Routes as `flatten` gives them. Customers that are in none are unserved."""
        nodes, bounds, kinds = [np.array(values, np.int32) for values in (nodes, bounds, kinds)]
        # With one more entry, so that none is empty.
        cdef int32_t[::1] flat = np.pad(nodes, (0, 1)), ends = np.pad(bounds, (0, 1))
        cdef int32_t[::1] types = np.pad(kinds, (0, 1))
        cdef Plan plan = Plan(&flat[0], &ends[0], &types[0], len(kinds), 0, 0, 0)
        refuse_faults(problem, nodes, bounds, kinds, &plan)
        cdef FleetStore owner = FleetStore(problem)
        cdef int32_t[::1] scratch = np.zeros(owner.store.slot_count, np.int32)
        with nogil:
            load_plan(&owner.store, &plan, &scratch[0])
        return solution_of(problem, &owner.store)

    @property
    def cost(self):
        return ranked_cost(&self.plan)

    @property
    def rank(self):
        return self.plan.violation, self.cost

    @property
    def route_count(self):
        return self.plan.route_count

    def flatten(self):
        """The nodes of all routes in a row, where each begins and ends, and their kinds."""
        cdef int count = self.plan.route_count
        return (
            copied(self.plan.nodes, self.plan.bounds[count]),
            copied(self.plan.bounds, count + 1),
            copied(self.plan.kinds, count),
        )

    def differing_customers(self, FleetSolution other not None):
        if other.problem is not self.problem:
            raise ValueError("the solutions are of different problems")
        cdef int at, count = 0
        for at in range(2, 2 * self.problem.model.size, 2):
            count += not same_links(self.links + at, other.links[at], other.links[at + 1])
        return count

    def inner_legs(self):
        """What each leg between two customers costs."""
        cdef const Model* model = &self.problem.model
        cdef const Kind* kind
        cdef int customer, following
        cdef double[::1] legs = np.zeros(model.size)
        for customer in range(1, model.size):
            following = self.links[2 * customer + 1]
            if 0 < following < model.size:
                kind = &model.kinds[self.plan.kinds[self.route_of[customer]]]
                legs[customer] = arc(model, &kind.cost, customer, following)
                legs[customer] += kind.duration_rate * arc(model, &kind.time, customer, following)
        return np.asarray(legs)[np.flatnonzero(legs)]


cdef class FleetSnapshot:
    def __cinit__(self, FleetProblem problem not None):
        self.problem, self.arena = problem, Arena()
        # A reload always has a customer before it.
        allocate(self.arena, &self.plan, 2 * problem.model.size, problem.model.size)
        self.demand_better_than(2 ** 31 - 1, 0)

    @property
    def cost(self):
        return ranked_cost(&self.bar)

    @property
    def rank(self):
        return self.bar.violation, self.cost

    def offer(self, FleetSolution solution not None):
        if solution.problem is not self.problem:
            raise ValueError("the solution is of another problem")
        if not solution.rank < self.rank:
            return False
        copy_plan(&self.plan, &solution.plan)
        self.bar, self.is_filled = self.plan, True
        return True

    def demand_better_than(self, int violation, cost):
        self.bar.violation = violation
        self.bar.loss, self.bar.cost = divmod(cost, 1 << COST_BITS)

    def solution(self):
        if not self.is_filled:
            raise ValueError("no solution has been kept")
        cdef FleetSolution solution = blank(self.problem, self.plan.bounds[self.plan.route_count])
        copy_plan(&solution.plan, &self.plan)
        link_up(solution)
        return solution

    cdef bint keep_if_better(self, const Store* store) noexcept nogil:
        """The store must be feasible."""
        if self.bar.violation == 0 and (
            store.totals.loss > self.bar.loss
            or (store.totals.loss == self.bar.loss and store.totals.cost >= self.bar.cost)
        ):
            return False
        save_plan(&self.plan, store)
        self.bar, self.is_filled = self.plan, True
        return True


cdef object ranked_cost(const Plan* plan):
    return (<object> plan.loss << COST_BITS) + plan.cost


cdef object copied(const int32_t* values, int count):
    cdef int32_t[::1] copy = np.empty(count + 1, np.int32)
    memcpy(&copy[0], values, count * sizeof(int32_t))
    return np.asarray(copy)[:count]


cdef int refuse_faults(FleetProblem problem, nodes, bounds, kinds, const Plan* plan) except -1:
    cdef const Model* model = &problem.model
    cdef int route, first, count
    if len(bounds) != len(kinds) + 1 or bounds[0] or bounds[len(kinds)] != len(nodes):
        raise ValueError("route bounds must span the nodes, and each route have a kind")
    if not ((0 < nodes) & (nodes < model.nodes)).all() or (np.diff(bounds) <= 0).any():
        raise ValueError("a node is out of range, or a route is empty")
    is_reload, route_of = nodes >= model.size, np.repeat(np.arange(len(kinds)), np.diff(bounds))
    if is_reload[bounds[:len(kinds)]].any() or (is_reload[1:] & np.roll(is_reload, 1)[1:]).any():
        raise ValueError("a reload must follow a customer")
    if np.bincount(nodes[~is_reload], minlength=1).max() > 1:
        raise ValueError("a customer is served twice")
    used = np.bincount(kinds, minlength=model.kind_count)
    if len(used) > model.kind_count or (used > [kind.count for kind in problem.data.kinds]).any():
        raise ValueError("there are not that many vehicles")
    for route in range(plan.route_count):
        count = plan.bounds[route + 1] - plan.bounds[route]
        first = plan.bounds[route]
        if not admits(model, &model.kinds[plan.kinds[route]], plan.nodes + first, count):
            raise ValueError("a vehicle may not make its stops")
    index_of = np.full(model.nodes, -1)
    index_of[nodes] = np.arange(len(nodes))
    late = np.flatnonzero(problem.data.is_delivery)
    early, second = index_of[problem.data.partners[late]], index_of[late]
    route_of = np.append(route_of, -1)
    if (early > second).any() or (route_of[early] != route_of[second]).any():
        raise ValueError("a shipment's ends must be in one route, in order")
    return 0


cdef int allocate(Arena arena, Plan* plan, int nodes, int routes) except -1:
    plan.nodes = <int32_t*> arena.take(nodes, sizeof(int32_t))
    plan.bounds = <int32_t*> arena.take(routes + 1, sizeof(int32_t))
    plan.kinds = <int32_t*> arena.take(routes, sizeof(int32_t))
    return 0


cdef FleetSolution blank(FleetProblem problem, int nodes):
    cdef FleetSolution solution = FleetSolution(problem)
    allocate(solution.arena, &solution.plan, nodes, nodes)
    solution.links = <int32_t*> solution.arena.take(2 * problem.model.size, sizeof(int32_t))
    solution.route_of = <int32_t*> solution.arena.take(problem.model.size, sizeof(int32_t))
    return solution


cdef FleetSolution solution_of(FleetProblem problem, const Store* store):
    cdef int slot, nodes = 0
    for slot in range(store.route_count):
        nodes += store.routes[store.slots[slot]].size
    cdef FleetSolution solution = blank(problem, nodes)
    save_plan(&solution.plan, store)
    link_up(solution)
    return solution


cdef void link_up(FleetSolution solution) noexcept:
    """A route's ends link to its kind, as a negative number, and the unserved to 0."""
    cdef const Plan* plan = &solution.plan
    cdef int route, at, node, home, size = solution.problem.model.size
    memset(solution.route_of, UNSERVED, size * sizeof(int32_t))
    for route in range(plan.route_count):
        home = -1 - plan.kinds[route]
        for at in range(plan.bounds[route], plan.bounds[route + 1]):
            node = plan.nodes[at]
            if node < size:
                solution.route_of[node] = route
                solution.links[2 * node] = plan.nodes[at - 1] if at > plan.bounds[route] else home
                solution.links[2 * node + 1] = (
                    plan.nodes[at + 1] if at + 1 < plan.bounds[route + 1] else home
                )


cdef void copy_plan(Plan* plan, const Plan* source) noexcept nogil:
    cdef int count = source.route_count
    memcpy(plan.nodes, source.nodes, source.bounds[count] * sizeof(int32_t))
    memcpy(plan.bounds, source.bounds, (count + 1) * sizeof(int32_t))
    memcpy(plan.kinds, source.kinds, count * sizeof(int32_t))
    plan.route_count, plan.violation = count, source.violation
    plan.loss, plan.cost = source.loss, source.cost


cdef void save_plan(Plan* plan, const Store* store) noexcept nogil:
    cdef const Route* route
    cdef int slot, count = 0
    for slot in range(store.route_count):
        route = &store.routes[store.slots[slot]]
        count += copy_nodes(route, 1, route.size, plan.nodes + count)
        plan.bounds[slot + 1], plan.kinds[slot] = count, route.kind - store.model.kinds
    plan.route_count, plan.loss, plan.cost = store.route_count, store.totals.loss, store.totals.cost
    plan.violation = not within_limits(store) or (plan.loss > 0 and not store.model.may_omit)


cdef int load_plan(Store* store, const Plan* plan, int32_t* scratch) except -1 nogil:
    """Routes that the store has already stay as they are. `scratch` has room for each slot."""
    cdef const Route* route
    cdef int number, index, slot, item
    memset(scratch, 0, store.slot_count * sizeof(int32_t))
    for number in range(plan.route_count):
        index = store.route_of[plan.nodes[plan.bounds[number]]]
        if index >= 0:
            scratch[index] |= is_alike(store, &store.routes[index], plan, number)
    for slot in range(store.route_count - 1, -1, -1):
        index = store.slots[slot]
        route = &store.routes[index]
        if not scratch[index]:
            for item in range(1, route.size + 1):
                if route.visits[item].node < store.model.size:
                    assign(store, route.visits[item].node, UNSERVED)
            rewrite(store, index, NULL, 0)
    for number in range(plan.route_count):
        item = plan.bounds[number]
        if store.route_of[plan.nodes[item]] < 0:
            index = open_route(store, &store.model.kinds[plan.kinds[number]])
            rewrite(store, index, plan.nodes + item, plan.bounds[number + 1] - item)
    commit(store)
    return 0


cdef bint is_alike(
    const Store* store, const Route* route, const Plan* plan, int number
) noexcept nogil:
    cdef int item, first = plan.bounds[number]
    if route.size != plan.bounds[number + 1] - first:
        return False
    for item in range(route.size):
        if route.visits[item + 1].node != plan.nodes[first + item]:
            return False
    return route.kind == &store.model.kinds[plan.kinds[number]]
