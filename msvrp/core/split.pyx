"""The cheapest way to cut a giant tour into routes (Prins 2004), in linear time (Vidal 2016)."""

from libc.stdint cimport uint8_t

from msvrp.core.problem cimport DEPOT, Graph, checked_price, distance
from msvrp.core.store cimport add_route, commit


cdef class Splitter:
    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.arena = Arena()
        self.openings = <Opening*> self.arena.take(problem.graph.size, sizeof(Opening))
        self.route_start = <int32_t*> self.arena.take(problem.graph.size, sizeof(int32_t))

    def split(self, const int32_t[::1] tour not None, double load_price=0, int64_t route_charge=0):
        """The cheapest routes that visit the customers in this order.

        They are within capacity, unless overload has a price. A charge on each makes them fewer.
        """
        self.check_tour(tour)
        self.load_price, self.route_charge = checked_price(self.problem, load_price), route_charge
        if tour.shape[0] == 0:
            return Solution(self.problem)
        with nogil:
            self.evaluate(&tour[0])
        return self.build(&tour[0])

    cdef int check_tour(self, const int32_t[::1] tour) except -1:
        cdef int index, size = self.problem.graph.size
        cdef Arena scratch = Arena()
        cdef uint8_t* seen = <uint8_t*> scratch.take(size, sizeof(uint8_t))
        if tour.shape[0] != size - 1:
            raise ValueError("a giant tour visits every customer")
        for index in range(size - 1):
            if not 0 < tour[index] < size or seen[tour[index]]:
                raise ValueError(f"{tour[index]} is no customer, or is visited twice")
            seen[tour[index]] = True
        return 0

    cdef int64_t evaluate(self, const int32_t* tour) noexcept nogil:
        """The split's cost. Openings within capacity wait in a queue, cheapest at the front.

        Those beyond it all grow dearer at the same rate, so only their cheapest is kept.
        """
        cdef const Graph* graph = &self.problem.graph
        cdef Opening* queue = self.openings
        cdef Opening opening, beyond = Opening(-1, 0, 0)
        cdef int index, customer, front = 0, back = 0
        cdef int64_t cost = 0, load = 0, travelled = 0
        for index in range(graph.size - 1):
            customer = tour[index]
            if index:
                travelled += distance(graph, tour[index - 1], customer)
            opening = Opening(index, load, cost + distance(graph, DEPOT, customer) - travelled)
            opening.cost += self.route_charge
            # On a tie the older opening stays ahead, which spares a vehicle.
            while back > front and queue[back - 1].cost > opening.cost:
                back -= 1
            queue[back] = opening
            back += 1
            load += graph.demand[customer]
            while front < back - 1 and load - queue[front].load > graph.capacity:
                if self.load_price and (
                    beyond.index < 0 or self.priced(queue[front], load) < self.priced(beyond, load)
                ):
                    beyond = queue[front]
                front += 1
            self.route_start[index], cost = queue[front].index, queue[front].cost
            if beyond.index >= 0 and self.priced(beyond, load) < cost:
                self.route_start[index], cost = beyond.index, self.priced(beyond, load)
            cost += travelled + distance(graph, customer, DEPOT)
        return cost

    cdef int64_t priced(self, Opening opening, int64_t load) noexcept nogil:
        cdef int64_t overload = load - opening.load - self.problem.graph.capacity
        return opening.cost + <int64_t> (self.load_price * overload)

    cdef Solution build(self, const int32_t* tour):
        """The routes of the tour that was evaluated last."""
        cdef Solution solution = Solution(self.problem)
        cdef int start, stop = self.problem.graph.size - 1
        with nogil:
            while stop:
                start = self.route_start[stop - 1]
                add_route(&solution.store, tour + start, stop - start)
                stop = start
            commit(&solution.store)
        return solution
