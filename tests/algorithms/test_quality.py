"""Costs that a working engine meets on an iteration budget, and misses without one of its parts.

Each floor lies between the sums that several seeds gave with the whole engine and without the part.
"""

from typing import NamedTuple

import pytest

import msvrp
from msvrp.algorithms.annealed import cooling, tuning
from msvrp.experiments.generator import Recipe, generate


class Floor(NamedTuple):
    customers: int
    route_size: int
    demands: str
    instances: int
    iterations: int
    cost: int


FLOORS = {
    "short routes, for a pool": Floor(80, 7, "50-100", 6, 200_000, 99_690),
    "short routes": Floor(400, 4, "1-100", 3, 80_000, 317_700),
    "middling routes": Floor(400, 15, "1-100", 3, 80_000, 105_100),
    "long routes": Floor(500, 60, "1-100", 3, 120_000, 61_000),
}


def total_cost(floor):
    shape = {key: getattr(floor, key) for key in ("customers", "route_size", "demands")}
    instances = (generate(Recipe(**shape, seed=seed)) for seed in range(floor.instances))
    return sum(msvrp.solve(instance, iterations=floor.iterations).cost for instance in instances)


def without_reconnection(monkeypatch):
    def annealer_for(*arguments, whole=cooling.annealer_for):
        annealer = whole(*arguments)
        annealer.reconnections = 0
        return annealer

    monkeypatch.setattr(cooling, "annealer_for", annealer_for)


def without_the_pool(monkeypatch):
    monkeypatch.setattr(tuning, "FOR_ONE_POOL", 1e18)


def without_heat(monkeypatch):
    def batch(cooler, best, iterations, _, *steering, whole=cooling.Cooler._batch):
        whole(cooler, best, iterations, 0, *steering)

    monkeypatch.setattr(cooling.Cooler, "_batch", batch)


@pytest.mark.parametrize("name", FLOORS)
def test_the_engine_meets_the_floor(name):
    assert total_cost(FLOORS[name]) <= FLOORS[name].cost


@pytest.mark.parametrize(
    ("name", "cripple"),
    [
        ("short routes, for a pool", without_the_pool),
        ("short routes", without_heat),
        ("middling routes", without_heat),
        ("long routes", without_heat),
        ("long routes", without_reconnection),
    ],
)
def test_a_crippled_engine_misses_it(name, cripple, monkeypatch):
    cripple(monkeypatch)
    assert total_cost(FLOORS[name]) > FLOORS[name].cost
