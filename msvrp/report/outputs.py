"""The files that a result can be written to. The extension picks the format."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from msvrp.domain.geometry import is_on_earth
from msvrp.domain.instance import Instance
from msvrp.domain.result import Result
from msvrp.errors import InputError, require_extra
from msvrp.io.files import ensure_writable, write_atomically
from msvrp.io.json.result import format_json
from msvrp.io.json.vroom_answer import format_vroom
from msvrp.io.vrplib.solution import format_sol
from msvrp.report.geojson import routes_geojson
from msvrp.report.page import routes_page
from msvrp.report.plot import route_plot
from msvrp.report.stop_list import MOST_SHEET_ROWS, stops_csv, stops_xlsx

PICTURES = (".png", ".svg")
# In the order of writing: the routes are safe before a slow picture is begun.
FORMATS: dict[str, Callable[[Result], str | bytes]] = {
    ".sol": format_sol,
    ".json": format_json,
    ".vroom.json": format_vroom,
    ".csv": stops_csv,
    ".xlsx": stops_xlsx,
    ".geojson": routes_geojson,
    ".html": routes_page,
    **{suffix: partial(route_plot, file_format=suffix[1:]) for suffix in PICTURES},
}


def prepare_outputs(
    paths: Iterable[Path], instance: Instance, protected: Sequence[Path]
) -> list[Path]:
    """The paths in the order of writing, once each is known to work."""
    paths = list(dict.fromkeys(paths))
    for path in paths:
        _check_format(path, instance)
    for path in paths:
        ensure_writable(path, protected)
    return sorted(paths, key=lambda path: list(FORMATS).index(_format_of(path)))


def write_output(result: Result, path: Path) -> None:
    write_atomically(path, FORMATS[_format_of(path)](result))


def _format_of(path: Path) -> str:
    return ".vroom.json" if path.name.lower().endswith(".vroom.json") else path.suffix.lower()


def _check_format(path: Path, instance: Instance) -> None:
    suffix = path.suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{path}: an output's name must end in one of {', '.join(FORMATS)}")
    if suffix in PICTURES and instance.coords is None:
        raise InputError(f"{path}: a plot needs coordinates, and the instance has none")
    if suffix == ".geojson" and not is_on_earth(instance):
        raise InputError(
            f"{path}: GeoJSON needs latitudes and longitudes, and the instance has none"
        )
    if suffix == ".xlsx":
        require_extra(f"{path}: a spreadsheet", "xlsxwriter", "spreadsheets")
        if instance.num_customers >= MOST_SHEET_ROWS:
            raise InputError(f"{path}: a sheet cannot hold so many stops; write a .csv instead")
