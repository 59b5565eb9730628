"""What stdout says before and after a search."""

from pathlib import Path

from msvrp.domain.check import Walk
from msvrp.domain.instance import Instance, distance_rule
from msvrp.domain.result import Result, gap_percent
from msvrp.domain.schedule import has_times
from msvrp.errors import plain, printable
from msvrp.solver import Plan


def heading(plan: Plan, instance: Instance) -> str:
    workers = plan.settings.workers
    return (
        f"{plan.algorithm.name} on {printable(instance.name)}: "
        f"{instance.num_customers:,} customers, depot {printable(instance.ids[instance.depot])}, "
        f"capacity {plain(instance.capacity)}, distances {distance_rule(instance)}"
        + (f", {workers} workers" if workers > 1 else "")
    )


def outcome(result: Result, reference: float | None, written: list[Path]) -> str:
    rows = [("cost", f"{result.cost:.12g}"), ("routes", str(len(result.routes)))]
    if has_times(result.instance) and result.routes:
        total = Walk(result.instance, result.routes).durations().sum()
        unit = (result.reading or {}).get("units", {}).get("times", "")
        rows.append(("time", f"{total:.6g} {unit}".strip()))
    if reference:
        gap = gap_percent(result.cost, reference)
        rows.append(("gap", f"{gap:.3f}% to {plain(reference)}, from the .sol beside the instance"))
    search = (
        f"{result.iterations:,} iterations in {result.seconds:.2f} s, {result.restarts} restarts, "
        f"{result.relinking_successes:,} relinking successes; stopped by {result.stopped_by}"
    )
    rows += [("search", search), *(("wrote", printable(path)) for path in written)]
    return "\n".join(f"{label:<7}{text}" for label, text in rows)


def routes_by_id(result: Result) -> str:
    """For a table, whose owner would take a .sol's row numbers for ids."""
    routes = (
        ", ".join(printable(result.instance.ids[row]) for row in route) for route in result.routes
    )
    return "".join(f"route {number}: {stops}\n" for number, stops in enumerate(routes, 1))
