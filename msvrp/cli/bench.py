"""`bench`."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from msvrp.cli.options import given, scheduler_option
from msvrp.cli.progress import Notices
from msvrp.cli.signals import handling_stop_signals
from msvrp.cli.status import DONE, INFEASIBLE, SIGNALLED


class _Stopped(KeyboardInterrupt):
    pass


@click.command()
@click.argument("config", type=Path)
@click.option("--jobs", metavar="J", help="Runs at a time, one core each.")
@click.option("--output", "-o", metavar="FOLDER", help="Where runs.csv and gaps.png go.")
@scheduler_option
def bench(config: Path, **flags: Any) -> int:
    """Compare algorithms on many instances. The same command resumes a stopped batch."""
    # Imported here, so that the other commands start sooner.
    from msvrp.config.bench import load_batch
    from msvrp.experiments.runs_file import RunsFile
    from msvrp.experiments.summary import instance_gaps, summary_table
    from msvrp.io.files import write_atomically
    from msvrp.report.plot import gap_plot

    with Notices() as notices:
        batch = load_batch(config, given(flags))
        runs = RunsFile(batch.output / "runs.csv")
        done, total = len(batch.recorded(runs)), len(batch.trials())
        notices.show()
    where = f"on {batch.scheduler}" if batch.scheduler else f"{batch.jobs} at a time"
    click.echo(f"{total - done} of {total} runs to do, {where}", err=True)
    try:
        with handling_stop_signals(_stop), closing(batch.run(runs)) as finished:
            for number, row in enumerate(finished, done + 1):
                click.echo(f"[{number}/{total}] {_describe(row)}", err=True)
    except _Stopped as stop:
        click.echo(f"interrupted; the finished runs are in {runs.path}", err=True)
        return SIGNALLED + int(stop.args[0])

    rows, labels = batch.recorded(runs), [entrant.label for entrant in batch.entrants]
    click.echo(summary_table(rows, labels))
    if any(row["gap"] for row in rows):
        gaps = {label: instance_gaps(rows, label) for label in labels}
        write_atomically(batch.output / "gaps.png", gap_plot(gaps))
    return DONE if any(row["status"] == "ok" for row in rows) else INFEASIBLE


def _stop(number: int) -> None:
    raise _Stopped(number)


def _describe(row: dict[str, str]) -> str:
    run = f"{row['instance']} {row['algorithm']} seed {row['seed']}"
    if row["status"] != "ok":
        return f"{run}: failed: {row['error']}"
    gap = f", gap {float(row['gap']):.3f}%" if row["gap"] else ""
    return f"{run}: cost {row['cost']}{gap}, {row['seconds']} s"
