"""How far along a search is, for algorithms whose schedules span the whole budget."""

import math
from collections.abc import Iterator

from msvrp.algorithms.run import Run

# Only sizes the pool, which varies with its square root. Schedules follow the clock.
_NOMINAL_ITERATIONS_PER_SECOND = 300_000
_FIRST_ROUND_PER_CUSTOMER = 100


class Budget:
    """From now until the time limit, or for some iterations, whichever ends first."""

    def __init__(self, run: Run, iterations: int | None) -> None:
        self.run = run
        self.iterations = iterations
        self._first_iteration = run.iterations
        self._seconds = run.seconds_left
        by_time = self._seconds * _NOMINAL_ITERATIONS_PER_SECOND
        self.expected_iterations = min(
            by_time, 1e18, math.inf if iterations is None else iterations
        )

    def share(self) -> float:
        """From 0 to 1, which it also is once any stop rule is met."""
        if self.run.finished():
            return 1.0
        by_time = 1 - self.run.seconds_left / self._seconds if self._seconds < math.inf else 0.0
        if self.iterations is None:
            return by_time
        # The clock counts only when it is well ahead, so an ample time limit changes no route.
        by_count = (self.run.iterations - self._first_iteration) / self.iterations
        return min(1.0, max(by_count, (by_time - 0.2) / 0.8))


def budgets(run: Run) -> Iterator[Budget]:
    """One budget; or under an idle limit, ever longer ones that each can finish within it."""
    length = _FIRST_ROUND_PER_CUSTOMER * run.problem.size
    while not run.finished():
        idle_limit, total = run.rules.idle_iterations, run.rules.iterations
        limits = [] if idle_limit is None else [length, idle_limit]
        limits += [] if total is None else [total - run.iterations]
        yield Budget(run, min(limits, default=None))
        length *= 2
