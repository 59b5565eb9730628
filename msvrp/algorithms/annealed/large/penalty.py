"""How loosely the loads of a large instance are held while it is hot."""

import numpy as np

from msvrp.algorithms.annealed import tuning
from msvrp.algorithms.annealed.tuning import PenaltySetting, Ramp
from msvrp.core.problem import Problem
from msvrp.core.store import Solution
from msvrp.core.support.units import LONGEST_MATRIX_ARC


def penalty_for(solution: Solution) -> PenaltySetting | None:
    data = solution.problem.data
    demands = data.demands
    trips = solution.problem.depot_trips()
    # Multipliers start from the way to the depot, which says nothing if that road is missing.
    has_gaps = trips.max() > min(tuning.LONGEST_TRIP * np.median(trips), LONGEST_MATRIX_ARC)
    if data.service is not None or not demands.any() or has_gaps:
        return None
    penalty = (
        tuning.LOOSE if demands.mean() <= tuning.FEW_UNITS * np.gcd.reduce(demands) else tuning.FIRM
    )
    return penalty if len(demands) >= penalty.shortest_route * solution.route_count else None


def least_load(solution: Solution) -> int:
    """One route may take all the slack that there is, within reason."""
    capacity: int = solution.problem.data.capacity
    slack = solution.route_count * capacity - sum(solution.loads())
    return capacity - min(max(slack, capacity // 5), capacity // 2)


def curvatures_for(penalty: PenaltySetting, problem: Problem, heats: Ramp, edge: float) -> Ramp:
    capacity, mean_demand = problem.data.capacity, problem.data.demands.mean()
    # How much the worth of a unit of capacity differs between near and far routes.
    spread = float(np.std(problem.depot_trips()[1:])) / capacity
    first, last = (
        max(heat * edge / (jitter * mean_demand) ** 2, spread / (drift * capacity))
        for heat, jitter, drift in zip(heats, penalty.jitter, penalty.drift, strict=True)
    )
    return Ramp(first, last)
