"""Pickles name the module of each class, and stored ones name modules that have since moved."""

import importlib
import sys

_MOVED = {
    "msvrp.feasibility": "msvrp.domain.check",
    "msvrp.guidance": "msvrp.search.restarts",
    "msvrp.instance": "msvrp.domain.instance",
    "msvrp.solution": "msvrp.domain.result",
}

for _former, _present in _MOVED.items():
    sys.modules[_former] = importlib.import_module(_present)
