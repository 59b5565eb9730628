"""The user's numbers to the core's integers, scaled once on the way in."""

import math
from decimal import ROUND_CEILING, Decimal

import numpy as np
from numpy.typing import NDArray

from msvrp.domain.distances import Floats

Integers = NDArray[np.int64]
Nodes = NDArray[np.int32]

# Matrices have at most 2**15 rows and coordinates 2**23, so sums of these stay within 64 bits.
MISSING_ROAD = 2**46
LONGEST_MATRIX_ARC = 2**42
LONGEST_COORDINATE_ARC = 2**38

_TABLE_RANGE = 2**30  # arcs up to here, with a vehicle's cost, fit the core's 32-bit table
_TYPICAL_ARC_UNITS = 2**14


def integer_loads(demands: Floats, capacity: float) -> tuple[Integers, int]:
    """Demands and capacity times a power of ten, so that decimals add up exactly.

    Digits that 64 bits cannot hold are rounded so that an overfull vehicle still does not fit.
    """
    # Capacity beyond the total demand never binds, and would only cost digits.
    total = float(demands.sum())
    capacity = min(capacity, 2 * total) or 1.0
    most_digits = math.floor(math.log10(2**61) - math.log10(max(total, capacity)))
    values = np.append(demands, capacity)
    for digits in range(min(most_digits, 9) + 1):
        scaled = np.rint(values * 10**digits)
        if scaled.max() <= 1e15 and (scaled / 10**digits == values).all():
            return scaled[:-1].astype(np.int64), int(scaled[-1])
    room = int(Decimal(repr(capacity)).scaleb(most_digits))
    distinct, index = np.unique(demands, return_inverse=True)
    rounded_up = [
        min(room, int(Decimal(repr(demand)).scaleb(most_digits).to_integral_value(ROUND_CEILING)))
        for demand in distinct.tolist()
    ]
    return np.array(rounded_up, dtype=np.int64)[index], room


def cost_scale(*, longest: float, typical: float, whole: bool, ceiling: float) -> float:
    """Core units per user unit: a power of two, which multiplies without rounding.

    Whole distances stay as they are. Others fill the table's range, unless that leaves too few
    units for the `typical` arc between neighbours. The result is at most `ceiling`.
    """
    if whole and ceiling >= 1:
        return 1.0
    wanted = max(_TABLE_RANGE / longest, _TYPICAL_ARC_UNITS / typical)
    return power_of_two_below(min(wanted, ceiling))


def power_of_two_below(value: float) -> float:
    return 2.0 ** (math.frexp(min(value, 1e300))[1] - 1)
