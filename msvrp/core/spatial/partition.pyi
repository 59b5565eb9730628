import numpy as np
from numpy.typing import NDArray

from msvrp.core.problem import Problem
from msvrp.core.support.rng import Random

_Nodes = NDArray[np.int32]

def group_routes(
    problem: Problem, customers: _Nodes, bounds: _Nodes, groups: int, rng: Random
) -> _Nodes: ...
def neighbours_within(
    problem: Problem, nodes: _Nodes, group_of: _Nodes, index_of: _Nodes, count: int
) -> _Nodes: ...
