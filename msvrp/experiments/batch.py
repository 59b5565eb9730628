"""Runs the trials that runs.csv does not hold yet."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from msvrp.errors import InputError
from msvrp.experiments.isolation import Isolation
from msvrp.experiments.remote import perform_remotely
from msvrp.experiments.runs_file import RunsFile, key_of
from msvrp.experiments.trial import Case, Entrant, Row, Trial


@dataclass(frozen=True)
class Batch:
    cases: list[Case]
    entrants: list[Entrant]
    seeds: list[int]
    jobs: int
    output: Path
    scheduler: str | None = None

    def trials(self) -> list[Trial]:
        """Interleaved, so that a slow spell of the machine falls on all entrants alike."""
        return [
            Trial(case, entrant, seed)
            for seed in self.seeds
            for case in self.cases
            for entrant in self.entrants
        ]

    def recorded(self, runs: RunsFile) -> list[Row]:
        """This batch's rows. The file may hold others too."""
        rows = {key_of(row): row for row in runs.rows}
        found = []
        for wanted in map(Trial.describe, self.trials()):
            if row := rows.get(key_of(wanted)):
                if row["settings"] != wanted["settings"]:
                    raise InputError(
                        f"{runs.path}: {row['algorithm']} was run on {row['instance']} with "
                        f"{row['settings']}, not {wanted['settings']}; "
                        "choose another output or label"
                    )
                found.append(row)
        return found

    def run(self, runs: RunsFile) -> Generator[Row, None, None]:
        """Yields each new row once it is on disk."""
        done = {key_of(row) for row in self.recorded(runs)}
        pending = [trial for trial in self.trials() if key_of(trial.describe()) not in done]
        if not pending:
            return
        rows = perform_remotely(pending, self.scheduler) if self.scheduler else self._here(pending)
        with closing(rows):
            for row in rows:
                runs.append(row)
                yield row

    def _here(self, trials: list[Trial]) -> Generator[Row, None, None]:
        from joblib import Parallel, delayed

        isolation = Isolation(self.jobs, max(entrant.workers for entrant in self.entrants))
        # The threads only wait: each trial has its own process.
        parallel = Parallel(self.jobs, "threading", return_as="generator_unordered", batch_size=1)
        try:
            yield from parallel(delayed(isolation.perform)(trial) for trial in trials)
        finally:
            isolation.close()
