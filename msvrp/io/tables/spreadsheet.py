"""A sheet of an xlsx, xls or ods file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msvrp.domain.limits import MAX_FILE_BYTES
from msvrp.errors import FieldError, InputError, quoted, require_extra, suggestion
from msvrp.io.tables.grid import FIRST_ROWS, Cell, Cells, Fit, Grid
from msvrp.io.text import plain_text

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def is_spreadsheet(data: bytearray) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def sheet_grid(source: str, data: bytearray, sheet: str | None, fit: Fit) -> Grid:
    """Without a name, the one visible sheet that fits best."""
    require_extra(f"{source}: a spreadsheet", "python_calamine", "spreadsheets")
    # Imported here, so that reading any other file starts sooner.
    import zipfile

    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _reporting_damage(source):
        if data.startswith(_ZIP):
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if size > MAX_FILE_BYTES:
                raise InputError(f"{source}: it unpacks to over {MAX_FILE_BYTES >> 30} GB")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [
            one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible
        ]
        if sheet is not None:
            names = [name for name in book.sheet_names if name.strip().lower() == sheet.lower()]
            if not names:
                hint = suggestion(sheet, book.sheet_names)
                raise FieldError(f"{source} has no sheet {quoted(sheet)}; {hint}", "sheet")
        sheets = {name: _filled_rows(book.get_sheet_by_name(name)) for name in names}
    fits = {
        name: fit([row for _, row in rows[:FIRST_ROWS]]) for name, rows in sheets.items() if rows
    }
    best = [name for name in fits if fits[name] == max(fits.values())]
    if len(best) > 1:
        raise InputError(
            f"{source}: the sheets {', '.join(map(quoted, best))} could each be meant; "
            "name one with sheet, or save it as a file of its own"
        )
    place = f"{source}, sheet {quoted(best[0])}" if best and len(book.sheet_names) > 1 else source
    return Grid.of(place, Path(source).stem, sheets[best[0]] if best else [])


def _filled_rows(sheet: Any) -> list[tuple[int, Cells]]:
    first = 1 + (sheet.start or (0, 0))[0]
    rows = enumerate(([_cell(value) for value in row] for row in sheet.to_python()), first)
    return [(number, cells) for number, cells in rows if cells.count("") < len(cells)]


def _cell(value: object) -> Cell:
    return plain_text(value).strip() if isinstance(value, str) else value


@contextmanager
def _reporting_damage(source: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # A panic in the library's Rust code is no Exception.
    except BaseException as error:
        raise InputError(
            f"{source}: this is no spreadsheet, or it is damaged or has a password: {error}"
        ) from None
