"""Flags that several commands share. Values stay text: the settings check them."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

from msvrp.algorithms import ALGORITHMS

F = TypeVar("F", bound=Callable[..., Any])


def _together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


instance_options = _together(
    click.option("--rounding", metavar="round|none", help="Whether distances are made whole."),
    click.option("--capacity", metavar="Q", help="What one vehicle carries."),
    click.option("--max-vehicles", metavar="K", help="The most routes allowed."),
    click.option("--max-duration", metavar="D", help="Limit on a route's distance plus service."),
    click.option("--vehicle-cost", metavar="C", help="Added to the cost for each route."),
    click.option(
        "--open-routes/--closed-routes", default=None, help="Whether routes end at the last stop."
    ),
)

scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="A Dask scheduler to send the work to."
)

search_options = _together(
    click.option("--algorithm", metavar="A", help=f"One of {', '.join(ALGORITHMS)}."),
    click.option("--time-limit", metavar="S", help="Seconds, start-up and reading included."),
    click.option("--iterations", metavar="N", help="Stop after this many iterations."),
    click.option("--idle-iterations", metavar="N", help="Stop after this many without a new best."),
    click.option("--target-cost", metavar="C", help="Stop at this cost or below."),
    click.option("--seed", metavar="K", help="Seed of the random numbers; 0 by default."),
    click.option("--workers", metavar="W", help="Threads; by default, one for each usable core."),
    scheduler_option,
    click.option("--initial", metavar="FILE", help="A .sol or result .json to start from."),
    click.option(
        "--output", "-o", metavar="FILE", multiple=True, help="A .sol, .json, .png or .svg file."
    ),
    click.option(
        "--overwrite", is_flag=True, default=None, help="Let an output replace an input solution."
    ),
)


def given(flags: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in flags.items() if value not in (None, ())}
