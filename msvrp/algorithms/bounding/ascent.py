"""Raises the bound, by turns at solving the program and at adding to it."""

import math
from collections.abc import Iterator
from itertools import count

from msvrp.algorithms.bounding.generation import FIRST_TIGHTENING, TURNS_PER_TIGHTENING, Generation
from msvrp.algorithms.bounding.masters import Proximal
from msvrp.algorithms.bounding.pacing import Pacing
from msvrp.algorithms.bounding.pricing import EXACT
from msvrp.algorithms.bounding.simplex import Simplex

_FEWEST_STOPS_TO_APPROACH = 25
_SMOOTHING = 0.8
# The share by which an exact pricing lowers the duals if it is blind to the load. A route may then
# take a barely gainful cycle hundreds of times, and each vehicle counts as gaining that much.
_FIRST_SHADE, _MOST_SHADE = 0.2, 0.3


def rising_bounds(generation: Generation) -> Iterator[float]:
    """They end when the time does, or when no better one can come."""
    return filter(math.isfinite, map(generation.program.rounded_up, _bounds(generation)))


def _bounds(generation: Generation) -> Iterator[float]:
    if generation.program.stops >= _FEWEST_STOPS_TO_APPROACH:
        yield from _approach(generation)
    if generation.is_small and not generation.is_over():
        yield from _finish(generation)


def _approach(generation: Generation) -> Iterator[float]:
    """With inexact duals that move little, and mostly with quick pricing."""
    program, cost, is_small = generation.program, generation.cost, generation.is_small
    generation.master = master = Proximal(generation.master)
    pacing = Pacing(
        program.stops,
        generation.seconds_left,
        is_small=is_small,
        has_windows=generation.has_windows,
    )
    shade = _FIRST_SHADE if generation.pricer.ignores_load else 0.0
    for turn in count(1):
        effort, is_due = pacing.next_effort(), turn % TURNS_PER_TIGHTENING == 0
        master.move(pacing.step * generation.typical_cost, is_thorough=is_due or effort == EXACT)
        duals = master.duals * (1 - shade) if effort == EXACT else master.duals
        if (priced := generation.price(duals, effort)) is None:
            return
        shortfall = -priced.shortfall / cost
        pacing.note(priced.labels, shortfall)
        generation.add(priced.trips)
        if effort == EXACT:
            shade = _next_shade(shade, shortfall)
            yield generation.best
        if turn < FIRST_TIGHTENING or pacing.is_settling:
            continue
        worth = program.worth(master.duals)
        lost = worth - program.worth(duals) - priced.shortfall if effort == EXACT else math.inf
        if lost < max((cost - worth) / 4, 1e-4 * cost):
            if not generation.tighten(is_near=is_small) and is_small:
                return
        elif is_due:
            generation.tighten(is_near=False)


def _next_shade(shade: float, shortfall: float) -> float:
    """The bound loses both the shade and the shortfall, so the two are kept about equal."""
    return min(1.3 * shade, _MOST_SHADE) if shortfall > shade else 0.6 * shade


def _finish(generation: Generation) -> Iterator[float]:
    """With exact duals, which are smoothed toward the best ones so far (Wentges 1997)."""
    generation.master = master = Simplex(generation.master, generation.typical_cost)
    smoothing = 0.0
    while master.solve(generation.seconds_left()):
        duals = master.duals
        if smoothing and len(generation.best_duals) == len(duals):
            duals = smoothing * generation.best_duals + (1 - smoothing) * duals
        if (priced := generation.price(generation.program.with_right_signs(duals), EXACT)) is None:
            return
        yield generation.best
        if generation.add(priced.trips):
            smoothing = _SMOOTHING
        elif smoothing:
            smoothing = 0
        elif not generation.tighten(is_near=True):
            return
