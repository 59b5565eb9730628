"""runs.csv: a row for each finished run, appended as it ends."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path

from msvrp.errors import InputError, quoted
from msvrp.experiments.trial import Row
from msvrp.io.files import ensure_writable, write_atomically
from msvrp.io.text import os_reason, read_text

FORMAT_VERSION = "1"
COLUMNS = (
    *("instance", "algorithm", "seed", "cost", "gap", "seconds", "status", "error"),
    *("customers", "routes", "iterations", "restarts", "reference", "settings", "version"),
    # Last, so that a row that has it is whole.
    "format_version",
)
_NUMBERS = ("cost", "gap", "seconds", "customers")

Key = tuple[str, str, str]


def key_of(row: Row) -> Key:
    return row["instance"], row["algorithm"], row["seed"]


class RunsFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.columns = list(COLUMNS)
        self.rows: list[Row] = []
        ensure_writable(path)
        if path.exists() and path.stat().st_size:
            self._load()
        # Written afresh, so that new rows follow whole lines in the same encoding and dialect.
        header = dict(zip(self.columns, self.columns, strict=True))
        write_atomically(path, self._format([header, *self.rows]))

    def append(self, row: Row) -> None:
        row = dict.fromkeys(self.columns, "") | row | {"format_version": FORMAT_VERSION}
        try:
            with self.path.open("a", encoding="utf-8", errors="replace", newline="") as file:
                file.write(self._format([row]))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {os_reason(error)}") from None
        self.rows.append(row)

    def _format(self, rows: Iterable[Row]) -> str:
        text = io.StringIO()
        csv.DictWriter(text, self.columns, lineterminator="\n").writerows(rows)
        return text.getvalue()

    def _load(self) -> None:
        text = read_text(self.path)
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            stripped = ((reader.line_num, [cell.strip() for cell in cells]) for cells in reader)
            lines = [(number, cells) for number, cells in stripped if any(cells)]
        except csv.Error as error:
            raise InputError(f"{self.path}, line {reader.line_num}: {error}") from None
        header = lines[0][1] if lines else []
        self.columns = [name.lower() if name.lower() in COLUMNS else name for name in header]
        for column in COLUMNS:
            if self.columns.count(column) != 1:
                raise InputError(
                    f"{self.path}: its first line needs one column {column}; "
                    "if bench did not write this file, choose another output"
                )
        for number, cells in lines[1:]:
            row = dict(zip(self.columns, cells, strict=False))
            # A batch that was killed while it wrote leaves half a line, and that run is repeated.
            if number == lines[-1][0] and not row.get("format_version"):
                break
            place = f"{self.path}, line {number}"
            if len(cells) != len(self.columns):
                raise InputError(f"{place}: {len(cells)} cells under {len(self.columns)} columns")
            _check_row(place, row)
            self.rows.append(row)


def _check_row(place: str, row: Row) -> None:
    if row["format_version"] != FORMAT_VERSION:
        version = quoted(row["format_version"])
        raise InputError(f"{place}: format_version is {version}; this msvrp reads {FORMAT_VERSION}")
    for column in _NUMBERS:
        try:
            float(row[column] or 0)
        except ValueError:
            raise InputError(f"{place}: {column} is {quoted(row[column])}, not a number") from None
