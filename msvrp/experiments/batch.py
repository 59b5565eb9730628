"""Runs the trials that runs.csv does not hold yet."""

from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

from msvrp.errors import InputError
from msvrp.experiments.isolation import Isolation
from msvrp.experiments.runs_file import RunsFile, key_of
from msvrp.experiments.trial import Case, Entrant, Row, Trial


@dataclass(frozen=True)
class Batch:
    cases: list[Case]
    entrants: list[Entrant]
    seeds: list[int]
    jobs: int
    output: Path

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
        from joblib import Parallel, delayed

        done = {key_of(row) for row in self.recorded(runs)}
        pending = [trial for trial in self.trials() if key_of(trial.describe()) not in done]
        isolation = Isolation(self.jobs)
        # The threads only wait: each trial has its own process.
        parallel = Parallel(self.jobs, "threading", return_as="generator_unordered", batch_size=1)
        try:
            for row in parallel(delayed(isolation.perform)(trial) for trial in pending):
                runs.append(row)
                yield row
        finally:
            isolation.close()
