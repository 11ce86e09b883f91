"""Random gains for users with laws of their own."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from ..arrays import Floats
from ..fading import Fading
from ..quadrature import quantiles

# Scores beyond ±8 have a chance of 1e-15. With this many cells, a mean is off by under 1e-5.
_REACH, _CELLS = 8, 4096


class MixedDraws:
    """X_n = F_n⁻¹(Φ(Z_n)) for standard normal scores Z_n, which rank users as percentiles do.

    Reading X from a table of quantiles is several times faster than drawing it and then finding
    its percentile, and one generator serves all users.
    """

    def __init__(self, laws: Sequence[Fading]) -> None:
        self._fades = np.concatenate([_table(law) for law in laws])
        self._steps = np.diff(self._fades, append=0)
        self._middles = np.arange(len(laws)) * (_CELLS + 1.0) + _CELLS / 2

    def draw(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """X and its score, as (slot, user)."""
        scores = rng.standard_normal((slots, len(self._middles)))
        fades = scores.clip(-_REACH, _REACH)
        fades *= _CELLS / (2 * _REACH)
        fades += self._middles
        cells = fades.astype(np.intp)
        fades -= cells
        fades *= self._steps.take(cells)
        fades += self._fades.take(cells)
        return fades, scores


@lru_cache(maxsize=256)
def _table(law: Fading) -> Floats:
    scores = np.linspace(-_REACH, _REACH, _CELLS + 1)
    return quantiles(law, special.ndtr(scores), special.ndtr(-scores))
