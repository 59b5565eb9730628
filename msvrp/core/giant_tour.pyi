import numpy as np
from numpy.typing import NDArray

from msvrp.core.support.rng import Random

def random_concatenation(
    customers: NDArray[np.int32], bounds: NDArray[np.int32], rng: Random
) -> NDArray[np.int32]: ...
def concatenation(
    customers: NDArray[np.int32], bounds: NDArray[np.int32], order: NDArray[np.int32]
) -> NDArray[np.int32]: ...
