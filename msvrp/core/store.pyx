import numpy as np

from libc.string cimport memcpy, memset


cdef class Solution:
    """Routes over a problem's customers, all unserved at first. See store.pxd."""

    def __cinit__(self, Problem problem not None):
        cdef Store* store = &self.store
        # One spare entry: the journal writes before it knows whether to advance.
        cdef int size = problem.graph.size + 1
        cdef Arena arena = Arena()
        self.problem = problem
        self.arena = arena
        store.graph = &problem.graph
        store.stops = <Stop*> arena.take(size, sizeof(Stop))
        store.routes = <Route*> arena.take(size, sizeof(Route))
        store.prefixes = <Prefix*> arena.take(size, sizeof(Prefix))
        store.slots = <int32_t*> arena.take(size, sizeof(int32_t))
        store.slot_of = <int32_t*> arena.take(size, sizeof(int32_t))
        store.touched = <int32_t*> arena.take(size, sizeof(int32_t))
        store.saved_stops = <Stop*> arena.take(size, sizeof(Stop))
        store.touched_routes = <int32_t*> arena.take(size, sizeof(int32_t))
        store.saved_routes = <Route*> arena.take(size, sizeof(Route))
        store.dirty = <int32_t*> arena.take(size, sizeof(int32_t))
        store.is_dirty = <uint8_t*> arena.take(size, sizeof(uint8_t))
        clear(store)

    @property
    def cost(self):
        return self.store.totals.cost

    @property
    def overload(self):
        return self.store.totals.overload

    @property
    def route_count(self):
        return self.store.route_count

    @property
    def rank(self):
        """Sorts solutions: by how far they are from feasible, then by cost."""
        return violation(&self.store), self.store.totals.cost

    def commit(self):
        commit(&self.store)

    def rollback(self):
        rollback(&self.store)

    def copy(self):
        """A solution with the same routes and an empty journal."""
        cdef Solution twin = Solution(self.problem)
        with nogil:
            copy_store(&twin.store, &self.store)
        return twin

    def assign(self, const int32_t[::1] customers not None, const int32_t[::1] bounds not None):
        """Replace all routes: route k is customers[bounds[k]:bounds[k + 1]]."""
        cdef int route, index, customer
        cdef uint8_t[::1] seen = np.zeros(self.store.graph.size, dtype=np.uint8)
        for index in range(customers.shape[0]):
            customer = customers[index]
            if not 0 < customer < self.store.graph.size or seen[customer]:
                raise ValueError(f"{customer} is no customer, or is served twice")
            seen[customer] = True
        for route in range(bounds.shape[0] - 1):
            if not 0 <= bounds[route] <= bounds[route + 1] <= customers.shape[0]:
                raise ValueError("route bounds must rise and stay within the customers")
        with nogil:
            clear(&self.store)
            for route in range(bounds.shape[0] - 1):
                index = bounds[route]
                if index < bounds[route + 1]:
                    add_route(&self.store, &customers[index], bounds[route + 1] - index)
            commit(&self.store)

    def flatten(self):
        """The routes as (customers, bounds), the form that assign takes."""
        cdef Store* store = &self.store
        customer_array = np.empty(store.graph.size, dtype=np.int32)
        bound_array = np.zeros(store.route_count + 1, dtype=np.int32)
        cdef int32_t[::1] customers = customer_array, bounds = bound_array
        cdef int slot, customer, count = 0
        with nogil:
            for slot in range(store.route_count):
                customer = store.routes[store.slots[slot]].end[BEFORE]
                while customer != DEPOT:
                    customers[count] = customer
                    count += 1
                    customer = store.stops[customer].link[AFTER]
                bounds[slot + 1] = count
        return customer_array[:count], bound_array

    def links(self):
        """Two rows: the node before each customer, and the node after it."""
        links_array = np.zeros((2, self.store.graph.size), dtype=np.int32)
        cdef int32_t[:, ::1] links = links_array
        cdef int customer
        for customer in range(1, self.store.graph.size):
            links[BEFORE, customer] = self.store.stops[customer].link[BEFORE]
            links[AFTER, customer] = self.store.stops[customer].link[AFTER]
        return links_array

    def differing_customers(self, Solution other not None):
        """How many customers have other arcs in that solution than in this."""
        cdef const Store* own = whole_store(self, self.problem)
        cdef const Store* theirs = whole_store(other, self.problem)
        cdef int customer, count = 0
        for customer in range(1, own.graph.size):
            count += not same_neighbours(&own.stops[customer], &theirs.stops[customer])
        return count

    def inner_legs(self):
        """The lengths of the arcs between customers."""
        cdef const Stop* stops = self.store.stops
        legs_array = np.empty(self.store.graph.size, dtype=np.int64)
        cdef int64_t[::1] legs = legs_array
        cdef int customer, count = 0
        for customer in range(1, self.store.graph.size):
            legs[count] = stops[customer].leg[AFTER]
            count += stops[customer].link[AFTER] != DEPOT
        return legs_array[:count]

    def loads(self):
        cdef Store* store = &self.store
        return [store.routes[store.slots[slot]].load for slot in range(store.route_count)]


cdef Store* whole_store(Solution solution, Problem problem) except NULL:
    """The store, once it is known to be safe for a kernel that was sized for this problem."""
    if solution.problem is not problem:
        raise ValueError("the solution belongs to another problem")
    if solution.store.totals.served != problem.graph.size - 1:
        raise ValueError("the solution leaves customers unserved")
    return &solution.store


cdef void empty_journal(Store* store) noexcept nogil:
    store.touched_count = 0
    store.touched_route_count = 0
    store.saved_totals = store.totals
    store.indexed_since_commit = False


cdef void commit(Store* store) noexcept nogil:
    cdef int entry, node
    for entry in range(store.touched_count):
        node = store.touched[entry]
        store.stops[node].journaled = 0
        store.dirty[store.dirty_count] = node
        store.dirty_count += 1 - store.is_dirty[node]
        store.is_dirty[node] = 1
    for entry in range(store.touched_route_count):
        store.routes[store.touched_routes[entry]].journaled = 0
    empty_journal(store)


cdef void rollback(Store* store) noexcept nogil:
    cdef int entry, route
    for entry in range(store.touched_count):
        store.stops[store.touched[entry]] = store.saved_stops[entry]
    for entry in range(store.touched_route_count):
        route = store.touched_routes[entry]
        store.routes[route] = store.saved_routes[entry]
        # Prefixes are not journaled: they still hold only if none was rewritten.
        if store.indexed_since_commit:
            store.routes[route].indexed = 0
        file_route(store, route)
    store.totals = store.saved_totals
    empty_journal(store)


cdef void forget_dirty(Store* store) noexcept nogil:
    cdef int entry
    for entry in range(store.dirty_count):
        store.is_dirty[store.dirty[entry]] = 0
    store.dirty_count = 0
    store.version += 1


cdef void clear(Store* store) noexcept nogil:
    cdef int node, size = store.graph.size
    memset(store.stops, 0, size * sizeof(Stop))
    memset(store.routes, 0, size * sizeof(Route))
    for node in range(size):
        store.stops[node].route = UNSERVED
        store.slots[node] = node
        store.slot_of[node] = node
    store.totals = Totals(0, 0, 0, 0)
    store.route_count = 0
    empty_journal(store)
    forget_dirty(store)


cdef void copy_store(Store* store, const Store* source) noexcept nogil:
    cdef int index, route, size = store.graph.size
    if store == source:
        commit(store)
        return
    # Most slots are empty in both stores, and need no copy.
    for index in range(store.touched_route_count):
        store.routes[store.touched_routes[index]].journaled = 0
    for index in range(store.route_count):
        memset(&store.routes[store.slots[index]], 0, sizeof(Route))
    for index in range(source.route_count):
        route = source.slots[index]
        store.routes[route] = source.routes[route]
        store.routes[route].journaled = store.routes[route].indexed = 0
    memcpy(store.stops, source.stops, size * sizeof(Stop))
    memcpy(store.slots, source.slots, size * sizeof(int32_t))
    memcpy(store.slot_of, source.slot_of, size * sizeof(int32_t))
    for index in range(source.touched_count):
        store.stops[source.touched[index]].journaled = 0
    store.totals = source.totals
    store.route_count = source.route_count
    empty_journal(store)
    forget_dirty(store)


cdef void index_route(Store* store, int route) noexcept nogil:
    cdef Prefix running = Prefix(0, 0, 0)
    cdef int customer = store.routes[route].end[BEFORE]
    cdef const Stop* stop
    while customer != DEPOT:
        stop = &store.stops[customer]
        running.load += store.graph.demand[customer]
        running.position += 1
        if not store.graph.symmetric:
            running.skew += distance(store.graph, customer, stop.link[BEFORE]) - stop.leg[BEFORE]
        store.prefixes[customer] = running
        customer = stop.link[AFTER]
    store.routes[route].indexed = 1
    store.indexed_since_commit |= store.routes[route].journaled


cdef int64_t timed(const Store* store, int route) noexcept nogil:
    """A route's duration, summed afresh: stops hold the lengths of their arcs, not the times."""
    cdef int64_t duration = 0
    cdef int last = DEPOT, customer = store.routes[route].end[BEFORE]
    while customer != DEPOT:
        duration += driving_time(store.graph, last, customer) + store.graph.service[customer]
        last, customer = customer, store.stops[customer].link[AFTER]
    return duration + driving_time(store.graph, last, DEPOT)


cdef void add_route(Store* store, const int32_t* customers, int count) noexcept nogil:
    cdef int index, route = empty_route(store)
    for index in range(count):
        insert(store, customers[index], route, store.routes[route].end[AFTER])


cdef void cut(Store* store, int first, int last) noexcept nogil:
    """Take first .. last out of their route. They stay linked, as a stretch for flip and paste."""
    cdef int index = store.stops[first].route
    cdef Route* route = edit_route(store, index)
    cdef int before = store.stops[first].link[BEFORE], after = store.stops[last].link[AFTER]
    cdef int64_t load = 0, service = 0, length = store.stops[first].leg[BEFORE]
    cdef int size = 0, customer = first
    cdef Stop* stop
    while customer != after:
        stop = edit_stop(store, customer)
        stop.route = UNSERVED
        size += 1
        load += store.graph.demand[customer]
        service += service_at(store.graph, customer)
        length += stop.leg[AFTER]
        customer = stop.link[AFTER]
    store.stops[first].link[BEFORE] = DEPOT
    store.stops[last].link[AFTER] = DEPOT
    length -= join(store, route, before, after)
    account(store, index, -size, -load, -length, -service)


cdef void flip(Store* store, int first) noexcept nogil:
    """Reverse the stretch that was cut from first on."""
    cdef Stop* stop
    cdef int customer = first
    while customer != DEPOT:
        stop = &store.stops[customer]
        stop.link[BEFORE], stop.link[AFTER] = stop.link[AFTER], stop.link[BEFORE]
        stop.leg[BEFORE], stop.leg[AFTER] = stop.leg[AFTER], stop.leg[BEFORE]
        if not store.graph.symmetric:
            stop.leg[BEFORE] = distance(store.graph, stop.link[BEFORE], customer)
            stop.leg[AFTER] = distance(store.graph, customer, stop.link[AFTER])
        customer = stop.link[BEFORE]


cdef void paste(Store* store, int first, int index, int after) noexcept nogil:
    """Put the stretch that starts at first into a route, behind the node `after`."""
    cdef Route* route = edit_route(store, index)
    cdef int following = next_node(store, index, after)
    cdef int64_t load = 0, service = 0, length = -distance(store.graph, after, following)
    cdef int size = 0, last = first
    while True:
        store.stops[last].route = index
        size += 1
        load += store.graph.demand[last]
        service += service_at(store.graph, last)
        if store.stops[last].link[AFTER] == DEPOT:
            break
        length += store.stops[last].leg[AFTER]
        last = store.stops[last].link[AFTER]
    length += join(store, route, after, first)
    length += join(store, route, last, following)
    account(store, index, size, load, length, service)
