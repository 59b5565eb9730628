"""Uses the whole public interface of release 2ef7503. It runs in a copy of this folder.

It is never edited: if it fails, a promise is broken.
"""

import contextlib
import io
import json
import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import msvrp
from msvrp.cli import main
from msvrp.core.encoding import Encoding
from msvrp.core.problem import Problem
from msvrp.core.store import Solution


def command(line, status=0):
    out = io.StringIO()
    with contextlib.redirect_stdout(out):
        try:
            main(line.split())
        except SystemExit as stop:
            assert stop.code == status, line
    return out.getvalue()


def raises(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"no {kind}")


def interrupt(_):
    raise KeyboardInterrupt


# Instances, by position and by keyword.
coords = [(0, 0), (3, 4), (6, 8), (-5, 0), (-13, 0)]
plain = msvrp.Instance([0, 4, 6, 5, 5], 10, coords)
rows = np.arange(5)
matrix = plain.arc_lengths(rows[:, None], rows)
assert msvrp.Instance([0, 4, 6, 5, 5], 10, None, matrix).distances[0, 2] == 10
whole = msvrp.Instance(
    demands=[0, 4, 6, 5, 5],
    capacity=10,
    coords=coords,
    distances=matrix,
    depot=0,
    max_vehicles=3,
    max_duration=100,
    service_times=1,
    vehicle_cost=2,
    open_routes=True,
    metric="EUC_2D",
    rounding="round",
    ids="DABCE",
    name="whole",
    durations=2 * matrix,
    extras={"note": "vwxyz"},
)
assert (whole.num_customers, whole.capacity, whole.depot, whole.name) == (4, 10, 0, "whole")
assert (whole.max_vehicles, whole.max_duration, whole.vehicle_cost) == (3, 100, 2)
assert (whole.open_routes, whole.metric, whole.rounding) == (True, "EUC_2D", "round")
assert (list(whole.ids), dict(whole.extras)["note"][1], whole.speed) == (list("DABCE"), "w", None)
assert (whole.demands.tolist(), whole.service_times.tolist()) == ([0, 4, 6, 5, 5], [0, 1, 1, 1, 1])
assert (whole.coords.shape, whole.durations[0, 1], whole.arc_durations(0, 1)) == ((5, 2), 10, 10)
assert msvrp.Instance([0, 1], 1, coords[:2], speed=2).arc_durations(0, 1) == 2.5
assert msvrp.solve(whole, iterations=500).cost == 27

# Solving.
seen = []
result = msvrp.solve(
    plain,
    "annealed-ms",
    time_limit="5m",
    iterations=500,
    idle_iterations=400,
    target_cost=1,
    seed=3,
    workers=2,
    scheduler=None,
    initial=[[1], [2]],
    callback=seen.append,
    parameters={"guided_pool": True},
)
assert (result.cost, sorted(map(sorted, result.routes))) == (46, [[1, 2], [3, 4]])
assert isinstance(result, msvrp.Result) and seen[-1].cost == 46
assert (result.instance, result.algorithm, result.settings["seed"]) == (plain, "annealed-ms", 3)
assert result.seconds > 0 < result.iterations and result.stopped_by.endswith("iterations")
assert min(result.restarts, result.relinkings, result.relinking_successes) >= 0
seconds, iteration, cost = result.history[-1]
assert (result.thresholds, cost, result.history[-1].cost) == ([], 46, 46)
assert list(result.to_dataframe()) == [
    *("route", "order", "id", "demand", "load", "distance", "time"),
    *("route_load", "route_distance", "route_time", "x", "y"),
]
assert pickle.loads(pickle.dumps(result)).instance.capacity == 10
paper = {"N_cw": 50, "E_min": 2, "E_max": 3, "eta_pr": 0.4, "relinking": True}
for algorithm, parameters in {
    "guided-ms": paper | {"M": 40, "guidance": "running"},
    "ms": paper | {"theta": 30},
    "mns-ts": {"N_cw": 50, "tenure": 5, "patience": 5},
    "hgs": {"N_IT": 50},
    "guided-hgs": {"N_IT": 50},
}.items():
    assert msvrp.solve(plain, algorithm=algorithm, iterations=20, parameters=parameters).cost == 46

# Single steps, the check and the errors.
assert msvrp.split(plain, tour=msvrp.giant_tour(routes=result.routes, seed=0)).cost == 46
assert msvrp.local_search(plain, routes=[[1, 3], [2], [4]], seed=0).cost == 46
verdict = msvrp.check(instance=plain, routes=[[1, 2, 3, 4]])
assert (verdict.feasible, verdict.violations) == (
    False,
    ["route 1 carries 20, above the capacity 10"],
)
assert math.isclose(verdict.cost, 31 + math.hypot(11, 8))
assert isinstance(raises(msvrp.InputError, msvrp.solve, plain, seed=-1), ValueError)
raises(msvrp.InfeasibleError, msvrp.solve, msvrp.Instance([0, 2], 1, coords[:2]))
stop = raises(msvrp.Interrupted, msvrp.solve, plain, iterations=5, callback=interrupt)
assert isinstance(stop, KeyboardInterrupt) and stop.result.cost >= 46

# Reading.
table = msvrp.read(
    path="stops.csv",
    rounding="none",
    capacity=1200,
    max_vehicles=9,
    max_duration=12,
    vehicle_cost=5,
    open_routes=False,
    speed=50,
    depot="depot",
    columns={"demand": "weight_kg"},
    decimal="point",
    encoding="utf-8",
)
assert table.ids[1] == "007" and math.isclose(table.service_times[1], 10 / 60)
frame = pd.DataFrame({"x": [0, 3], "y": [0, 4], "demand": [0, 1]})
roads = msvrp.read(frame, capacity=1, distances=[[0, 2], [3, 0]], durations=np.ones((2, 2)))
assert msvrp.solve(roads, iterations=1).cost == 5
assert msvrp.read("stops.xlsx", capacity=1200, sheet="orders").ids == table.ids
instance = msvrp.read("a.vrp")
routes = msvrp.read_routes("a.sol")
assert msvrp.read_routes(path="a.json", instance=instance) == routes

# Features, the model and the restart rule.
assert len(msvrp.features(instance, routes)) == 31
assert list(msvrp.features(instance, routes=routes, names=["S19"])) == ["S19"]
for model in (None, "trained/gradient_boosting.joblib"):
    why = msvrp.explain(instance, routes=routes, model=model)
    assert isinstance(why, msvrp.Explanation) and 0 < why.probability < 1
    assert math.isclose(why.base_value + sum(why.shap_values.values()), why.log_odds, abs_tol=1e-9)
    assert why.features == msvrp.features(instance, routes) and isinstance(why.warnings, list)
rule = msvrp.GuidedRestarts(capacity=8, constant=2, guidance="latest")
rule.start([[6, 4]])
rule.improved([6, 4])
assert (rule.threshold, rule.stalled(), rule.stalled()) == (1, False, True)

# The core, as the manual shows it.
encoding = Encoding(plain)
solution = encoding.encode(result.routes)
assert isinstance(solution, Solution) and isinstance(encoding.problem, Problem)
assert solution.cost / encoding.scale == 46
assert Path(msvrp.get_include(), "msvrp/core/store.pxd").exists()
assert msvrp.__version__ in command("--version")

# Every command, flag and format.
reading = (
    "--rounding none --capacity 1200 --max-vehicles 9 --max-duration 12 --vehicle-cost 5 "
    "--closed-routes --speed 50 --depot depot --column demand=weight_kg --decimal point "
    "--encoding utf-8"
)
searching = (
    "--algorithm annealed-ms --time-limit 5m --iterations 99 --idle-iterations 99 "
    "--target-cost 1 --seed 1 --workers 1 --initial list.csv --overwrite --json"
)
formats = ("sol", "json", "csv", "xlsx", "geojson", "html", "png", "svg")
outputs = " ".join(f"--output new.{suffix}" for suffix in formats)
answer = json.loads(command(f"solve stops.csv {reading} {searching} {outputs}"))
stored = json.loads(Path("a.json").read_text())
assert answer.keys() >= stored.keys() and answer["instance"].keys() >= stored["instance"].keys()
assert all(Path(f"new.{suffix}").stat().st_size for suffix in formats)
assert json.loads(command(f"check stops.csv new.json {reading} --json")) == {
    "feasible": True,
    "cost": answer["cost"],
    "stated_cost": answer["cost"],
    "violations": [],
}
np.save("m.npy", np.ones((5, 5)))
matrices = "--distances m.npy --durations m.npy --open-routes --iterations 9 -o m.sol"
command(f"solve stops.xlsx --sheet orders --capacity 1200 {matrices}")
assert Path("m.sol").read_text().endswith("Cost 4\n")
command("run run.yaml --instance stops.csv")
command("solve stops.csv --capacity 1", status=1)
command("solve nowhere.vrp", status=2)
why = command("explain a.vrp a.sol --model trained/gradient_boosting.joblib -o why.png --json")
assert 0 < json.loads(why)["probability"] < 1
command(
    "generate --customers 9 --depot central --layout clustered --demands unit --route-size 3 "
    "--seed 1 --output g.vrp --overwrite"
)
assert msvrp.read("g.vrp").capacity == 3
batch = ["bench", "bench.yaml", "--jobs", "1", "--output", "fresh"]
subprocess.run([sys.executable, "-m", "msvrp", *batch], check=True, capture_output=True)
assert all(Path("fresh", name).exists() for name in ("runs.csv", "summary.md", "report.html"))
command("train train.yaml --jobs 1 --output retrained")
for name in ("run", "bench", "train"):
    assert "properties" in json.loads(command(f"schema {name}"))
for name in ("run", "solve", "bench"):
    assert "--scheduler" in command(f"{name} --help")
print("all used")
