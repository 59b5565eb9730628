"""The master with exact duals."""

from collections.abc import Iterable

import highspy
import numpy as np
from scipy import sparse

from msvrp.algorithms.bounding.cuts import Cuts
from msvrp.algorithms.bounding.masters import Master
from msvrp.algorithms.bounding.trips import Trip
from msvrp.model.values import Mask

_DUAL, _PRIMAL = 1, 4  # as HiGHS numbers its simplex methods


class Simplex(Master):
    """HiGHS, which goes on from its last basis. It gets the costs in units of `scale`."""

    def __init__(self, start: Master, scale: float) -> None:
        super().__init__(start.program, start.values, start.duals)
        self._highs, self._scale, self._is_cut = highspy.Highs(), scale, True  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        self._add_rows(sparse.csr_array((len(self.duals), 0)))
        self._add_columns(0)

    def solve(self, seconds: float) -> bool:
        """Returns whether it did so in that time."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0))
        # New columns leave the last solution feasible, and new cuts leave its duals so.
        highs.setOptionValue("simplex_strategy", _DUAL if self._is_cut else _PRIMAL)
        highs.run()
        self._is_cut = False
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = highs.getSolution()
        self.values = np.array(solution.col_value)
        self.duals = self.program.with_right_signs(np.array(solution.row_dual) * self._scale)
        return True

    def add_trips(self, trips: Iterable[Trip]) -> int:
        if added := super().add_trips(trips):
            self._add_columns(len(self.values) - added)
        return added

    def keep_columns(self, kept: Mask) -> None:
        self._is_cut |= bool(self.values[~kept].any())
        super().keep_columns(kept)
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteCols(len(gone), gone)

    def add_cuts(self, cuts: Cuts) -> None:
        super().add_cuts(cuts)
        self._add_rows(self.program.matrix.tocsr()[-len(cuts.members) :, :])
        self._is_cut = True

    def keep_rows(self, kept: Mask) -> None:
        super().keep_rows(kept)
        gone = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteRows(len(gone), gone)

    def _add_columns(self, first: int) -> None:
        program = self.program
        new, costs = program.matrix[:, first:], program.costs[first:] / self._scale
        limits = np.zeros(len(costs)), program.highest[first:]
        self._highs.addCols(len(costs), costs, *limits, new.nnz, new.indptr, new.indices, new.data)

    def _add_rows(self, new: sparse.csr_array) -> None:
        count = new.shape[0]
        limits = self.program.lower[-count:], self.program.upper[-count:]
        self._highs.addRows(count, *limits, new.nnz, new.indptr, new.indices, new.data)
