"""The arguments of `read`, as configs and flags give them."""

from typing import Annotated, Any, Literal

from msvrp.domain.distances import Rounding
from msvrp.settings import Amount, PositiveAmount, PositiveCount, Settings, Switch, Text, described

DecimalMark = Literal["point", "comma"]
TimeUnit = Literal["s", "min", "h"]
RoundingChoice = Annotated[Rounding, described("round, none or dimacs")]


class InstanceOptions(Settings, frozen=True, kw_only=True):
    """Those that replace a value of the instance, whatever kind of file it is in."""

    rounding: RoundingChoice | None = None
    capacity: PositiveAmount | None = None
    max_vehicles: PositiveCount | None = None
    max_duration: PositiveAmount | None = None
    vehicle_cost: Amount | None = None
    open_routes: Switch | None = None
    speed: PositiveAmount | None = None
    allow_unserved: Switch | None = None


class ReadOptions(InstanceOptions, frozen=True, kw_only=True):
    depot: Annotated[Text | list[float], described("an id, or two coordinates")] | None = None
    columns: (
        Annotated[dict[str, Text], described("roles with headers, such as {demand: Weight}")] | None
    ) = None
    distances: Text | None = None
    durations: Text | None = None
    sheet: Text | None = None
    decimal: Annotated[DecimalMark, described("point or comma")] | None = None
    encoding: Text | None = None
    vehicles: (
        Annotated[Text | list[dict[str, Any]], described("a file, a sheet or a list of vehicles")]
        | None
    ) = None
    group_by: Text | None = None
    ignore: Annotated[Text | list[Text], described("a role, or a list of roles")] | None = None
    time_unit: Annotated[TimeUnit, described("s, min or h")] | None = None
