"""Array types shared by the library, and two ways to pick among orders or users."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def positions(flags: Bools) -> tuple[int, ...]:
    """Return where the flags are set, counted from 1 as orders and users are."""
    return tuple((np.flatnonzero(flags) + 1).tolist())


def pick_evenly(count: int, most: int) -> list[int]:
    """Pick at most ``most`` of the numbers 1 to ``count``, evenly spaced and with both ends."""
    picked = {1 + round(step * (count - 1) / (most - 1)) for step in range(most)}
    return sorted(picked)
