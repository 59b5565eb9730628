"""Compiles the core. MSVRP_CHECKED=1 adds self-checks, AddressSanitizer and UBSan."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("MSVRP_CHECKED") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "show_performance_hints": not CHECKED,
    "auto_pickle": False,
}


def compile_flags() -> list[str]:
    if sys.platform == "win32":
        return []
    # A fused multiply-add would round some distances differently from one machine to the next.
    portable = ["-ffp-contract=off", "-fno-math-errno"]
    if CHECKED:
        # Python's own flags include -fwrapv, which hides signed overflow from UBSan.
        return [*portable, "-O1", "-g", "-fno-wrapv", *SANITIZERS]
    return [*portable, "-O3", "-g0", "-fno-wrapv"]


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        define_macros=[("MSVRP_CHECKED", str(int(CHECKED)))],
        extra_compile_args=compile_flags(),
        extra_link_args=SANITIZERS if CHECKED else [],
    )
    for source in sorted(Path("msvrp").rglob("*.pyx"))
]
# Cython's run-time support, compiled once instead of into every module.
SUPPORT = "msvrp.core._support"
extensions.append(Extension(SUPPORT, ["msvrp/core/_support.c"], extra_compile_args=["-O1", "-g0"]))
modules = cythonize(
    extensions,
    shared_utility_qualified_name=SUPPORT,
    # Workers that are not forked would run this script again.
    nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
    compiler_directives=DIRECTIVES,
    # Cython compares timestamps, not directives, so each kind of build has its own C files.
    build_dir="build/checked" if CHECKED else "build/release",
)

setup(
    ext_modules=modules,
    packages=[*find_packages(include=["msvrp*"]), "msvrp.models"],
    package_dir={"msvrp.models": "models"},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
