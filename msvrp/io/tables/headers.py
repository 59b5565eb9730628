"""Which column of a table of stops is which."""

import json
import logging
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from msvrp.errors import FieldError, InputError, quoted, suggestion
from msvrp.io.tables.grid import Cells, cell_text

logger = logging.getLogger(__name__)

ROLES = ("id", "latitude", "longitude", "x", "y", "demand", "service_time")
PAIRS = (("latitude", "longitude"), ("x", "y"))
# How well a header suits a role. Only the best rank that occurs is considered.
SURE, LIKELY, POSSIBLE = 3, 2, 1

_ALIASES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "service": "service_time"}
_UNUSED = "none"


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LATITUDE = _set("lat latitude latitud breitengrad")
_LONGITUDE = _set("lon lng longitude longitud langengrad")
_POSITION = _set("coord coords coordinate coordinates pos position loc location point m km gps deg")
_STOP = _set("stop customer cust client node location site store place delivery order")
_KEY = _set("no nr num number code key ref reference")
_AMOUNT = _set(
    "demand demands qty quantity weight wt load volume vol pallets parcels packages boxes cartons "
    "bedarf gewicht menge poids quantite demande peso cantidad demanda totalweight weightkg"
)
_UNIT = _set("kg kgs lb lbs tons tonnes litres liters units pieces pcs items cases amount size")
_NO_AMOUNT = _set(
    "id price cost max capacity limit time date type class unit uom pickup return window vehicle"
)
_SERVICE = _set("service servicetime dwell unload unloading handling servicezeit")
_TIME = _set("time duration")
_WINDOW = _set(
    "window tw earliest latest open opens opening close closes closing due deadline ready "
    "timewindow twstart twend slot timeslot appointment"
)
_BOUND = _set("from to start end begin until min max")
_OTHER_RULES = _set("pickup pickups priority skill skills vehicle driver truck capacity")
SECONDS_PER_UNIT = {
    **dict.fromkeys(_set("s sec secs second seconds"), 1),
    **dict.fromkeys(_set("min mins minute minutes"), 60),
    **dict.fromkeys(_set("h hr hrs hour hours"), 3600),
}
UNITS = _UNIT | {*SECONDS_PER_UNIT, "deg", "degrees", "m", "km"}


@lru_cache(maxsize=1024)
def words_of(header: str) -> frozenset[str]:
    """`TotalWeight (kg)` has total, weight and kg."""
    letters = unicodedata.normalize("NFKD", header[:200])
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters)
    return frozenset(re.findall(r"[^\W\d_]+", spaced.lower()))


def suitability(role: str, header: str) -> int:
    """0 if a header does not suit a role."""
    words = words_of(header)
    tests: tuple[object, object, object]
    if role == "id":
        is_key = words & _KEY and words <= _KEY | _STOP
        tests = words == {"id"}, "id" in words or is_key, words and words <= _STOP | {"name"}
    elif role == "latitude":
        tests = words & _LATITUDE and not words & _LONGITUDE, False, False
    elif role == "longitude":
        is_long = "long" in words and not words & _LATITUDE
        is_bare = is_long and words <= _POSITION | _STOP | {"long"}
        tests = (words & _LONGITUDE and not words & _LATITUDE) or is_bare, is_long, False
    elif role in ("x", "y"):
        names = {role, f"{role}coord", "easting" if role == "x" else "northing"}
        tests = words & names and words <= names | _POSITION | _STOP, False, False
    elif role == "demand":
        words = frozenset() if words & _NO_AMOUNT else words
        tests = words & _AMOUNT, words & _UNIT, False
    else:
        is_length = words & _SERVICE or (words & _TIME and words & {"stop", "duration", "visit"})
        filler = {*SECONDS_PER_UNIT, *_SERVICE, *_TIME, "stop", "visit", "in", "per", "total"}
        is_open = words & _SERVICE and words & _TIME and not words & (_WINDOW | _BOUND - {"min"})
        tests = is_length and words <= filler, is_open, False
    return next(
        (rank for rank, test in zip((SURE, LIKELY, POSSIBLE), tests, strict=True) if test), 0
    )


def looks_like_a_rule(header: str) -> bool:
    words = words_of(header)
    is_bound = words & {"time", "arrival", "hours", "service"} and words & _BOUND - {"min"}
    is_moment = "time" in words and words <= {"time", "delivery", "arrival"}
    is_load = suitability("demand", header) == SURE
    return bool(words & (_WINDOW | _OTHER_RULES) or is_bound or is_moment or is_load)


class Roles:
    """Finds the columns by the user's mapping, and else by their usual names."""

    def __init__(self, mapping: Mapping[str, object]) -> None:
        if not isinstance(mapping, Mapping):
            raise FieldError(
                f"columns is {quoted(mapping)}; it must map roles to headers", "columns"
            )
        self.mapping: dict[str, str] = {}
        for key, header in mapping.items():
            role = _ALIASES.get(str(key).lower(), str(key).lower())
            if role not in ROLES or role in self.mapping:
                hint = "it is given twice" if role in ROLES else suggestion(role, ROLES)
                raise FieldError(f"columns has the role {quoted(key)}; {hint}", "columns")
            self.mapping[role] = str(header).strip()

    def likeness(self, cells: Cells) -> int:
        """How many roles a row has a header for."""
        headers = [cell for cell in cells[:500] if isinstance(cell, str) and cell]
        mapped = {_folded(header) for header in headers}
        found = sum(
            _folded(self.mapping.get(role, "")) in mapped
            or any(suitability(role, header) for header in headers)
            for role in ROLES
        )
        # A title may mention several.
        return min(found, len(headers))

    def fit(self, rows: Sequence[Cells]) -> int:
        return max(map(self.likeness, rows), default=0)

    def assign(self, place: str, header: Cells) -> dict[str, int]:
        headers = [cell_text(cell) for cell in header]
        found = {
            role: self._mapped(place, role, headers)
            for role, name in self.mapping.items()
            if name.lower() != _UNUSED or name in headers
        }
        chosen = [pair for pair in PAIRS if found.keys() & pair]
        others = {role for pair in PAIRS if chosen and pair not in chosen for role in pair}
        # The id comes last, so that it does not take `customer_x` or `order_qty`.
        for role in (*ROLES[1:], "id"):
            if role in self.mapping or role in others:
                continue
            ranks = [
                0 if index in found.values() else suitability(role, name)
                for index, name in enumerate(headers)
            ]
            best = [index for index, rank in enumerate(ranks) if rank == max(ranks) > 0]
            # Any of several names will do for an id, since the routes do not depend on it.
            if len(best) > 1 and max(ranks) > POSSIBLE:
                names = [headers[index] for index in best]
                hint = mapping_hint({role: names[0]}) if len(set(names)) > 1 else "rename one"
                listed = " or ".join(map(quoted, names))
                raise InputError(f"{place}: the {role} could be the column {listed}; {hint}")
            if best and role != "id" and max(ranks) < SURE:
                logger.warning(
                    "%s: the column %s is taken for the %s", place, quoted(headers[best[0]]), role
                )
            found |= {role: best[0]} if best else {}
        return _with_one_pair(place, headers, found)

    def _mapped(self, place: str, role: str, headers: list[str]) -> int:
        name = self.mapping[role]
        matches = [index for index, header in enumerate(headers) if header == name] or [
            index for index, header in enumerate(headers) if _folded(header) == _folded(name)
        ]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(
                f"{place}: {len(matches)} columns are called {quoted(name)}; rename one"
            )
        hint = suggestion(name, filter(None, headers))
        raise InputError(f"{place}: there is no column {quoted(name)} for the {role}; {hint}")


def mapping_hint(mapping: Mapping[str, str]) -> str:
    shown = {
        role: name if re.fullmatch(r"\w+", name) else json.dumps(name, ensure_ascii=False)
        for role, name in mapping.items()
    }
    flags = " ".join(f"--column {role}={name}" for role, name in shown.items())
    keys = ", ".join(f"{role}: {name}" for role, name in shown.items())
    return f"give {flags}, or in a config columns: {{{keys}}}"


def _with_one_pair(place: str, headers: list[str], found: dict[str, int]) -> dict[str, int]:
    whole = [pair for pair in PAIRS if found.keys() >= set(pair)]
    if len(whole) > 1:
        listed = " or ".join(
            " and ".join(quoted(headers[found[r]]) for r in pair) for pair in whole
        )
        hint = mapping_hint({role: headers[found[role]] for role in whole[0]})
        raise InputError(f"{place}: the coordinates could be the columns {listed}; {hint}")
    halves = [role for pair in PAIRS if pair not in whole for role in pair if role in found]
    if halves and not whole:
        [other] = {role for pair in PAIRS if halves[0] in pair for role in pair} - {halves[0]}
        hint = mapping_hint({other: "HEADER"})
        raise InputError(
            f"{place}: there is a column for {halves[0]}, but none for {other}; {hint}"
        )
    return {role: index for role, index in found.items() if role not in halves}


def _folded(header: str) -> str:
    return " ".join(header.casefold().split())
