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
_LOWER_CUT, _UPPER_CUT = -46.0, -70.0
_GRID = np.linspace(-100, 30, 2601)
# A user's own law may have longer tails, or be so narrow that it needs a finer grid.
_WIDE_GRID = np.concatenate([np.arange(-4000, -2000) / 20, _GRID, np.arange(601, 1201) / 20])
_FEWEST_POINTS, _LEAST_SPREAD = 30, 0.01


class Support(NamedTuple):
    """ln X lies from ``low`` to ``high``, with little mass below ``bulk``."""

    low: float
    bulk: float
    high: float
    #: The standard deviation of ln X, capped at 1.
    spread: float


def refusal(fading: Fading, reason: str) -> InputError:
    return InputError(f"{fading!r} cannot serve as a fading law: {reason}.")


@lru_cache(maxsize=1024)
def support(fading: Fading) -> Support:
    limits = _on_grid(fading, _GRID if fading.smooth else _WIDE_GRID)
    if not fading.smooth and limits.high - limits.low < _FEWEST_POINTS / 20:
        limits = _on_grid(fading, np.linspace(limits.low - 0.05, limits.high + 0.05, 2001))
    if limits.spread < _LEAST_SPREAD:
        raise refusal(fading, f"it hardly fades. ln X must spread by at least {_LEAST_SPREAD}")
    return limits


def _on_grid(fading: Fading, t: Floats) -> Support:
    log_density = fading.log_density(t)
    if log_density.shape != t.shape:
        raise refusal(fading, "log_density must return an array of the shape that it is given")
    lower, upper = (np.flatnonzero(log_density > cut) for cut in (_LOWER_CUT, _UPPER_CUT))
    if not len(lower):
        raise refusal(fading, "it has no density near its mean, which must be 1")
    if upper[-1] == len(t) - 1:
        raise refusal(fading, "its upper tail is too heavy for the method")
    # A formula may overflow far out, and a density may be infinite at a point.
    weights = np.exp(np.nan_to_num(log_density, nan=-np.inf, posinf=0))
    weights /= weights.sum()
    low = _end(fading, t[lower[0]], t[max(lower[0] - 1, 0)])
    return Support(
        low=low,
        bulk=max(t[max(int(weights.cumsum().searchsorted(1e-3)) - 1, 0)], low),
        high=_end(fading, t[upper[-1]], t[upper[-1] + 1]),
        spread=min(math.sqrt(weights @ (t - weights @ t) ** 2), 1.0),
    )


def _end(fading: Fading, inside: float, outside: float) -> float:
    """``outside``, or the last point on the way to it, if the law ends in between."""

    def exists(t: float) -> bool:
        return bool(np.isfinite(fading.log_density(np.array([t]))[0]))

    if fading.smooth or exists(outside):
        return outside
    for _ in range(50):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if exists(middle) else (inside, middle)
    return inside
