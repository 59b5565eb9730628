"""Walks overload from route to route until it meets spare capacity.

Iterations start in overloaded routes only. Each one raises that route's toll, as in an auction, so
that overload crosses any gap in the end and does not come back.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t

from msvrp.core.annealing.annealer cimport Annealer, random_customer
from msvrp.core.annealing.state cimport Chain, allowance
from msvrp.core.annealing.reinsertion cimport reinsert
from msvrp.core.annealing.string_removal cimport remove_route, remove_strings
from msvrp.core.support.arena cimport Arena
from msvrp.core.support.rng cimport below
from msvrp.core.store cimport Store, beyond_limits, commit, light_route, rollback, within_limits


cdef class Repair:
    cdef Annealer annealer
    cdef Arena arena
    cdef double* tolls
    cdef int32_t* suspects      # the routes that may be beyond their limits
    cdef uint8_t* is_suspect
    cdef int suspect_count

    def __cinit__(self, Annealer annealer not None):
        cdef int size = annealer.chain.store.graph.size + 1
        self.annealer = annealer
        self.arena = Arena()
        self.tolls = <double*> self.arena.take(size, sizeof(double))
        self.suspects = <int32_t*> self.arena.take(size, sizeof(int32_t))
        self.is_suspect = <uint8_t*> self.arena.take(size, sizeof(uint8_t))

    def dissolve_route(self):
        """Put the customers of a light route into the others, whatever that overloads."""
        cdef Chain* chain = &self.annealer.chain
        if chain.store.route_count < 2:
            raise ValueError("the last route cannot be dissolved")
        with nogil:
            chain.max_routes = chain.store.route_count - 1
            remove_route(chain, light_route(chain.store, &chain.stream, 64))
            reinsert(chain, INFINITY)
            self.accept()

    def iterate(self, int64_t iterations, double temperature, double toll):
        """Stops early once within limits, and returns the iterations made.

        The temperature is in edges, and each rise of a toll in edges per mean demand.
        """
        cdef Chain* chain = &self.annealer.chain
        cdef int64_t made = 0
        cdef int route
        if chain.tolls != NULL:
            raise ValueError("a repair needs prices, not springs")
        chain.temperature = temperature * self.annealer.edge
        toll *= self.annealer.edge / self.annealer.mean_demand
        chain.tolls = self.tolls
        with nogil:
            while made < iterations and not within_limits(chain.store):
                made += 1
                route = self.route_beyond_limits()
                self.tolls[route] += toll
                remove_strings(chain, random_customer(chain.store, &chain.stream, route))
                if reinsert(chain, allowance(chain)):
                    self.accept()
                else:
                    rollback(chain.store)
        chain.tolls = NULL
        return made

    cdef void accept(self) noexcept nogil:
        cdef Store* store = self.annealer.chain.store
        cdef int entry
        for entry in range(store.touched_route_count):
            self.suspect(store.touched_routes[entry])
        commit(store)

    cdef void suspect(self, int route) noexcept nogil:
        self.suspects[self.suspect_count] = route
        self.suspect_count += not self.is_suspect[route]
        self.is_suspect[route] = True

    cdef int route_beyond_limits(self) noexcept nogil:
        cdef Chain* chain = &self.annealer.chain
        cdef int index, route
        while True:
            # The annealer has changed the routes behind our back.
            for index in range(0 if self.suspect_count else chain.store.route_count):
                self.suspect(chain.store.slots[index])
            index = below(&chain.stream, self.suspect_count)
            route = self.suspects[index]
            if beyond_limits(chain.store, route):
                return route
            self.is_suspect[route] = False
            self.suspect_count -= 1
            self.suspects[index] = self.suspects[self.suspect_count]
