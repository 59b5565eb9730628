"""The algorithms by name. A new one is a file beside this and an entry in ALGORITHMS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from msvrp.algorithms.annealed import strategy as annealed_ms
from msvrp.algorithms.hgs import genetic as hgs
from msvrp.algorithms.paper import mns_ts, ms
from msvrp.domain.instance import Instance
from msvrp.errors import FieldError, quoted, suggestion
from msvrp.search.run import Run
from msvrp.settings import Settings, field_named, parse


@dataclass(frozen=True)
class Algorithm:
    name: str
    parameter_group: type[Settings]
    search: Callable[[Run, Any], None]
    unhonoured: tuple[str, ...] = ()
    parallel: bool = False

    def parse_parameters(self, values: Mapping[str, object]) -> Settings:
        for key in values:
            users = [
                other.name
                for other in ALGORITHMS.values()
                if field_named(key, other.parameter_group)
            ]
            if users and self.name not in users:
                raise FieldError(
                    f"{self.name} does not use the parameter {key}; "
                    f"remove it, or choose the algorithm {' or '.join(users)}",
                    key,
                )
        return parse(self.parameter_group, values, "parameter")


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "annealed-ms", annealed_ms.AnnealedMsParameters, annealed_ms.annealed_ms, parallel=True
        ),
        Algorithm("guided-ms", ms.GuidedMsParameters, ms.guided_ms, ("max_duration",)),
        Algorithm("ms", ms.MsParameters, ms.ms, ("max_duration",)),
        Algorithm("mns-ts", mns_ts.MnsTsParameters, mns_ts.mns_ts, ("max_duration",)),
        Algorithm("hgs", hgs.HgsParameters, hgs.hgs, ("max_duration",)),
        Algorithm("guided-hgs", hgs.HgsParameters, hgs.guided_hgs, ("max_duration",)),
    )
}
DEFAULT_ALGORITHM = "annealed-ms"
PAPER_PARAMETERS = ("N_cw", "E_min", "E_max", "eta_pr", "M")

_VRPLIB_KEYS = {"max_duration": "DISTANCE", "max_vehicles": "VEHICLES"}


def paper_parameter(key: object) -> str | None:
    """Which of the paper's five parameters a key stands for, if any."""
    name = field_named(key, ms.GuidedMsParameters)
    return name if name in PAPER_PARAMETERS else None


def choose_algorithm(name: str | None, parameters: Mapping[str, object]) -> Algorithm:
    """Without a name, any of the paper's five parameters asks for the paper's algorithm."""
    if name is None:
        name = "guided-ms" if any(map(paper_parameter, parameters)) else DEFAULT_ALGORITHM
    if not isinstance(name, str) or name.lower() not in ALGORITHMS:
        hint = suggestion(str(name), ALGORITHMS)
        raise FieldError(f"unknown algorithm {quoted(name)}; {hint}", "algorithm")
    return ALGORITHMS[name.lower()]


def refuse_constraints(instance: Instance, method: str, unhonoured: tuple[str, ...]) -> None:
    for constraint in unhonoured:
        if getattr(instance, constraint) is not None:
            able = [
                name for name, other in ALGORITHMS.items() if constraint not in other.unhonoured
            ]
            raise FieldError(
                f"{method} cannot honour {constraint} (VRPLIB's {_VRPLIB_KEYS[constraint]})"
                + (f"; use {' or '.join(able)}" if able else ""),
                constraint,
            )
