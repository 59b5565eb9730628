from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class Forest:
    def __init__(self, trees: Sequence[Sequence[Sequence[float]]]) -> None: ...
    def predict(self, table: NDArray[np.float32], offset: float) -> NDArray[np.float64]: ...
