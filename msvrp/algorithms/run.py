"""What all algorithms share during one search: the clock, the stop rules and the best routes."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from msvrp.core import units
from msvrp.core.encoding import Encoding
from msvrp.core.rng import Random
from msvrp.core.snapshot import Snapshot
from msvrp.core.store import Solution
from msvrp.feasibility import Routes, check
from msvrp.settings import Amount, Count, PositiveCount, Settings
from msvrp.solution import Improvement


class StopRules(Settings, frozen=True, kw_only=True):
    """The first rule that is met ends the search."""

    time_limit: Amount | None = None
    iterations: Count | None = None
    idle_iterations: PositiveCount | None = None
    target_cost: Amount | None = None


@dataclass
class Watcher:
    """Lets another thread or a signal handler follow a search and stop it."""

    run: "Run | None" = None
    signal: int = 0

    def interrupt(self, signal: int) -> None:
        self.signal = self.signal or signal


class Run:
    def __init__(
        self,
        encoding: Encoding,
        rules: StopRules,
        *,
        seed: int = 0,
        initial: Routes | None = None,
        started: float | None = None,
        watcher: Watcher | None = None,
        on_best: Callable[["Run"], object] | None = None,
    ) -> None:
        self.encoding = encoding
        self.problem = encoding.problem
        self.rules = rules
        self.rng = Random(seed)
        self.initial = initial
        self.best = Snapshot(self.problem)
        self.history: list[Improvement] = []
        self.iterations = 0
        self.restarts = 0
        self.thresholds: list[int] = []
        self.relinkings = 0
        self.relinking_successes = 0
        self.stopped_by = ""
        self._last_improved = 0
        self._started = time.perf_counter() if started is None else started
        self._on_best = on_best
        self._watcher = watcher or Watcher()
        self._watcher.run = self

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        limit = self.rules.time_limit
        return math.inf if limit is None else limit - self.seconds

    @property
    def share_spent(self) -> float:
        """Of the time or the iterations, whichever is further along."""
        time_limit, iterations = self.rules.time_limit, self.rules.iterations
        by_time = self.seconds / time_limit if time_limit else 0.0
        return min(1.0, max(by_time, self.iterations / iterations if iterations else 0.0))

    @property
    def idle_iterations(self) -> int:
        """Since the best solution last improved."""
        return self.iterations - self._last_improved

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
            if self._watcher.signal:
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

    def best_routes(self) -> Routes:
        return self.encoding.decode(self.best.solution())

    def note_new_best(self) -> None:
        self._last_improved = self.iterations
        violation, scaled_cost = self.best.rank
        if violation:
            return
        cost = scaled_cost / self.encoding.scale
        target = self.rules.target_cost
        # The core's cost is rounded, and cut off for the very longest arcs.
        near_target = target is not None and cost <= target * (1 + 1e-4)
        if near_target or scaled_cost >= units.LONGEST_MATRIX_ARC:
            verdict = check(self.encoding.instance, self.best_routes())
            if not verdict.feasible:
                return
            cost = verdict.cost
        self.history.append(Improvement(self.seconds, self.iterations, cost))
        if self._on_best is not None and self._on_best(self):
            self.stopped_by = self.stopped_by or "callback"
        if target is not None and cost <= target * (1 + 1e-12):
            self.stopped_by = self.stopped_by or "target_cost"
