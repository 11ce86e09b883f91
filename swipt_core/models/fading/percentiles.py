"""From percentiles to the values of a fading law, and random gains by that way."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from ...common.arrays import Floats
from .base import Fading
from .quadrature import is_irregular, own_edges
from .support import support

# Scores beyond ±8 have a chance of 1e-15. With this many cells, a mean is off by about 1e-5.
_REACH, _CELLS = 8, 4096


def log_odds(fading: Fading, fineness: int = 1) -> tuple[Floats, Floats]:
    """A rising table across the support: ln(P(X ≤ x) / P(X > x)), and the ln x of each."""
    low, bulk, high, _ = support(fading)
    lower = np.linspace(low, bulk, 64 * fineness, endpoint=False)
    t = np.append(lower, np.linspace(bulk, high, 192 * fineness))
    if fading.smooth:
        return np.log(np.divide(*fading.tails(np.exp(t)))), t
    if is_irregular(fading):
        edges, steps = own_edges(fading, 2), np.geomspace(1e-13, min(high - low, 1) / 2, 200)
        parts = np.interp(np.arange(16 * len(edges)) / 16, np.arange(len(edges)), edges)
        t = np.unique(np.concatenate([t, parts, low + steps, high - steps]))
    with np.errstate(all="ignore"):
        odds = np.log(np.divide(*fading.tails(np.exp(t))))
    odds, t = odds[np.isfinite(odds)], t[np.isfinite(odds)]
    odds, firsts = np.unique(np.maximum.accumulate(odds), return_index=True)
    return odds, t[firsts]


def quantiles(fading: Fading, below: Floats, above: Floats) -> Floats:
    """The x with P(X ≤ x) = ``below`` and P(X > x) = ``above``, by Newton's method.

    It solves for the log-odds against ln x, which keeps both tails accurate.
    """
    wanted = np.log(below / above)
    if not fading.smooth:  # Newton's method may then stray, and each step may be slow
        return np.exp(np.interp(wanted, *log_odds(fading, fineness=32)))
    t = np.interp(wanted, *log_odds(fading))
    for _ in range(8):
        lower, upper = fading.tails(np.exp(t))
        step = (wanted - np.log(lower / upper)) * lower * upper / np.exp(fading.log_density(t))
        t += step
        if np.abs(step).max() < 1e-8:  # the next would be about its square
            break
    return np.exp(t)


class TableDraws:
    """X_n = F_n⁻¹(Φ(Z_n)) for standard normal scores Z_n, which rank users as percentiles do.

    Reading X from a table of quantiles is several times faster than drawing it and then finding
    its percentile, and one generator serves all users.
    """

    def __init__(self, laws: Sequence[Fading]) -> None:
        tables = laws[:1] if len(set(laws)) == 1 else laws  # one stays in the processor's cache
        self._users, self._fades = len(laws), np.concatenate([_table(law) for law in tables])
        self._steps = np.diff(self._fades, append=0)
        self._middles = np.arange(len(tables)) * (_CELLS + 1.0) + _CELLS / 2

    def draw(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """X and its score, as (slot, user)."""
        scores = rng.standard_normal((slots, self._users))
        return self.fades(scores), scores

    def fades(self, scores: Floats) -> Floats:
        """The X that has each score, as (slot, user)."""
        fades = scores.clip(-_REACH, _REACH)
        fades *= _CELLS / (2 * _REACH)
        fades += self._middles
        cells = fades.astype(np.intp)
        fades -= cells
        fades *= self._steps.take(cells)
        fades += self._fades.take(cells)
        return fades


@lru_cache(maxsize=256)
def _table(law: Fading) -> Floats:
    scores = np.linspace(-_REACH, _REACH, _CELLS + 1)
    return quantiles(law, special.ndtr(scores), special.ndtr(-scores))
