"""Finds the trips that are cheaper than the duals say, and so proves a bound."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from msvrp.algorithms.bounding.families import Rows
from msvrp.algorithms.bounding.graph import Graph, nearest
from msvrp.algorithms.bounding.memory import Memory
from msvrp.algorithms.bounding.program import Program, Words
from msvrp.algorithms.bounding.trips import Stops, Trip, arcs_of
from msvrp.core.bounding.labelling import LOAD_CLASSES, Labelling
from msvrp.model.distances import Floats
from msvrp.model.values import Mask

_NEIGHBOURS = 10
_LABELS_PER_NODE, _MOST_LABELS, _LABELS_AT_ONCE = 100_000, 16_000_000, 2_000
_TRIPS_PER_END = 3
_FULL, _LONG_TRIP = 0.8, 40
# Without the load, only the memory and the hours end a cycle. Before the duals have settled, that
# makes so many labels that it is better to give up early.
_MEMORY_WITHOUT_LOAD, _FIRST_LABELS_WITHOUT_LOAD = 6, 1_000


class Effort(NamedTuple):
    """As `Labelling.start` takes them, with the margin in costs of a typical stop."""

    width: int
    margin: float
    has_all_arcs: bool = False


EXACT = Effort(2**30, 0, has_all_arcs=True)


class Network(NamedTuple):
    """What `Labelling` searches. The arcs are sorted by their tails, and none leads home."""

    firsts: Stops
    heads: Stops
    costs: Floats
    home_costs: Floats
    triples: tuple[Words, Words, Floats]
    typical_cost: float
    weights: Stops | None
    capacity: int
    times: Floats | None
    home_times: Floats | None
    opens: Floats | None
    closes: Floats | None


class Priced(NamedTuple):
    """
    Attributes:
        shortfall: The least that the reduced costs of a plan's trips add up to, or `-inf`.
        labels: That were made.
    """

    trips: list[Trip]
    shortfall: float
    labels: int


class Pricer:
    """It is blind to the load, or to the time, for as long as no chosen trip abuses that.

    Attributes:
        ignores_load: Whether it stays blind to the load under windows, since both would take too
            long, and the known trips have room to spare or are very long.
    """

    def __init__(
        self, program: Program, typical_cost: float, *, is_small: bool, ignores_time: bool = False
    ) -> None:
        self._ignores_time = ignores_time
        self._program, self._typical_cost = program, typical_cost
        graphs, size = program.graphs, program.stops + 1
        self._all_arcs = [_between_stops(np.isfinite(graph.costs)) for graph in graphs]
        self._likely_arcs = [_between_stops(_likely(graph)) for graph in graphs]
        self._sees_time = [one.has_windows and not ignores_time for one in graphs]
        self._sees_load = [
            not (sees_time and graph.runs_out_of_time())
            for graph, sees_time in zip(graphs, self._sees_time, strict=True)
        ]
        fills = [graphs[family].fill(stops) for family, stops in program.trips]
        has_room = sum(fills) < _FULL * len(fills)
        are_long = sum(len(stops) for _, stops in program.trips) > _LONG_TRIP * len(fills)
        self.ignores_load = not is_small and (has_room or are_long) and not all(self._sees_load)
        remembered = _MEMORY_WITHOUT_LOAD if self.ignores_load else 3 if is_small else 2
        self._memory = Memory(graphs, remembered)
        self._most_labels = min(_MOST_LABELS, _LABELS_PER_NODE * size)
        self._room = _FIRST_LABELS_WITHOUT_LOAD * size if self.ignores_load else self._most_labels
        self._labelling = Labelling(size, self._room)
        self._learn_arcs(program.trips)

    def allows(self, trip: Trip) -> bool:
        family, stops = trip
        graph = self._program.graphs[family]
        return (
            self._memory.sets.allows(stops)
            and (not self._sees_load[family] or graph.holds(stops))
            and (not self._sees_time[family] or graph.is_on_time(stops))
        )

    def rule_out(self, chosen: list[Trip]) -> bool:
        """Those that no vehicle could drive, as far as it can. Returns whether there were any."""
        before = sum(self._sees_load) + sum(self._sees_time)
        for family, stops in map(Trip.without_repeats, chosen):
            graph = self._program.graphs[family]
            self._sees_load[family] |= not (self.ignores_load or graph.holds(stops))
            if not (self._sees_time[family] or self._ignores_time):
                self._sees_time[family] = not graph.is_on_time(stops)
        return self._memory.grow(chosen) or sum(self._sees_load) + sum(self._sees_time) > before

    def price(self, duals: Floats, effort: Effort, is_over: Callable[[], bool]) -> Priced | None:
        """None if it was stopped."""
        program, labelling = self._program, self._labelling
        arcs = self._all_arcs if effort.has_all_arcs else self._likely_arcs
        trips, shortfall, labels = list[Trip](), 0.0 if effort == EXACT else -math.inf, 0
        for family, graph in enumerate(program.graphs):
            network = self._network(family, arcs[family], duals)
            margin = effort.margin * self._typical_cost
            labelling.start(network, self._memory.sets, effort.width, margin)
            while not labelling.advance(_LABELS_AT_ONCE):
                if is_over():
                    return None
            labels += labelling.made
            trips += self._best_trips(family, _TRIPS_PER_END if effort == EXACT else 1)
            if labelling.is_full:
                shortfall = -math.inf
            elif effort == EXACT:
                shortfall += _shortfall(graph, labelling.cheapest[1:], program.most_visits)
        if effort.has_all_arcs:
            self._learn_arcs(trips)
        if effort == EXACT and shortfall == -math.inf and self._room < self._most_labels:
            self._room = min(2 * self._room, self._most_labels)
            self._labelling = Labelling(program.stops + 1, self._room)
        return Priced(trips, shortfall, labels)

    def _best_trips(self, family: int, per_end: int) -> list[Trip]:
        cheapest = self._labelling.cheapest
        classes = np.argsort(cheapest, kind="stable")[:, :per_end]
        is_gain = np.take_along_axis(cheapest, classes, 1) < -1e-9 * self._typical_cost
        ends = zip(np.nonzero(is_gain)[0].tolist(), classes[is_gain].tolist(), strict=True)
        return [Trip(family, self._labelling.route(*end)) for end in ends]

    def _learn_arcs(self, trips: list[Trip]) -> None:
        arcs = arcs_of(trips)
        driven = arcs.tails.astype(np.intp) * (self._program.stops + 1) + arcs.heads
        for family, graph in enumerate(self._program.graphs):
            usable = driven[np.isfinite(graph.costs.take(driven)) & (arcs.heads > 0)]
            self._likely_arcs[family] = np.union1d(self._likely_arcs[family], usable)

    def _network(self, family: int, arcs: Rows, duals: Floats) -> Network:
        program = self._program
        graph, size = program.graphs[family], program.stops + 1
        timing = graph.timing if self._sees_time[family] else None
        tails, heads = np.divmod(arcs.astype(np.int32), size)
        return Network(
            firsts=np.searchsorted(tails, np.arange(size + 1, dtype=np.int32)).astype(np.int32),
            heads=heads,
            costs=graph.costs.take(arcs) - program.earnings(duals, tails, heads),
            home_costs=graph.costs[:, 0] - duals[program.stops + family],
            triples=program.fines(duals),
            typical_cost=self._typical_cost,
            weights=graph.weights if self._sees_load[family] else None,
            capacity=graph.capacity,
            times=timing.times.take(arcs) if timing else None,
            home_times=timing.times[:, 0].copy() if timing else None,
            opens=timing.opens if timing else None,
            closes=timing.closes if timing else None,
        )


def _shortfall(graph: Graph, cheapest: Floats, most_visits: Floats) -> float:
    """No two trips end with the same visit, and together they carry no more than there is.

    So each may be given a bonus for its load, if the bonus for all of the load is taken back.
    """
    visits, worst = most_visits.astype(int), -cheapest.min(initial=0)
    least_loads = np.arange(LOAD_CLASSES) * (graph.capacity + 1) / LOAD_CLASSES
    all_load = float(graph.weights[1:].clip(max=graph.capacity) @ visits)
    trips = int(min(graph.most_trips, visits.sum()))

    def with_bonus(bonus: float) -> float:
        by_end = (cheapest + bonus * least_loads).min(axis=1, initial=0)
        return float(np.sort(by_end.repeat(visits))[:trips].sum()) - bonus * all_load

    return max(map(with_bonus, np.linspace(0, 1.5, 31) * worst / max(1, graph.capacity)))


def _between_stops(is_arc: Mask) -> Rows:
    """As indexes into the flat matrix. The arcs from the depot are among them."""
    is_arc[:, 0] = False
    return np.flatnonzero(is_arc)


def _likely(graph: Graph) -> Mask:
    """The arcs to the nearest stops, by cost, and by time with the least wait that it takes."""
    is_likely, timing = _near(graph.costs), graph.timing
    if timing and timing.has_windows:
        times = np.maximum(timing.times, timing.opens - timing.closes[:, None])
        is_likely |= _near(np.where(np.isfinite(graph.costs), times, np.inf))
    return is_likely


def _near(costs: Floats) -> Mask:
    count = min(_NEIGHBOURS, len(costs) - 1)
    is_near = nearest(costs, count) | nearest(costs.T, count).T
    is_near[0] = True
    return is_near & np.isfinite(costs)
