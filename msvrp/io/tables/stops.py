"""A table of stops to an instance."""

import logging
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from msvrp.domain.distances import Floats
from msvrp.domain.instance import Instance, NodeId
from msvrp.errors import FieldError, InputError, quoted
from msvrp.io.matrices.sources import Roads, read_roads
from msvrp.io.read_options import ReadOptions
from msvrp.io.tables import headers
from msvrp.io.tables.depot import StopRows, find_depot
from msvrp.io.tables.grid import FIRST_ROWS, Cells, Grid, cell_text
from msvrp.io.tables.numbers import BadNumber, Notation

logger = logging.getLogger(__name__)

_TOTAL = re.compile(r"(grand )?(total|sum|summe|gesamt)\b", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")
_SECONDS_NAMES = {1: "seconds", 60: "minutes", 3600: "hours"}


class StopTable:
    def __init__(self, grid: Grid, roles: headers.Roles, options: ReadOptions) -> None:
        self.grid = grid
        self.options = options
        likeness = [roles.likeness(row) for row in grid.rows[: FIRST_ROWS if grid.is_file else 1]]
        top = likeness.index(max(likeness))
        self.header_place = grid.place(top)
        self.header = [cell_text(cell) for cell in grid.rows[top]]
        self.roles = roles.assign(self.header_place, grid.rows[top])
        self.pair = next((pair for pair in headers.PAIRS if pair[0] in self.roles), ())
        self.is_on_earth = "latitude" in self.pair
        if "demand" not in self.roles:
            raise InputError(
                f"{self.header_place}: no column among {quoted(', '.join(self.header))} is known "
                f"as the demand; {headers.mapping_hint({'demand': 'HEADER'})}"
            )
        self.id_is_certain = "id" in roles.mapping or (
            "id" in self.roles
            and headers.suitability("id", self.header[self.roles["id"]]) > headers.POSSIBLE
        )
        self.indices = [
            index for index in range(top + 1, len(grid.rows)) if self._is_stop(index, top)
        ]
        if self.indices:
            self._drop_units()
        if not self.indices:
            raise InputError(f"{self.header_place}: there are no stops under the header")
        numeric = (self.cells(index) for role, index in self.roles.items() if role != "id")
        self.notation = Notation(options.decimal, grid.delimiter, numeric)
        self._drop_total()

    def instance(
        self, overrides: Mapping[str, Any], depot: Any, distances: Any, durations: Any
    ) -> Instance:
        if not self.pair and distances is None:
            hint = headers.mapping_hint({"latitude": "HEADER", "longitude": "HEADER"})
            raise InputError(
                f"{self.header_place}: no columns are known as latitude and longitude, or x and y; "
                f"{hint}; or give a matrix of distances"
            )
        ids = self._ids()
        coords = np.column_stack([self._filled(role) for role in self.pair]) if self.pair else None
        demands, extras = self._numbers("demand"), self._extras()
        service = (
            self._numbers("service_time") if "service_time" in self.roles else np.zeros(len(ids))
        )
        row = find_depot(
            StopRows(self.grid, self.indices, self.is_on_earth), depot, ids, demands, coords, extras
        )
        is_customer = np.arange(len(ids)) != (row if isinstance(row, int) else -1)
        for stop in np.flatnonzero(np.isnan(demands) & is_customer)[:1].tolist():
            raise self._empty(stop, "demand", "; write 0 if there is nothing to deliver")
        if blanks := np.flatnonzero(np.isnan(service) & is_customer).tolist():
            place = self.grid.place(self.indices[blanks[0]])
            logger.warning("%s: an empty service time counts as 0 (%d rows)", place, len(blanks))
        if "capacity" not in overrides:
            raise InputError(f"{self.grid.source}: a table states no capacity; give --capacity Q")
        if not isinstance(row, int):
            if coords is None or distances is not None or durations is not None:
                raise FieldError("with a matrix, the depot must be a row; give its id", "depot")
            # At the end, so that the other rows keep their numbers.
            coords, row, ids = np.vstack([coords, row]), len(ids), [*ids, "depot"]
            demands, service = np.append(demands, 0), np.append(service, 0)
            extras = {name: [*cells, ""] for name, cells in extras.items()}
        if coords is not None and not self.is_on_earth and distances is None:
            self._notice_degrees(coords)
        places = coords if self.is_on_earth else None
        roads = read_roads(distances, durations, ids, places, self.options, "speed" in overrides)
        try:
            return Instance(
                np.where(np.isnan(demands), 0, demands),
                coords=coords,
                distances=roads.distances,
                durations=roads.durations,
                depot=row,
                service_times=self._in_unit_of_driving(
                    np.where(np.isnan(service), 0, service), roads, overrides
                ),
                metric="GREAT_CIRCLE" if self.is_on_earth else "EUC_2D",
                ids=ids,
                name=self.grid.title,
                extras=extras,
                **overrides,
            )
        except FieldError as error:
            if error.field in overrides or error.row is None:
                raise
            if error.row == len(self.indices):
                raise FieldError(str(error), "depot") from None
            raise self.error(error.row, str(error)) from None

    def error(self, stop: int, cause: str) -> InputError:
        return self.grid.error(self.indices[stop], cause)

    def row_number(self, stop: int) -> int:
        return self.grid.numbers[self.indices[stop]]

    def cells(self, column: int) -> Cells:
        rows = map(self.grid.rows.__getitem__, self.indices)
        return [row[column] if column < len(row) else "" for row in rows]

    def _is_stop(self, index: int, top: int) -> bool:
        row, width = self.grid.rows[index], len(self.header)
        # A repeated header, or a remark.
        is_remark = str(row[0]).startswith("#") and row.count("") == len(row) - 1
        if self.grid.is_file and (row == self.grid.rows[top] or is_remark):
            return False
        if any(cell != "" for cell in row[width:]):
            raise self.grid.error(
                index,
                f"it has {len(row)} cells, but the header has {width}; "
                f"a cell that holds {self.grid.delimiter!r} must be in quotes",
            )
        return True

    def _drop_units(self) -> None:
        """A row of units under the header becomes part of it."""
        first = [cell_text(cell) for cell in self.grid.rows[self.indices[0]]]
        words = headers.words_of(" ".join(first))
        # Beside a matrix, a depot's row may hold nothing but an id such as H.
        could_be_depot = not self.pair and self.cells(self.roles["demand"])[0] == ""
        if (
            self.grid.is_file
            and not could_be_depot
            and words & headers.UNITS
            and not re.search(r"\d", "".join(first))
            and "depot" not in words
        ):
            for column, unit in enumerate(first[: len(self.header)]):
                self.header[column] += f" ({unit})" if unit else ""
            del self.indices[0]

    def _drop_total(self) -> None:
        """A customer may be called Total too, but would not take as much as all the others."""
        if len(self.indices) < 3 or not any(
            _TOTAL.match(str(cell)) for cell in self.grid.rows[self.indices[-1]]
        ):
            return
        *demands, last = self._numbers("demand")
        has_no_place = self.pair and all(
            self.cells(self.roles[role])[-1] == "" for role in self.pair
        )
        if has_no_place or np.isclose(np.nansum(demands), last, rtol=1e-6):
            logger.warning("%s is a total, and is left out", self.grid.place(self.indices.pop()))

    def _notice_degrees(self, coords: Floats) -> None:
        """Mapping programs export longitude and latitude as X and Y."""
        sizes, extent = np.abs(coords), np.ptp(coords, axis=0).max()
        if (sizes <= (180, 90)).all() and 0 < extent < sizes.max() / 10:
            x, y = (self.header[self.roles[role]] for role in self.pair)
            hint = headers.mapping_hint({"longitude": x, "latitude": y})
            logger.warning("%s: x and y look like degrees; if they are, %s", self.grid.source, hint)

    def _numbers(self, role: str) -> Floats:
        is_small = role in ("latitude", "longitude")
        try:
            return self.notation.numbers(self.cells(self.roles[role]), is_small=is_small)
        except BadNumber as bad:
            hint = "; use decimal degrees, such as -79.1" if is_small else ""
            raise self.error(bad.index, f"{self._named(role)} {bad.cause}{hint}") from None

    def _filled(self, role: str) -> Floats:
        values = self._numbers(role)
        for stop in np.flatnonzero(np.isnan(values))[:1].tolist():
            raise self._empty(stop, role, "; fill it in, or delete the row")
        return values

    def _empty(self, stop: int, role: str, advice: str) -> InputError:
        # The library that reads spreadsheets gives no value for #N/A and its like.
        in_sheet = self.grid.is_file and not self.grid.delimiter
        state = "is empty, or a formula that failed" if in_sheet else "is empty"
        return self.error(stop, f"{self._named(role)} {state}{advice}")

    def _named(self, role: str) -> str:
        header = self.header[self.roles[role]]
        return f"the {role}" + ("" if header.lower() == role else f" ({quoted(header)})")

    def _ids(self) -> list[NodeId]:
        """Rows are numbered from 0 where no column tells them apart."""
        names = list(map(cell_text, self.cells(self.roles["id"]))) if "id" in self.roles else [""]
        first: dict[str, int] = {}
        for stop, name in enumerate(names):
            if name and first.setdefault(name, stop) == stop:
                continue
            if not self.id_is_certain:
                self.roles.pop("id", None)
                return list(range(len(self.indices)))
            advice = "; or number the rows instead, with --column id=none"
            if not name:
                raise self._empty(stop, "id", f"; fill it in{advice}")
            twin = self.row_number(first[name])
            raise self.error(
                stop, f"the id {quoted(name)} is also in row {twin}; change one{advice}"
            )
        return list(map(int, names) if all(map(_WHOLE_NUMBER.fullmatch, names)) else names)

    def _extras(self) -> dict[str, Cells]:
        used = {column for role, column in self.roles.items() if role != "service_time"}
        extras: dict[str, Cells] = {}
        for column, name in enumerate(self.header):
            cells = [] if column in used else self.cells(column)
            is_empty = cells.count("") == len(cells)
            if column in used or (is_empty and not name):
                continue
            if (
                not is_empty
                and column not in self.roles.values()
                and headers.looks_like_a_rule(name)
            ):
                logger.warning(
                    "%s: the column %s looks like a constraint, which is not honoured; "
                    "it is only passed through",
                    self.grid.source,
                    quoted(name),
                )
            name = name or f"column {column + 1}"
            extras[f"{name} ({column + 1})" if name in extras else name] = cells
        return extras

    def _in_unit_of_driving(
        self, service: Floats, roads: Roads, overrides: Mapping[str, Any]
    ) -> Floats:
        """Where the header states a unit, and that of driving is known."""
        in_km = self.is_on_earth and roads.distances is None and roads.durations is None
        if in_km and "speed" not in overrides and "max_duration" in overrides:
            if service.any():
                message = (
                    "max_duration cannot add service times to kilometres; give a speed in km/h"
                )
                raise FieldError(message, "max_duration")
            logger.warning("without a speed, max_duration is in kilometres")
        if not service.any() or (roads.durations is None and "speed" not in overrides):
            return service
        header = self.header[self.roles["service_time"]]
        units = {headers.SECONDS_PER_UNIT.get(word) for word in headers.words_of(header)} - {None}
        stated, driving = units.pop() if len(units) == 1 else None, 3600 if in_km else roads.seconds
        if stated and driving:
            if stated != driving:
                unit = _SECONDS_NAMES[driving]
                logger.warning("times are in %s, to which %s was converted", unit, quoted(header))
            return service * stated / driving
        unit = _SECONDS_NAMES[driving] if driving else "the unit of the driving times"
        advice = "; if it is in minutes, add (min) to its header" if driving else ""
        logger.warning("the column %s is taken to be in %s%s", quoted(header), unit, advice)
        return service
