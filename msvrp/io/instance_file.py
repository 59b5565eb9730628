"""`read`: tells what kind of file an instance is in, and hands it to that reader."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from msvrp.domain.distances import Rounding
from msvrp.domain.instance import Instance, NodeId
from msvrp.domain.vehicles import Vehicle
from msvrp.errors import FieldError, quoted, suggestion
from msvrp.io.json.document import is_json, parse_json
from msvrp.io.json.stops import json_grid
from msvrp.io.json.vroom_problem import VROOM, is_vroom, parse_vroom
from msvrp.io.matrices.sources import RoadSources
from msvrp.io.oversize import refuse_oversize
from msvrp.io.read_options import DecimalMark, InstanceOptions, ReadOptions, TimeUnit
from msvrp.io.reading import Reading
from msvrp.io.tables.delimited import text_grid
from msvrp.io.tables.grid import frame_grid, is_frame
from msvrp.io.tables.groups import grouped
from msvrp.io.tables.roles import WINDOW_ROLES, Roles
from msvrp.io.tables.spreadsheet import is_spreadsheet, path_and_sheet, sheet_grid
from msvrp.io.tables.stops import StopTable
from msvrp.io.tables.vehicles import VehicleTable, vehicle_grid
from msvrp.io.text import PathLike, decode_text, read_bytes, shown_name
from msvrp.io.vrplib.instance import parse_vrplib
from msvrp.io.vrplib.solomon import is_solomon, parse_solomon
from msvrp.settings import parse

logger = logging.getLogger(__name__)

_VRPLIB_LINE = re.compile(
    r"^[ \t]*+(?:(?:DEMAND|NODE_COORD|EDGE_WEIGHT)_SECTION|DIMENSION[ \t]*+[:=])",
    re.IGNORECASE | re.MULTILINE,
)
_FOR_TABLES = (
    *("depot", "columns", "distances", "durations", "sheet", "decimal", "time_unit"),
    *("vehicles", "group_by"),
)
_WORDS = ("sheet", "decimal", "encoding", "time_unit", "group_by", "ignore")
# Roles, and their arguments of Instance.
_IGNORABLE = {
    **dict.fromkeys(WINDOW_ROLES, "time_windows"),
    "service_time": "service_times",
    "release": "release_times",
    "pickup": "pickups",
    "skills": "skills",
    "priority": "priorities",
    "prize": "prizes",
    "shipment": "shipments",
}


class Loaded(NamedTuple):
    instance: Instance
    is_table: bool


def read(
    path: PathLike | Any,
    *,
    rounding: Rounding | None = None,
    capacity: float | None = None,
    max_vehicles: int | None = None,
    max_duration: float | None = None,
    vehicle_cost: float | None = None,
    open_routes: bool | None = None,
    speed: float | None = None,
    allow_unserved: bool | None = None,
    depot: NodeId | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    distances: Any = None,
    durations: Any = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    time_unit: TimeUnit | None = None,
    vehicles: Any = None,
    group_by: str | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Instance:
    """Read a VRPLIB file, a table of stops or a pandas data frame. See docs/input.md.

    The logger `msvrp` gets the account of what was read at level INFO, and notices as warnings.

    An argument that is given replaces the file's value. VRPLIB distances from coordinates are
    rounded as TSPLIB says, unless `rounding` is "none" or rounding would turn most
    nearest-neighbour distances into 0. Matrices and tables are exact.

    Args:
        speed: Distance per unit of time; km/h for latitudes and longitudes.
        depot: A table's depot: its id, or two coordinates.
        columns: Headers by role, where a table's own are unusual or ambiguous.
        distances: A table's own matrix: a file, an array or a data frame.
        durations: The same for driving times.
        sheet: Which of a spreadsheet's sheets holds the stops.
        decimal: The decimal mark, for numbers such as 1,250 that could have either.
        encoding: Of a text file that is not Unicode.
        time_unit: Of a table's times that are plain numbers, where no header states it.
        vehicles: A table of them, the name of a sheet beside the stops, or a list of Vehicle or of
            mappings. In a table and in a mapping, depots are ids or coordinates, not rows.
        group_by: A column of days or zones, which are planned apart.
        ignore: Roles such as "window", to solve without.
    """
    arguments, reading = dict(locals()), Reading()
    try:
        return load(arguments.pop("path"), arguments, reading).instance
    finally:
        for line in reading.lines():
            logger.info("%s", line)


def read_with(path: Path, options: InstanceOptions, reading: Reading | None = None) -> Instance:
    return load(path, msgspec.structs.asdict(options), reading or Reading()).instance


def load(source: Any, arguments: Mapping[str, Any], reading: Reading) -> Loaded:
    given = {name: value for name, value in arguments.items() if value is not None}
    options = parse(ReadOptions, {name: given[name] for name in _WORDS if name in given})
    ignored = [options.ignore] if isinstance(options.ignore, str) else options.ignore or []
    for role in (role for role in ignored if role not in _IGNORABLE):
        raise FieldError(f"ignore has {quoted(role)}; {suggestion(role, _IGNORABLE)}", "ignore")
    instance, is_table = _load(
        source, given, options, Roles(given.get("columns", {}), ignored), reading
    )
    if ignored and (not is_table or reading.format == VROOM):
        instance = replace(instance, **{_IGNORABLE[role]: None for role in ignored})  # type: ignore[arg-type]
    reading.facts["ignored"] = ", ".join(ignored)
    if options.group_by:
        instance = grouped(instance, options.group_by)
        reading.facts["groups"] = f"by {quoted(options.group_by)}, each with the whole fleet"
        reading.unused_columns[:] = [
            k for k in reading.unused_columns if k.casefold() != options.group_by.casefold()
        ]
    return Loaded(instance, is_table)


def _load(
    source: Any, given: dict[str, Any], options: ReadOptions, roles: Roles, reading: Reading
) -> Loaded:
    overrides = {name: given[name] for name in InstanceOptions.__struct_fields__ if name in given}
    sources, path = RoadSources(given, options, reading), None
    if is_frame(source):
        grid = frame_grid(source)
    else:
        is_path = isinstance(source, str | os.PathLike)
        path, sheet = path_and_sheet(source) if is_path else (source, None)
        if is_path:
            refuse_oversize(path, has_matrix=sources.has_any)
        data, name, sheet = read_bytes(path), shown_name(path), options.sheet or sheet
        if is_spreadsheet(data):
            grid = sheet_grid(name, data, sheet, roles.sheets_of_stops)
        else:
            text = decode_text(name, data, options.encoding)
            del data
            if name.lower().endswith(".vrp") or _VRPLIB_LINE.search(text):
                _refuse_options_for_tables(name, "a VRPLIB file", given)
                return Loaded(parse_vrplib(name, text, overrides, reading), is_table=False)
            # With keys for tables, such a file is read as the table that it also is.
            if is_solomon(text) and not given.keys() & set(_FOR_TABLES):
                return Loaded(parse_solomon(name, text, overrides, reading), is_table=False)
            if sheet:
                raise FieldError(
                    f"{name} is a text file, which has no sheets; remove sheet", "sheet"
                )
            if not is_json(name, text):
                grid = text_grid(name, text, roles.fit)
            elif is_vroom(document := parse_json(name, text)):
                _refuse_options_for_tables(name, "a problem for VROOM", given)
                return Loaded(parse_vroom(name, document, overrides, reading), is_table=True)
            else:
                grid = json_grid(name, document)
    table, fleet = StopTable(grid, roles, options, reading), given.get("vehicles")
    is_ready = (
        isinstance(fleet, list | tuple) and fleet and all(isinstance(one, Vehicle) for one in fleet)
    )
    if fleet is not None and not is_ready:
        fleet = VehicleTable(
            vehicle_grid(fleet, path if grid.sheet else None, options), options, reading
        )
    return Loaded(table.instance(overrides, given.get("depot"), sources, fleet), is_table=True)


def _refuse_options_for_tables(name: str, kind: str, given: Mapping[str, Any]) -> None:
    for key in (key for key in _FOR_TABLES if key in given):
        raise FieldError(f"{name} is {kind}, and {key} is for tables; remove it", key)
