"""The folder in MSVRP_INSTANCES, against published costs and the vrplib package."""

import tarfile

import numpy as np
import pytest
import vrplib

import msvrp
from msvrp.io.solution_file import read_solution


def assert_published_cost(path):
    stored = read_solution(path.with_suffix(".sol"))
    instance = msvrp.read(path, rounding="none" if path.parent.name == "unrounded" else None)
    verdict = msvrp.check(instance, stored.routes)
    assert verdict.violations == [], path
    assert verdict.cost == pytest.approx(stored.cost, abs=0.011), path


def plain_files(folder, pattern):
    return [path for path in folder.rglob(pattern) if "fleet" not in path.relative_to(folder).parts]


def test_published_solutions_have_their_published_cost(public_instances):
    solved = [path for path in plain_files(public_instances, "*.sol") if read_solution(path).routes]
    assert solved
    for path in solved:
        assert_published_cost(path.with_suffix(".vrp"))


def test_xml100_solutions_have_their_published_cost(public_instances, tmp_path):
    with tarfile.open(public_instances / "XML100.tar.xz") as archive:
        for member in archive:
            if member.name.endswith(("_07.vrp", "_07.sol")):
                (tmp_path / member.name.split("/")[-1]).write_bytes(
                    archive.extractfile(member).read()
                )
    solutions = list(tmp_path.glob("*.sol"))
    assert len(solutions) > 300
    for path in solutions:
        assert_published_cost(path.with_suffix(".vrp"))


def test_every_file_reads_as_the_vrplib_package_reads_it(public_instances):
    # That package misreads the road instances.
    paths = [path for path in plain_files(public_instances, "*.vrp") if path.parent.name != "road"]
    assert paths
    for path in paths:
        ours, theirs = msvrp.read(path), vrplib.read_instance(path, compute_edge_weights=False)
        assert (ours.capacity, ours.depot) == (theirs["capacity"], theirs["depot"][0]), path
        assert (ours.demands == theirs["demand"]).all(), path
        assert np.array_equal(ours.coords, theirs.get("node_coord")), path
        if ours.distances is not None:
            off_diagonal = ~np.eye(len(ours.demands), dtype=bool)
            assert (ours.distances == theirs["edge_weight"])[off_diagonal].all(), path


def test_road_instances_keep_ids_fractions_and_direction(public_instances):
    road = msvrp.read(public_instances / "road" / "belgium-road-km-n50-k10.vrp")
    assert road.ids[:2] == (0, 55)
    assert road.arc_lengths([0, 1], [1, 0]).tolist() == [101.756, 101.239]
    assert (
        msvrp.read(public_instances / "road" / "belgium-road-km-n500-k20.vrp").num_customers == 499
    )
    assert msvrp.read(public_instances / "road" / "belgium-n100-k10.vrp").rounding == "none"


@pytest.mark.parametrize(
    "name", ["VRPTW", "PCVRPTW", "MTVRPTWR", "MDVRPTW", "SDVRPTW", "HFVRP", "li_lim"]
)
def test_published_fleet_solutions_pass_at_their_cost_and_fail_when_damaged(
    public_instances, cli, name
):
    paths = sorted((public_instances / "fleet" / name).glob("*.sol"))
    rounding = "dimacs" if name in ("VRPTW", "PCVRPTW", "MTVRPTWR") else "none"
    assert paths
    for path in paths:
        source = path.with_suffix(".txt" if name == "li_lim" else ".vrp")
        assert cli(f"check {source} {path} --rounding {rounding}").status == 0, path
        instance = msvrp.read(source, rounding=rounding)
        routes = msvrp.read_routes(path, instance)
        first, *others = (route for route in routes if route)
        for route in others:
            first += route
            route.clear()
        assert not msvrp.check(instance, routes).feasible, path
