"""`read`: tells what kind of file an instance is in, and hands it to that reader."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from msvrp.domain.distances import Rounding
from msvrp.domain.instance import Instance, NodeId
from msvrp.errors import FieldError
from msvrp.io.read_options import DecimalMark, InstanceOptions, ReadOptions
from msvrp.io.tables.grid import frame_grid, is_frame, text_grid
from msvrp.io.tables.headers import Roles
from msvrp.io.tables.spreadsheet import is_spreadsheet, sheet_grid
from msvrp.io.tables.stops import StopTable
from msvrp.io.text import PathLike, decode_text, read_bytes, shown_name
from msvrp.io.vrplib.instance import parse_vrplib
from msvrp.settings import parse

_VRPLIB_LINE = re.compile(
    r"^[ \t]*+(?:(?:DEMAND|NODE_COORD|EDGE_WEIGHT)_SECTION|DIMENSION[ \t]*+[:=])",
    re.IGNORECASE | re.MULTILINE,
)
_FOR_TABLES = ("depot", "columns", "distances", "durations", "sheet", "decimal")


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
) -> Instance:
    """Read a VRPLIB file, a table of stops or a pandas data frame. See docs/input.md.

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
    """
    arguments = dict(locals())
    return load(arguments.pop("path"), arguments).instance


def read_with(path: Path, options: InstanceOptions) -> Instance:
    return load(path, msgspec.structs.asdict(options)).instance


def load(source: Any, arguments: Mapping[str, Any]) -> Loaded:
    given = {name: value for name, value in arguments.items() if value is not None}
    overrides = {name: given[name] for name in InstanceOptions.__struct_fields__ if name in given}
    words = {name: given[name] for name in ("sheet", "decimal", "encoding") if name in given}
    options, roles = parse(ReadOptions, words), Roles(given.get("columns", {}))
    if is_frame(source):
        grid = frame_grid(source)
    elif is_spreadsheet(data := read_bytes(source)):
        grid = sheet_grid(shown_name(source), data, options.sheet, roles.fit)
    else:
        name = shown_name(source)
        text = decode_text(name, data, options.encoding)
        del data
        if name.lower().endswith(".vrp") or _VRPLIB_LINE.search(text):
            for key in (key for key in _FOR_TABLES if key in given):
                raise FieldError(
                    f"{name} is a VRPLIB file, and {key} is for tables; remove it", key
                )
            return Loaded(parse_vrplib(name, text, overrides), is_table=False)
        if options.sheet:
            raise FieldError(f"{name} is a text file, which has no sheets; remove sheet", "sheet")
        grid = text_grid(name, text, roles.fit)
    table = StopTable(grid, roles, options)
    instance = table.instance(overrides, *map(given.get, ("depot", "distances", "durations")))
    return Loaded(instance, is_table=True)
