"""Route relinking: a child is one parent with a connected set of the other parent's routes.

After the selective route exchange of Nagata and Kobayashi (2010).
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from msvrp.core.annealing.annealer cimport Annealer
from msvrp.core.annealing.state cimport State
from msvrp.core.annealing.reinsertion cimport reinsert
from msvrp.core.annealing.string_removal cimport remove_route
from msvrp.core.support.arena cimport Arena
from msvrp.core.problem cimport AFTER, BEFORE, DEPOT
from msvrp.core.support.rng cimport below
from msvrp.core.store cimport (
    Solution, Store, commit, cut, empty_route, insert, same_neighbours, whole_store
)


def differing_customers(Solution a not None, Solution b not None):
    """How many customers have other arcs in one solution than in the other."""
    cdef const Store* first = whole_store(a, a.problem)
    cdef const Store* second = whole_store(b, a.problem)
    cdef int customer, count = 0
    for customer in range(1, first.graph.size):
        count += not same_neighbours(&first.stops[customer], &second.stops[customer])
    return count


cdef class RouteExchange:
    cdef Annealer annealer
    cdef Arena arena
    cdef int32_t* taken         # the donor's routes that move
    cdef int taken_count
    cdef int32_t* losers        # the receiver's routes that lose customers to them
    cdef uint8_t* is_loser
    cdef int loser_count
    cdef int32_t* pull          # for each of the donor's routes, its claim to be next; -1 if taken

    def __cinit__(self, Annealer annealer not None):
        cdef int size = annealer.state.store.graph.size
        self.annealer = annealer
        self.arena = Arena()
        self.taken = <int32_t*> self.arena.take(size, sizeof(int32_t))
        self.is_loser = <uint8_t*> self.arena.take(size, sizeof(uint8_t))
        self.losers = <int32_t*> self.arena.take(size, sizeof(int32_t))
        self.pull = <int32_t*> self.arena.take(size, sizeof(int32_t))

    def make_child(self, Solution receiver not None, Solution donor not None, int customers):
        """Start the annealer on a child, focused on its changes. False for equal parents."""
        cdef const Store* own = whole_store(receiver, self.annealer.current.problem)
        cdef const Store* theirs = whole_store(donor, self.annealer.current.problem)
        cdef int seed
        if receiver is self.annealer.current or donor is self.annealer.current:
            raise ValueError("a child cannot overwrite its parent")
        with nogil:
            seed = self.differing_customer(own, theirs)
            if seed != DEPOT:
                self.choose_routes(own, theirs, seed, customers)
                self.annealer.restart_from(receiver)
                self.transplant(own, theirs)
        return seed != DEPOT

    cdef int differing_customer(self, const Store* own, const Store* theirs) noexcept nogil:
        cdef int customer, count = 0
        for customer in range(1, own.graph.size):
            self.taken[count] = customer
            count += not same_neighbours(&own.stops[customer], &theirs.stops[customer])
        return self.taken[below(&self.annealer.state.stream, count)] if count else DEPOT

    cdef void choose_routes(
        self, const Store* own, const Store* theirs, int seed, int customers
    ) noexcept nogil:
        """Take the seed's route, then always the one that shares most with the losers."""
        cdef int route = theirs.stops[seed].route, index, customer, loser, strongest
        self.taken_count = self.loser_count = 0
        memset(self.is_loser, 0, own.graph.size * sizeof(uint8_t))
        memset(self.pull, 0, own.graph.size * sizeof(int32_t))
        while route >= 0:
            self.taken[self.taken_count] = route
            self.taken_count += 1
            self.pull[route] = -1
            customers -= theirs.routes[route].size
            customer = theirs.routes[route].end[BEFORE]
            while customer != DEPOT:
                loser = own.stops[customer].route
                self.losers[self.loser_count] = loser
                self.loser_count += not self.is_loser[loser]
                self.is_loser[loser] = True
                if customers > 0:
                    self.add_pull(own, theirs, loser)
                customer = theirs.stops[customer].link[AFTER]
            route, strongest = -1, 0
            for index in range(theirs.route_count if customers > 0 else 0):
                if self.pull[theirs.slots[index]] > strongest:
                    route = theirs.slots[index]
                    strongest = self.pull[route]

    cdef void add_pull(self, const Store* own, const Store* theirs, int loser) noexcept nogil:
        cdef int customer = own.routes[loser].end[BEFORE]
        while customer != DEPOT:
            self.pull[theirs.stops[customer].route] += self.pull[theirs.stops[customer].route] >= 0
            customer = own.stops[customer].link[AFTER]

    cdef void transplant(self, const Store* own, const Store* theirs) noexcept nogil:
        cdef State* state = &self.annealer.state
        cdef Store* store = state.store
        cdef int index, customer, route, entry
        for index in range(self.taken_count):
            customer = theirs.routes[self.taken[index]].end[BEFORE]
            while customer != DEPOT:
                cut(store, customer, customer)
                customer = theirs.stops[customer].link[AFTER]
        # Drop what is left of the routes that lost most, until the fleet is as large as before.
        while store.route_count + self.taken_count > own.route_count:
            route = self.most_depleted(own)
            if route < 0:
                break
            remove_route(state, route)
        for index in range(self.taken_count):
            route = empty_route(store)
            customer = theirs.routes[self.taken[index]].end[BEFORE]
            while customer != DEPOT:
                insert(store, customer, route, theirs.stops[customer].link[BEFORE])
                customer = theirs.stops[customer].link[AFTER]
        reinsert(state, INFINITY)
        for entry in range(store.touched_count):
            customer = store.touched[entry]
            if not same_neighbours(&store.stops[customer], &own.stops[customer]):
                self.annealer.add_focus(customer)
        commit(store)

    cdef int most_depleted(self, const Store* own) noexcept nogil:
        cdef const Store* store = self.annealer.state.store
        cdef int index, route, chosen = -1
        cdef double share, least = INFINITY
        for index in range(self.loser_count):
            route = self.losers[index]
            share = <double> store.routes[route].size / own.routes[route].size
            if 0 < share < least:
                chosen, least = route, share
        return chosen
