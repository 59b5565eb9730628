"""The command line. Results go to stdout, progress and errors to stderr."""

import io
import sys
import time
from collections.abc import Sequence
from typing import NoReturn

import click

from msvrp.cli.bench import bench
from msvrp.cli.check import check
from msvrp.cli.explain import explain
from msvrp.cli.generate import generate
from msvrp.cli.inspect import inspect
from msvrp.cli.schema import schema
from msvrp.cli.solve import run, solve
from msvrp.cli.status import BAD_INPUT, INFEASIBLE, INTERRUPTED
from msvrp.cli.terminal import give_up_stream, say
from msvrp.cli.train import train
from msvrp.errors import InfeasibleError, InputError
from msvrp.io.text import os_reason
from msvrp.version import __version__


@click.group(commands=[run, solve, inspect, check, explain, bench, train, generate, schema])
@click.version_option(__version__, prog_name="msvrp")
def commands() -> None:
    """Solve vehicle routing problems."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # As a program, the time limit covers Python's start too, which has been all computing.
    started = time.perf_counter() - (time.thread_time() if arguments is None else 0)
    try:
        status = commands.main(
            arguments,
            "msvrp",
            standalone_mode=False,
            obj=started,
            help_option_names=["-h", "--help"],
        )
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = BAD_INPUT
    except click.ClickException as error:
        status = _fail(BAD_INPUT, f"error: {error.format_message()}")
    except InputError as error:
        status = _fail(BAD_INPUT, f"error: {error}")
    except MemoryError:
        status = _fail(BAD_INPUT, "error: the input does not fit in this machine's memory")
    except OSError as error:
        give_up_stream(err=False)
        status = _fail(BAD_INPUT, f"error: {error.filename or 'stdout'}: {os_reason(error)}")
    except InfeasibleError as error:
        status = _fail(INFEASIBLE, f"infeasible: {error}")
    except click.Abort:
        status = _fail(INTERRUPTED, "interrupted")
    sys.exit(status or 0)


def _fail(status: int, message: str) -> int:
    say(" ".join(message.splitlines()), err=True)
    return status
