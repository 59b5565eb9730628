"""What a worker can do with one cluster of routes. Each takes the whole of its budget."""

import math
from dataclasses import dataclass

from msvrp.algorithms.annealing import Annealing, Ramp, mean_edge
from msvrp.algorithms.budget import Budget
from msvrp.algorithms.fleet import reduce_fleet
from msvrp.algorithms.pool import Pool, pool_size
from msvrp.core.store import Solution

_FLEET_SHARE = 0.4


@dataclass(frozen=True)
class FirmCooling:
    """With hard limits, since no one price suits so many routes."""

    edge: float
    temperatures: Ramp
    reduces_fleet: bool
    is_last: bool

    def __call__(self, budget: Budget, start: Solution) -> Solution:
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
class ElasticCooling:
    """Lets full routes trade load in one place and get it back in another. Ends overloaded."""

    edge: float
    temperatures: Ramp
    stiffnesses: Ramp
    least_load: int

    def __call__(self, budget: Budget, start: Solution) -> Solution:
        annealing = Annealing(budget.search, start, self.edge)
        annealing.annealer.start(start, start.route_count)
        annealing.cool_on_spring(budget, self.temperatures, self.stiffnesses, self.least_load)
        return annealing.annealer.current


@dataclass(frozen=True)
class ClusterPool:
    """A pool of the cluster's routes and of new members, for routes that are no worse."""

    weight: float

    def __call__(self, budget: Budget, start: Solution) -> Solution:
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
