"""What a worker can do with one cluster of routes. Each takes the whole of its budget.

`tolls` has an entry for each node. What is written to it lasts into the next round.
"""

import math
from dataclasses import dataclass

from msvrp.algorithms.annealed.cooling import Annealing, Ramp, mean_edge
from msvrp.algorithms.annealed.large.route_reduction import reduce_fleet
from msvrp.algorithms.annealed.pool import Pool, pool_size
from msvrp.core.store import Solution
from msvrp.domain.distances import Floats
from msvrp.search.budget import Budget

_FLEET_SHARE = 0.4


@dataclass(frozen=True)
class FirmCooling:
    """With hard limits, since no one price suits so many routes."""

    edge: float
    temperatures: Ramp
    reduces_fleet: bool
    is_last: bool

    def __call__(self, budget: Budget, start: Solution, tolls: Floats) -> Solution:
        search = budget.search
        annealing = Annealing(search, start, self.edge)
        if self.reduces_fleet:
            start = reduce_fleet(annealing, budget, _FLEET_SHARE, start)
        search.offer(start)
        annealing.annealer.start(start, start.problem.size)
        annealing.annealer.scale_prices(math.inf)
        annealing.cool(budget, 1, self.temperatures, steered=False)
        current = annealing.annealer.current
        goes_on = not self.is_last and search.stopped_by != "interrupt" and not current.rank[0]
        return current if goes_on else search.best.solution()


@dataclass(frozen=True)
class SpringCooling:
    """Lets full routes trade load in one place and get it back in another. Ends overloaded."""

    edge: float
    temperatures: Ramp
    stiffnesses: Ramp
    least_load: int

    def __call__(self, budget: Budget, start: Solution, tolls: Floats) -> Solution:
        annealing = Annealing(budget.search, start, self.edge)
        annealing.annealer.start(start, start.route_count)
        annealing.annealer.attach_springs(tolls, self.least_load)
        annealing.cool_on_springs(budget, self.temperatures, self.stiffnesses)
        annealing.annealer.read_tolls(tolls)
        return annealing.annealer.current


@dataclass(frozen=True)
class ClusterPool:
    """A pool of the cluster's routes and of new members, for routes that are no worse."""

    weight: float

    def __call__(self, budget: Budget, start: Solution, tolls: Floats) -> Solution:
        budget.search.offer(start)
        pool = Pool(Annealing(budget.search, start, mean_edge(start)))
        newcomers = round(self.weight * pool_size(budget)) - 1
        if newcomers > 0:
            pool.members = [start]
            pool.found(budget, newcomers)
            pool.evolve(budget, newcomers + 1)
        else:
            pool.polish(budget)
        return budget.search.best.solution()
