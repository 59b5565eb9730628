import numpy as np
from numpy.typing import NDArray

from msvrp.core.problem import Problem
from msvrp.core.store import Solution

class Splitter:
    def __init__(self, problem: Problem) -> None: ...
    def split(
        self, tour: NDArray[np.int32], load_price: float = 0, route_charge: int = 0
    ) -> Solution: ...
