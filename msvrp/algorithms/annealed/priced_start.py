"""A start for very short routes, from the linear program of the lower bound.

With a few stops to a route, what counts is which loads go together, and how many routes each region
gets. Annealing changes that slowly, but the program's duals price it for all stops at once.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from msvrp.algorithms.annealed import tuning
from msvrp.algorithms.annealed.cooling import Cooler, mean_edge
from msvrp.algorithms.annealed.tuning import Ramp
from msvrp.algorithms.bounding.generation import Generation
from msvrp.algorithms.bounding.quick import quick_bound
from msvrp.algorithms.bounding.relaxation import Known, Relaxation
from msvrp.algorithms.bounding.rounding import rounded_trips
from msvrp.check.verdict import check
from msvrp.core.encoding import listed_routes, route_bounds
from msvrp.core.plain.construction.savings import savings
from msvrp.core.problem import Problem
from msvrp.core.spatial.clusters import FlatRoutes, Partition
from msvrp.core.spatial.space import neighbours_by_comparison
from msvrp.core.store import Solution
from msvrp.core.support.problem_data import ProblemData
from msvrp.model.instance import Instance, plain_capacity
from msvrp.model.routes import Routes, assigned
from msvrp.search.budget import Budget
from msvrp.search.run import Run


def priced_start(run: Run, budget: Budget) -> Solution:
    """From the best solution. The clusters that it has no time for keep their routes."""
    until = budget.share() + tuning.PRICING_SHARE
    count = math.ceil((run.problem.size - 1) / tuning.PRICED_CUSTOMERS)
    partition, new = Partition(run.best.solution(), count, run.rng), dict[int, FlatRoutes]()

    def is_over() -> bool:
        return budget.share() >= until

    for group, nodes in enumerate(partition.nodes):
        cluster, rows = partition.cluster(group), run.encoding.row_of_node[nodes].tolist()
        data, part = cluster.data, _part_of(run.instance, rows)
        rounded = _rounded(part, listed_routes(*cluster.routes), is_over)
        # The program's loads are rounded down.
        if not (routes := [one for one in rounded if data.demands[one].sum() <= data.capacity]):
            break
        rest = np.setdiff1d(np.arange(len(nodes)), np.concatenate(routes)).astype(np.int32)
        of_rest = _cooled(data.subset(rest, len(rest)), run)
        routes += [rest[route].tolist() for route in of_rest]
        new[group] = np.concatenate(routes).astype(np.int32), route_bounds(routes)
        run.count(tuning.PRICING_ITERATIONS * len(nodes))
    return partition.joined(new)


def _part_of(instance: Instance, rows: list[int]) -> Instance:
    return Instance(
        instance.demands[rows],
        plain_capacity(instance),
        distances=instance.arc_lengths(np.array(rows)[:, None], rows),
        vehicle_cost=instance.vehicle_cost,
        open_routes=instance.open_routes,
    )


def _rounded(part: Instance, routes: Routes, is_over: Callable[[], bool]) -> Routes:
    """They leave some stops out."""
    relaxation = Relaxation(part, Known(assigned(part, routes), check(part, routes).cost))
    if (quick := quick_bound(relaxation, is_over)) is None:
        return []
    generation = Generation(relaxation, quick.prices, lambda: 0 if is_over() else math.inf)
    return [trip.stops.tolist() for trip in rounded_trips(generation)]


def _cooled(data: ProblemData, run: Run) -> Routes:
    if (customers := len(data.demands) - 1) < 2:
        return [[1]] * customers
    problem, count = Problem(data), min(tuning.NEIGHBOURS, customers - 1)
    of_depot = np.zeros((1, count), dtype=np.int32)
    problem.set_neighbours(np.concatenate([of_depot, *neighbours_by_comparison(problem, count)]))
    start = savings(problem, count, True)
    [stint] = Budget(run, tuning.LEFTOVER_ITERATIONS * customers).divide(1, [1])
    budget = stint.begin(problem, run.cut_short, time.perf_counter())
    budget.search.offer(start)
    cooler = Cooler(budget.search, start, mean_edge(start))
    cooler.annealer.start(start, customers)
    cooler.cool(budget, 1, Ramp(tuning.HOT, tuning.COLD))
    run.add(budget.search.tally)
    return listed_routes(*budget.search.best.solution().flatten())
