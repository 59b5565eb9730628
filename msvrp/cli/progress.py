"""What stderr shows during a command: notices, and the search's progress."""

import logging
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

import click

from msvrp.search.run import Run, Watcher

_LIVE_SECONDS = 0.2
_FIRST_LINE_SECONDS = 1.0
_LONGEST_SILENCE_SECONDS = 30.0


class Notices(logging.Handler):
    """The library's warnings, held back until the input is known to be good."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.held: list[str] | None = []

    def __enter__(self) -> "Notices":
        logging.getLogger("msvrp").addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("msvrp").removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        line = f"notice: {record.getMessage()}"
        if self.held is None:
            click.echo(line, err=True)
        else:
            self.held.append(line)

    def show(self) -> None:
        for line in self.held or []:
            click.echo(line, err=True)
        self.held = None


@contextmanager
def showing_progress(watcher: Watcher) -> Iterator[None]:
    """Reports from its own thread: a bar on a terminal, else lines that grow rarer."""
    done = threading.Event()

    def report(show: Callable[[Run], None], pause: float, longest_pause: float) -> None:
        while not done.wait(pause):
            if watcher.run is not None:
                show(watcher.run)
            pause = min(1.5 * pause, longest_pause)

    with ExitStack() as stack:
        if sys.stderr.isatty():
            arguments = (_live_bar(stack), _LIVE_SECONDS, _LIVE_SECONDS)
        else:
            arguments = (_plain_line, _FIRST_LINE_SECONDS, _LONGEST_SILENCE_SECONDS)
        thread = threading.Thread(target=report, args=arguments, daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(done.set)
        yield


def counting(steps: Iterable[object], done: int, total: int, noun: str) -> None:
    """Takes all the steps, with a line now and then."""
    started, pause = time.monotonic(), _FIRST_LINE_SECONDS
    shown = started
    for count, _ in enumerate(steps, 1):
        now = time.monotonic()
        if now - shown >= pause or done + count == total:
            left = (now - started) / count * (total - done - count)
            click.echo(f"{done + count:,} of {total:,} {noun}; {left / 60:.1f} min left", err=True)
            shown, pause = now, min(1.5 * pause, _LONGEST_SILENCE_SECONDS)


def _describe(run: Run) -> str:
    best = f"best {run.history[-1].cost:.10g}" if run.history else "no feasible routes yet"
    return f"{run.seconds:6.1f} s  iteration {run.iterations:,}  {best}"


def _plain_line(run: Run) -> None:
    click.echo(_describe(run), err=True)


def _live_bar(stack: ExitStack) -> Callable[[Run], None]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress

    bar = Progress(
        BarColumn(bar_width=20),
        "{task.description}",
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    )
    task = stack.enter_context(bar).add_task("setting up", total=1)
    return lambda run: bar.update(
        task, completed=run.share_spent, description=_describe(run), refresh=True
    )
