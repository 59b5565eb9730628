"""How far `lower_bound` is below the best-known cost, with one core for each instance.

python configs/benchmarks/bound.py [xml100 x solomon thousand windows]
"""

import csv
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import Queue
from pathlib import Path
from statistics import fmean

import msvrp

JOBS = 2


def files(pattern):
    return sorted(Path(os.path.expandvars(pattern)).parent.glob(Path(pattern).name))


def solved(paths):
    return [path for path in paths if path.with_suffix(".sol").exists()]


def x_between(least, most):
    paths = files("$MSVRP_INSTANCES/X/X-n*.vrp")
    return [path for path in paths if least <= int(path.stem.split("-")[1][1:]) <= most]


# Each set with its files and its seconds.
SETS = {
    "xml100": (lambda: solved(files("$MSVRP_XML100/*.vrp")[100::200]), 10),
    "x": (lambda: x_between(0, 200), 60),
    "solomon": (lambda: files("$MSVRP_INSTANCES/fleet/solomon/*.txt"), 60),
    "thousand": (lambda: x_between(850, 1001), 60),
    "windows": (lambda: files("$MSVRP_INSTANCES/fleet/VRPTW/*_10_*.vrp"), 60),
}


def best_known(path, instance):
    if path.suffix == ".vrp":
        return msvrp.check(instance, msvrp.read_routes(path.with_suffix(".sol"), instance)).cost
    with path.with_name("best_known.csv").open() as file:
        return next(
            float(row["least_cost"]) for row in csv.DictReader(file) if row["instance"] == path.stem
        )


def measure(path, seconds):
    instance = msvrp.read(path, **({"rounding": "dimacs"} if "VRPTW" in path.parts else {}))
    bound, best = msvrp.lower_bound(instance, seconds), best_known(path, instance)
    gap = 100 * (best - bound.value) / best
    print(f"{path.stem:<18}{gap:7.2f}% in {bound.seconds:5.1f} s, by {bound.method}", flush=True)
    return gap


def pin(cores):
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [cores.get()])


def main(names):
    cores = Queue()
    for core in range(JOBS):
        cores.put(core)
    with ProcessPoolExecutor(JOBS, initializer=pin, initargs=[cores]) as pool:
        runs = {
            name: [pool.submit(measure, path, SETS[name][1]) for path in SETS[name][0]()]
            for name in names
        }
    for name, own in runs.items():
        gaps = [run.result() for run in own]
        met = sum(gap < 1e-5 for gap in gaps)
        print(f"{name}: {len(gaps)}, mean {fmean(gaps):.2f}%, worst {max(gaps):.2f}%, {met} met")


if __name__ == "__main__":
    main(sys.argv[1:] or SETS)
