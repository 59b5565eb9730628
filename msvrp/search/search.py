"""One thread's search of one problem: its clock, its stop rules and its best routes."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from msvrp.core.problem import Problem
from msvrp.core.store import Solution
from msvrp.core.stores import snapshot_for
from msvrp.core.support.rng import Random
from msvrp.core.support.snapshot import Snapshot
from msvrp.settings import Amount, Count, PositiveCount, Seconds, Settings


class StopRules(Settings, frozen=True, kw_only=True):
    """The first rule that is met ends the search."""

    time_limit: Seconds | None = None
    iterations: Count | None = None
    idle_iterations: PositiveCount | None = None
    target_cost: Amount | None = None


class Tally(NamedTuple):
    """What a worker's search adds to the counts of the one that sent it."""

    iterations: int
    restarts: int
    relinkings: int
    relinking_successes: int


class Search:
    def __init__(
        self,
        problem: Problem,
        rules: StopRules,
        seed: int,
        halted: Callable[[], object],
        started: float | None = None,
    ) -> None:
        self.problem = problem
        self.rules = rules
        self.rng = Random(seed)
        self.best: Snapshot = snapshot_for(problem)
        self.iterations = 0
        self.restarts = 0
        self.relinkings = 0
        self.relinking_successes = 0
        self.stopped_by = ""
        self._halted = halted
        self._last_improved = 0
        self._started = time.perf_counter() if started is None else started

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        limit = self.rules.time_limit
        return math.inf if limit is None else limit - self.seconds

    @property
    def idle_iterations(self) -> int:
        """Since the best solution last improved."""
        return self.iterations - self._last_improved

    @property
    def tally(self) -> Tally:
        return Tally(self.iterations, self.restarts, self.relinkings, self.relinking_successes)

    def add(self, tally: Tally) -> None:
        self.iterations += tally.iterations
        self.restarts += tally.restarts
        self.relinkings += tally.relinkings
        self.relinking_successes += tally.relinking_successes

    def count(self, iterations: int) -> None:
        """Charge the budget for work, but never beyond a stop rule."""
        self.iterations += self.iterations_allowed(iterations)

    def iterations_allowed(self, wanted: int) -> int:
        """The most of these that can be made before a stop rule could be met."""
        if self.rules.iterations is not None:
            wanted = min(wanted, self.rules.iterations - self.iterations)
        if self.rules.idle_iterations is not None:
            wanted = min(wanted, self.rules.idle_iterations - self.idle_iterations)
        return max(0, wanted)

    def cut_short(self) -> bool:
        """Whether to drop even the iteration, or the set-up, that is under way."""
        if not self.stopped_by:
            if self._halted():
                self.stopped_by = "interrupt"
            elif self.seconds_left <= 0:
                self.stopped_by = "time_limit"
        return bool(self.stopped_by)

    def finished(self) -> bool:
        rules = self.rules
        if not self.cut_short():
            if rules.iterations is not None and self.iterations >= rules.iterations:
                self.stopped_by = "iterations"
            elif (
                rules.idle_iterations is not None and self.idle_iterations >= rules.idle_iterations
            ):
                self.stopped_by = "idle_iterations"
        return bool(self.stopped_by)

    def offer(self, solution: Solution) -> None:
        """Keep a committed solution if it is the best so far."""
        if self.best.offer(solution):
            self.note_new_best()

    def note_new_best(self) -> None:
        self._last_improved = self.iterations
