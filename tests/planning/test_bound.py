"""A bound is never above the optimum, whenever it stops."""

import json
import math
import pickle
import tarfile
from dataclasses import replace
from itertools import chain, count, repeat

import numpy as np
import pytest

import msvrp
from msvrp import Bound, Instance, Plan, Route, Vehicle, rules
from msvrp.algorithms.bounding import ascent, generation, pricing
from msvrp.algorithms.bounding.proofs import proofs
from msvrp.algorithms.bounding.quick import quick_bound
from msvrp.algorithms.bounding.relaxation import Relaxation
from msvrp.planning.prover import known_from
from tests.fleets import best_merit, tiny_fleet
from tests.hours import drive_as_checked, tiny_hours
from tests.support import random_instance, some_seeds
from tests.weeks import best_weekly_merit, tiny_week

AMPLE = "2m"


class After:
    """Stops when it has been asked so often."""

    def __init__(self, questions):
        self.left = count(questions, -1)

    def is_set(self):
        return next(self.left) <= 0


def best_plan(instance, iterations=1500):
    try:
        return msvrp.solve(instance, iterations=iterations)
    except msvrp.InfeasibleError:
        return None


def clustered(seed, stops, **arguments):
    """Few vehicles and crowded stops, so that cycles and fractions pay."""
    rng = np.random.default_rng(seed)
    coords = rng.integers(0, 100, (4, 2))[rng.integers(0, 4, stops + 1)]
    coords += rng.integers(0, 25, coords.shape)
    demands = [0, *rng.integers(1, 10, stops)]
    return Instance(demands, coords=coords, rounding="round", **{"capacity": 31} | arguments)


@pytest.mark.parametrize("first", range(0, 3000, 100))
@pytest.mark.slow
def test_thousands_of_tiny_problems_have_no_plan_below_their_bound(first):
    """The search stands in for brute force here, which tests/core holds it against."""
    useful = 0
    for seed in range(first, first + 100):
        instance = (tiny_fleet, tiny_fleet, tiny_week, tiny_hours)[seed % 4](seed)
        if result := best_plan(instance, iterations=400):
            bound = msvrp.lower_bound(instance, AMPLE, plan=result.plan)
            assert bound.value <= result.cost, seed
            useful += bound.is_useful
    assert useful > 40


@pytest.mark.parametrize("seed", some_seeds(150, fast=20))
def test_it_is_not_above_the_optimum_of_brute_force(seed):
    """From a poor plan or none, which must not matter."""
    instance, brute_force = [
        (tiny_fleet, best_merit),
        (tiny_week, best_weekly_merit),
        (tiny_hours, lambda instance: best_merit(instance, drive_as_checked)),
    ][seed % 3]
    instance = instance(seed)
    if (optimum := brute_force(instance)[2]) < math.inf:
        first = best_plan(instance, iterations=0)
        bound = msvrp.lower_bound(instance, AMPLE, plan=first and first.plan)
        assert bound.value <= optimum + 1e-6
        assert not bound.is_optimal or bound.cost == pytest.approx(optimum)


def covered(seed, stops):
    """With only the rules that the bound keeps whole, and drawn so that each of them bites."""
    rng = np.random.default_rng(seed)
    size, opens = stops + 2, rng.integers(0, 120, stops)
    vehicles = [
        Vehicle(count=2, capacity=17, start=0, fixed_cost=9, shift=(0, 260), skills={"cold"}),
        Vehicle(count=None, capacity=11, start=1, distance_cost=2, open=seed % 2 == 0),
    ]
    return Instance(
        [0, 0, *rng.integers(1, 7, stops)],
        distances=rng.integers(1, 40, (size, size)),
        vehicles=vehicles,
        service_times=[0, 0, *rng.integers(0, 9, stops)],
        time_windows=[None, None, *np.column_stack([opens, opens + 70]).tolist()],
        prizes=np.where(rng.random(size) < 0.4, rng.integers(5, 40, size), np.inf),
        skills=[None, None, {"cold"}, *[None] * (stops - 1)],
    )


def test_it_mostly_proves_small_optima_where_it_relaxes_nothing():
    proven = 0
    for seed in range(20):
        result = best_plan(covered(seed, 9))
        bound = msvrp.lower_bound(result.instance, AMPLE, plan=result.plan)
        assert (bound.relaxed, bound.method) == ((), "routes")
        assert 0.95 * result.cost <= bound.value <= result.cost
        proven += bound.is_optimal
    assert proven >= 17


@pytest.mark.parametrize("seed", some_seeds(8, fast=1))
def test_cuts_and_memory_stay_below_the_optimum_and_near_it(seed):
    instance = covered(seed, 30) if seed % 2 else clustered(seed, 28)
    optimum = best_plan(instance, iterations=300_000).cost
    bound = msvrp.lower_bound(instance, AMPLE, plan=best_plan(instance, iterations=0).plan)
    assert 0.97 * optimum <= bound.value <= optimum


@pytest.mark.parametrize("seed", some_seeds(6, fast=1))
def test_it_holds_whenever_it_is_stopped(seed):
    result = best_plan(clustered(seed, 40), iterations=30_000)
    bounds = [
        msvrp.lower_bound(result.instance, AMPLE, plan=result.plan, stop=After(questions))
        for questions in (0, 100, 300, 600)
    ]
    assert [bound.method for bound in bounds[::3]] == ["shares", "routes"]
    assert 0 < bounds[0].value < bounds[-1].value <= result.cost
    assert max(bound.value for bound in bounds) <= result.cost


@pytest.mark.parametrize("seed", some_seeds(40, fast=5))
def test_any_duals_give_a_bound(seed, monkeypatch):
    rng, price = np.random.default_rng(seed), generation.Generation.price

    def with_noise(self, duals, effort):
        noisy = duals * rng.uniform(0.9, 1.3, len(duals)) + rng.normal(0, 0.2, len(duals))
        price(self, self.program.with_right_signs(noisy), effort)
        assert self.best <= result.cost + 1e-6
        self.best = -math.inf
        return price(self, duals, effort)

    result = best_plan(covered(seed, 12) if seed % 2 else clustered(seed, 16), iterations=5000)
    monkeypatch.setattr(generation.Generation, "price", with_noise)
    assert msvrp.lower_bound(result.instance, AMPLE, plan=result.plan).method == "routes"


@pytest.mark.parametrize("seed", some_seeds(300, fast=30))
def test_the_quick_bound_holds_by_itself(seed):
    instance = clustered(seed, 7, open_routes=seed % 4 == 1, vehicle_cost=seed % 3)
    if seed % 2 == 0:
        instance = replace(instance, capacity=8, rules=[rules.Split()])
    assert (
        0 < quick_bound(Relaxation(instance, None), bool).value <= best_plan(instance).cost + 1e-9
    )


def test_far_and_full_trips_are_priced_exactly_by_shares():
    instance = Instance([0, 5, 5], 5, [[0, 0], [30, 40], [30, 40]])
    assert quick_bound(Relaxation(instance, None), bool).value == pytest.approx(200)


@pytest.mark.slow
def test_a_large_instance_gets_the_quick_bound():
    result = best_plan(random_instance(2500, seed=1), iterations=20_000)
    bound = msvrp.lower_bound(result.instance, AMPLE, plan=result.plan)
    assert bound.method == "shares"
    assert 0.7 * result.cost < bound.value < result.cost
    stopped = msvrp.lower_bound(result.instance, AMPLE, plan=result.plan, stop=After(0))
    assert (stopped.value, stopped.is_useful, stopped.gap) == (0, False, None)
    assert str(stopped) == "no useful bound was found in the time"


def test_where_windows_stall_it_the_rest_of_the_time_goes_without_them(monkeypatch):
    monkeypatch.setattr(generation, "_MOST_STOPS_TO_FINISH", 0)
    instance = replace(clustered(2, 30), time_windows=[None, *[(10, 170)] * 30])
    result = best_plan(instance, iterations=20_000)
    relaxation = Relaxation(instance, known_from(msvrp.evaluate(instance, result.plan)))
    # Most of the time is gone as soon as the routes are begun.
    clock = chain([100] * 2, np.linspace(30, 0, 1500), repeat(0))
    quick, *_, last = proofs(relaxation, lambda: next(clock))
    assert (last.method, last.relaxed) == ("routes", ("time_windows",))
    assert quick.value < last.value <= result.cost


def with_one_long_route(monkeypatch):
    """It counts as a large instance, and its vehicle is full."""
    monkeypatch.setattr(generation, "_MOST_STOPS_TO_FINISH", 0)
    places = np.random.default_rng(3).integers(0, 100, (46, 2))
    windows = [(0, 2000), *[(1, 1900)] * 45]
    instance = Instance([0] + [1] * 45, 45, places, time_windows=windows, service_times=10)
    result = best_plan(instance, iterations=20_000)
    return Relaxation(instance, known_from(msvrp.evaluate(instance, result.plan))), result.cost


def test_long_routes_with_windows_are_bounded_without_the_load(monkeypatch):
    relaxation, cost = with_one_long_route(monkeypatch)
    clock = chain(np.linspace(100, 0, 3000), repeat(0))
    _, *by_routes = proofs(relaxation, lambda: next(clock))
    assert {proof.relaxed for proof in by_routes} == {("capacity",)}
    assert 0.95 * cost < by_routes[-1].value <= cost


def test_shaded_duals_give_a_bound_while_the_master_still_overshoots(monkeypatch):
    def first_bound():
        prices = np.full(45, 1.2 * cost / 45)
        return next(ascent.rising_bounds(generation.Generation(relaxation, prices, lambda: 100)))

    relaxation, cost = with_one_long_route(monkeypatch)
    shaded = first_bound()
    monkeypatch.setattr(ascent, "_FIRST_SHADE", 0)
    assert first_bound() + 0.1 * cost < shaded <= cost


def test_a_pricing_that_runs_out_of_labels_gets_more_of_them(monkeypatch):
    monkeypatch.setattr(pricing, "_FIRST_LABELS_WITHOUT_LOAD", 2)
    relaxation, cost = with_one_long_route(monkeypatch)
    clock = chain(np.linspace(100, 0, 3000), repeat(0))
    *_, last = proofs(relaxation, lambda: next(clock))
    assert last.method == "routes"
    assert 0.9 * cost < last.value <= cost


def test_a_sample_of_proven_optima_is_above_it(public_instances):
    with tarfile.open(public_instances / "XML100.tar.xz") as archive:
        texts = {}
        for member in archive:
            if member.name[-8:-4] == "1_07" or member.name[-8:-4] == "4_01":
                texts[member.name] = archive.extractfile(member).read()
            if len(texts) == 16:
                break
    for name in (name for name in texts if name.endswith(".vrp")):
        instance, optimum = msvrp.read(texts[name]), float(texts[f"{name[:-3]}sol"].split()[-1])
        plan = best_plan(instance, iterations=20_000).plan
        bound = msvrp.lower_bound(instance, AMPLE, plan=plan, stop=After(1500))
        assert 0.96 * optimum < bound.value <= optimum, name


def test_it_names_what_it_relaxes():
    instance = replace(
        covered(0, 6), rules=[rules.Balance("stops", 1), rules.SameRoute([3, 4])], setup_times=1
    )
    bound = msvrp.lower_bound(instance, AMPLE)
    assert bound.relaxed == ("setup_times", "balance", "same_route")
    assert str(bound).endswith("the bound relaxes setup times, balance and same route")


def test_it_says_when_it_is_of_no_use():
    vehicle = Vehicle(count=2, distance_cost=0)
    instance = Instance([0, 1, 1], coords=[[0, 0], [1, 0], [0, 1]], vehicles=[vehicle])
    bound = msvrp.lower_bound(replace(instance, rules=[rules.Balance("distance", 1)]), AMPLE)
    assert (bound.value, bound.cost, bound.is_useful, bound.gap) == (0, 2, False, None)
    assert str(bound).startswith("no useful bound is known, since it relaxes")


def test_where_stops_are_left_out_it_is_about_plans_that_serve_as_much():
    coords = [[0, 0], [1, 0], [2, 0], [9, 0], [50, 0]]
    instance = Instance([0, 1, 1, 1, 7], 2, coords, max_vehicles=1, allow_unserved=True)
    bound = msvrp.lower_bound(instance, AMPLE)
    assert (bound.value, bound.gap, bound.is_optimal) == (4, 0, False)
    assert "no plan that serves as much costs less than 4" in str(bound)
    assert msvrp.lower_bound(replace(instance, priorities=[0, 1, 1, 5, 9]), AMPLE).value == 18
    # No plan can serve the last stop.
    assert msvrp.lower_bound(replace(instance, max_vehicles=2), AMPLE).is_optimal


def test_without_a_plan_there_is_a_bound_all_the_same():
    packed = Instance([0, 2, 2, 2], 3, [[0, 0], [1, 0], [2, 0], [3, 0]], max_vehicles=2)
    windows = replace(packed, capacity=9, time_windows=[None, *[[3, 3]] * 3], service_times=1)
    bound = msvrp.lower_bound(windows, AMPLE)
    assert (bound.cost, bound.gap, bound.is_optimal) == (None, None, False)
    assert bound.value > 6


def test_it_refuses_what_it_cannot_use():
    instance = clustered(0, 3)
    with pytest.raises(msvrp.InputError, match=r"plan must be feasible, but .* is not served"):
        msvrp.lower_bound(instance, plan=Plan([Route("vehicle", [1])]))
    with pytest.raises(msvrp.InputError, match="time_limit"):
        msvrp.lower_bound(instance, -1)
    with pytest.raises(msvrp.InfeasibleError):
        msvrp.lower_bound(replace(instance, capacity=0.5))
    assert msvrp.lower_bound(Instance([0], 1, [[0, 0]])).is_optimal


def test_the_gap_is_never_rounded_down():
    bound = Bound(value=999.9999, cost=1010.0001, method="routes")
    assert str(bound) == "at most 1.01% above the best possible; no plan costs less than 999.999"
    assert not Bound(value=5_000_000, cost=5_000_001, method="routes").is_optimal


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("make", [covered, clustered])
def test_the_search_stops_at_a_proven_optimum(make, workers):
    instance = make(3, 10)
    result = msvrp.solve(instance, time_limit=AMPLE, workers=workers, bound=True)
    assert (result.stopped_by, result.bound.is_optimal) == ("optimal", True)
    assert result.cost == result.bound.cost == best_plan(instance, iterations=5000).cost
    assert pickle.loads(pickle.dumps(result)).bound == result.bound


def test_a_search_from_a_plan_stops_at_an_optimum_of_its_own():
    instance = clustered(3, 10)
    start = Plan([Route("vehicle", [stop]) for stop in range(1, 11)])
    result = msvrp.solve(instance, "ms", time_limit=AMPLE, initial=start, bound=True)
    assert (result.algorithm, result.stopped_by, result.bound.gap) == ("ms", "optimal", 0)


def test_under_locks_the_bound_is_that_of_the_whole_problem():
    instance = clustered(3, 10)
    start = Plan([Route("vehicle", [stop]) for stop in range(1, 11)])
    result = msvrp.solve(instance, iterations=500, initial=start, locked=["vehicle 1"], bound=True)
    assert result.bound.value == best_plan(instance).cost < result.cost == result.bound.cost


def test_a_bound_changes_no_route_of_a_search_that_it_does_not_stop():
    instance = clustered(1, 20)
    plain, bounded = (msvrp.solve(instance, iterations=0, bound=bound) for bound in (False, True))
    assert (plain.bound, plain.routes) == (None, bounded.routes)
    assert bounded.bound.cost == plain.cost


def test_a_stopped_search_does_not_wait_for_its_bound():
    instance = random_instance(300, seed=0)
    result = msvrp.solve(instance, time_limit=AMPLE, callback=lambda _: True, bound=True)
    assert result.stopped_by == "callback"
    assert result.bound.value < result.cost


def test_the_flag_and_the_key_reach_the_summary_and_the_json(cli, folder):
    outcome = cli("solve small.vrp --bound --time-limit 2m -o a.json")
    assert "bound  this plan is optimal" in outcome.out
    assert "stopped by optimal" in outcome.out
    stored = json.loads((folder / "a.json").read_text())["bound"]
    assert (stored["value"], stored["gap_percent"], stored["is_optimal"]) == (46, 0, True)
    assert cli("check small.vrp a.json").status == 0
    (folder / "a.yaml").write_text("instance: small.vrp\nbound: true")
    assert "bound  " in cli("run a.yaml").out
    assert "bound  " not in cli("solve small.vrp").out
