"""A solution cut into clusters of routes, each a problem of its own, and put together again."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from msvrp.core.problem import Problem
from msvrp.core.spatial.partition import group_routes, neighbours_within
from msvrp.core.store import Solution
from msvrp.core.support.problem_data import ProblemData
from msvrp.core.support.rng import Random
from msvrp.core.support.units import Nodes

# The customers of all routes in a row, and where each route begins and ends among them.
FlatRoutes = tuple[Nodes, Nodes]

_NEIGHBOURS = 40


@dataclass(frozen=True)
class Cluster:
    """All that a worker needs, as plain arrays that can go to another machine."""

    data: ProblemData
    neighbours: Nodes
    routes: FlatRoutes

    def solution(self) -> Solution:
        problem = Problem(self.data)
        problem.set_neighbours(self.neighbours)
        solution = Solution(problem)
        solution.assign(*self.routes)
        return solution


class Partition:
    def __init__(self, solution: Solution, count: int, rng: Random) -> None:
        self._problem = problem = solution.problem
        customers, bounds = solution.flatten()
        groups, sizes = group_routes(problem, customers, bounds, count, rng), np.diff(bounds)
        group_of_stop = np.repeat(groups, sizes)
        self._group_of = np.full(problem.size, -1, dtype=np.int32)
        self._group_of[customers] = group_of_stop
        self.sizes: list[int] = np.bincount(group_of_stop).tolist()

        # Customers keep their order along space, and with it their locality in the cache.
        self.nodes = [
            np.concatenate([[0], members]).astype(np.int32)
            for members in by_group(np.arange(problem.size)[1:], self._group_of[1:])
        ]
        self._index_of = np.zeros(problem.size, dtype=np.int32)
        for nodes in self.nodes:
            self._index_of[nodes] = np.arange(len(nodes))
        self._routes = [
            (stops, bounds_of(route_sizes))
            for stops, route_sizes in zip(
                by_group(self._index_of[customers], group_of_stop),
                by_group(sizes, groups),
                strict=True,
            )
        ]
        spare = max(0, problem.data.max_routes - solution.route_count)
        self._spare_routes = np.diff(np.arange(count + 1) * spare // count).tolist()

    def cluster(self, group: int) -> Cluster:
        """It must have two customers or more."""
        problem, nodes, routes = self._problem, self.nodes[group], self._routes[group]
        data = problem.data.subset(nodes, len(routes[1]) - 1 + self._spare_routes[group])
        count = min(_NEIGHBOURS, problem.neighbour_count, len(nodes) - 2)
        neighbours = neighbours_within(problem, nodes, self._group_of, self._index_of, count)
        return Cluster(data, neighbours, routes)

    def joined(self, new_routes: Mapping[int, FlatRoutes]) -> Solution:
        """The whole solution, with new routes for each cluster that has them."""
        parts = [new_routes.get(group, old) for group, old in enumerate(self._routes)]
        customers = [nodes[stops] for nodes, (stops, _) in zip(self.nodes, parts, strict=True)]
        sizes = [np.diff(bounds) for _, bounds in parts]
        solution = Solution(self._problem)
        solution.assign(np.concatenate(customers), bounds_of(np.concatenate(sizes)))
        return solution


def by_group(values: NDArray[Any], groups: Nodes) -> list[NDArray[Any]]:
    ordered = values[np.argsort(groups, kind="stable")]
    return [ordered[low:high] for low, high in pairwise(bounds_of(np.bincount(groups)).tolist())]


def bounds_of(sizes: NDArray[Any]) -> Nodes:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
