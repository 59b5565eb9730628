"""`inspect`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from msvrp.cli.options import given, instance_options, json_option
from msvrp.cli.progress import Notices
from msvrp.cli.terminal import say
from msvrp.io.instance_file import read_with
from msvrp.io.read_options import ReadOptions
from msvrp.settings import parse


@click.command()
@click.argument("path", metavar="FILE", type=Path)
@instance_options
@json_option
def inspect(path: Path, as_json: bool, **flags: Any) -> None:
    """Say how a file is read, without solving it. What is printed is a config for `run`."""
    # Imported here, so that the other commands start sooner.
    import yaml

    with Notices() as notices:
        options, reading = parse(ReadOptions, given(flags)), notices.reading
        read_with(path, options, reading)
        notices.show(with_reading=False)
    reading.config = {"instance": str(path), **options.given(), **reading.config}
    if as_json:
        say(json.dumps(asdict(reading)))
    else:
        config = yaml.safe_dump(reading.config, sort_keys=False, allow_unicode=True)
        say("".join(f"# {line}\n" for line in reading.lines()) + config)
