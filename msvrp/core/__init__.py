"""The compiled core: integer costs, depot 0, customers renumbered along space."""

from pathlib import Path


def get_include() -> str:
    """The folder that Cython's `include_path` needs for `cimport msvrp.core...`."""
    return str(Path(__file__).parents[2])
