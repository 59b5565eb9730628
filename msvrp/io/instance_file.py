"""`read`: tells what kind of file an instance is in, and hands it to that reader."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from msvrp.domain.distances import Rounding
from msvrp.domain.instance import Instance, NodeId
from msvrp.errors import FieldError
from msvrp.io.json.document import is_json, parse_json
from msvrp.io.json.stops import json_grid
from msvrp.io.matrices.sources import RoadSources
from msvrp.io.oversize import refuse_oversize
from msvrp.io.read_options import DecimalMark, InstanceOptions, ReadOptions, TimeUnit
from msvrp.io.reading import Reading
from msvrp.io.tables.delimited import text_grid
from msvrp.io.tables.grid import frame_grid, is_frame
from msvrp.io.tables.roles import Roles
from msvrp.io.tables.spreadsheet import is_spreadsheet, path_and_sheet, sheet_grid
from msvrp.io.tables.stops import StopTable
from msvrp.io.text import PathLike, decode_text, read_bytes, shown_name
from msvrp.io.vrplib.instance import parse_vrplib
from msvrp.settings import parse

logger = logging.getLogger(__name__)

_VRPLIB_LINE = re.compile(
    r"^[ \t]*+(?:(?:DEMAND|NODE_COORD|EDGE_WEIGHT)_SECTION|DIMENSION[ \t]*+[:=])",
    re.IGNORECASE | re.MULTILINE,
)
_FOR_TABLES = ("depot", "columns", "distances", "durations", "sheet", "decimal", "time_unit")
_WORDS = ("sheet", "decimal", "encoding", "time_unit")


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
    depot: NodeId | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    distances: Any = None,
    durations: Any = None,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    time_unit: TimeUnit | None = None,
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
    overrides = {name: given[name] for name in InstanceOptions.__struct_fields__ if name in given}
    options = parse(ReadOptions, {name: given[name] for name in _WORDS if name in given})
    roles, sources = Roles(given.get("columns", {})), RoadSources(given, options, reading)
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
            if sheet:
                message = f"{name} is a text file, which has no sheets; remove sheet"
                raise FieldError(message, "sheet")
            if is_json(name, text):
                grid = json_grid(name, parse_json(name, text))
            else:
                grid = text_grid(name, text, roles.fit)
    table = StopTable(grid, roles, options, reading)
    return Loaded(table.instance(overrides, given.get("depot"), sources), is_table=True)


def _refuse_options_for_tables(name: str, kind: str, given: Mapping[str, Any]) -> None:
    for key in (key for key in _FOR_TABLES if key in given):
        raise FieldError(f"{name} is {kind}, and {key} is for tables; remove it", key)
