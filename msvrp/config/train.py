"""The settings of training."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from msvrp.errors import FieldError
from msvrp.io.read_options import RoundingChoice
from msvrp.io.yaml_file import expand_variables, read_yaml
from msvrp.settings import Count, PositiveCount, Settings, Text, WorkerCount, described, parse


class TrainKeys(Settings, frozen=True, kw_only=True):
    instances: Text
    credit: Text = "No credit was given."
    sample: PositiveCount | None = None
    rounding: RoundingChoice | None = None
    iterations: PositiveCount = 350
    seed: Count = 0
    folds: Annotated[int, described("a whole number from 2 to 20", ge=2, le=20)] = 5
    trees: Annotated[int, described("a whole number from 1 to 10,000", ge=1, le=10_000)] = 1000
    jobs: WorkerCount = 1
    output: Text


@dataclass(frozen=True)
class TrainConfig:
    keys: TrainKeys
    source: Path
    output: Path


def load_train_config(path: Path, flags: Mapping[str, Any]) -> TrainConfig:
    file = read_yaml(path)
    try:
        keys = parse(TrainKeys, file.overridden(flags))
        source = file.resolve(expand_variables(keys.instances, "instances"))
    except FieldError as error:
        raise error if error.field in flags else file.located(error) from None
    output = Path(keys.output) if "output" in flags else file.resolve(keys.output)
    return TrainConfig(keys, source, output)
