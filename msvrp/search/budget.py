"""How far along a search is, for algorithms whose schedules span the whole budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from msvrp.core.problem import Problem
from msvrp.core.stores import is_fleet
from msvrp.search.search import Search, StopRules

# Only sizes pools and rounds, which bear a wrong guess well. Schedules follow the clock.
_NOMINAL_ITERATIONS_PER_SECOND, _FOR_A_FLEET = 220_000, 120_000
_FIRST_ROUND_PER_CUSTOMER = 100
# Under an iteration limit the clock counts only when it is this far ahead, so that an ample time
# limit changes no route.
_CLOCK_LEAD = 0.2


class Budget:
    """From now until the time limit, or for some iterations, whichever ends first."""

    def __init__(self, search: Search, iterations: int | None, workers: int = 1) -> None:
        self.search = search
        self.iterations = iterations
        self.workers = workers
        self._first_iteration = search.iterations
        self._seconds = search.seconds_left
        self._lead = 0 if iterations is None else _CLOCK_LEAD
        self.expected_iterations = min(
            self.iterations_in(self._seconds), 1e18, math.inf if iterations is None else iterations
        )

    def iterations_in(self, seconds: float) -> float:
        rate = _FOR_A_FLEET if is_fleet(self.search.problem) else _NOMINAL_ITERATIONS_PER_SECOND
        return seconds * rate * self.workers

    def share(self) -> float:
        """From 0 to 1, which it also is once any stop rule is met."""
        if self.search.finished():
            return 1.0
        by_time = 1 - self.search.seconds_left / self._seconds if self._seconds < math.inf else 0.0
        if self.iterations is None:
            return by_time
        by_count = (self.search.iterations - self._first_iteration) / self.iterations
        return min(1.0, max(by_count, (by_time - self._lead) / (1 - self._lead)))

    def iterations_per_customer(self) -> float:
        """Of those that are left."""
        return self.expected_iterations * (1 - self.share()) / (self.search.problem.size - 1)

    def divide(self, until: float, weights: Sequence[int]) -> list["Stint"]:
        """The budget up to that share, for tasks that the workers take in turn."""
        search, until = self.search, min(1.0, until)
        counts: list[int | None] = [None] * len(weights)
        if self.iterations is not None:
            left = self._first_iteration + math.ceil(until * self.iterations) - search.iterations
            left, total = search.iterations_allowed(max(1, left)), sum(weights)
            marks = [left * weight // total for weight in accumulate(weights, initial=0)]
            counts = [high - low for low, high in pairwise(marks)]
        seconds = None
        if self._seconds < math.inf:
            # Equal times keep all workers busy to the end.
            later = self._seconds * (1 - until) * (1 - self._lead)
            seconds = max(0, search.seconds_left - later) / math.ceil(len(weights) / self.workers)
        return [Stint(search.rng.below(2**31 - 1), count, seconds) for count in counts]


class Stint(NamedTuple):
    """A task's part of a budget. Its time counts from its own start, on whichever machine."""

    seed: int
    iterations: int | None
    seconds: float | None

    def begin(self, problem: Problem, halted: Callable[[], object], started: float) -> Budget:
        rules = StopRules(time_limit=self.seconds, iterations=self.iterations)
        return Budget(Search(problem, rules, self.seed, halted, started), self.iterations)


def budgets(search: Search, workers: int) -> Iterator[Budget]:
    """One budget; or under an idle limit, ever longer ones that each can finish within it."""
    length = _FIRST_ROUND_PER_CUSTOMER * search.problem.size
    while not search.finished():
        idle_limit, total = search.rules.idle_iterations, search.rules.iterations
        limits = [] if idle_limit is None else [length, idle_limit]
        limits += [] if total is None else [total - search.iterations]
        yield Budget(search, min(limits, default=None), workers)
        length *= 2
