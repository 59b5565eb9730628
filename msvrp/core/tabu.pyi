from msvrp.core.problem import Problem
from msvrp.core.rng import Random
from msvrp.core.store import Solution

class TabuSearch:
    def __init__(self, problem: Problem, rng: Random, tenure: int) -> None: ...
    def move_window(self) -> None: ...
    def seek(
        self, solution: Solution, moves: tuple[str, ...], rank: tuple[int, int], steps: int
    ) -> bool: ...
