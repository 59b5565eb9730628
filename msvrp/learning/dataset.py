"""features.csv: for each instance its optimal solution and a worse one, or why it was skipped."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from msvrp.domain.check import check, costs_agree
from msvrp.domain.distances import Floats, Rounding
from msvrp.domain.instance import Instance
from msvrp.domain.result import Result, gap_percent
from msvrp.domain.routes import Routes
from msvrp.errors import InfeasibleError, InputError
from msvrp.io.ledger import Ledger, LedgerFormat, Row
from msvrp.io.solution_file import parse_solution
from msvrp.io.text import decode_text
from msvrp.io.vrplib.instance import parse_vrplib
from msvrp.learning.extraction import features
from msvrp.learning.feature_names import NAMES
from msvrp.learning.references import Reference
from msvrp.solver import solve

_FORMAT = LedgerFormat(
    writer="train",
    version=1,
    columns=("instance", "label", "gap", *NAMES, "skipped", "cause", "digest", "format_version"),
    numbers=("label", "gap", *NAMES),
)
# Costs that differ by less than this share are the same, but for rounding.
_SAME_COST = 1e-9


@dataclass(frozen=True)
class Sampler:
    """How the near-optimal solutions are made."""

    iterations: int
    seed: int
    rounding: Rounding | None

    def digest(self, reference: Reference) -> str:
        given = (self.iterations, self.seed, self.rounding, reference.instance, reference.solution)
        return hashlib.sha256(repr(given).encode()).hexdigest()[:8]

    def rows(self, reference: Reference) -> list[Row]:
        known = {"instance": reference.name, "digest": self.digest(reference)}
        try:
            return [known | row for row in self._pair(reference)]
        except _Skip as skip:
            return [known | {"skipped": skip.args[0], "cause": " ".join(skip.args[1:])}]
        except (InputError, InfeasibleError) as error:
            return [known | {"skipped": "unusable instance", "cause": str(error)}]

    def _pair(self, reference: Reference) -> list[Row]:
        name = f"{reference.name}.vrp"
        overrides = {"rounding": self.rounding} if self.rounding else {}
        instance = parse_vrplib(name, decode_text(name, reference.instance), overrides)
        optimal, optimum = _checked_solution(reference, instance)
        positive = _row(instance, optimal, label=1, gap=0)
        worse: list[Result] = []

        def keep_while_worse(best: Result) -> bool:
            if best.cost < optimum * (1 - _SAME_COST):
                raise _Skip("reference not optimal", f"routes of cost {best.cost:.12g} exist")
            if best.cost > optimum * (1 + _SAME_COST):
                worse[:] = [best]
            return not worse or worse[0] is not best

        solve(
            instance,
            "mns-ts",
            iterations=self.iterations,
            seed=self.seed,
            callback=keep_while_worse,
        )
        if not worse or not optimum:
            raise _Skip("no worse solution")
        gap = gap_percent(worse[0].cost, optimum)
        return [positive, _row(instance, worse[0].routes, label=0, gap=gap)]


class _Skip(Exception):
    """The kind of reason, and then its detail."""


def _checked_solution(reference: Reference, instance: Instance) -> tuple[Routes, float]:
    if reference.solution is None:
        raise _Skip("no reference solution")
    name = f"{reference.name}.sol"
    try:
        stored = parse_solution(name, decode_text(name, reference.solution))
    except InputError as error:
        raise _Skip("invalid reference solution", str(error)) from None
    verdict = check(instance, stored.routes)
    if not verdict.feasible:
        raise _Skip("invalid reference solution", verdict.violations[0])
    if stored.cost is not None and not costs_agree(stored.cost, verdict.cost):
        detail = f"it states {stored.cost:.12g}, but its routes cost {verdict.cost:.12g}"
        raise _Skip("invalid reference solution", detail)
    return stored.routes, verdict.cost


def _row(instance: Instance, routes: Routes, *, label: int, gap: float) -> Row:
    # Single precision is all that the trees see.
    values = {name: str(np.float32(value)) for name, value in features(instance, routes).items()}
    return values | {"label": str(label), "gap": f"{gap:.6g}"}


@dataclass(frozen=True)
class Dataset:
    """Rows 2k and 2k + 1 are an instance's optimal solution and its near-optimal one."""

    table: Floats
    gaps: Floats  # of each instance's near-optimal solution

    @property
    def labels(self) -> NDArray[np.int64]:
        return np.tile([1, 0], len(self.gaps))

    @property
    def groups(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.gaps)), 2)

    def of_instances(self, chosen: NDArray[np.int64]) -> "Dataset":
        pairs = self.table.reshape(len(self.gaps), 2, -1)[chosen]
        return Dataset(pairs.reshape(-1, len(NAMES)), self.gaps[chosen])

    @classmethod
    def from_rows(cls, rows: Sequence[Row]) -> "Dataset":
        used = [row for row in rows if not row["skipped"]]
        table = np.array([[row[name] for name in NAMES] for row in used], dtype=np.float64)
        return cls(table, np.array([float(row["gap"]) for row in used[1::2]]))


class Collection:
    """The rows of some references, of which features.csv may hold a part already."""

    def __init__(self, folder: Path, references: Sequence[Reference], sampler: Sampler) -> None:
        self.references = references
        self.sampler = sampler
        self.ledger = Ledger(folder / "features.csv", _FORMAT)
        found = defaultdict(list)
        for row in self.ledger.rows:
            found[row["instance"]].append(row)
        self._rows = {name: rows for name, rows in found.items() if _is_whole(rows)}
        for reference in references:
            rows = self._rows.get(reference.name, [])
            if any(row["digest"] != sampler.digest(reference) for row in rows):
                raise InputError(
                    f"{self.ledger.path}: {reference.name} was done with other files, iterations, "
                    "seed or rounding; choose another output"
                )
        self._put_in_order()
        self.pending = [reference for reference in references if reference.name not in self._rows]

    def complete(self, jobs: int) -> Iterator[None]:
        """Yields as each pending instance is written."""
        from joblib import Parallel, delayed

        parallel = Parallel(jobs, return_as="generator_unordered")
        for rows in parallel(map(delayed(self.sampler.rows), self.pending)):
            self.ledger.append(*rows)
            self._rows[rows[0]["instance"]] = self.ledger.rows[-len(rows) :]
            yield
        self._put_in_order()

    def dataset(self) -> tuple[Dataset, Counter[str]]:
        """With the number of instances that were skipped for each reason."""
        rows = [row for reference in self.references for row in self._rows[reference.name]]
        return Dataset.from_rows(rows), Counter(row["skipped"] for row in rows if row["skipped"])

    def _put_in_order(self) -> None:
        self.ledger.replace(row for name in sorted(self._rows) for row in self._rows[name])


def _is_whole(rows: list[Row]) -> bool:
    if len(rows) == 1:
        return bool(rows[0]["skipped"])
    filled = all(row[name] for row in rows for name in ("gap", *NAMES))
    return filled and [row["label"] for row in rows] == ["1", "0"]
