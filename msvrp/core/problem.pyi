from typing import Any

import numpy as np
from numpy.typing import NDArray

class Problem:
    def __init__(
        self,
        demands: NDArray[np.int64],
        capacity: int,
        *,
        matrix: NDArray[np.int64] | None = None,
        points: NDArray[np.float64] | None = None,
        metric: str = "EUC_2D",
        rounded: bool = False,
        scale: float = 1.0,
        symmetric: bool = True,
        half_vehicle_cost: int = 0,
        open_routes: bool = False,
        max_routes: int = ...,
        service: NDArray[np.int64] | None = None,
        times: NDArray[np.int64] | None = None,
        max_duration: int = 0,
    ) -> None: ...
    @property
    def highest_price(self) -> float: ...
    @property
    def size(self) -> int: ...
    @property
    def neighbour_count(self) -> int: ...
    @property
    def recipe(self) -> dict[str, Any]: ...
    def depot_trips(self) -> NDArray[np.int64]: ...
    def proximity(self, start: int, stop: int) -> NDArray[np.int64]: ...
    def set_neighbours(self, neighbours: NDArray[np.int32]) -> None: ...
