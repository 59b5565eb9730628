"""A master finds the program's duals, and follows the changes that are made through it."""

from collections.abc import Iterable

import numpy as np

from msvrp.algorithms.bounding.cuts import Cuts
from msvrp.algorithms.bounding.program import Program
from msvrp.algorithms.bounding.trips import Trip
from msvrp.core.bounding.sweeps import sweep
from msvrp.model.distances import Floats
from msvrp.model.values import Mask

_PASSES, _THOROUGH_PASSES, _SWEEPS_PER_PASS = 4, 12, 6


class Master:
    """`values` has one for each column, and `duals` one for each row."""

    def __init__(self, program: Program, values: Floats, duals: Floats) -> None:
        self.program, self.values, self.duals = program, values, duals

    def add_trips(self, trips: Iterable[Trip]) -> int:
        added = self.program.add_trips(trips)
        self.values = np.append(self.values, np.zeros(added))
        return added

    def keep_columns(self, kept: Mask) -> None:
        self.program.keep_columns(kept)
        self.values = self.values[kept]

    def add_cuts(self, cuts: Cuts) -> None:
        self.program.add_cuts(cuts)
        self.duals = np.append(self.duals, np.zeros(len(cuts.members)))

    def keep_rows(self, kept: Mask) -> None:
        self.program.keep_rows(kept)
        self.duals = self.duals[kept]


class Proximal(Master):
    """Takes the best duals near the last ones, by the method of multipliers. It is never exact."""

    def __init__(self, start: Master) -> None:
        super().__init__(start.program, start.values, start.duals)
        self._rng = np.random.default_rng(0)

    def move(self, step: float, *, is_thorough: bool) -> None:
        """A dual moves by about `step` for each unit by which its row is missed."""
        program, rows = self.program, len(self.duals)
        activity = program.matrix @ self.values
        steps = step / np.sqrt(np.maximum(activity, program.lower).clip(min=1))
        # A further column for each row takes up what lies within the row's limits.
        taken = (activity - self.duals / steps).clip(program.lower, program.upper)
        matrix = program.matrix
        columns = (
            np.append(matrix.indptr, matrix.nnz + 1 + np.arange(rows)).astype(np.int32),
            np.append(matrix.indices, np.arange(rows)).astype(np.int32),
            np.append(matrix.data, np.full(rows, -1)),
            np.append(program.costs, np.zeros(rows)),
            lowest := np.append(np.zeros(len(program.costs)), program.lower),
            highest := np.append(program.highest, program.upper),
        )
        values, duals = np.append(self.values, taken), self.duals - steps * (activity - taken)
        for _ in range(_THOROUGH_PASSES if is_thorough else _PASSES):
            order = self._rng.permutation(len(values)).astype(np.int32)
            sweep(*columns, steps, order, values, duals)
            is_used = (values > lowest) & (lowest < highest)
            sweep(*columns, steps, np.tile(order[is_used[order]], _SWEEPS_PER_PASS), values, duals)
        self.values, self.duals = values[:-rows], program.with_right_signs(duals)
