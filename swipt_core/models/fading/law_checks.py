"""Refuses a user's fading law that the methods would integrate wrongly."""

from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from .base import Fading
from .quadrature import NODES, edges_of_law, panels
from .support import refusal, support

# Results are promised to 1e-6, and an order among 128 users magnifies an error in the law.
_TOLERANCE = 2e-8

# A law whose support reaches beyond these values of ln X is taken to have been cut off there. One
# that stays within them has simply ended, and its density may be large right up to its end.
_FAR_ABOVE = 20
_FAR_BELOW = -100
# What a cut tail adds to the mean is estimated as if its integrand stayed level for this far in
# ln X. A longer stretch would refuse more laws with heavy tails.
_TAIL_LENGTH = 4

# Kolmogorov's test of the draws. The largest gap between their distribution and the law's exceeds
# c/√n with a chance of 2·exp(−2c²), which for c = 3 is 3e-8.
_DRAWS = 2000
_KOLMOGOROV_LIMIT = 3


@lru_cache(maxsize=1024)
def check_law(fading: Fading) -> None:
    """Raise `InputError` unless a law's density, tails and draws agree, and its mean is 1.

    The density is integrated on the panels that the methods use, so this tests those as well. A
    law that is known to be `smooth` is not checked.
    """
    if fading.smooth:
        return
    edges = edges_of_law(fading, users=2)
    t, weights = panels(edges)
    masses = weights * np.exp(fading.log_density(t))
    below, above = fading.tails(np.exp(edges))
    if not np.isfinite([masses.sum(), *below, *above]).all():
        raise refusal(fading, "its density or its tails are not finite everywhere")
    _check_cut_tails(fading, edges, mass_below=below[0])

    panel_masses = masses.reshape(-1, NODES).sum(axis=1)
    integrated = np.append(0, panel_masses.cumsum())
    error = np.abs([integrated - below, 1 - integrated - above]).max()
    if error > _TOLERANCE:
        raise refusal(
            fading,
            f"its density and its tails disagree by {error:.1g}. Either one of them is wrong, or "
            "the density has a peak too sharp for the method",
        )
    mean = masses @ np.exp(t)
    if abs(mean - 1) > _TOLERANCE:
        raise refusal(fading, f"its mean must be 1, but its density gives {mean:.9g}")
    _check_draws(fading)


def _check_cut_tails(fading: Fading, edges: Floats, mass_below: float) -> None:
    """Refuse a law with too much of its mean above the ``edges``, or of its mass below them."""
    limits = support(fading)
    last_log_density = fading.log_density(edges[-1:])[0]
    mean_above = _TAIL_LENGTH * np.exp(last_log_density + limits.high)
    if mean_above > _TOLERANCE and limits.high > _FAR_ABOVE:
        raise refusal(fading, "its upper tail is too heavy for the method")
    if mass_below > _TOLERANCE and limits.low < _FAR_BELOW:
        raise refusal(fading, "it has too much of its mass too near 0 for the method")


def _check_draws(fading: Fading) -> None:
    """Refuse a law whose draws do not follow its tails, by a lenient Kolmogorov test."""
    shape = (_DRAWS // 2, 2)
    draws = fading.draw(np.random.default_rng(0), shape)
    if draws.shape != shape:
        raise refusal(fading, "draw must return an array of the shape that it is asked for")
    ranks = np.arange(_DRAWS // 100, _DRAWS, _DRAWS // 50)  # at 1 %, 3 %, … and 99 %
    percentiles, _ = fading.tails(np.sort(draws.ravel())[ranks])
    largest_gap = np.abs(percentiles - ranks / _DRAWS).max()
    if not largest_gap < _KOLMOGOROV_LIMIT / np.sqrt(_DRAWS):
        raise refusal(fading, "its draws do not follow its tails")
