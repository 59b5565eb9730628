"""All that commands print. A user's text cannot steer the terminal, nor a lost one end a search."""

import os
import sys
from contextlib import suppress

import click

from msvrp.errors import InputError, printable
from msvrp.io.text import os_reason


def say(text: str, *, err: bool = False) -> None:
    """Whole lines. Text from a user must have passed `printable`, or it could add some."""
    try:
        click.echo("\n".join(map(printable, text.removesuffix("\n").split("\n"))), err=err)
    except OSError as error:
        give_up_stream(err=err)
        if not err:
            raise InputError(f"stdout: cannot be written: {os_reason(error)}") from None


def give_up_stream(*, err: bool) -> None:
    """Or Python would fail on its buffer once more at exit, and change the status."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())
