import json
from pathlib import Path

import pytest

from tests.support import SMALL_COST

BASE = "instance: small.vrp\niterations: 5\n"


def test_paths_follow_the_config_and_flags_win(cli, folder):
    (folder / "jobs").mkdir()
    (folder / "jobs/a.yaml").write_text(
        "instance: ../small.vrp\niterations: 1e3\nseed: 4\ncapacity: 20\noutput: out/a.json\n"
    )
    assert cli("run jobs/a.yaml --iterations 7").status == 0
    stored = json.loads((folder / "jobs/out/a.json").read_text())
    assert (stored["iterations"], stored["settings"]["seed"]) == (7, 4)
    assert stored["instance"]["capacity"] == 20


@pytest.mark.parametrize(
    "text",
    [
        "parameters: {N_cw: 9, E_min: 1, E_max: 4, eta_pr: .5, M: 70, relinking: off}",
        "n_cw: 9\nE_MIN: 1\ne_max: 4\nη_pr: 0.5\nm: 70\nparameters:\n\trelinking: no",
    ],
)
def test_the_papers_parameters_choose_the_papers_algorithm(cli, folder, text):
    (folder / "a.yaml").write_text(BASE + text, encoding="utf-8")
    assert cli("run a.yaml -o a.json").out.startswith("guided-ms on small")
    stored = json.loads((folder / "a.json").read_text())
    assert stored["cost"] == SMALL_COST
    values = list(stored["settings"]["parameters"].values())
    assert values == [9, 1, 4, 0.5, False, "improving", 70, "cumulative"]


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{k + 1}: &a{k + 1} [{', '.join([f'*a{k}'] * 9)}]\n" for k in range(12)
)
FAULTS = [
    (BASE + "time_limt: 3", "a.yaml, line 3: unknown key 'time_limt'; did you mean time_limit?"),
    (BASE + "iterations: 6", "a.yaml, line 3: the key 'iterations' is given twice"),
    (BASE + "Iterations: 6", "line 3: iterations is given twice"),
    (BASE + "M: 1\nparameters: {M: 2}", "line 4: M is given twice"),
    (BASE + "M: 1\nparameters: {m: 2}", "line 4: M is given twice"),
    (BASE + "algorithm: ms\nM: 9", "line 4: ms does not use the parameter M; remove it"),
    (BASE + "guidance: latest", "line 3: guidance is a parameter; move it under 'parameters:'"),
    (BASE + "algorithm: gided-ms", "line 3: unknown algorithm 'gided-ms'; did you mean guided-ms?"),
    (BASE + "seed: many", "line 3: seed is 'many'; it must be a whole number, 0 or more"),
    (BASE + "seed:", "line 3: seed is empty"),
    (BASE + "rounding: up", "line 3: rounding is 'up'; it must be round, none or dimacs"),
    (BASE + "parameters: [1]", "line 3: parameters is"),
    (BASE + "output: {a: b}", "line 3: output is"),
    (BASE + "output: [a.sol", "line 3: broken YAML"),
    (BASE + "seed: !!python/object/apply:os.getpid []", "line 3: the tag"),
    (BASE + "a: &a [*a]", "aliases"),
    (BASE + "a: " + "[" * 5000, "nested too deeply"),
    (BOMB, "aliases that expand to too many"),
    ("iterations: 5", "a.yaml: the key instance is missing"),
    ("- a", "a.yaml: expected lines of 'key: value'"),
    ("instance: gone.vrp", "gone.vrp: cannot be read: no such file"),
]


@pytest.mark.parametrize(("text", "cause"), FAULTS, ids=[cause for _, cause in FAULTS])
def test_a_faulty_config_gets_one_line(cli, folder, text, cause):
    (folder / "a.yaml").write_text(text)
    assert cause in cli("run a.yaml").refusal()


@pytest.mark.parametrize("name", ["example", "paper"])
def test_the_bundled_configs_run(cli, folder, name):
    configs = Path(__file__).parents[2] / "configs"
    for path in configs.glob("*.*"):
        (folder / path.name).write_bytes(path.read_bytes())
    assert cli(f"run {name}.yaml --iterations 3").status == 0
    assert cli(f"check example.vrp out/{name}.sol").status == 0
