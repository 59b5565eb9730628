"""What is worked out from an extract, kept by the extract's content."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from msvrp.errors import InputError
from msvrp.io.text import os_reason

_UNFINISHED = "unfinished-"
_ABANDONED_AFTER_SECONDS = 7 * 86400


def cache_folder() -> Path:
    if own := os.environ.get("MSVRP_CACHE"):
        return Path(own, "roads").absolute()
    shared = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(shared, "msvrp", "roads").absolute()


def cached(extract: Path, name: str, recipe: str, fill: Callable[[Path], None]) -> Path:
    """A folder that `fill` has filled. It appears whole or not at all.

    `recipe` is all else that its content depends on.
    """
    try:
        status = extract.stat()
        content = _digest(extract, status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise InputError(f"{extract}: cannot be read: {os_reason(error)}") from None
    folder = cache_folder() / f"{content}-{name}-{hashlib.sha256(recipe.encode()).hexdigest()[:8]}"
    try:
        if not folder.is_dir():
            _create(folder, fill)
    except OSError as error:
        raise InputError(
            f"{folder.parent}: cannot be written: {os_reason(error)}; set MSVRP_CACHE to a folder "
            "for prepared roads"
        ) from None
    return folder


def _create(folder: Path, fill: Callable[[Path], None]) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    for other in folder.parent.glob(f"{_UNFINISHED}*"):
        with suppress(OSError):
            if time.time() - other.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(other)
    scratch = Path(tempfile.mkdtemp(prefix=_UNFINISHED, dir=folder.parent))
    try:
        fill(scratch)
        try:
            scratch.rename(folder)
        except OSError:
            # Another run may have been quicker.
            if not folder.is_dir():
                raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@lru_cache(maxsize=16)
def _digest(path: Path, *_stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]
