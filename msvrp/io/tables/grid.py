"""Cells in rows, whatever they were stored in."""

import csv
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from msvrp.errors import InputError

# Text without spaces around it, "" where empty; or a value that its source has typed.
Cell = Any
Cells = list[Cell]
# How much some rows look like the start of the table that is wanted; 0 for not at all.
Fit = Callable[[Sequence[Cells]], int]

FIRST_ROWS = 50
# On a tie the earlier wins: a comma may be a decimal mark, and a space anything.
_DELIMITERS = "\t;|, "
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ \t]*\n', re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `numbers` says where each is in its source."""

    source: str
    title: str
    rows: list[Cells]
    numbers: list[int]
    delimiter: str = ""

    @classmethod
    def of(
        cls, source: str, title: str, rows: Iterable[tuple[int, Cells]], delimiter: str = ""
    ) -> "Grid":
        kept = [(number, cells) for number, cells in rows if cells.count("") < len(cells)]
        if not kept:
            raise InputError(f"{source}: the table is empty")
        return cls(source, title, [row[1] for row in kept], [row[0] for row in kept], delimiter)

    @property
    def is_file(self) -> bool:
        """Else it is a data frame: a header, numbered -1, and then nothing but data."""
        return self.numbers[0] >= 0

    def error(self, index: int, cause: str) -> InputError:
        return InputError(f"{self.place(index)}: {cause}")

    def place(self, index: int) -> str:
        number = self.numbers[index]
        return f"{self.source}, row {number}" if number >= 0 else self.source


def cell_text(cell: Cell) -> str:
    """A spreadsheet holds 7 as 7.0."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def text_grid(source: str, text: str, fit: Fit) -> Grid:
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = hint[1], "\n" + text[hint.end() :]
        if delimiter not in _DELIMITERS:
            raise InputError(f"{source}, row 1: cells cannot be separated by {delimiter!r}")
    else:
        sample = text[: 2**20]
        delimiter = max(_DELIMITERS, key=lambda candidate: _merit(sample, candidate, fit))
    try:
        rows = list(_records(source, text, delimiter))
    except InputError:
        # The csv module takes a space after a closing quote for a fault.
        tidied = re.sub(f'" ++(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        rows = list(_records(source, tidied, delimiter))
    return Grid.of(source, Path(source).stem, rows, delimiter)


def _merit(sample: str, delimiter: str, fit: Fit) -> tuple[bool, int, int]:
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [[cell.strip() for cell in row] for row in islice(filter(any, reader), FIRST_ROWS)]
    except csv.Error:
        rows = []
    divided, likeness = sum(len(row) > 1 for row in rows), fit(rows)
    # Titles and headers have spaces, so those separate cells only where nothing else does.
    is_likely = delimiter != " " and (likeness > 1 or 2 * divided > len(rows))
    return is_likely, likeness, divided


def _records(source: str, text: str, delimiter: str) -> Iterator[tuple[int, Cells]]:
    # Strict, or a quote that is never closed would swallow the rows after it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, row {line}: a cell opens with a quote, and does not end with one; "
            'put the whole cell in quotes, and write each quote inside it as ""'
        ) from None


def is_frame(value: object) -> bool:
    # Whoever has a data frame has imported pandas.
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def frame_grid(frame: Any) -> Grid:
    """Rows are numbered by position. An index becomes a column if it has a name, or text."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.inferred_type == "string" and frame.index.name is None:
        frame = frame.reset_index(names="key", allow_duplicates=True)
    columns = []
    for _, column in frame.items():
        # By way of text, a float32 0.1 stays 0.1.
        is_single = str(column.dtype).lower() == "float32"
        values = column.to_numpy("float32").astype(str).astype(float) if is_single else column
        cells = zip(values.tolist(), column.isna().tolist(), strict=True)
        columns.append(["" if missing else tidy(value) for value, missing in cells])
    rows = [[str(name).strip() for name in frame.columns], *map(list, zip(*columns, strict=True))]
    # An empty row is kept, since rows are positions here.
    return Grid("the data frame", "", rows, list(range(-1, len(rows) - 1)))


def tidy(value: object) -> Cell:
    return value.strip() if isinstance(value, str) else value
