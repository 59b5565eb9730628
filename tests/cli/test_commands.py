import errno
import json
import os
from xml.etree import ElementTree

import pytest

import msvrp
from tests.support import SMALL_COST, SMALL_VRP, as_sets

SOLVE = "solve small.vrp --iterations 20"
BEST = "Route #1: 1 2\nRoute #2: 3 4\nCost 46\n"


def test_every_output_format(cli, folder):
    outcome = cli(f"{SOLVE} -o out/a.png -o out/a.svg -o out/a.sol -o out/a.json")
    assert outcome.status == 0
    assert "distances EUC_2D, rounded" in outcome.out.splitlines()[0]
    assert as_sets(msvrp.read_routes("out/a.sol")) == as_sets([[1, 2], [3, 4]])
    stored = json.loads((folder / "out/a.json").read_text())
    assert as_sets(stored["routes"]) == as_sets([[2, 3], [4, 5]])
    assert (stored["cost"], stored["version"]) == (SMALL_COST, msvrp.__version__)
    assert stored["history"][-1]["cost"] == SMALL_COST
    assert (folder / "out/a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(folder / "out/a.svg").getroot().tag.endswith("svg")
    assert len(list((folder / "out").iterdir())) == 4
    assert cli("check small.vrp out/a.json").out.startswith("feasible: 2 routes, cost 46")


def test_routes_go_to_stdout_when_no_file_takes_them(cli):
    assert cli(SOLVE).out.endswith("Cost 46\n")
    assert "Route #" not in cli(f"{SOLVE} -o a.sol").out


def test_the_gap_needs_a_solution_beside_the_instance(cli, folder):
    assert "gap" not in cli(SOLVE).out
    (folder / "small.sol").write_text("Cost 40")
    assert "15.000% to 40" in cli(SOLVE).out
    (folder / "small.sol").write_text("1 2 3")
    outcome = cli(SOLVE)
    assert (outcome.status, "no gap is shown" in outcome.err) == (0, True)


def test_inputs_are_not_overwritten_by_default(cli, folder):
    for name in ("small.sol", "start.sol"):
        (folder / name).write_text(BEST + "Time 1")
    (folder / "link.sol").symlink_to("small.vrp")
    assert "is an input" in cli(f"{SOLVE} -o ./small.sol").refusal()
    assert "is an input" in cli(f"{SOLVE} --initial start.sol -o start.sol").refusal()
    assert "is an input" in cli(f"{SOLVE} -o link.sol --overwrite").refusal()
    assert "Time" in (folder / "small.sol").read_text()
    assert cli(f"{SOLVE} -o small.sol --overwrite").status == 0
    assert "Time" not in (folder / "small.sol").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o a.txt", "a.txt: an output's name must end in one of .sol"),
        ("-o small.vrp/a.sol", "small.vrp/a.sol: cannot be written"),
        ("-o taken.sol", "it is a folder"),
        ("--seed x", "seed is 'x'"),
        ("--time-limt 3", "--time-limit"),
        ("--initial gone.sol", "gone.sol: cannot be read"),
        ("--algorithm ms --max-duration 90", "small.vrp: ms cannot honour max_duration"),
    ],
)
def test_bad_flags_are_refused_before_the_search(cli, folder, flags, cause):
    (folder / "taken.sol").mkdir()
    assert cause in cli(f"solve small.vrp --time-limit 9999 {flags}").refusal()


def test_an_impossible_instance_exits_with_1(cli):
    assert "small.vrp: customer 3 has demand 6" in cli(f"{SOLVE} --capacity 5").refusal(1)


def test_a_full_disk_loses_neither_the_old_file_nor_the_routes(cli, folder, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (folder / "a.sol").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    outcome = cli(f"{SOLVE} -o a.sol")
    assert (outcome.status, outcome.out.endswith("Cost 46\n")) == (2, True)
    assert "no space left" in outcome.err
    assert {path.name: path.read_text() for path in folder.iterdir()} == {
        "a.sol": "old",
        "small.vrp": SMALL_VRP,
    }


@pytest.mark.parametrize(
    ("solution", "flags", "status", "words"),
    [
        (BEST, "", 0, "feasible: 2 routes, cost 46"),
        (BEST.replace("46", "45"), "", 1, "the file states 45, but the routes cost 46"),
        (BEST.replace("46", "46.25"), "", 1, "--rounding none"),
        (BEST, "--capacity 9", 1, "route 1 carries 10"),
        (BEST.replace("3 4", "3"), "", 1, "customer 5 (row 4) is not served"),
        (BEST.replace("3 4", "3 4 77"), "", 1, "lists row 77"),
    ],
)
def test_check(cli, folder, solution, flags, status, words):
    (folder / "a.sol").write_text(solution)
    outcome = cli(f"check small.vrp a.sol {flags}")
    assert (outcome.status, words in outcome.out) == (status, True)


def test_generate_is_seeded_and_keeps_existing_files(cli, folder):
    command = "generate --customers 30 --layout clustered --seed 5"
    assert cli(f"{command} -o g.vrp").status == 0
    assert cli(command).out == (folder / "g.vrp").read_text() != cli(command + "1").out
    assert msvrp.read("g.vrp").num_customers == 30
    assert "the file exists" in cli(f"{command} -o g.vrp").refusal()
    assert "customers is 0" in cli("generate --customers 0").refusal()
