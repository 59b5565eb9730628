"""A matrix in cells. Ids along its top or its side, if it has them, decide the order."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from msvrp.domain.distances import Floats
from msvrp.domain.instance import NodeId
from msvrp.errors import InputError, quoted
from msvrp.io.read_options import DecimalMark
from msvrp.io.tables.grid import Cells, Grid, cell_text
from msvrp.io.tables.ids import IdIndex
from msvrp.io.tables.numbers import BadNumber, Notation

_NO_ROAD = ("inf", "Inf", "INF", "infinity", "Infinity", "null", "NULL", "∞")


def grid_matrix(grid: Grid, ids: Sequence[NodeId], decimal: DecimalMark | None) -> Floats:
    first, rows = _rectangle(grid, len(ids))
    height, width = len(rows), len(rows[0])
    # A corner that is empty may be the diagonal of a matrix without ids.
    has_corner = (
        height > 1 and width > 1 and rows[0][0] != rows[1][1] and not _is_number(rows[0][0])
    )
    has_both = height == width and (height != len(ids) or has_corner)
    if abs(height - width) > 1 or (has_both and height != len(ids) + 1 and not has_corner):
        raise InputError(
            f"{grid.source}: it has {height} rows of {width} cells; {len(ids)} stops with the "
            "depot need as many of each, and one more for their ids if it has them"
        )
    top, side = int(has_both or height > width), int(has_both or width > height)
    across, down = rows[0][side:] if top else [], [row[0] for row in rows[top:]] if side else []
    tails, heads = (_order(grid.source, names, ids) for names in (down or across, across or down))

    cells = [rows[top + tail][side + head] for tail in tails for head in heads]
    cells[:: len(ids) + 1] = [0] * len(ids)
    cells = [np.inf if cell in _NO_ROAD else cell for cell in cells]
    try:
        values = Notation(decimal, grid.delimiter, []).numbers(cells)
        for index in np.flatnonzero(np.isnan(values))[:1].tolist():
            raise BadNumber(index, "is empty; write inf if there is no road")
    except BadNumber as bad:
        tail, head = divmod(bad.index, len(ids))
        cause = f"the value from {ids[tail]} to {ids[head]} {bad.cause}"
        raise grid.error(first + top + tails[tail], cause) from None
    return values.reshape(len(ids), len(ids))


def frame_matrix(name: str, frame: Any, ids: Sequence[NodeId]) -> Any:
    """An axis that is merely numbered from 0 follows the other one, or the table."""
    down, across = _axis_labels(frame.index), _axis_labels(frame.columns)
    if not down and not across:
        return frame.to_numpy()
    if frame.shape[0] != frame.shape[1] and not (down and across):
        raise InputError(f"{name}: the data frame is not square; make its ids the index")
    tails, heads = (_order(name, names, ids) for names in (down or across, across or down))
    return frame.to_numpy()[np.ix_(tails, heads)]


def _axis_labels(axis: Any) -> Cells:
    return [] if type(axis).__name__ == "RangeIndex" and axis.start == 0 else axis.tolist()


def _rectangle(grid: Grid, size: int) -> tuple[int, list[Cells]]:
    """The rows below any title, without empty margins; and the index of the first."""
    filled = (len(row) - row.count("") for row in grid.rows)
    first = next((index for index, count in enumerate(filled) if count >= min(2, size - 1)), 0)
    rows = grid.rows[first:]
    [(width, _)] = Counter(map(len, rows[::-1])).most_common(1)
    # R leaves out the corner.
    if len(rows[0]) == width - 1 and len(rows) == width:
        rows = [["", *rows[0]], *rows[1:]]
    for index, row in enumerate(rows, first):
        if len(row) < width or any(cell != "" for cell in row[width:]):
            raise grid.error(index, f"it has {len(row)} cells, but most rows have {width}")
    used = [column for column in range(width) if any(row[column] != "" for row in rows)]
    return first, [row[used[0] : used[-1] + 1] for row in rows]


def _order(source: str, labels: Cells, ids: Sequence[NodeId]) -> list[int]:
    if not labels:
        return list(range(len(ids)))
    names = list(map(cell_text, labels))
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"{source}: the id {quoted(name)} heads {count} rows or columns")
    index, order = IdIndex(names), {}
    for stop in ids:
        position = index.find(stop)
        if position is None or position in order:
            listed = quoted(", ".join(names))
            raise InputError(f"{source}: the stop {quoted(stop)} is not among its ids, {listed}")
        order[position] = stop
    return list(order)


def _is_number(cell: object) -> bool:
    try:
        return not np.isnan(Notation("point", "", []).numbers([cell])[0])
    except BadNumber:
        return cell in _NO_ROAD
