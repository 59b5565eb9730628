"""Which row of a table is the depot. A row with a demand is never taken for it unasked."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from msvrp.domain.distances import Floats
from msvrp.domain.instance import NodeId
from msvrp.errors import FieldError, InputError, closest, quoted
from msvrp.io.tables.grid import Cells, Grid, cell_text
from msvrp.io.tables.headers import suitability, words_of
from msvrp.io.tables.ids import IdIndex

logger = logging.getLogger(__name__)


class StopRows(NamedTuple):
    """Where the stops stand in their grid, for messages."""

    grid: Grid
    indices: list[int]
    is_on_earth: bool

    def error(self, stop: int, cause: str) -> InputError:
        return self.grid.error(self.indices[stop], cause)

    def row_number(self, stop: int) -> int:
        return self.grid.numbers[self.indices[stop]]


def find_depot(
    rows: StopRows,
    given: Any,
    ids: Sequence[NodeId],
    demands: Floats,
    coords: Floats | None,
    extras: Mapping[str, Cells],
) -> int | Floats:
    """Its row, or its coordinates if no row is there."""
    idle = np.flatnonzero(np.isnan(demands) | (demands == 0)).tolist()
    called = _called_depot(ids, idle, extras)
    if given is None:
        return _unnamed(rows, ids, called, idle)
    if isinstance(given, str) or not isinstance(given, Iterable):
        row = IdIndex(ids).find(cell_text(given))
        if row is not None:
            return row
    point = _point(given)
    if point is None:
        match = closest(str(given), map(str, ids[:10_000]))
        hint = (
            f"did you mean {match}?" if match else "give an id, or coordinates such as 50.85,4.35"
        )
        raise FieldError(
            f"{rows.grid.source} has no stop {quoted(given)} for the depot; {hint}", "depot"
        )
    for row in idle:
        if coords is not None and (coords[row] == point).all():
            return row
    for row in called:
        raise rows.error(row, "this row is called depot, but another depot is given; drop one")
    return point


def _called_depot(ids: Sequence[NodeId], idle: list[int], extras: Mapping[str, Cells]) -> list[int]:
    if named := [row for row, name in enumerate(ids) if str(name).lower() == "depot"]:
        return named
    names = [ids, *(cells for header, cells in extras.items() if suitability("id", header))]
    return [
        row
        for row in idle
        if any("depot" in words_of(str(cells[row])) for cells in names)
        or any(str(cells[row]).lower() == "depot" for cells in extras.values())
    ]


def _unnamed(rows: StopRows, ids: Sequence[NodeId], called: list[int], idle: list[int]) -> int:
    if len(called) > 1:
        raise rows.error(
            called[1],
            f"this row and row {rows.row_number(called[0])} are both called depot, and several "
            "depots are not supported; delete one, or choose with --depot ID",
        )
    if called:
        return called[0]
    if idle[:1] != [0]:
        raise InputError(
            f"{rows.grid.source}: no row is called depot, and the first one has a demand; "
            f"name it with --depot ID, or --depot {'LAT,LON' if rows.is_on_earth else 'X,Y'}"
        )
    logger.warning(
        "%s: the first row, %s, has no demand and is taken for the depot", rows.grid.source, ids[0]
    )
    return 0


def _point(given: Any) -> Floats | None:
    if isinstance(given, str):
        # 50.85,4.35 or, with decimal commas, 50,85;4,35.
        parts = re.split(
            r"\s*;\s*|,?\s+" if re.search(r"[;\s]", given) else ",", given.strip("()[] ")
        )
        given = [part.replace(",", ".") for part in parts]
    try:
        point = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return point if point.shape == (2,) else None
