"""Simulated annealing over string removal, reinsertion and reconnection."""

from libc.math cimport INFINITY, log
from libc.stdint cimport int64_t
from libc.string cimport memset

from msvrp.core.annealing.state cimport EXPONENTIALS, allowance
from msvrp.core.annealing.reconnection cimport try_reconnection
from msvrp.core.annealing.reinsertion cimport reinsert
from msvrp.core.annealing.string_removal cimport remove_route, remove_strings
from msvrp.core.problem cimport AFTER, BEFORE, DEPOT, neighbours_of
from msvrp.core.support.rng cimport Random, Stream, below, random_bits, shuffle
from msvrp.core.store cimport (
    Route, Store, beyond_limits, commit, copy_store, light_route, rollback, whole_store,
    within_limits
)

cdef enum:
    RECONNECTIONS = 8       # tried in each iteration
    REPAIR_ONE_IN = 4       # iterations that start in a route beyond its limits, if there is one
    SEARCHED_ROUTES = 512   # for such a route
    WINDOW_NEIGHBOURS = 8   # through which a window spreads to other routes

cdef double HIGHEST_PRICE = 1e15
cdef double TOLL_RATE = 0.1     # of a spring's pull that its toll takes over in one sweep


cdef class Annealer:
    """Changes a solution of its own. Temperatures and lags are in units of `edge`."""

    def __cinit__(self, Solution start not None, Random rng not None, double edge):
        cdef const Store* store = whole_store(start, start.problem)
        cdef int index, size = store.graph.size
        if store.graph.neighbour_count == 0:
            raise ValueError("annealing needs neighbour lists")
        self.arena = Arena()
        self.current = start.copy()
        self.edge = edge
        self.focus = <int32_t*> self.arena.take(size, sizeof(int32_t))
        self.in_focus = <uint8_t*> self.arena.take(size, sizeof(uint8_t))
        self.tolls = <double*> self.arena.take(size + 1, sizeof(double))
        self.chain.store = &self.current.store
        self.chain.stream.state = random_bits(&rng.stream)
        self.chain.removed = <int32_t*> self.arena.take(size, sizeof(int32_t))
        for index in range(EXPONENTIALS):
            self.chain.exponentials[index] = -log((index + 0.5) / EXPONENTIALS)
        cdef double total_demand = 0
        for index in range(size):
            total_demand += store.graph.demand[index]
        self.mean_demand = max(total_demand, 1) / size
        # Bounded by the edge, since the start may drive over missing roads.
        cdef double cost_per_customer = min(<double> store.totals.cost / size, 30 * edge)
        self.load_unit = max(cost_per_customer, edge) * size / max(total_demand, 1)
        self.reset_prices()

    @property
    def within_limits(self):
        return within_limits(self.chain.store)

    def lag(self, int64_t cost):
        """How far the objective is above a cost."""
        cdef const Store* store = self.chain.store
        return (
            (store.totals.cost - cost)
            + self.chain.load_price * store.totals.overload
            + self.chain.time_price * store.totals.overtime
        ) / self.edge

    @property
    def prices(self):
        """Of overload and of overtime."""
        return self.chain.load_price, self.chain.time_price

    @prices.setter
    def prices(self, prices):
        self.chain.load_price, self.chain.time_price = prices

    def attach_springs(self, const double[::1] tolls not None, int64_t least_load):
        """In place of the price of overload, until the prices are reset. No route is added.

        `tolls` has an entry for each node, and a route gets the mean of its customers'.
        """
        cdef const Store* store = self.chain.store
        cdef int node, route
        if tolls.shape[0] != store.graph.size:
            raise ValueError("each node needs a toll")
        memset(self.tolls, 0, store.graph.size * sizeof(double))
        for node in range(1, store.graph.size):
            route = store.stops[node].route
            self.tolls[route] += tolls[node] / store.routes[route].size
        self.chain.tolls = self.tolls
        self.chain.load_price = 0
        self.chain.least_load = least_load
        self.chain.max_routes = store.route_count

    def stiffen(self, double stiffness):
        if self.chain.tolls == NULL or not stiffness > 0:
            raise ValueError("only attached springs have a stiffness, which is above 0")
        self.chain.stiffness, self.chain.half_compliance = stiffness, 0.5 / stiffness

    def read_tolls(self, double[::1] tolls not None):
        """Give each customer the toll that its route has learnt."""
        cdef const Store* store = self.chain.store
        if tolls.shape[0] != store.graph.size:
            raise ValueError("each node needs a toll")
        for node in range(1, store.graph.size):
            tolls[node] = self.tolls[store.stops[node].route]

    def reset_prices(self):
        self.chain.tolls, self.chain.stiffness = NULL, 0
        self.chain.load_price = 4 * self.load_unit
        self.chain.time_price = 2

    def scale_prices(self, double factor):
        self.chain.load_price = min(self.chain.load_price * factor, HIGHEST_PRICE)
        self.chain.time_price = min(self.chain.time_price * factor, HIGHEST_PRICE)

    def steer(self, double step, double feasible_share):
        """Move the prices once, toward those at which that share of visits is within limits."""
        steer(&self.chain, self.load_unit, step, feasible_share)

    def start(self, Solution solution not None, int max_routes, *, bint within_fleet=True):
        """Go on from these routes, with all customers in focus.

        Routes beyond `max_routes`, or the problem's fleet, are dissolved whatever that overloads.
        """
        cdef Store* store = self.chain.store
        cdef int customer
        whole_store(solution, self.current.problem)
        with nogil:
            self.restart_from(solution)
            max_routes = min(max_routes, store.graph.max_routes) if within_fleet else max_routes
            self.chain.max_routes = max(1, max_routes)
            for customer in range(1, store.graph.size):
                self.add_focus(customer)
            while store.route_count > self.chain.max_routes:
                remove_route(&self.chain, light_route(store, &self.chain.stream, 64))
            reinsert(&self.chain, INFINITY)
            commit(store)

    def start_window(self, Solution solution not None, int customers, bint drop_route):
        """Go on from these routes, with a few adjacent ones in focus, and perhaps one dissolved."""
        cdef Store* store = self.chain.store
        cdef int route, rank, other, index = 0
        whole_store(solution, self.current.problem)
        with nogil:
            self.restart_from(solution)
            drop_route = drop_route and store.route_count > 1
            route = light_route(store, &self.chain.stream, drop_route * store.route_count // 2)
            self.focus_on_route(route)
            while index < self.focus_count < customers:
                for rank in range(min(<int> WINDOW_NEIGHBOURS, store.graph.neighbour_count)):
                    other = neighbours_of(store.graph, self.focus[index])[rank]
                    if not self.in_focus[other] and self.focus_count < customers:
                        self.focus_on_route(store.stops[other].route)
                index += 1
            if drop_route:
                self.chain.max_routes = store.route_count - 1
                remove_route(&self.chain, route)
                reinsert(&self.chain, INFINITY)
                commit(store)

    def shuffle_focus(self):
        shuffle(&self.chain.stream, self.focus, self.focus_count)

    def anneal(
        self,
        Snapshot best not None,
        int64_t iterations,
        double temperature,
        double step=0,
        double feasible_share=0.5,
    ):
        """Iterate, steering the prices by `step` each time. Returns whether `best` improved."""
        cdef bint improved
        best.follow(self.current)
        self.chain.temperature = temperature * self.edge
        with nogil:
            improved = within_limits(self.chain.store) and best.keep_if_better()
            for _ in range(iterations if self.focus_count else 0):
                improved |= self.iterate(best)
                if not self.chain.stiffness:
                    steer(&self.chain, self.load_unit, step, feasible_share)
        return improved

    cdef void restart_from(self, Solution solution) noexcept nogil:
        copy_store(self.chain.store, &solution.store)
        self.chain.max_routes = solution.store.graph.max_routes
        while self.focus_count:
            self.focus_count -= 1
            self.in_focus[self.focus[self.focus_count]] = False

    cdef void add_focus(self, int node) noexcept nogil:
        if node != DEPOT and not self.in_focus[node]:
            self.in_focus[node] = True
            self.focus[self.focus_count] = node
            self.focus_count += 1

    cdef void focus_on_route(self, int route) noexcept nogil:
        cdef int customer = self.chain.store.routes[route].end[BEFORE]
        while customer != DEPOT:
            self.add_focus(customer)
            customer = self.chain.store.stops[customer].link[AFTER]

    cdef bint iterate(self, Snapshot best) noexcept nogil:
        cdef Chain* chain = &self.chain
        cdef Store* store = chain.store
        cdef bint improved = False
        self.cursor = self.cursor + 1 if self.cursor + 1 < self.focus_count else 0
        cdef int seed = self.focus[self.cursor]
        if chain.stiffness:
            learn_toll(chain, store.stops[seed].route)
        elif not within_limits(store) and below(&chain.stream, REPAIR_ONE_IN) == 0:
            seed = customer_beyond_limits(store, &chain.stream, seed)
        remove_strings(chain, seed)
        if reinsert(chain, allowance(chain)):
            commit(store)
            improved = within_limits(store) and best.keep_if_better()
        else:
            rollback(store)
        for _ in range(RECONNECTIONS):
            if try_reconnection(chain, seed) and within_limits(store):
                improved |= best.keep_if_better()
        return improved


cdef inline void steer(Chain* chain, double load_unit, double step, double share) noexcept nogil:
    cdef double rise = 1 + step * share, fall = 1 - step * (1 - share)
    chain.load_price *= rise if chain.store.totals.overload else fall
    chain.load_price = min(max(chain.load_price, 0.05 * load_unit), HIGHEST_PRICE)
    if chain.store.graph.service != NULL:
        chain.time_price *= rise if chain.store.totals.overtime else fall
        chain.time_price = min(max(chain.time_price, 0.05), HIGHEST_PRICE)


cdef inline void learn_toll(Chain* chain, int index) noexcept nogil:
    cdef const Route* route = &chain.store.routes[index]
    cdef double pull = chain.stiffness * (route.load - chain.store.graph.capacity)
    chain.tolls[index] = max(0.0, chain.tolls[index] + TOLL_RATE * pull / route.size)


cdef int customer_beyond_limits(const Store* store, Stream* stream, int otherwise) noexcept nogil:
    cdef int slot = below(stream, store.route_count)
    for _ in range(SEARCHED_ROUTES):
        if beyond_limits(store, store.slots[slot]):
            return random_customer(store, stream, store.slots[slot])
        slot = slot + 1 if slot + 1 < store.route_count else 0
    return otherwise


cdef int random_customer(const Store* store, Stream* stream, int route) noexcept nogil:
    cdef int customer = store.routes[route].end[BEFORE]
    for _ in range(below(stream, store.routes[route].size)):
        customer = store.stops[customer].link[AFTER]
    return customer
