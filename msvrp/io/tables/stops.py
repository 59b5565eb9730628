"""A table of stops to an instance, with an account of every row and column."""

import logging
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from msvrp.domain.distances import Floats
from msvrp.domain.instance import Instance, NodeId
from msvrp.errors import FieldError, InputError, listed, printable, quoted
from msvrp.io.matrices.sources import Roads, RoadSources
from msvrp.io.read_options import ReadOptions
from msvrp.io.reading import Reading
from msvrp.io.tables import loads, places, vocabulary
from msvrp.io.tables.depot import Depot, DepotSearch, point_text
from msvrp.io.tables.grid import Cells, Grid, filled
from msvrp.io.tables.naming import find_sites, stop_ids
from msvrp.io.tables.roles import PAIRS, ROLES, UNUSED, Roles, mapping_hint
from msvrp.io.tables.table import Table
from msvrp.io.tables.times import UNIT_NAMES, TimeUnits

logger = logging.getLogger(__name__)

_TOTAL = re.compile(r"(grand )?(total|sum|summe|gesamt)\b", re.IGNORECASE)
_NUMERIC = (*PAIRS[0], *PAIRS[1], "demand", "service_time")


class StopTable:
    def __init__(self, grid: Grid, roles: Roles, options: ReadOptions, reading: Reading) -> None:
        self.roles, self.options, self.reading = roles, options, reading
        reading.source, reading.format, reading.sheet = grid.source, grid.format, grid.sheet
        reading.unused_parts += grid.unused
        self.table = table = Table(grid, roles.likeness, "id x y demand")
        reading.header_row = grid.numbers[table.top] if grid.is_file else None
        reading.unused_rows = table.skipped
        self.pair: tuple[str, ...] = ()

    def instance(self, overrides: Mapping[str, Any], depot: Any, sources: RoadSources) -> Instance:
        try:
            self._find_rows_and_roles(sources)
            return self._build(overrides, depot, sources)
        finally:
            self._account_for_columns()

    def _find_rows_and_roles(self, sources: RoadSources) -> None:
        table = self.table
        self.roles.assign(table)
        self.pair = next((pair for pair in PAIRS if pair[0] in table.roles), ())
        # Beside a matrix, a depot's row may hold nothing but an id such as H.
        if len(table) and (self.pair or ("demand" in table.roles and table.cells("demand")[0])):
            table.take_units()
        if not len(table):
            raise InputError(f"{table.header_place}: there are no stops under the header")
        if not self.pair and not sources.has_distances:
            hint = mapping_hint({"latitude": "HEADER", "longitude": "HEADER"})
            names = printable(", ".join(filter(None, table.header)))[:200]
            raise InputError(
                f"{table.header_place}: no columns among {names} are known as latitude and "
                f"longitude; {hint}. In a plane, give --column x=HEADER --column y=HEADER. "
                "Or give a matrix of distances"
            )
        table.learn_notation(self.options.decimal, _NUMERIC)
        sources.open(len(table))
        self._drop_total(sources)
        table.notice_hidden_rows()

    def _build(self, overrides: Mapping[str, Any], given: Any, sources: RoadSources) -> Instance:
        table, labels = self.table, sources.labels(len(self.table))
        ids = find_sites(table, self.roles, stop_ids(table, self.roles, labels), labels)
        coords = np.column_stack(list(map(table.filled_numbers, self.pair))) if self.pair else None
        demands = self._demands()
        search = DepotSearch(table, ids, ~(demands > 0) & ~(demands < 0), coords, labels)
        depot = search.find(given)
        self._account_for_depot(depot, ids)
        kept = self._rows_kept(search, depot)
        customers = [row for row in kept if row != depot.row]
        self.reading.stops = len(customers)

        capacity = loads.stated_capacity(table, overrides, self.reading)
        if "demand" not in table.roles:
            loads.count_stops(table, self.roles, is_limited=capacity is not None)
            demands[customers] = 1
        for row in np.flatnonzero(np.isnan(demands[customers]))[:1].tolist():
            advice = "; write 0 if there is nothing to deliver"
            raise table.empty(customers[row], "demand", advice)
        demands = np.where(np.isnan(demands), 0, demands)
        capacity = (
            loads.ample_capacity(table, demands, self.reading) if capacity is None else capacity
        )

        is_on_earth = "latitude" in self.pair
        if coords is not None:
            is_flat = not is_on_earth and not sources.has_distances
            places.notice_odd_places(table, coords, ids, flat=is_flat)
        sites = table.texts("site") if "site" in table.roles else list(ids)
        for row in (row for row in kept if sites[row] == ""):
            raise table.empty(row, "site", "; fill it in")
        if depot.row is None:
            # At the end, so that the other rows keep their numbers.
            coords = self._with_depot(coords, depot, sources)
            kept, sites = [*kept, len(ids)], [*sites, depot.name]
            ids, demands = [*ids, self._unused_id(ids, depot.name)], np.append(demands, 0)
        roads = sources.between(
            sites, kept, coords if is_on_earth else None, overrides.get("speed")
        )
        service = np.append(self._service_times(roads, overrides, customers), 0)
        arguments = {**overrides, "capacity": capacity}
        if "speed" in overrides:
            arguments["speed"] = roads.speed
        try:
            return Instance(
                demands[kept],
                coords=None if coords is None else coords[kept],
                distances=roads.distances,
                durations=roads.durations,
                depot=kept.index(len(table) if depot.row is None else depot.row),
                service_times=service[kept],
                metric="GREAT_CIRCLE" if is_on_earth else "EUC_2D",
                ids=_picked(ids, kept),
                name=table.grid.title,
                extras={
                    name: _picked([*cells, ""], kept) for name, cells in self._extras().items()
                },
                **arguments,
            )
        except FieldError as error:
            if error.field in overrides:
                raise
            if error.row is None or error.row >= len(kept):
                raise InputError(f"{table.grid.source}: {error}") from None
            if kept[error.row] == len(table):
                raise FieldError(str(error), "depot") from None
            raise table.error(kept[error.row], str(error)) from None

    def _demands(self) -> Floats:
        table = self.table
        if "demand" not in table.roles:
            return np.full(len(table), np.nan)
        if unit := vocabulary.unit_in(table.caption("demand"), vocabulary.LOAD_UNITS - {"size"}):
            self.reading.units["demand"] = unit
        return table.numbers("demand", loads.amounts(table, "demand"))

    def _drop_total(self, sources: RoadSources) -> None:
        """A last row that is called total, unless it has a place of its own."""
        table = self.table
        names = [str(cell) for cell in table.grid.rows[table.indices[-1]]]
        if len(table) < 3 or not any(map(_TOTAL.match, names)):
            return

        def is_sum(values: Floats) -> bool:
            return bool(np.isclose(np.nansum(values[:-1]), values[-1], rtol=1e-6))

        adds_up = is_sum(self._demands())
        if not self.pair:
            is_total = adds_up and not set(names) & set(sources.known_labels(len(table)))
        elif all(table.cells(role)[-1] == "" for role in self.pair):
            is_total = True
        else:
            # Few coordinates may add up by chance.
            is_total = (
                adds_up and len(table) > 4 and all(is_sum(table.numbers(r)) for r in self.pair)
            )
        if is_total:
            logger.warning("%s is a total, and is left out", table.grid.place(table.indices[-1]))
            table.set_aside(-1, "a total")

    def _rows_kept(self, search: DepotSearch, depot: Depot) -> list[int]:
        others = {row for row in search.marked if row != depot.row and search.idle[row]}
        if others:
            names = listed([printable(search.ids[row]) for row in sorted(others)])
            logger.warning("%s: the other depots are left out: %s", self.table.grid.source, names)
            self.table.skipped["another depot"] = list(map(self.table.row_number, sorted(others)))
        return [row for row in range(len(self.table)) if row not in others]

    def _with_depot(
        self, coords: Floats | None, depot: Depot, sources: RoadSources
    ) -> Floats | None:
        if depot.point is None:
            if coords is not None and not sources.has_distances:
                raise FieldError("the depot needs coordinates; make it a row of the table", "depot")
            if coords is not None:
                logger.warning("the depot has no coordinates, so the others' are not used either")
            return None
        if coords is None or sources.has_any:
            raise FieldError("with a matrix, the depot must be a row; give its id", "depot")
        places.check_depot_order(depot.point, coords, "latitude" in self.pair)
        return np.vstack([coords, depot.point])

    @staticmethod
    def _unused_id(ids: list[NodeId], name: str) -> str:
        return name if name not in ids else StopTable._unused_id(ids, f"{name}*")

    def _service_times(
        self, roads: Roads, overrides: Mapping[str, Any], customers: list[int]
    ) -> Floats:
        table, has_speed = self.table, "speed" in overrides
        in_km = "latitude" in self.pair and roads.distances is None and roads.durations is None
        driving = (3600 if has_speed else None) if in_km else roads.seconds
        given = vocabulary.SECONDS_PER_UNIT.get(self.options.time_unit or "")
        if in_km:
            self.reading.units["distances"] = "km"
            self.reading.facts["distances"] = "great circles, in km"
        is_timed = has_speed or roads.durations is not None
        if is_timed and (unit := driving or given):
            self.reading.units["times"] = UNIT_NAMES[unit]
        service = np.zeros(len(table))
        if "service_time" in table.roles:
            units = TimeUnits(driving, given, is_timed, self.reading)
            service = units.spans(table, "service_time", loads.amounts(table, "service_time"))
        if blanks := np.flatnonzero(np.isnan(service[customers])).tolist():
            place = table.grid.place(table.indices[customers[blanks[0]]])
            logger.warning("%s: an empty service time counts as 0 (%d rows)", place, len(blanks))
        service = np.where(np.isnan(service), 0, service)
        if in_km and not has_speed and "max_duration" in overrides:
            if service.any():
                message = (
                    "max_duration cannot add service times to kilometres; give a speed in km/h"
                )
                raise FieldError(f"{message}, as in --speed 50", "max_duration")
            logger.warning("without a speed, max_duration is in kilometres")
        return service

    def _extras(self) -> dict[str, Cells]:
        table = self.table
        used = {table.roles.get(role) for role in ("id", "demand", *self.pair)}
        unused, extras = table.unused(), dict[str, Cells]()
        for column in sorted({*unused, *table.roles.values()} - used):
            cells, name = table.cells(column), table.caption(column)
            if column in unused and filled(cells) and vocabulary.looks_like_a_rule(name, cells):
                logger.warning(
                    "%s: the column %s looks like a constraint, which is not honoured; "
                    "it is only passed through",
                    table.grid.source,
                    quoted(name),
                )
            name = name or f"column {column + 1}"
            extras[f"{name} ({column + 1})" if name in extras else name] = cells
        return extras

    def _account_for_depot(self, depot: Depot, ids: list[NodeId]) -> None:
        name = depot.name if depot.point is None else point_text(depot.point)
        where = name
        if depot.row is not None:
            name = str(ids[depot.row])
            where = f"{name}, in {self.table.grid.noun} {self.table.row_number(depot.row)}"
        self.reading.depot, self.reading.config["depot"] = f"{where}, {depot.reason}", name

    def _account_for_columns(self) -> None:
        table, reading = self.table, self.reading
        found = sorted(table.roles.items(), key=lambda item: item[1])
        reading.columns = {role: table.header[column] for role, column in found}
        reading.unused_columns = [table.header[k] or f"column {k + 1}" for k in table.unused()]
        reading.units |= {role: "degrees" for role in PAIRS[0] if role in table.roles}
        columns = {role: name for role, name in reading.columns.items() if role in ROLES}
        absent = (role for role in ("id", "demand", *self.roles.mapping) if role not in columns)
        reading.config["columns"] = columns | dict.fromkeys(absent, UNUSED)
        reading.config |= {"sheet": table.grid.sheet} if table.grid.sheet else {}


def _picked(values: list[Any], rows: list[int]) -> list[Any]:
    return [values[row] for row in rows]
