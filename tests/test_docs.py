"""The manual's examples."""

import re
from pathlib import Path

import pytest

from msvrp.config.bench import load_batch
from tests.support import SMALL_VRP

DOCS = Path(__file__).parents[1] / "docs"


def examples(page, language):
    return re.findall(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def test_the_python_example():
    [example] = examples("python.md", "python")
    names = {}
    exec(example, names)
    assert names["result"].algorithm == "annealed-ms"


@pytest.fixture
def configs(folder, monkeypatch):
    (folder / "X").mkdir()
    for name in ("example.vrp", "X/X-n1.vrp"):
        (folder / name).write_text(SMALL_VRP)
    monkeypatch.setenv("MSVRP_INSTANCES", str(folder))
    return examples("configuration.md", "yaml")


def test_the_run_config(cli, folder, configs):
    (folder / "a.yaml").write_text(configs[0])
    assert cli("run a.yaml --iterations 5").status == 0
    assert cli("check example.vrp out/routes.sol").status == 0


def test_the_bench_config(folder, configs):
    (folder / "b.yaml").write_text(configs[1].replace("  - peer:hgs\n", ""))
    batch = load_batch(folder / "b.yaml", {})
    assert [trial.case.time_limit for trial in batch.trials()] == [0.4] * 4
