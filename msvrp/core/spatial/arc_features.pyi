import numpy as np
from numpy.typing import NDArray

from msvrp.core.problem import Problem

NEIGHBOURS: int

def arc_features(problem: Problem, arcs: NDArray[np.int32]) -> NDArray[np.float32]: ...
