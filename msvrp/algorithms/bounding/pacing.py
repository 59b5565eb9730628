"""Shares the work among four efforts of pricing, and ends with duals that have come to rest."""

import math
from collections.abc import Callable

from msvrp.algorithms.bounding.pricing import EXACT, Effort

# How far the duals may move in a turn, in costs of a typical stop.
_STEPS = 0.5, 0.1, 0.01  # at first, as a rule, and at last
# Many stops with windows afford few turns, in which longer steps would run ahead of the columns.
_CAUTIOUS_STEPS = 0.03, 0.03, 0.005
# In labels for each stop: a turn's work beside its pricing, and that before the first exact one.
_WORK_PER_TURN, _HEAD_START = 30, 1500
# To try this many arcs takes about as long as to make a label.
_ARCS_PER_WORK = 400
_ROUGH, _CAREFUL, _WIDE, _EXACT = range(4)


class Pacing:
    """
    Attributes:
        is_settling: Whether the end is so near that the program should be left as it is.
    """

    def __init__(
        self, stops: int, seconds_left: Callable[[], float], *, is_small: bool, has_windows: bool
    ) -> None:
        steps = _CAUTIOUS_STEPS if has_windows and not is_small else _STEPS
        self.step, self._usual_step, self._last_step = steps
        self.is_settling = False
        self._stops, self._seconds_left = stops, seconds_left
        self._shares = (1, 1, 0.5, 3) if is_small else (1, 1, 1, 1.5)
        self._work = [0.0, 0.0, 0.0, _HEAD_START * stops]
        self._level, self._margin = _ROUGH, 0.4
        self._seconds = self._left_at_turn = self._left_at_exact = seconds_left()
        self._round_seconds = self._exact_seconds = 0.0

    def next_effort(self) -> Effort:
        self._left_at_turn = left = self._seconds_left()
        # Only an exact pricing gives a bound, so the last one should end just in time.
        is_last = self._exact_seconds < left < 1.5 * self._exact_seconds
        self._level = _EXACT if is_last else self._work.index(min(self._work))
        margin = self._margin
        wide = Effort(2, margin, has_all_arcs=True)
        return (Effort(1, margin), Effort(4, margin / 4), wide, EXACT)[self._level]

    def note(self, labels: int, shortfall: float) -> None:
        """Of the pricing just made, with its shortfall as a share of the cost."""
        left, level = self._seconds_left(), self._level
        work = labels * (1 + self._stops / _ARCS_PER_WORK if level >= _WIDE else 1)
        self._work[level] += (work + _WORK_PER_TURN * self._stops) / self._shares[level]
        if level == _EXACT:
            self._margin = min(max(4 * shortfall, 0.05), 0.4)
        if level == _EXACT and left < math.inf:
            self._exact_seconds = self._left_at_turn - left
            self._round_seconds, self._left_at_exact = self._left_at_exact - left, left
        to_settle = min(max(6 * self._round_seconds, self._seconds / 4), self._seconds / 2)
        self.is_settling = left < to_settle
        if self.is_settling:
            self.step = max(0.9 * self.step, self._last_step)
        else:
            self.step = max(0.995 * self.step, self._usual_step)
