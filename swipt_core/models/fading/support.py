"""Where a fading law lives, in t = ln X."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from .base import Fading

# Log-densities at which the tails are cut: about 1e-20 below, and 1e-30 above, where a harvester
# with a high threshold draws all of its output.
_LOWER_CUT = -46.0
_UPPER_CUT = -70.0
# The share of the mass that may lie below the bulk.
_MASS_BELOW_BULK = 1e-3

# The values of t on which a law is searched. They hold every built-in law.
_GRID_STEP = 0.05
_GRID = np.linspace(-100, 30, 2601)
# A user's own law may have longer tails, so its grid goes on in the same steps to −200 and to 60.
_WIDE_GRID = np.concatenate([np.arange(-4000, -2000) / 20, _GRID, np.arange(601, 1201) / 20])
# A law that covers fewer steps than this is searched again, on a fine grid of its own.
_FEWEST_STEPS = 30
_FINE_GRID_POINTS = 2001
# So many halvings take one step of the grid down to the precision of a float.
_BISECTIONS = 50

# The cells on which the boundaries are computed could not resolve a narrower law.
_LEAST_SPREAD = 0.01


class Support(NamedTuple):
    """The range of a law: ln X lies from ``low`` to ``high``, with little mass below ``bulk``."""

    low: float
    bulk: float
    high: float
    #: The standard deviation of ln X, capped at 1.
    spread: float


def refusal(fading: Fading, reason: str) -> InputError:
    """Return the error that says why a law cannot be used."""
    return InputError(f"{fading!r} cannot serve as a fading law: {reason}.")


@lru_cache(maxsize=1024)
def support(fading: Fading) -> Support:
    """Find the range of a law. Raise `InputError` if it is too wide or too narrow to integrate."""
    limits = _support_on_grid(fading, _GRID if fading.smooth else _WIDE_GRID)
    if not fading.smooth and limits.high - limits.low < _FEWEST_STEPS * _GRID_STEP:
        fine_grid = np.linspace(
            limits.low - _GRID_STEP, limits.high + _GRID_STEP, _FINE_GRID_POINTS
        )
        limits = _support_on_grid(fading, fine_grid)
    if limits.spread < _LEAST_SPREAD:
        raise refusal(fading, f"it hardly fades. ln X must spread by at least {_LEAST_SPREAD}")
    return limits


def _support_on_grid(fading: Fading, t: Floats) -> Support:
    """Find the range of a law from its density at the evenly spaced points ``t``."""
    log_density = fading.log_density(t)
    if log_density.shape != t.shape:
        raise refusal(fading, "log_density must return an array of the shape that it is given")
    above_lower_cut = np.flatnonzero(log_density > _LOWER_CUT)
    if not len(above_lower_cut):
        raise refusal(fading, "it has no density near its mean, which must be 1")
    first = above_lower_cut[0]
    last = np.flatnonzero(log_density > _UPPER_CUT)[-1]
    if last == len(t) - 1:
        raise refusal(fading, "its upper tail is too heavy for the method")

    # A formula may overflow far out, and a density may be infinite at a point.
    weights = np.exp(np.nan_to_num(log_density, nan=-np.inf, posinf=0))
    weights /= weights.sum()
    low = _end_between(fading, inside=t[first], outside=t[max(first - 1, 0)])
    high = _end_between(fading, inside=t[last], outside=t[last + 1])
    first_in_bulk = int(weights.cumsum().searchsorted(_MASS_BELOW_BULK))
    bulk = t[max(first_in_bulk - 1, 0)]
    mean = weights @ t
    spread = math.sqrt(weights @ (t - mean) ** 2)
    return Support(low=low, bulk=max(bulk, low), high=high, spread=min(spread, 1.0))


def _end_between(fading: Fading, inside: float, outside: float) -> float:
    """Return the t at which the law ends between two points, or ``outside`` if it goes on."""

    def has_density(t: float) -> bool:
        return bool(np.isfinite(fading.log_density(np.array([t]))[0]))

    if fading.smooth or has_density(outside):
        return outside
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        if has_density(middle):
            inside = middle
        else:
            outside = middle
    return inside
