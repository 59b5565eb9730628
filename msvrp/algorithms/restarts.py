"""How many idle iterations a pool gets before it is built anew. See docs/algorithms.md."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol

import numpy as np

Guidance = Literal["cumulative", "running", "latest"]

# Nearly empty vehicles give a weight near or below 0, and then a restart at every iteration.
_LEAST_WEIGHT = 0.05


class Utilisation(NamedTuple):
    """The paper's features S19 and S20 of one solution."""

    mean: float
    deviation: float


def utilisation(loads: Sequence[float], capacity: float) -> Utilisation:
    shares = np.asarray(loads, dtype=np.float64) / capacity
    return Utilisation(float(shares.mean()), float(shares.std()))


class RestartRule(Protocol):
    def threshold(self, pool: Sequence[Utilisation]) -> int:
        """Called once for each fresh pool, with its members, the best first."""


class FixedThreshold:
    def __init__(self, idle_iterations: int) -> None:
        self.idle_iterations = idle_iterations

    def threshold(self, pool: Sequence[Utilisation]) -> int:
        return self.idle_iterations


class GuidedThreshold:
    """C = ⌈M · W⌉, where the weight W follows S19 and S20 in one of three ways."""

    def __init__(self, constant: float, guidance: Guidance) -> None:
        self.constant = constant
        self.guidance = guidance
        self.weight: float | None = None

    def threshold(self, pool: Sequence[Utilisation]) -> int:
        alpha = sum(member.mean for member in pool)
        beta = sum(member.deviation for member in pool)
        if self.guidance == "latest":
            self.weight = pool[0].mean - pool[0].deviation
        elif self.guidance == "running" and self.weight is not None:
            self.weight = (self.weight + alpha + beta) / 2
        else:
            self.weight = (self.weight or 0) + 1.5 * (alpha - beta)
        return math.ceil(self.constant * max(self.weight, _LEAST_WEIGHT))
