"""Granular local search around the customers whose arcs have just changed.

A customer waits in the first queue for the level-one moves, which it tries in random order.
When that queue is empty, the customers that passed through it try the ejection chain.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from msvrp.core.arena cimport Arena
from msvrp.core.moves.cross_exchange cimport cross_exchange
from msvrp.core.moves.ejection_chain cimport ejection_chain
from msvrp.core.moves.move cimport CHECKED, Finder, Move, apply_move
from msvrp.core.moves.relocate cimport move_pair, move_triple, relocate
from msvrp.core.moves.swap cimport swap
from msvrp.core.moves.two_opt cimport two_opt
from msvrp.core.moves.two_opt_star cimport two_opt_star
from msvrp.core.problem cimport AFTER, BEFORE, DEPOT, Problem
from msvrp.core.rng cimport Random, Stream, shuffle
from msvrp.core.store cimport Solution, Store, same_neighbours, whole_store

IS_CHECKED_BUILD = CHECKED
MOVES = (
    "relocate", "swap", "2-opt", "2-opt*", "cross-exchange", "pair", "triple", "ejection-chain"
)

cdef enum:
    LEVEL_ONE_MOVES = 7     # the first of MOVES; the ejection chain comes after them
    VISITS_PER_CALL = 1000  # before Python gets a turn


cdef struct Queue:
    # A ring that holds each customer at most once.
    int32_t* customers
    uint8_t* waiting
    int capacity
    int front
    int size


cdef class LocalSearch:
    cdef Problem problem
    cdef Random rng
    cdef Arena arena
    cdef Finder finders[LEVEL_ONE_MOVES + 1]
    cdef int32_t order[LEVEL_ONE_MOVES]
    cdef Queue levels[2]

    def __cinit__(self, Problem problem not None, Random rng not None):
        cdef int index, size = problem.graph.size
        self.problem = problem
        self.rng = rng
        self.arena = Arena()
        self.finders[:] = [
            relocate, swap, two_opt, two_opt_star, cross_exchange, move_pair, move_triple,
            ejection_chain,
        ]
        for index in range(LEVEL_ONE_MOVES):
            self.order[index] = index
        for index in range(2):
            self.levels[index].customers = <int32_t*> self.arena.take(size, sizeof(int32_t))
            self.levels[index].waiting = <uint8_t*> self.arena.take(size, sizeof(uint8_t))
            self.levels[index].capacity = size

    def wake_all(self):
        """Queue every customer."""
        for customer in range(1, self.problem.graph.size):
            push(&self.levels[0], customer)

    def wake_changed(self, Solution solution not None):
        """Queue the customers whose arcs differ from the solution's last commit."""
        cdef Store* store = whole_store(solution, self.problem)
        cdef int entry, node
        for entry in range(store.touched_count):
            node = store.touched[entry]
            if not same_neighbours(&store.stops[node], &store.saved_stops[entry]):
                push(&self.levels[0], node)

    def improve(self, Solution solution not None, int neighbours):
        """Work through the queues for a short while. Returns whether they are empty."""
        cdef Store* store = whole_store(solution, self.problem)
        cdef Stream* stream = &self.rng.stream
        neighbours = min(neighbours, store.graph.neighbour_count)
        with nogil:
            shuffle(stream, self.order, LEVEL_ONE_MOVES)
            for _ in range(VISITS_PER_CALL):
                if self.levels[0].size:
                    self.visit(store, pop(&self.levels[0]), neighbours)
                elif self.levels[1].size:
                    self.try_move(store, LEVEL_ONE_MOVES, pop(&self.levels[1]), neighbours)
                else:
                    break
        return self.levels[0].size == self.levels[1].size == 0

    def apply_best(
        self, Solution solution not None, str name, int customer, int neighbours, int64_t ceiling
    ):
        """Apply a customer's best move of one kind, if it changes the cost by less than ceiling.

        Returns the change that was predicted, or None.
        """
        cdef Store* store = whole_store(solution, self.problem)
        cdef int kind = MOVES.index(name)
        cdef Move move
        if not 0 < customer < store.graph.size:
            raise IndexError("no such customer")
        move.change, move.count = ceiling, 0
        self.finders[kind](store, customer, min(neighbours, store.graph.neighbour_count), &move)
        apply_move(store, &move)
        return move.change if move.count else None

    cdef int visit(self, Store* store, int customer, int neighbours) except -1 nogil:
        cdef int index
        push(&self.levels[1], customer)
        for index in range(LEVEL_ONE_MOVES):
            if self.try_move(store, self.order[index], customer, neighbours):
                break
        return 0

    cdef int try_move(self, Store* store, int kind, int customer, int neighbours) except -1 nogil:
        cdef Move move
        move.change, move.count = 0, 0
        self.finders[kind](store, customer, neighbours, &move)
        if move.count == 0:
            return False
        cdef int64_t predicted = store.totals.cost + move.change
        self.wake_ends(store, &move)
        apply_move(store, &move)
        self.wake_ends(store, &move)
        if CHECKED and store.totals.cost != predicted:
            with gil:
                raise AssertionError(f"{MOVES[kind]} is off by {store.totals.cost - predicted}")
        return True

    cdef void wake_ends(self, const Store* store, const Move* move) noexcept nogil:
        cdef int index
        for index in range(move.count):
            self.wake_around(store, move.transfers[index].first)
            self.wake_around(store, move.transfers[index].last)

    cdef void wake_around(self, const Store* store, int customer) noexcept nogil:
        push(&self.levels[0], customer)
        push(&self.levels[0], store.stops[customer].link[BEFORE])
        push(&self.levels[0], store.stops[customer].link[AFTER])


cdef inline void push(Queue* queue, int node) noexcept nogil:
    if node == DEPOT or queue.waiting[node]:
        return
    cdef int back = queue.front + queue.size
    queue.customers[back if back < queue.capacity else back - queue.capacity] = node
    queue.waiting[node] = True
    queue.size += 1


cdef inline int pop(Queue* queue) noexcept nogil:
    cdef int customer = queue.customers[queue.front]
    queue.front = queue.front + 1 if queue.front + 1 < queue.capacity else 0
    queue.size -= 1
    queue.waiting[customer] = False
    return customer
