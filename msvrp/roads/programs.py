"""Finds OSRM's programs, and runs them."""

import os
import re
import shlex
import shutil
import site
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import IO, NamedTuple

from msvrp.errors import InputError, printable

_NAMES = ("osrm-extract", "osrm-contract", "osrm-routed")
_PROFILE_FOLDERS = ("../share/profiles", "../share/osrm/profiles", "profiles", "../profiles")
_FIRST_PYTHON_WITH_WHEELS = (3, 12)


class Programs(NamedTuple):
    extract: str
    contract: str
    routed: str
    profiles: Path

    def version(self) -> str:
        try:
            return subprocess.check_output([self.routed, "--version"], text=True, timeout=60)
        except (OSError, subprocess.SubprocessError) as error:
            raise InputError(f"{self.routed} does not run: {error}") from None


def find_programs() -> Programs:
    for folder in _folders():
        extract, contract, routed = (shutil.which(name, path=folder) for name in _NAMES)
        if extract and contract and routed:
            return Programs(extract, contract, routed, _profiles_beside(Path(extract).resolve()))
    given = os.environ.get("MSVRP_OSRM")
    raise InputError(
        "roads from a file need OSRM's programs"
        + (f", which are not in MSVRP_OSRM ({printable(given)})" if given else "")
        + f"; install them with: {install_command()}"
    )


def install_command() -> str:
    words = [sys.executable, "-m", "pip", "install"]
    if sys.version_info < _FIRST_PYTHON_WITH_WHEELS:
        # The programs in those wheels need no Python.
        target = _own_folders()[0 if os.access(sys.prefix, os.W_OK) else 1]
        words += ["--target", str(target), "--python-version", "3.12"]
        words += ["--only-binary", ":all:", "--no-deps"]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([*words, "osrm-bindings"])


def _own_folders() -> list[Path]:
    return [Path(base, "share", "msvrp") for base in (sys.prefix, site.getuserbase())]


def _folders() -> Iterator[str]:
    package = find_spec("osrm")
    for folder in (package and package.submodule_search_locations) or ():
        yield str(Path(folder, "bin"))
    if given := os.environ.get("MSVRP_OSRM"):
        yield from (str(Path(given, below).absolute()) for below in ("", "bin", "osrm/bin"))
    yield from (str(own / "osrm" / "bin") for own in _own_folders())
    yield os.environ.get("PATH", os.defpath)


def _profiles_beside(program: Path) -> Path:
    for folder in (program.parent / name for name in _PROFILE_FOLDERS):
        if (folder / "car.lua").is_file():
            return folder
    raise InputError(
        f"{program} has no folder of profiles beside it; install OSRM whole: {install_command()}"
    )


@contextmanager
def running(
    command: list[str], output: IO[bytes] | int, scratch: Path | None = None
) -> Iterator["subprocess.Popen[bytes]"]:
    """The program ends with this block or with this process. `scratch` goes if it is cut short."""
    guardian = [sys.executable, "-I", "-S", str(Path(__file__).with_name("guardian.py"))]
    with subprocess.Popen(
        [*guardian, str(scratch or ""), *command],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=subprocess.STDOUT,
        # Or Ctrl-C would end the guardian before it has done its work.
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            assert process.stdin is not None
            process.stdin.close()
            process.wait()


def complaint(output: bytes) -> str:
    """The line of a program's output that best says why it failed."""
    text = re.sub(r"\x1b\[[\d;]*m", "", output.decode(errors="replace"))
    lines = [line.strip() for line in text.splitlines() if line.strip()] or ["it gave no reason"]
    marked = (line for line in lines if re.search(r"\[error\]|what\(\):", line))
    line = re.sub(r"^(\[[^]]*\] *|what\(\): *)+", "", next(marked, lines[-1]))
    return printable(line)[:200]
