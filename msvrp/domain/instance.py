"""The problem to solve: validated once, then immutable."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from msvrp.domain.distances import Floats, Metric, Rounding, exact_lengths, rounded
from msvrp.domain.limits import MAX_MAGNITUDE, MAX_MATRIX_NODES, MAX_NODES
from msvrp.errors import FieldError, plain, printable, quoted, suggestion

NodeId = int | str


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """A capacitated vehicle routing problem. Every array has a row for the depot.

    Args:
        demands: What each node needs; 0 for the depot.
        capacity: What one vehicle carries.
        coords: A pair of coordinates for each node. Beside `distances` they only serve plots.
        distances: A square matrix, from row to column. `inf` marks a missing road.
        depot: The depot's row.
        max_vehicles: The most routes allowed.
        max_duration: The limit on a route's driving time plus its service times. Without `speed`
            and `durations`, driving time is distance.
        service_times: One time for all customers, or one for each node.
        speed: Distance per unit of time.
        durations: A matrix of driving times, in place of `speed`.
        vehicle_cost: Added to the cost for each route.
        open_routes: Whether routes end at their last customer.
        metric: The rule that turns coordinates into distances: one of TSPLIB's, or "GREAT_CIRCLE"
            for kilometres from latitude and longitude.
        rounding: "round" makes distances whole by the metric's rule; "none" keeps them exact.
        ids: What to call each node in messages and output files. Its row, by default.
        name: A title for plots and result files.
        extras: Named columns with a value for each node, which stop lists pass through.
    """

    demands: Floats
    capacity: float
    coords: Floats | None
    distances: Floats | None
    depot: int
    max_vehicles: int | None
    max_duration: float | None
    service_times: Floats
    vehicle_cost: float
    open_routes: bool
    metric: Metric
    rounding: Rounding
    ids: Sequence[NodeId]
    name: str
    speed: float | None = None
    durations: Floats | None = None
    extras: tuple[tuple[str, tuple[object, ...]], ...] = ()

    def __init__(
        self,
        demands: ArrayLike,
        capacity: float,
        coords: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        *,
        depot: int = 0,
        max_vehicles: int | None = None,
        max_duration: float | None = None,
        service_times: ArrayLike | None = None,
        vehicle_cost: float = 0,
        open_routes: bool = False,
        metric: Metric = "EUC_2D",
        rounding: Rounding = "none",
        ids: Sequence[NodeId] | None = None,
        name: str = "",
        speed: float | None = None,
        durations: ArrayLike | None = None,
        extras: Mapping[str, Iterable[object]] | None = None,
    ) -> None:
        demands = _array("demands", demands, as_decimals=True)
        if demands.ndim != 1 or not 1 <= len(demands) <= MAX_NODES:
            raise FieldError(
                f"demands must be a list of 1 to {MAX_NODES:,} numbers, the depot's included; "
                f"its shape is {demands.shape}",
                "demands",
            )
        size = len(demands)
        if coords is None and distances is None:
            raise FieldError("give coords or distances", "coords")
        if not isinstance(open_routes, bool | np.bool_):
            raise FieldError(f"open_routes is {quoted(open_routes)}, not a boolean", "open_routes")
        depot = _whole("depot", depot, 0, size - 1)
        if max_vehicles is not None:
            max_vehicles = _whole("max_vehicles", max_vehicles, 1, 2**31 - 1)
        if max_duration is not None:
            max_duration = _amount("max_duration", max_duration)
        if speed is not None and durations is not None:
            raise FieldError("give speed or durations, not both", "speed")
        self.__setstate__(
            {
                "demands": demands,
                "capacity": _amount("capacity", capacity),
                "coords": None if coords is None else _shaped("coords", coords, (size, 2)),
                "distances": _matrix("distances", distances, size),
                "depot": depot,
                "max_vehicles": max_vehicles,
                "max_duration": max_duration,
                "service_times": _service_times(service_times, size, depot),
                "vehicle_cost": _amount("vehicle_cost", vehicle_cost, zero_allowed=True),
                "open_routes": bool(open_routes),
                "metric": _choice("metric", metric, get_args(Metric)),
                "rounding": _choice("rounding", rounding, get_args(Rounding)),
                "ids": range(size) if ids is None else _ids(ids, size),
                "name": str(name),
                "speed": None if speed is None else _speed(speed),
                "durations": _matrix("durations", durations, size),
                "extras": () if extras is None else _extras(extras, size),
            }
        )
        self._check_amounts("demands", "demand")
        self._check_amounts("service_times", "service time")
        self._check_coords()
        self._check_matrix("distances", "distance")
        self._check_matrix("durations", "duration")

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays come back writable.
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(state)

    def __repr__(self) -> str:
        return (
            f"Instance(name={self.name!r}, customers={self.num_customers}, "
            f"capacity={plain(self.capacity)})"
        )

    @property
    def num_customers(self) -> int:
        return len(self.demands) - 1

    def arc_lengths(self, tails: ArrayLike, heads: ArrayLike) -> Floats:
        """The distances from the rows `tails` to the rows `heads`, element by element."""
        tails, heads = np.asarray(tails, dtype=np.intp), np.asarray(heads, dtype=np.intp)
        lengths = self._lengths(tails, heads)
        if self.durations is None:
            return lengths
        return np.where(np.isinf(self.durations[tails, heads]), np.inf, lengths)

    def _lengths(self, tails: NDArray[np.intp], heads: NDArray[np.intp]) -> Floats:
        if self.distances is not None:
            lengths = self.distances[tails, heads]
            return rounded("EUC_2D", lengths) if self.rounding == "round" else lengths
        assert self.coords is not None
        lengths = exact_lengths(self.metric, self.coords[tails], self.coords[heads])
        if self.rounding == "round":
            lengths = rounded(self.metric, lengths)
        return np.where(tails == heads, 0.0, lengths)

    def arc_durations(self, tails: ArrayLike, heads: ArrayLike) -> Floats:
        """The driving times likewise."""
        lengths = self.arc_lengths(tails, heads)
        if self.durations is None:
            with np.errstate(over="ignore"):
                return lengths / (self.speed or 1)
        times = self.durations[np.asarray(tails, dtype=np.intp), np.asarray(heads, dtype=np.intp)]
        return np.where(np.isinf(lengths), np.inf, times)

    def _check_amounts(self, field: str, noun: str) -> None:
        values: Floats = getattr(self, field)
        for row in _first(~((values >= 0) & (values <= MAX_MAGNITUDE))):
            raise FieldError(
                f"{node_name(self, row)} has {noun} {plain(values[row])}; "
                f"it must be from 0 to {MAX_MAGNITUDE:g}",
                field,
                row,
            )
        if values[self.depot]:
            raise FieldError(
                f"{node_name(self, self.depot)} has {noun} {plain(values[self.depot])}; "
                f"the depot's {noun} must be 0",
                field,
                self.depot,
            )

    def _check_coords(self) -> None:
        if self.coords is None:
            return
        on_earth = self.metric == "GREAT_CIRCLE" or (
            self.metric == "GEO" and self.distances is None
        )
        for axis, noun in enumerate(("latitude", "longitude") if on_earth else ("x", "y")):
            limit = 90 * (axis + 1) if on_earth else MAX_MAGNITUDE
            for row in _first(~(np.abs(self.coords[:, axis]) <= limit)):
                raise FieldError(
                    f"{node_name(self, row)} has {noun} {plain(self.coords[row, axis])}; "
                    f"it must be a number within ±{limit:g}",
                    "coords",
                    row,
                )

    def _check_matrix(self, field: str, noun: str) -> None:
        matrix: Floats | None = getattr(self, field)
        if matrix is None:
            return
        for row in _first(~(matrix.min(axis=1) >= 0)):
            column = _first(~(matrix[row] >= 0))[0]
            raise FieldError(
                f"row {row} of the matrix: the {noun} from {node_name(self, row)} to "
                f"{node_name(self, column)} is {plain(matrix[row, column])}; "
                "it must be 0 or more, or inf for a missing road",
                field,
                row * len(self.demands) + column,
            )


def node_name(instance: Instance, row: int) -> str:
    name = printable(instance.ids[row])[:100]
    if row != instance.depot:
        return f"customer {name}"
    return "the depot" if name.lower() == "depot" else f"depot {name}"


def has_matrix(instance: Instance) -> bool:
    """Of distances or of durations. A road that is missing from either is missing."""
    return instance.distances is not None or instance.durations is not None


def distance_rule(instance: Instance) -> str:
    """How distances are obtained, in the words that outputs use."""
    source: str = instance.metric if instance.distances is None else "matrix"
    source = "great-circle km" if source == "GREAT_CIRCLE" else source
    return f"{source}, {'rounded' if instance.rounding == 'round' else 'exact'}"


def _first(mask: NDArray[np.bool_]) -> list[int]:
    return [int(mask.argmax())] if mask.any() else []


def _array(field: str, values: ArrayLike, *, as_decimals: bool = False) -> Floats:
    """A private float copy. `as_decimals` reads a float32 0.1 as 0.1, not as 0.10000000149."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufOUS" or np.ma.is_masked(values):
            raise TypeError
        if as_decimals and array.dtype.kind == "f" and array.itemsize < 8:
            array = array.astype(str)
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise FieldError(f"{field}: {_first_bad_row(values)}", field) from None


def _first_bad_row(values: object) -> str:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, list | tuple):
        widths = []
        for row, value in enumerate(values):
            try:
                widths.append(np.asarray(value, dtype=np.float64).size)
            except (TypeError, ValueError, OverflowError):
                return f"row {row} holds {quoted(value)}, where numbers are needed"
        for row, width in enumerate(widths):
            if width != widths[0]:
                return f"row {row} has {width} values, but row 0 has {widths[0]}"
    return f"{quoted(values)} is not an array of real numbers"


def _shaped(field: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    array = _array(field, values)
    if array.shape != shape:
        raise FieldError(
            f"{field} has shape {array.shape}; {shape[0]} demands need {shape}, a row each", field
        )
    return array


def _matrix(field: str, values: ArrayLike | None, size: int) -> Floats | None:
    if values is None:
        return None
    if size > MAX_MATRIX_NODES:
        raise FieldError(
            f"a matrix may have {MAX_MATRIX_NODES:,} rows, not {size:,}; give coords instead", field
        )
    matrix = _shaped(field, values, (size, size))
    np.fill_diagonal(matrix, 0)
    return matrix


def _speed(value: float) -> float:
    speed = _amount("speed", value)
    if speed < 1 / MAX_MAGNITUDE:
        raise FieldError(f"speed is {speed:g}; it must be {1 / MAX_MAGNITUDE:g} or more", "speed")
    return speed


def _extras(
    extras: Mapping[str, Iterable[object]], size: int
) -> tuple[tuple[str, tuple[object, ...]], ...]:
    try:
        columns = tuple((str(name), tuple(values)) for name, values in dict(extras).items())
    except (TypeError, ValueError):
        raise FieldError("extras must map names to lists", "extras") from None
    for name, values in columns:
        if len(values) != size:
            message = f"extras: {quoted(name)} has {len(values)} values for {size} demands"
            raise FieldError(message, "extras")
    return columns


def _service_times(times: ArrayLike | None, size: int, depot: int) -> Floats:
    array = _array("service_times", 0 if times is None else times)
    if array.ndim:
        return _shaped("service_times", array, (size,))
    return np.where(np.arange(size) == depot, 0.0, array)


def _amount(field: str, value: Any, *, zero_allowed: bool = False) -> float:
    try:
        amount = float(str(value) if isinstance(value, np.floating) else value)
    except (TypeError, ValueError, OverflowError):
        amount = math.nan
    if isinstance(value, bool) or not 0 <= amount <= MAX_MAGNITUDE or not (amount or zero_allowed):
        raise FieldError(
            f"{field} is {quoted(value) if math.isnan(amount) else plain(amount)}; it must be "
            f"{'0 or more' if zero_allowed else 'above 0'} and at most {MAX_MAGNITUDE:g}",
            field,
        )
    return amount


def _whole(field: str, value: Any, least: int, most: int) -> int:
    in_range = isinstance(value, int | float | np.integer | np.floating) and least <= value <= most
    if not in_range or isinstance(value, bool) or value != int(value):
        raise FieldError(
            f"{field} is {quoted(value)}; it must be a whole number from {least} to {most}", field
        )
    return int(value)


def _choice(field: str, value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise FieldError(f"{field} is {quoted(value)}; {suggestion(str(value), choices)}", field)
    return value


def _ids(ids: Sequence[NodeId], size: int) -> Sequence[NodeId]:
    if not isinstance(ids, range):
        try:
            ids = tuple(int(name) if isinstance(name, Integral) else str(name) for name in ids)
        except TypeError:
            raise FieldError(f"ids is {quoted(ids)}, not a list", "ids") from None
        if len(set(ids)) < len(ids):
            raise FieldError(f"the id {Counter(ids).most_common(1)[0][0]} is used twice", "ids")
    if len(ids) != size:
        raise FieldError(f"there are {len(ids)} ids for {size} demands", "ids")
    return ids
