"""Refuses a user's fading law that the methods would integrate wrongly."""

from functools import lru_cache

import numpy as np

from .base import Fading
from .quadrature import NODES, own_edges, panels
from .support import refusal, support

# Results are promised to 1e-6, and an order among 128 users magnifies an error in the law.
_TOLERANCE = 2e-8
_DRAWS = 2000


@lru_cache(maxsize=1024)
def check_law(fading: Fading) -> None:
    """Its density must integrate to its tails, and to a mean of 1, on the panels that are used."""
    if fading.smooth:
        return
    edges, limits = own_edges(fading, 2), support(fading)
    t, weights = panels(edges)
    masses = weights * np.exp(fading.log_density(t))
    below, above = fading.tails(np.exp(edges))
    if not np.isfinite([masses.sum(), *below, *above]).all():
        raise refusal(fading, "its density or its tails are not finite everywhere")
    # About the share of the mean that lies past the last edge.
    beyond = 4 * np.exp(fading.log_density(edges[-1:])[0] + limits.high)
    if beyond > _TOLERANCE and limits.high > 20:
        raise refusal(fading, "its upper tail is too heavy for the method")
    if below[0] > _TOLERANCE and limits.low < -100:
        raise refusal(fading, "it has too much of its mass too near 0 for the method")
    reached = np.append(0, masses.reshape(-1, NODES).sum(axis=1).cumsum())
    if (error := np.abs([reached - below, 1 - reached - above]).max()) > _TOLERANCE:
        raise refusal(
            fading,
            f"its density and its tails disagree by {error:.1g}. Either one of them is wrong, or "
            "the density has a peak too sharp for the method",
        )
    if abs((mean := masses @ np.exp(t)) - 1) > _TOLERANCE:
        raise refusal(fading, f"its mean must be 1, but its density gives {mean:.9g}")
    _check_draws(fading)


def _check_draws(fading: Fading) -> None:
    """Kolmogorov's test, so lenient that a true law fails it with a chance of 3e-8."""
    draws = fading.draw(np.random.default_rng(0), (_DRAWS // 2, 2))
    if draws.shape != (_DRAWS // 2, 2):
        raise refusal(fading, "draw must return an array of the shape that it is asked for")
    ranks = np.arange(_DRAWS // 100, _DRAWS, _DRAWS // 50)
    percentiles = fading.tails(np.sort(draws.ravel())[ranks])[0]
    if not np.abs(percentiles - ranks / _DRAWS).max() < 3 / np.sqrt(_DRAWS):
        raise refusal(fading, "its draws do not follow its tails")
