"""A table's own distances and driving times: a grid, a .npy file, or a reply of OSRM."""

import io
import logging
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgspec
import numpy as np

from msvrp.domain.distances import Floats, exact_lengths
from msvrp.domain.instance import NodeId
from msvrp.errors import FieldError, InputError, plain, quoted
from msvrp.io.matrices.square import frame_matrix, grid_matrix
from msvrp.io.read_options import ReadOptions
from msvrp.io.tables.grid import is_frame, text_grid
from msvrp.io.tables.spreadsheet import is_spreadsheet, sheet_grid
from msvrp.io.text import decode_text, read_bytes, shown_name

logger = logging.getLogger(__name__)

_FARTHEST_ROAD_KM = 2


class Roads(NamedTuple):
    distances: Floats | None = None
    durations: Floats | None = None
    seconds: int | None = None  # in a unit of the durations, if that is known


class _Waypoint(msgspec.Struct):
    location: tuple[float, float]  # longitude first
    distance: float = 0  # in metres, from the point that was asked for


class _OsrmTable(msgspec.Struct):
    code: str = "Ok"
    distances: list[list[float | None]] | None = None
    durations: list[list[float | None]] | None = None
    sources: list[_Waypoint] | None = None
    destinations: list[_Waypoint] | None = None


def read_roads(
    distances: Any,
    durations: Any,
    ids: Sequence[NodeId],
    places: Floats | None,
    options: ReadOptions,
    has_speed: bool,
) -> Roads:
    """`places` has the stops' latitudes and longitudes, if there are any."""
    by_distance = (
        Roads() if distances is None else _read("distances", distances, ids, places, options)
    )
    if durations is not None:
        by_time = _read("durations", durations, ids, places, options)
        if by_time.durations is None:
            raise InputError(f"{durations}: the reply has no durations")
    else:
        by_time = Roads() if has_speed else by_distance
    lengths = by_distance.distances
    if by_distance.seconds:
        if lengths is None:
            logger.warning("%s has no distances, so the cost is driving time", distances)
            lengths = by_distance.durations
        logger.warning("%s is from OSRM: distances are in metres, and times in seconds", distances)
    return Roads(lengths, by_time.durations, by_time.seconds)


def _read(
    kind: str, source: Any, ids: Sequence[NodeId], places: Floats | None, options: ReadOptions
) -> Roads:
    is_file = isinstance(source, str | os.PathLike)
    name = shown_name(source) if is_file else kind
    if not is_file:
        values = frame_matrix(kind, source, ids) if is_frame(source) else source
    elif (data := read_bytes(source)).startswith(b"\x93NUMPY"):
        values = _from_npy(name, data)
    elif is_spreadsheet(data):
        grid = sheet_grid(name, data, None, lambda rows: max(map(len, rows)))
        values = grid_matrix(grid, ids, options.decimal)
    elif (text := decode_text(name, data, options.encoding)).lstrip().startswith("{"):
        return _from_osrm(name, text, ids, places)
    else:
        values = grid_matrix(text_grid(name, text, lambda _: 0), ids, options.decimal)
    matrix = _checked(name, values, ids)
    return Roads(distances=matrix) if kind == "distances" else Roads(durations=matrix)


def _from_npy(name: str, data: bytearray) -> Any:
    try:
        return np.load(io.BytesIO(data), allow_pickle=False)
    # Its header is a Python literal, and a damaged one can raise nearly anything.
    except Exception as error:
        raise InputError(f"{name}: this is no .npy file of numbers: {error}") from None


def _from_osrm(name: str, text: str, ids: Sequence[NodeId], places: Floats | None) -> Roads:
    try:
        reply = msgspec.json.decode(text, type=_OsrmTable)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{name}: this is no table reply of OSRM: {error}") from None
    if reply.code != "Ok" or not (reply.distances or reply.durations):
        raise InputError(f"{name}: the reply has no matrix; its code is {quoted(reply.code)}")
    if reply.sources and reply.destinations and reply.sources != reply.destinations:
        raise InputError(f"{name}: its sources and destinations differ; ask for all stops as both")
    distances, durations = (
        _checked(name, [[np.inf if cell is None else cell for cell in row] for row in rows], ids)
        if rows
        else None
        for rows in (reply.distances, reply.durations)
    )
    if places is not None and reply.sources and len(reply.sources) == len(ids):
        with np.errstate(all="ignore"):
            found = np.array([point.location[::-1] for point in reply.sources])
            apart = exact_lengths("GREAT_CIRCLE", places, found)
        apart -= [point.distance / 1000 for point in reply.sources]
        for row in np.flatnonzero(apart > _FARTHEST_ROAD_KM)[:1].tolist():
            logger.warning(
                "%s: point %d is %.0f km from the stop %s; the reply must follow the table's order",
                *(name, row + 1, apart[row], ids[row]),
            )
    return Roads(distances, durations, seconds=1)


def _checked(name: str, values: Any, ids: Sequence[NodeId]) -> Floats:
    size = len(ids)
    try:
        matrix = np.asarray(values)
    except ValueError:
        row = next((row for row, cells in enumerate(values) if np.size(cells) != size), 0)
        raise InputError(f"{name}: its row {row + 1} does not hold {size} numbers") from None
    if matrix.dtype.kind not in "iuf":
        raise FieldError(f"{name}: a matrix must hold numbers, not {matrix.dtype}", name)
    if matrix.shape != (size, size):
        shape = " by ".join(map(str, matrix.shape)) or "one number"
        raise InputError(
            f"{name}: the matrix is {shape}, but there are {size} stops with the depot"
        )
    matrix = matrix.astype(np.float64)
    np.fill_diagonal(matrix, 0)
    for tail, head in np.argwhere(~(matrix >= 0))[:1].tolist():
        raise InputError(
            f"{name}: from {ids[tail]} to {ids[head]} it has {plain(matrix[tail, head])}; "
            "a value must be 0 or more, or inf where there is no road"
        )
    return matrix
