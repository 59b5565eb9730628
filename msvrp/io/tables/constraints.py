"""The columns of a table of stops that constrain its routes.

One that cannot be used gets a notice; or an error, if the user named it.
"""

import logging
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from msvrp.errors import InputError, quoted
from msvrp.io.read_options import WINDOW_ROLES
from msvrp.io.tables import loads, vocabulary
from msvrp.io.tables.calendar import Calendar
from msvrp.io.tables.grid import Cell, cell_text, filled, is_number_like
from msvrp.io.tables.moments import Moment, Range, moment_of, ranges_of
from msvrp.io.tables.roles import Roles, ambiguity
from msvrp.io.tables.table import Table
from msvrp.io.tables.vocabulary import constraint_role, words_of

logger = logging.getLogger(__name__)


class Constraints:
    """`arguments` gets those of Instance, with a value for each row of the table."""

    def __init__(self, table: Table, roles: Roles, calendar: Calendar) -> None:
        self.table, self.roles, self.calendar = table, roles, calendar
        self.arguments: dict[str, Any] = {}
        self.explained: set[int] = set()  # unused columns that have had their notice

    def read_times(self) -> None:
        table, found = self.table, dict[str, list[list[Range]]]()
        for role in (*WINDOW_ROLES, "release"):
            columns = self._columns(role, lambda cells, role=role: _mostly_times(cells, role))  # type: ignore[misc]
            for number, column in enumerate(columns):
                name = f"{role}_{number + 1}" if number else role
                table.roles[name] = column
                found[name] = [self._ranges(name, row) for row in range(len(table))]
        moments = {name: _moments(cells) for name, cells in found.items()}
        obstacles = (self.calendar.obstacle(moments[name], table.caption(name)) for name in found)
        if obstacle := next(filter(None, obstacles), None):
            self._do_without(list(found), obstacle)
            return
        for role in (*WINDOW_ROLES, "release"):
            rivals = [table.roles[name] for name in found if name.rstrip("_0123456789") == role]
            if len({words_of(table.header[k]) for k in rivals}) > 1 or (
                role == "release" and rivals[1:]
            ):
                raise ambiguity(table, role, rivals)
        self.calendar.note(moment for some in moments.values() for moment in some)
        if found and not self.calendar.units.is_driving_timed:
            logger.warning(
                "%s: without a speed, driving takes as long as it is far", table.grid.source
            )
        if releases := found.pop("release", None):
            header, time = table.caption("release"), self.calendar.time
            times = [time(one[0][0], header) if one and one[0][0] else 0 for one in releases]
            self.arguments["release_times"] = np.array(times)
        if found:
            self.arguments["time_windows"] = [
                self._windows(found, row) for row in range(len(table))
            ]

    def read_choices(self, *, has_vehicles: bool, allows_unserved: bool) -> None:
        table = self.table
        if self._take("skills", filled):
            self.arguments["skills"] = list(map(skills_in, table.cells("skills")))
            if not has_vehicles:
                del self.arguments["skills"]
                self._do_without(
                    ["skills"], "no vehicles are given; name a table of them with --vehicles"
                )
        if self._take("priority", _mostly_numbers):
            if allows_unserved:
                self.arguments["priorities"] = np.nan_to_num(
                    self._numbers("priority"), posinf=np.inf
                )
            else:
                self._do_without(["priority"], "all stops must be served; give --allow-unserved")
        if self._take("prize", _mostly_numbers):
            prizes = self._numbers("prize")
            self.arguments["prizes"] = np.where(np.isnan(prizes), np.inf, prizes)

    def read_pickups(self, demands: np.ndarray, headers: list[str]) -> None:
        """`demands` has a column for each of these headers. What is no delivery is taken out."""
        table, pickups = self.table, np.zeros_like(demands)
        for number, column in enumerate(self._columns("pickup", _mostly_numbers)):
            role, words = (
                f"pickup_{number + 1}" if number else "pickup",
                words_of(table.header[column]),
            )
            kinds = [
                k for k, name in enumerate(headers) if vocabulary.same_load(words_of(name), words)
            ]
            if len(headers) > 1 and len(kinds) != 1:
                raise InputError(
                    f"{table.header_place}: the header {quoted(table.header[column])} must say "
                    f"which of the loads {', '.join(map(quoted, headers))} is picked up"
                )
            if not pickups[:, kind := kinds[0] if kinds else 0].any():
                table.roles[role] = column
                pickups[:, kind] = np.nan_to_num(self._numbers(role), posinf=np.inf)
        is_pickup = np.zeros(len(table), dtype=bool)
        for column in table.unused() if self.roles.wants("pickup") else ():
            texts = (
                [text.lower() for text in table.texts(column)] if "type" not in table.roles else []
            )
            if vocabulary.PICKUP.intersection(texts) and len(set(texts)) <= 6:
                table.roles["type"], is_pickup = column, np.isin(texts, list(vocabulary.PICKUP))
        if self._take("shipment", _holds_pairs):
            self.arguments["shipments"] = self._shipments(demands, pickups, is_pickup)
        is_pickup &= ~pickups.any(axis=1)
        pickups[is_pickup], demands[is_pickup] = demands[is_pickup], 0
        if pickups.any():
            demands[np.isnan(demands) & pickups.any(axis=1, keepdims=True)] = 0
            self.arguments["pickups"] = pickups

    def _shipments(
        self, demands: np.ndarray, pickups: np.ndarray, is_pickup: np.ndarray
    ) -> list[Any]:
        """The pickup is the row that says so, or has the positive load, or else comes first."""
        table, ends, shipments = self.table, dict[str, list[int]](), []
        for row, name in enumerate(table.texts("shipment")):
            ends.setdefault(name, []).append(row)
        for name, rows in (item for item in ends.items() if item[0]):
            if len(rows) != 2 or is_pickup[rows].all():
                cause = (
                    f"the shipment {quoted(name)} has {len(rows)} rows; it needs a pickup and a "
                    "delivery"
                )
                raise table.error(rows[-1], cause)
            rows.sort(
                key=lambda row: (
                    not is_pickup[row],
                    not pickups[row].any(),
                    (demands[row] < 0).any(),
                )
            )
            amounts = np.maximum(np.nan_to_num(abs(demands[rows])), pickups[rows])
            if amounts.any(axis=1).all() and (amounts[0] != amounts[1]).any():
                raise table.error(
                    rows[1], f"the ends of the shipment {quoted(name)} have different loads"
                )
            shipments.append((*rows, amounts.max(axis=0)))
            demands[rows] = pickups[rows] = 0
        return shipments

    def _numbers(self, role: str) -> np.ndarray:
        return self.table.numbers(role, loads.amounts(self.table, role))

    def _columns(self, role: str, suits: Callable[[list[Cell]], object]) -> list[int]:
        table = self.table
        if role in table.roles or not self.roles.wants(role):
            return [table.roles[role]] if role in table.roles else []
        # Named bounds replace a column of whole windows, and the other way round.
        rivals = (
            WINDOW_ROLES[2:] if role in WINDOW_ROLES[:2] else WINDOW_ROLES[:2] * (role == "window")
        )
        if any(rival in self.roles.mapping and rival in table.roles for rival in rivals):
            return []
        wanted = (role, "window_start") if role == "window" else (role,)
        named = (k for k in table.unused() if constraint_role(table.header[k]) in wanted)
        return [column for column in named if suits(table.cells(column))]

    def _take(self, role: str, suits: Callable[[list[Cell]], object]) -> bool:
        columns = self._columns(role, suits)
        if len(columns) > 1:
            raise ambiguity(self.table, role, columns)
        self.table.roles |= {role: columns[0]} if columns else {}
        return bool(columns)

    def _do_without(self, roles: list[str], reason: str) -> None:
        table = self.table
        for role in roles:
            fault = (
                f"the column {quoted(table.caption(role))} looks like a constraint, which is not "
                f"honoured: {reason}"
            )
            if role in self.roles.mapping:
                raise InputError(
                    f"{table.header_place}: {table.named(role)} cannot be honoured: {reason}"
                )
            logger.warning("%s: %s", table.grid.source, fault)
            self.explained.add(table.roles.pop(role))

    def _ranges(self, name: str, row: int) -> list[Range]:
        [cell] = loads.blanked([self.table.cells(name)[row]])
        try:
            return _as_ranges(cell, name.rstrip("_0123456789"))
        except ValueError:
            example = "8:00-12:00" if name.rstrip("_0123456789") == "window" else "8:30"
            role = "release" if name == "release" else "window"
            raise self.table.error(
                row,
                f"{self.table.named(name)} is {quoted(cell)}; write a time such as {example}, or "
                f"solve without it, with --ignore {role}",
            ) from None

    def _windows(self, found: dict[str, list[list[Range]]], row: int) -> list[tuple[float, float]]:
        table, ranges = self.table, dict[str, tuple[Range, str]]()
        for name, cells in found.items():
            key = name.replace("_end", "_start")
            for number, (begin, end) in enumerate(cells[row]):
                (first, last), _ = ranges.get(f"{key} {number}", ((None, None), ""))
                ranges[f"{key} {number}"] = (begin or first, end or last), table.caption(name)
        place = table.grid.place(table.indices[row])
        return [self.calendar.window(ends, header, place) for ends, header in ranges.values()]


def skills_in(cell: Cell) -> frozenset[str]:
    names = (
        cell
        if isinstance(cell, list | tuple | set | frozenset)
        else re.split(r"[,;|/+&]", cell_text(cell))
    )
    return frozenset(str(name).strip("[]{}'\" ").casefold() for name in names) - {"", "-", "none"}


def _as_ranges(cell: Cell, role: str) -> list[Range]:
    if role == "window":
        return ranges_of(cell)
    moment = moment_of(cell)
    return [] if moment is None else [(None, moment) if role == "window_end" else (moment, None)]


def _moments(cells: list[list[Range]]) -> list[Moment]:
    return [moment for ranges in cells for ends in ranges for moment in ends if moment]


def _mostly_times(cells: list[Cell], role: str) -> bool:
    sample, count = [cell for cell in loads.blanked(cells[:5000]) if cell != ""][:200], 0
    for cell in sample:
        try:
            count += bool(_as_ranges(cell, role))
        except ValueError:
            continue
    return count > 0 and 2 * count >= len(sample)


def _mostly_numbers(cells: list[Cell]) -> bool:
    return 2 * sum(is_number_like(cell) and not isinstance(cell, bool) for cell in cells) > filled(
        cells
    )


def _holds_pairs(cells: list[Cell]) -> bool:
    counts = Counter(Counter(cell_text(cell) for cell in cells if cell != "").values())
    return counts[2] > 0 and 2 * counts[2] >= counts.total()
