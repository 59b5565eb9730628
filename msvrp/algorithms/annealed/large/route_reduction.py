"""Fewer routes, and no overload: what annealing alone is slow to reach on a large instance."""

import math

from msvrp.algorithms.annealed import tuning
from msvrp.algorithms.annealed.annealer import as_plain
from msvrp.algorithms.annealed.cooling import Cooler
from msvrp.core.annealing.repair import Repair
from msvrp.core.store import Solution
from msvrp.core.stores import fewest_routes
from msvrp.core.support.snapshot import Snapshot
from msvrp.search.budget import Budget


def reduce_routes(cooler: Cooler, budget: Budget, until: float, start: Solution) -> Solution:
    """Dissolve one route after another, for as long as that gives a better solution."""
    search, annealer, problem = cooler.search, as_plain(cooler.annealer), start.problem
    fewest, routes = fewest_routes(start), start.route_count
    if routes <= fewest:
        return start
    kept, repair = Snapshot(problem), Repair(annealer)
    annealer.start(start, routes, within_fleet=False)
    kept.offer(annealer.current)
    patience = tuning.PATIENCE * min(start.cost / routes / annealer.edge, 10_000)
    give_up = search.iterations + patience
    while routes > fewest and search.iterations < give_up and budget.share() < until:
        annealer.reset_prices()
        repair.dissolve_route()
        search.count(1)
        last = search.iterations + patience / 2
        while not annealer.within_limits and search.iterations < last and budget.share() < until:
            allowed = search.iterations_allowed(tuning.BATCH)
            search.count(
                repair.iterate(allowed, tuning.REDUCTION_TEMPERATURE, tuning.FIRM_MULTIPLIER)
            )
            annealer.scale_prices(1.02)
        if kept.offer(annealer.current):
            routes, give_up = annealer.current.route_count, search.iterations + patience
        else:
            annealer.start(kept.solution(), routes, within_fleet=False)
            search.count(problem.size // tuning.CUSTOMERS_PER_ITERATION)
    return kept.solution()


def repaired(
    cooler: Cooler, budget: Budget, until: float, start: Solution, temperature: float
) -> Solution | None:
    """These routes within their limits, by that share of the budget; new routes come last."""
    search, annealer = cooler.search, as_plain(cooler.annealer)
    until = min(1, until)
    repair, halfway = Repair(annealer), (budget.share() + until) / 2
    annealer.reset_prices()
    annealer.start(start, start.route_count)
    desperate = False
    while not annealer.within_limits and (share := budget.share()) < until:
        if share > halfway and not desperate:
            desperate = True
            annealer.scale_prices(math.inf)
            annealer.start(annealer.current, start.problem.size)
        search.count(
            repair.iterate(
                search.iterations_allowed(tuning.BATCH), temperature, tuning.GENTLE_MULTIPLIER
            )
        )
    return annealer.current.copy() if annealer.within_limits else None
