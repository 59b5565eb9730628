from libc.stdint cimport INT32_MAX, INT64_MAX

from msvrp.core.problem cimport AFTER, BEFORE, DEPOT
from msvrp.core.store cimport (
    Store, commit, empty_route, forget_dirty, insert, violation, whole_store
)


cdef class Snapshot:
    """The best of the committed solutions that were offered to it."""

    def __cinit__(self, Problem problem not None):
        self.problem = problem
        self.arena = Arena()
        self.links = <int32_t*> self.arena.take(2 * problem.graph.size, sizeof(int32_t))
        self.cost = INT64_MAX
        self.violation = INT32_MAX

    @property
    def rank(self):
        return self.violation, self.cost

    def offer(self, Solution solution not None):
        """Keep these routes if they rank before the ones held, and say whether they did."""
        if solution.rank >= self.rank:
            return False
        self.follow(solution)
        return self.keep_if_better()

    def demand_better_than(self, int excess, int64_t cost):
        """Forget the routes held, and take only ones that rank before this."""
        self.violation, self.cost, self.source = excess, cost, None

    def solution(self):
        """The routes held, as a new solution."""
        cdef Solution solution = Solution(self.problem)
        cdef Store* store = &solution.store
        cdef int first, customer, route
        with nogil:
            for first in range(1, store.graph.size):
                if self.links[2 * first + BEFORE] != DEPOT:
                    continue
                route = empty_route(store)
                customer = first
                while customer != DEPOT:
                    insert(store, customer, route, self.links[2 * customer + BEFORE])
                    customer = self.links[2 * customer + AFTER]
            commit(store)
        return solution

    cdef int follow(self, Solution solution) except -1:
        if whole_store(solution, self.problem).touched_count:
            raise ValueError("a snapshot takes committed solutions")
        if solution is not self.source:
            self.source = solution
            self.version = 0
        return 0

    cdef bint keep_if_better(self) noexcept nogil:
        cdef Store* store = &self.source.store
        cdef int excess = violation(store)
        if excess > self.violation or (excess == self.violation and store.totals.cost >= self.cost):
            return False
        cdef bint in_step = self.version == store.version
        cdef int entry, node
        for entry in range(store.dirty_count if in_step else store.graph.size):
            node = store.dirty[entry] if in_step else entry
            self.links[2 * node + BEFORE] = store.stops[node].link[BEFORE]
            self.links[2 * node + AFTER] = store.stops[node].link[AFTER]
        forget_dirty(store)
        self.version = store.version
        self.cost = store.totals.cost
        self.violation = excess
        return True
