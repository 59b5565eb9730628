"""One page with a map, a table of routes and the search's progress. It needs no network."""

import base64
import hashlib
import json
from html import escape
from importlib.resources import files
from itertools import accumulate
from string import Template

import numpy as np

from msvrp.domain.fleet_schedule import has_times
from msvrp.domain.geometry import is_on_earth, unwrapped_degrees
from msvrp.domain.instance import Instance, beyond_cvrp, distance_rule
from msvrp.domain.result import Result
from msvrp.domain.schedule import itinerary
from msvrp.report.stop_list import shown

_MOST_HISTORY = 400
_MERCATOR_LATITUDE = 85.0511


def routes_page(result: Result) -> str:
    instance = result.instance
    columns = itinerary(instance, result.routes, result.vehicles)
    rows = [instance.depot, *(row for route in result.routes for row in route)]
    others = [row for row in instance.depots if row != instance.depot]
    point_of = {instance.depot: 0} | {row: len(rows) + k for k, row in enumerate(others)}
    rows += [*others, *result.unserved]
    drivers = [instance.vehicles[index] for index in result.vehicles]
    times = [
        name
        for name in ("vehicle", "arrival", "waiting", "departure", "aboard", "break")
        if name in columns and beyond_cvrp(instance)
    ]
    firsts = list(accumulate(map(len, result.routes), initial=0))
    measures = ("load", "distance", "time") if has_times(instance) else ("load", "distance")
    step = 1 + len(result.history) // _MOST_HISTORY
    history = [*result.history[:-1:step], *result.history[-1:]]
    passed_through = list(columns)[len(columns) - len(instance.extras) :]
    data = {
        "points": None if instance.coords is None else _drawn(instance)[rows].ravel().tolist(),
        "onEarth": is_on_earth(instance),
        "depots": list(point_of.values()),
        "ends": [
            [point_of[row] for row in (one.start, one.end) if row is not None] for one in drivers
        ],
        "unserved": [[str(instance.ids[row]), why] for row, why in result.unserved.items()],
        "depot": str(instance.ids[instance.depot]),
        "capacities": [min(one.capacities(1)[0], 1e300) for one in drivers],
        "firsts": firsts,
        "totals": {name: [columns[f"route_{name}"][k] for k in firsts[:-1]] for name in measures},
        "stops": [
            ["id", list(map(str, columns["id"]))],
            *([name, list(map(shown, columns[name]))] for name in times + passed_through),
            *([name, columns[name]] for name in ("demand", *measures)),
        ],
        "history": [[round(point.seconds, 4), point.cost] for point in history],
        "seconds": result.seconds,
    }
    script = "\n".join(_asset(name) for name in ("map.js", "page.js"))
    summary = (
        f"{len(result.routes):,} routes, {instance.num_customers:,} stops, cost {result.cost:,.8g} "
        f"({distance_rule(instance)})"
        + f"; {len(result.unserved):,} not served"
        * bool(result.unserved)
    )
    return Template(_asset("page.html")).substitute(
        title=escape(instance.name or "Routes"),
        summary=escape(summary),
        style=_asset("page.css"),
        # Without a "<", no text can end the element that holds it.
        data=json.dumps(data, separators=(",", ":")).replace("<", r"\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _drawn(instance: Instance) -> np.ndarray:
    """With y downward. On the earth this is Web Mercator, in which the world is 1 wide."""
    assert instance.coords is not None
    if not is_on_earth(instance):
        return instance.coords * [1, -1]
    longitude, latitude = unwrapped_degrees(instance).T
    north = np.arcsinh(np.tan(np.radians(latitude.clip(-_MERCATOR_LATITUDE, _MERCATOR_LATITUDE))))
    return np.column_stack([0.5 + longitude / 360, 0.5 - north / (2 * np.pi)]).round(10)


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
