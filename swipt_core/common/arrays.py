"""Array types shared by the library."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def positions(flags: Bools) -> tuple[int, ...]:
    """Where the flags are set, counted from 1 as orders and users are."""
    return tuple((np.flatnonzero(flags) + 1).tolist())


def evenly(count: int, most: int) -> list[int]:
    """At most ``most`` of the numbers 1 to ``count``, evenly spaced and with both ends."""
    return sorted({1 + round(i * (count - 1) / (most - 1)) for i in range(most)})
