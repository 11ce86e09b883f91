"""From percentiles to the values of a fading law, and random gains by that way."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from ...common.arrays import Floats
from .base import Fading
from .quadrature import edges_of_law, is_irregular
from .support import support

# The points in a table of log-odds, below the law's bulk and across it.
_TAIL_POINTS = 64
_BULK_POINTS = 192
# An irregular law gets more: so many in each of its panels, and so many that close in on each end
# of its support, down to a distance in ln X that floats can still resolve.
_POINTS_PER_PANEL = 16
_POINTS_PER_END = 200
_NEAREST_TO_END = 1e-13

# Where Newton's method cannot be used, the table is this many times as fine instead.
_FINENESS_WITHOUT_NEWTON = 32
_MOST_NEWTON_STEPS = 8
# After a step in ln X this small, the next would be about its square, and lost in rounding.
_LAST_NEWTON_STEP = 1e-8

# The table that gains are drawn from. Scores beyond ±8 have a chance of 1e-15. With this many
# cells, a mean is off by about 1e-5.
_GREATEST_SCORE = 8
_CELLS = 4096


def log_odds(fading: Fading, fineness: int = 1) -> tuple[Floats, Floats]:
    """Tabulate ln(P(X ≤ x) / P(X > x)) across the support.

    Return these log-odds, rising, and the ln x of each. ``fineness`` multiplies the number of
    evenly spaced points.
    """
    limits = support(fading)
    in_tail = np.linspace(limits.low, limits.bulk, _TAIL_POINTS * fineness, endpoint=False)
    in_bulk = np.linspace(limits.bulk, limits.high, _BULK_POINTS * fineness)
    t = np.append(in_tail, in_bulk)
    if fading.smooth:
        return _log_odds_at(fading, t), t
    if is_irregular(fading):
        t = np.unique(np.append(t, _extra_points(fading)))
    with np.errstate(all="ignore"):
        odds = _log_odds_at(fading, t)
    # A user's tails may reach 0, stay level or be noisy, but interpolation needs a strict rise.
    finite = np.isfinite(odds)
    rising_odds, firsts = np.unique(np.maximum.accumulate(odds[finite]), return_index=True)
    return rising_odds, t[finite][firsts]


def _log_odds_at(fading: Fading, t: Floats) -> Floats:
    below, above = fading.tails(np.exp(t))
    return np.log(below / above)


def _extra_points(fading: Fading) -> Floats:
    """Return values of ln X that crowd where an irregular law's panels do, and at its ends."""
    limits = support(fading)
    edges = edges_of_law(fading, users=2)
    fractional_indices = np.arange(_POINTS_PER_PANEL * len(edges)) / _POINTS_PER_PANEL
    in_panels = np.interp(fractional_indices, np.arange(len(edges)), edges)
    furthest = min(limits.high - limits.low, 1) / 2
    distances = np.geomspace(_NEAREST_TO_END, furthest, _POINTS_PER_END)
    return np.concatenate([in_panels, limits.low + distances, limits.high - distances])


def quantiles(fading: Fading, below: Floats, above: Floats) -> Floats:
    """Return the x with P(X ≤ x) = ``below`` and P(X > x) = ``above``.

    Newton's method solves for the log-odds against ln x, which keeps both tails accurate.
    """
    wanted_odds = np.log(below / above)
    if not fading.smooth:  # Newton's method may then stray, and each step may be slow
        table_odds, table_t = log_odds(fading, fineness=_FINENESS_WITHOUT_NEWTON)
        return np.exp(np.interp(wanted_odds, table_odds, table_t))
    table_odds, table_t = log_odds(fading)
    t = np.interp(wanted_odds, table_odds, table_t)
    for _ in range(_MOST_NEWTON_STEPS):
        lower, upper = fading.tails(np.exp(t))
        # The slope of the log-odds is the density of ln X over the product of the tails.
        step = (wanted_odds - np.log(lower / upper)) * lower * upper / np.exp(fading.log_density(t))
        t += step
        if np.abs(step).max() < _LAST_NEWTON_STEP:
            break
    return np.exp(t)


class TableDraws:
    """Draws X_n = F_n⁻¹(Φ(Z_n)) from standard normal scores Z_n, which rank as percentiles do.

    Reading X from a table of quantiles is several times faster than drawing it and then finding
    its percentile, and one generator serves all users.
    """

    def __init__(self, laws: Sequence[Fading]) -> None:
        self._users = len(laws)
        # Users of one law share a table, which then stays in the processor's cache.
        tabulated = laws[:1] if len(set(laws)) == 1 else laws
        #: The users' tables, end to end.
        self._quantiles = np.concatenate([_quantile_table(law) for law in tabulated])
        self._rises = np.diff(self._quantiles, append=0)
        #: For each table, the index that belongs to the score 0.
        self._middles = np.arange(len(tabulated)) * (_CELLS + 1.0) + _CELLS / 2

    def draw(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """Draw X and its score, each as (slot, user)."""
        scores = rng.standard_normal((slots, self._users))
        return self.fades(scores), scores

    def fades(self, scores: Floats) -> Floats:
        """Return the X that has each score, as (slot, user), by linear interpolation."""
        # The simulator spends much of its time here, so one array is changed in place throughout.
        # First each score becomes a position in the tables.
        values = scores.clip(-_GREATEST_SCORE, _GREATEST_SCORE)
        values *= _CELLS / (2 * _GREATEST_SCORE)
        values += self._middles
        cells = values.astype(np.intp)
        # Then the fraction of its cell that the position has passed becomes X.
        values -= cells
        values *= self._rises.take(cells)
        values += self._quantiles.take(cells)
        return values


@lru_cache(maxsize=256)
def _quantile_table(law: Fading) -> Floats:
    """Return the law's X at evenly spaced normal scores."""
    scores = np.linspace(-_GREATEST_SCORE, _GREATEST_SCORE, _CELLS + 1)
    return quantiles(law, special.ndtr(scores), special.ndtr(-scores))
