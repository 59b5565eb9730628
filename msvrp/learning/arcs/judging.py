"""The arcs of a solution that look wrong."""

from typing import NamedTuple

import numpy as np

from msvrp.domain.instance import Instance
from msvrp.domain.routes import Routes
from msvrp.learning.arcs.surroundings import Surroundings, arcs_of
from msvrp.learning.model import Model

# An arc looks wrong if optimal solutions hold fewer than this share of the arcs like it.
DOUBTFUL_BELOW = 0.02


class DoubtfulArc(NamedTuple):
    """Two rows that follow each other, and the share of such arcs that optimal solutions hold."""

    start: int
    end: int
    probability: float


def doubtful_arcs(instance: Instance, routes: Routes, model: Model) -> tuple[DoubtfulArc, ...]:
    """The least likely first."""
    arcs = arcs_of(routes)
    chances = model.probabilities(Surroundings(instance).features(arcs))
    order = np.argsort(chances, kind="stable")[: np.count_nonzero(chances < DOUBTFUL_BELOW)]
    return tuple(map(DoubtfulArc, *arcs[order].T.tolist(), chances[order].tolist()))
