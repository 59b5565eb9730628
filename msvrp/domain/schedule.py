"""Routes as a list of stops, with what has built up on the way to each."""

import math
from typing import Any

import numpy as np

from msvrp.domain.check import Routes, Walk
from msvrp.domain.distances import Floats
from msvrp.domain.geometry import earth_degrees, is_on_earth
from msvrp.domain.instance import Instance

Columns = dict[str, list[Any]]


def has_times(instance: Instance) -> bool:
    """Whether time means more than distance does."""
    if instance.speed is not None or instance.durations is not None:
        return True
    is_timed = instance.max_duration is not None or bool(instance.service_times.any())
    return is_timed and instance.metric != "GREAT_CIRCLE"


def itinerary(instance: Instance, routes: Routes) -> Columns:
    """A row for each customer, in driving order. docs/output.md describes the columns."""
    walk = Walk(instance, routes)
    rows = [row for route in walk.routes for row in route]
    sizes = [len(route) for route in walk.routes]

    def running(per_leg: Floats) -> tuple[list[float], list[float]]:
        """Up to each stop, and over its whole route."""
        sums = [np.cumsum(legs).tolist() for legs in np.split(per_leg, walk.starts)[1:]]
        so_far = [_tidy(value) for route in sums for value in route[:-1]]
        return so_far, np.repeat([_tidy(route[-1]) for route in sums], sizes).tolist()

    load, route_load = running(instance.demands[walk.nodes[1:]])
    distance, route_distance = running(walk.legs)
    time, route_time = running(walk.durations() if has_times(instance) else math.nan * walk.legs)
    columns: Columns = {
        "route": np.repeat(np.arange(len(sizes)) + 1, sizes).tolist(),
        "order": [order for size in sizes for order in range(1, size + 1)],
        "id": [instance.ids[row] for row in rows],
        "demand": instance.demands[rows].tolist(),
        "load": load,
        "distance": distance,
        "time": time,
        "route_load": route_load,
        "route_distance": route_distance,
        "route_time": route_time,
    }
    if instance.coords is not None:
        on_earth = is_on_earth(instance)
        points = (earth_degrees(instance) if on_earth else instance.coords)[rows].T.tolist()
        columns |= zip(("latitude", "longitude") if on_earth else ("x", "y"), points, strict=True)
    for name, values in instance.extras:
        while name in columns:
            name += " (input)"
        columns[name] = [values[row] for row in rows]
    return columns


def _tidy(value: float) -> float:
    """Without the noise of binary sums."""
    return float(f"{value:.12g}")
