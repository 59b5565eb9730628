"""How loosely the loads of a large instance are held while it is hot."""

from typing import NamedTuple

import numpy as np

from msvrp.algorithms.annealed.cooling import Ramp
from msvrp.core.problem import Problem
from msvrp.core.store import Solution
from msvrp.core.support.units import LONGEST_MATRIX_ARC


class QuadraticPenalty(NamedTuple):
    """A setting of the penalty that core/annealing/state.pxd describes.

    Attributes:
        shortest_route: In customers. Shorter routes trade load well enough under hard limits.
        share: Of the cooling that is spent under the penalty.
        jitter: How far heat moves a load, in mean demands.
        drift: Far routes gain by overload at the expense of near ones, until the multipliers have
            learnt that. This is the share of the capacity by which they may.
    """

    shortest_route: int
    share: float
    jitter: Ramp
    drift: Ramp

    def curvatures(self, problem: Problem, temperatures: Ramp, edge: float) -> Ramp:
        capacity, mean_demand = problem.data.capacity, problem.data.demands.mean()
        # How much the worth of a unit of capacity differs between near and far routes.
        spread = float(np.std(problem.depot_trips()[1:])) / capacity
        first, last = (
            max(heat * edge / (jitter * mean_demand) ** 2, spread / (drift * capacity))
            for heat, jitter, drift in zip(temperatures, self.jitter, self.drift, strict=True)
        )
        return Ramp(first, last)


# Demands of a few units fill any gap, so their overload is cheap to repair.
_LOOSE = QuadraticPenalty(12, 0.72, jitter=Ramp(3, 0.4), drift=Ramp(1 / 8, 1 / 30))
_FIRM = QuadraticPenalty(16, 0.55, jitter=Ramp(1.5, 0.15), drift=Ramp(1 / 22, 1 / 90))
_FEW_UNITS = 3
_LONGEST_TRIP = 100  # times the median


def penalty_for(solution: Solution) -> QuadraticPenalty | None:
    data = solution.problem.data
    demands = data.demands
    trips = solution.problem.depot_trips()
    # Multipliers start from the way to the depot, which says nothing if that road is missing.
    has_gaps = trips.max() > min(_LONGEST_TRIP * np.median(trips), LONGEST_MATRIX_ARC)
    if data.service is not None or not demands.any() or has_gaps:
        return None
    penalty = _LOOSE if demands.mean() <= _FEW_UNITS * np.gcd.reduce(demands) else _FIRM
    return penalty if len(demands) >= penalty.shortest_route * solution.route_count else None


def least_load(solution: Solution) -> int:
    """One route may take all the slack that there is, within reason."""
    capacity: int = solution.problem.data.capacity
    slack = solution.route_count * capacity - sum(solution.loads())
    return capacity - min(max(slack, capacity // 5), capacity // 2)
