"""The files that a result can be written to. The extension picks the format."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from msvrp.errors import InputError
from msvrp.instance import Instance
from msvrp.io.files import ensure_writable, write_atomically
from msvrp.io.solution_file import format_json, format_sol
from msvrp.report.plot import route_plot
from msvrp.solution import Result

PICTURES = (".png", ".svg")
# In the order of writing: the routes are safe before a slow picture is begun.
_FORMATS: dict[str, Callable[[Result], str | bytes]] = {
    ".sol": format_sol,
    ".json": format_json,
    **{suffix: partial(route_plot, file_format=suffix[1:]) for suffix in PICTURES},
}


def prepare_outputs(
    paths: Iterable[Path], instance: Instance, protected: Sequence[Path]
) -> list[Path]:
    """The paths in the order of writing, once each is known to work."""
    paths = list(dict.fromkeys(paths))
    for path in paths:
        if path.suffix.lower() not in _FORMATS:
            raise InputError(f"{path}: an output's name must end in one of {', '.join(_FORMATS)}")
        if path.suffix.lower() in PICTURES and instance.coords is None:
            raise InputError(f"{path}: a plot needs coordinates, and the instance has none")
    for path in paths:
        ensure_writable(path, protected)
    return sorted(paths, key=lambda path: list(_FORMATS).index(path.suffix.lower()))


def write_output(result: Result, path: Path) -> None:
    write_atomically(path, _FORMATS[path.suffix.lower()](result))
