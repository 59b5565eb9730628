"""`check`."""

from pathlib import Path
from typing import Any

import click
import msgspec

from msvrp import feasibility
from msvrp.cli.options import given, instance_options
from msvrp.cli.progress import Notices
from msvrp.cli.status import DONE, INFEASIBLE
from msvrp.errors import InputError, plain
from msvrp.instance import distance_rule
from msvrp.io.solution_file import read_solution, rounding_hint
from msvrp.io.vrplib import ReadOptions, read
from msvrp.settings import parse


@click.command()
@click.argument("instance_path", metavar="INSTANCE", type=Path)
@click.argument("solution_path", metavar="SOLUTION", type=Path)
@instance_options
def check(instance_path: Path, solution_path: Path, **flags: Any) -> int:
    """Check a .sol or result .json: its routes, and the cost that it states."""
    with Notices() as notices:
        instance = read(instance_path, **msgspec.structs.asdict(parse(ReadOptions, given(flags))))
        stored = read_solution(solution_path)
        if instance.num_customers and not stored.routes:
            raise InputError(f"{solution_path}: the file has a cost but no routes to check")
        notices.show()
    verdict = feasibility.check(instance, stored.routes)
    cost = f"cost {verdict.cost:.12g} (distances {distance_rule(instance)})"
    if not verdict.feasible:
        click.echo("\n".join(f"infeasible: {violation}" for violation in verdict.violations))
        return INFEASIBLE
    if stored.cost is not None and not feasibility.costs_agree(stored.cost, verdict.cost):
        hint = rounding_hint(instance, stored.cost)
        click.echo(f"wrong cost: the file states {plain(stored.cost)}, but the routes {cost}{hint}")
        return INFEASIBLE
    click.echo(f"feasible: {sum(map(bool, stored.routes))} routes, {cost}")
    return DONE
