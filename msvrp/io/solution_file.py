"""Solutions on disk: CVRPLIB's .sol, and our result JSON."""

import json
import logging
import math
import re
from dataclasses import dataclass
from pathlib import Path

from msvrp.domain.check import Routes, as_routes, check, costs_agree
from msvrp.domain.instance import Instance, distance_rule
from msvrp.domain.result import Result
from msvrp.errors import InputError, plain, quoted
from msvrp.io.tables.grid import text_grid
from msvrp.io.tables.spreadsheet import is_spreadsheet, sheet_grid
from msvrp.io.tables.stop_list import stop_list_fit, stop_list_routes
from msvrp.io.text import PathLike, decode_text, read_bytes, shown_name
from msvrp.version import __version__

logger = logging.getLogger(__name__)

RESULT_FORMAT = "msvrp-result"
RESULT_FORMAT_VERSION = 1

_ROUTE = re.compile(r"route\s*+#?\s*+\d*+\s*+:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b\s*+[:=]?\s*+(.*)", re.IGNORECASE)
# Some solvers add lines such as "Time 12.5" or "Optimal: True".
_OTHER_FACT = re.compile(r"(?!route)[a-z_][\w ]{0,40}(:.*|\s\S+)|eof|#.*", re.IGNORECASE)


@dataclass(frozen=True)
class StoredSolution:
    routes: Routes
    cost: float | None


def read_routes(path: PathLike, instance: Instance | None = None) -> Routes:
    """The routes of a .sol file or a result JSON, as rows of the instance.

    With the instance, whose ids it holds, a stop list is read too.
    """
    return read_solution(path, instance).routes


def read_solution(path: PathLike, instance: Instance | None = None) -> StoredSolution:
    data, name = read_bytes(path), shown_name(path)
    text = "" if is_spreadsheet(data) else decode_text(name, data)
    is_list = name.lower().endswith((".csv", ".tsv")) or text.startswith("route,order,")
    if text and (not is_list or _ROUTE.match(text) or text.startswith("{")):
        return parse_solution(name, text)
    if not isinstance(instance, Instance):
        raise InputError(f"{name}: a stop list has ids, so its instance must be given too")
    grid = (
        text_grid(name, text, stop_list_fit)
        if text
        else sheet_grid(name, data, None, stop_list_fit)
    )
    return StoredSolution(stop_list_routes(grid, instance), None)


def parse_solution(path: PathLike, text: str) -> StoredSolution:
    return _parse_json(path, text) if text.lstrip().startswith("{") else _parse_sol(path, text)


def solution_beside(instance_path: Path) -> Path:
    """Where CVRPLIB keeps an instance's best-known solution."""
    return instance_path.parent / f"{instance_path.stem}.sol"


def reference_beside(path: Path, instance: Instance) -> float | None:
    """The cost in the .sol beside an instance. A faulty file costs the gap, not the run."""
    beside = solution_beside(path)
    if not beside.is_file():
        return None
    try:
        stored = read_solution(beside)
    except InputError as error:
        logger.warning("no gap is shown: %s", error)
        return None
    verdict = check(instance, stored.routes)
    if stored.cost is None:
        return verdict.cost if verdict.feasible else None
    if verdict.feasible and not costs_agree(stored.cost, verdict.cost):
        logger.warning(
            "%s states the cost %s, but its routes cost %.10g here%s",
            beside,
            plain(stored.cost),
            verdict.cost,
            rounding_hint(instance, stored.cost),
        )
    return stored.cost


def rounding_hint(instance: Instance, stated_cost: float) -> str:
    fractional = instance.rounding == "round" and stated_cost % 1
    return "; it may be meant for --rounding none" if fractional else ""


def _parse_sol(path: PathLike, text: str) -> StoredSolution:
    routes, cost = [], None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        place = f"{path}, line {number}"
        if route := _ROUTE.match(line):
            tokens = route[1].split()
            for token in tokens:
                if not token.isdecimal() or len(token) > 18:
                    raise InputError(f"{place}: {quoted(token)} is not a row number")
            routes.append([int(token) for token in tokens])
        elif stated := _COST.match(line):
            if cost is not None:
                raise InputError(f"{place}: the cost is given twice")
            cost = _cost(place, stated[1])
        elif line and not _OTHER_FACT.fullmatch(line):
            raise InputError(f"{place}: expected 'Route #1: 3 7' or 'Cost 123', not {quoted(line)}")
    if not routes and cost is None:
        raise InputError(f"{path}: no line such as 'Route #1: 3 7' or 'Cost 123' was found")
    return StoredSolution(routes, cost)


def _cost(place: str, value: str | float) -> float:
    try:
        cost = float(value)
    except (TypeError, ValueError, OverflowError):
        cost = math.nan
    if not 0 <= cost < math.inf:
        raise InputError(f"{place}: the cost {quoted(value)} is not a number of 0 or more")
    return cost


def _parse_json(path: PathLike, text: str) -> StoredSolution:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: broken JSON: a value is too deep or too long") from None
    if document.get("format") != RESULT_FORMAT:
        raise InputError(f'{path}: this is not a result of msvrp: "format" is not {RESULT_FORMAT}')
    if document.get("format_version") != RESULT_FORMAT_VERSION:
        version = quoted(document.get("format_version"))
        raise InputError(
            f"{path}: format_version is {version}; this msvrp reads {RESULT_FORMAT_VERSION}"
        )
    routes = as_routes(document.get("route_rows"), f"{path}: route_rows")
    return StoredSolution(routes, _cost(str(path), document.get("cost")))


def format_sol(result: Result) -> str:
    lines = [f"Route #{k}: {' '.join(map(str, route))}" for k, route in enumerate(result.routes, 1)]
    return "\n".join([*lines, f"Cost {plain(result.cost)}\n"])


def format_json(result: Result) -> str:
    instance = result.instance
    document = {
        "format": RESULT_FORMAT,
        "format_version": RESULT_FORMAT_VERSION,
        "version": __version__,
        "cost": result.cost,
        "routes": [[instance.ids[row] for row in route] for route in result.routes],
        "route_rows": result.routes,
        "instance": {
            "name": instance.name,
            "customers": instance.num_customers,
            "depot": instance.ids[instance.depot],
            "distances": distance_rule(instance),
            "capacity": instance.capacity,
            "max_vehicles": instance.max_vehicles,
            "max_duration": instance.max_duration,
            "vehicle_cost": instance.vehicle_cost,
            "open_routes": instance.open_routes,
            "speed": instance.speed,
        },
        "algorithm": result.algorithm,
        "settings": result.settings,
        "seconds": round(result.seconds, 4),
        "iterations": result.iterations,
        "stopped_by": result.stopped_by,
        "restarts": result.restarts,
        "thresholds": result.thresholds,
        "relinkings": result.relinkings,
        "relinking_successes": result.relinking_successes,
        "history": [
            step._replace(seconds=round(step.seconds, 4))._asdict() for step in result.history
        ],
    }
    # One key to a line: readable, without a line for each customer.
    entries = (f'  "{key}": {json.dumps(value)}' for key, value in document.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"
