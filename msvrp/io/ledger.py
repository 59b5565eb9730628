"""A CSV file that grows a row at a time, so that stopped work can be resumed."""

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from msvrp.errors import InputError, quoted
from msvrp.io.files import ensure_writable, write_atomically
from msvrp.io.formulas import as_inert, as_written
from msvrp.io.text import os_reason, read_text

Row = dict[str, str]


@dataclass(frozen=True)
class LedgerFormat:
    """`columns` ends in format_version, so that a row that has it is whole."""

    writer: str
    version: int
    columns: tuple[str, ...]
    numbers: tuple[str, ...]
    # Columns that earlier versions lack, and whose cells stay empty in their rows.
    added: tuple[str, ...] = ()


class Ledger:
    def __init__(self, path: Path, form: LedgerFormat) -> None:
        self.path = path
        self.form = form
        self.columns = list(form.columns)
        self.rows: list[Row] = []
        ensure_writable(path)
        if path.exists() and path.stat().st_size:
            self._load()
        # Written afresh, so that new rows follow whole lines in the same encoding and dialect.
        self.replace(self.rows)

    def replace(self, rows: Iterable[Row]) -> None:
        self.rows = [self._filled(row) for row in rows]
        header = dict(zip(self.columns, self.columns, strict=True))
        write_atomically(self.path, self._format([header, *self.rows]))

    def append(self, *rows: Row) -> None:
        filled = [self._filled(row) for row in rows]
        try:
            with self.path.open("a", encoding="utf-8", errors="replace", newline="") as file:
                file.write(self._format(filled))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {os_reason(error)}") from None
        self.rows += filled

    def _filled(self, row: Row) -> Row:
        return dict.fromkeys(self.columns, "") | row | {"format_version": str(self.form.version)}

    def _format(self, rows: Iterable[Row]) -> str:
        text = io.StringIO()
        lines = ([as_inert(row[column]) for column in self.columns] for row in rows)
        csv.writer(text, lineterminator="\n").writerows(lines)
        return text.getvalue()

    def _load(self) -> None:
        text = read_text(self.path)
        delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            stripped = (
                (reader.line_num, [as_written(c.strip()) for c in cells]) for cells in reader
            )
            lines = [(number, cells) for number, cells in stripped if any(cells)]
        except csv.Error as error:
            raise InputError(f"{self.path}, line {reader.line_num}: {error}") from None
        spellings = {column.lower(): column for column in self.form.columns}
        header = [spellings.get(name.lower(), name) for name in (lines[0][1] if lines else [])]
        missing = [column for column in self.form.added if column not in header]
        for column in self.form.columns:
            if header.count(column) != 1 and column not in missing:
                raise InputError(
                    f"{self.path}: its first line needs one column {column}; "
                    f"if {self.form.writer} did not write this file, choose another output"
                )
        last = header.index("format_version")
        self.columns = header[:last] + missing + header[last:]
        for number, cells in lines[1:]:
            row = dict(zip(header, cells, strict=False))
            # Work that was killed while it wrote leaves half a line, and that part is repeated.
            if number == lines[-1][0] and not row.get("format_version"):
                break
            place = f"{self.path}, line {number}"
            if len(cells) != len(header):
                raise InputError(f"{place}: {len(cells)} cells under {len(header)} columns")
            self._check(place, row)
            self.rows.append(row)

    def _check(self, place: str, row: Row) -> None:
        if row["format_version"] not in map(str, range(1, self.form.version + 1)):
            raise InputError(
                f"{place}: format_version is {quoted(row['format_version'])}; "
                f"this msvrp reads up to {self.form.version}"
            )
        for column in self.form.numbers:
            try:
                float(row.get(column) or 0)
            except ValueError:
                cell = quoted(row[column])
                raise InputError(f"{place}: {column} is {cell}, not a number") from None
