"""The one place where files become text."""

import codecs
import logging
import os
from pathlib import Path

from msvrp.errors import InputError, quoted
from msvrp.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

logger = logging.getLogger(__name__)

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK_BYTES = 2**24
_LOOKALIKES = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    "\x1a": "",  # the end-of-file mark of DOS
}


def read_text(path: PathLike, max_bytes: int = MAX_FILE_BYTES) -> str:
    """A file's text with plain line ends and spaces, whichever way it was saved."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quoted(path)} is not a path")
    text = _decode(path, _read_bytes(path, max_bytes))
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return text


def _read_bytes(path: PathLike, max_bytes: int) -> bytearray:
    data = bytearray()
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe reports no size, so count as well.
            while size <= max_bytes and (chunk := file.read(_CHUNK_BYTES)):
                data += chunk
                size = max(size, len(data))
                if b"\0" * 8 in chunk:
                    raise InputError(f"{path}: this is not a text file")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {os_reason(error)}") from None
    if size > max_bytes:
        raise InputError(f"{path}: the file is above the limit of {max_bytes // 1024**2:,} MB")
    return data


def _decode(path: PathLike, data: bytearray) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{path}: this is not a text file, or it is cut off") from None
        # Numbers and keywords read the same in every code page; only names can differ.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        logger.warning("%s is not UTF-8; its text was read as Windows-1252", path)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file; unpack it or save it as plain text")
    return text


def os_reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
