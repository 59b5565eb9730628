"""Trips for the engine to start from. They come from a rough solution, which proves nothing."""

import numpy as np

from msvrp.algorithms.bounding.generation import FIRST_TIGHTENING, TURNS_PER_TIGHTENING, Generation
from msvrp.algorithms.bounding.masters import Proximal
from msvrp.algorithms.bounding.pricing import Effort
from msvrp.algorithms.bounding.tightening import chosen_trips, drop_impossible_trips
from msvrp.algorithms.bounding.trips import Trip, disjoint

# Cuts, diving and more turns make the start no better.
_TURNS, _TURNS_PER_WIDE, _LEAST_VALUE = 80, 4, 0.05
_STEPS = np.linspace(0.8, 0.1, _TURNS).tolist()
_ROUGH, _WIDE = Effort(1, 0.2), Effort(2, 0.2, has_all_arcs=True)


def rounded_trips(generation: Generation) -> list[Trip]:
    """No two share a stop. There are none if the time ends first."""
    generation.master = master = Proximal(generation.master)
    for turn, step in enumerate(_STEPS, 1):
        master.move(step * generation.typical_cost, is_thorough=False)
        effort = _WIDE if turn % _TURNS_PER_WIDE == 0 else _ROUGH
        if (priced := generation.price(master.duals, effort)) is None:
            return []
        generation.add(priced.trips)
        if turn >= FIRST_TIGHTENING and turn % TURNS_PER_TIGHTENING == 0:
            drop_impossible_trips(master, generation.pricer)
    master.move(_STEPS[-1] * generation.typical_cost, is_thorough=True)
    return disjoint(chosen_trips(master, _LEAST_VALUE)[0])
