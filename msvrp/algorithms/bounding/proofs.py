"""Chooses the ways to bound an instance that its size and the time allow."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from msvrp.algorithms.bounding.ascent import rising_bounds
from msvrp.algorithms.bounding.generation import Generation
from msvrp.algorithms.bounding.quick import QuickBound, quick_bound
from msvrp.algorithms.bounding.relaxation import Relaxation

_MOST_STOPS_FOR_ROUTES = 2_000
_SHARE_WITHOUT_WINDOWS = 0.4
# To set the graphs up, which cannot be stopped.
_SECONDS_PER_ARC = 3e-7
# Far above the error of a sum of costs, and far below what counts as optimal.
_SAFETY = 1e-10


class Proof(NamedTuple):
    value: float
    method: str
    relaxed: tuple[str, ...]


def proofs(relaxation: Relaxation, seconds_left: Callable[[], float]) -> Iterator[Proof]:
    """Each holds, but a later one need not be higher."""
    if not (stops := len(relaxation.stops)):
        yield Proof(0, "shares", ())
        return
    if (quick := quick_bound(relaxation, lambda: seconds_left() <= 0)) is None:
        return
    if math.isfinite(quick.value):
        yield Proof(_safe(quick.value), "shares", relaxation.loosened(by_shares=True))
    set_up = _set_up_seconds(relaxation)
    if stops > _MOST_STOPS_FOR_ROUTES or relaxation.is_divisible.any() or seconds_left() < set_up:
        return
    yield from _by_routes(relaxation, quick, seconds_left)


def _by_routes(
    relaxation: Relaxation, quick: QuickBound, seconds_left: Callable[[], float]
) -> Iterator[Proof]:
    """With windows. If that has not closed half of the gap in time, the rest goes without them."""
    best, spare = quick.value, _SHARE_WITHOUT_WINDOWS * seconds_left()
    fair = (quick.value + relaxation.known.cost) / 2 if relaxation.known else -math.inf

    def has_stalled() -> bool:
        return generation.may_stall and best < fair and seconds_left() < spare

    generation = Generation(
        relaxation, quick.prices, lambda: 0 if has_stalled() else seconds_left()
    )
    relaxed = relaxation.loosened(by_shares=False, ignores_load=generation.pricer.ignores_load)
    for value in rising_bounds(generation):
        best = max(best, value)
        yield Proof(_safe(value), "routes", relaxed)
    if has_stalled() and seconds_left() > _set_up_seconds(relaxation):
        yield from _without_windows(relaxation, quick, seconds_left)


def _without_windows(
    relaxation: Relaxation, quick: QuickBound, seconds_left: Callable[[], float]
) -> Iterator[Proof]:
    generation = Generation(relaxation, quick.prices, seconds_left, ignores_time=True)
    relaxed = relaxation.loosened(by_shares=False, ignores_time=True)
    return (Proof(_safe(value), "routes", relaxed) for value in rising_bounds(generation))


def _set_up_seconds(relaxation: Relaxation) -> float:
    return _SECONDS_PER_ARC * relaxation.size**2 * len(relaxation.families)


def _safe(value: float) -> float:
    return float(value if value % 1 == 0 else value - _SAFETY * abs(value))
