"""The steps of column generation: to price trips, to add them, and to tighten the program."""

import math
from collections.abc import Callable

import numpy as np

from msvrp.algorithms.bounding.graph import Graph
from msvrp.algorithms.bounding.masters import Master
from msvrp.algorithms.bounding.pricing import Effort, Priced, Pricer
from msvrp.algorithms.bounding.program import Program
from msvrp.algorithms.bounding.relaxation import Relaxation
from msvrp.algorithms.bounding.tightening import add_cuts, drop_impossible_trips
from msvrp.algorithms.bounding.trips import Trip
from msvrp.model.distances import Floats

FIRST_TIGHTENING, TURNS_PER_TIGHTENING = 20, 5
_MOST_STOPS_TO_FINISH = 400
_TRIPS_PER_STOP = 5


class Generation:
    """
    Args:
        prices: The first duals of the stops.
        seconds_left: It is 0 once the work is to stop.
        ignores_time: Whether times only rule out legs.

    Attributes:
        cost: About that of a plan.
        typical_cost: That of one stop.
        is_small: Whether exact duals are affordable.
        best: The highest bound so far, which `best_duals` gave.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        prices: Floats,
        seconds_left: Callable[[], float],
        *,
        ignores_time: bool = False,
    ) -> None:
        self.seconds_left, self._known = seconds_left, relaxation.known
        kinds = zip(relaxation.families, relaxation.capacities, strict=True)
        graphs = [Graph(family, relaxation.loads, capacity) for family, capacity in kinds]
        self.program = program = Program(relaxation, graphs)
        self._known_trips = program.add_trips(relaxation.known_trips())
        prices = np.minimum(prices, relaxation.omission_costs / relaxation.least_visits)
        prices = np.nan_to_num(prices, posinf=0, neginf=0)
        self.cost = float(max(self._known.cost if self._known else 0, prices.sum())) or 1.0
        self.typical_cost = self.cost / program.stops
        self.is_small = program.stops <= _MOST_STOPS_TO_FINISH
        self.has_windows = any(graph.has_windows for graph in graphs)
        self.pricer = Pricer(
            program, self.typical_cost, is_small=self.is_small, ignores_time=ignores_time
        )
        duals = np.zeros(len(program.lower))
        duals[: program.stops] = prices + (self.typical_cost - prices.mean()) / 2
        values = np.append(np.zeros(program.omissions), np.ones(self._known_trips))
        self.master = Master(program, values, duals)
        self.best, self.best_duals = -math.inf, duals

    @property
    def may_stall(self) -> bool:
        """Whether pricing with both load and windows might never end."""
        return self.has_windows and not (self.is_small or self.pricer.ignores_load)

    def is_over(self) -> bool:
        return self.seconds_left() <= 0

    def price(self, duals: Floats, effort: Effort) -> Priced | None:
        priced = None if self.is_over() else self.pricer.price(duals, effort, self.is_over)
        if priced and (bound := self.program.worth(duals) + priced.shortfall) > self.best:
            self.best, self.best_duals = bound, duals
        return priced

    def add(self, trips: list[Trip]) -> int:
        master, program = self.master, self.program
        most = _TRIPS_PER_STOP * (program.stops + 20)
        if len(program.trips) > 1.5 * most:
            reduced = program.reduced_costs(master.duals)
            highest = max(np.partition(reduced, most)[most], 1e-6 * self.typical_cost)
            kept = (reduced <= highest) | (master.values > 0)
            kept[: program.omissions + self._known_trips] = True
            master.keep_columns(kept)
        return master.add_trips(trips)

    def tighten(self, *, is_near: bool) -> bool:
        # Without a plan's trips, the program might have no solution that keeps to a cut.
        has_cut = self._known is not None and add_cuts(self.master, with_triples=is_near)
        if has_cut:
            self.best_duals = self.master.duals
        return drop_impossible_trips(self.master, self.pricer) or has_cut
