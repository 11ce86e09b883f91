"""Each user's mean rate and harvest given its measurement, which is what `Optimal` scores.

Given the measured score ẑ, the true one is normal with the mean ρẑ and the variance 1 − ρ². So each
quantity is averaged over even cells of the true score, smoothed with that variance, and read at ρẑ.

Only averages with positive weights are taken. So a curve that rises or is level stays so, and the
search for a price meets no ripples. The means are right to about 1e-5.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.ndimage import gaussian_filter1d

from ...common.arrays import Floats, Ints
from ...models.fading.base import Fading
from ...models.fading.percentiles import quantiles
from ...models.fading.quadrature import distribution, distributions
from ...models.scenario import Scenario
from ..exact import log_breaks
from .scores import HIGHEST, LOWEST, noise_of, scores_of

# The true score is cut into this many cells to its standard deviation given the measurement, within
# limits on the cells to a unit of score. More cells cost time and memory.
_CELLS_PER_DEVIATION = 32
_FEWEST_CELLS_PER_UNIT = 64
_MOST_CELLS_PER_UNIT = 512
# The variance, in squared cells, that is added anyway: 1/12 by a cell's mean and 1/6 by the linear
# interpolation between cells.
_VARIANCE_OF_CELLS = 1 / 4
# A smoothing with less variance than this would not reach the next cell.
_LEAST_VARIANCE = 0.01
# The smoothing reaches this many standard deviations, beyond which lies a chance of 1e-15.
_SMOOTHING_REACH = 8
# With ρ = 0, all of a user's scores would tie. The rule for this ρ lets the measurement settle
# that, like a die, and its results differ by about as little.
_LEAST_KNOWLEDGE = 1e-4
# A measured X of 0 counts as this, which has a logarithm.
_LEAST_FADE = 1e-300
# The length of each law's table of quantiles, between which ln X is taken as linear.
_QUANTILES = 8192


class Expected:
    """A table of every user's mean rate and harvest, given the measurement."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        noise = noise_of(scenario.knowledge)
        per_unit = int(
            np.clip(_CELLS_PER_DEVIATION / noise, _FEWEST_CELLS_PER_UNIT, _MOST_CELLS_PER_UNIT)
        )
        self._cells_per_unit = per_unit

        edges = np.arange(LOWEST * per_unit, HIGHEST * per_unit) / per_unit
        users = zip(scenario.laws, scenario.mean_gains, strict=True)
        means = np.array([_cell_means(scenario, law, mean_gain, edges) for law, mean_gain in users])
        variance = (noise * per_unit) ** 2 - _VARIANCE_OF_CELLS
        if variance > _LEAST_VARIANCE:
            means = gaussian_filter1d(
                means, math.sqrt(variance), mode="nearest", truncate=_SMOOTHING_REACH
            )
        self._means = np.ascontiguousarray(means.transpose(1, 0, 2))  # (quantity, user, cell)

    def of_user(self, user: int, t: Floats) -> Floats:
        """Return the rate and the harvest as (quantity, point), for a measured ln X of ``t``."""
        _, below, above = distribution(self._scenario.laws[user], t)
        return self._interpolate(user, scores_of(below, above))

    def of_slots(self, gains: Floats, scores: Floats | None) -> Floats:
        """Return the rates and the harvests as (quantity, slot, user), for measured ``gains``.

        It is quicker if their normal ``scores`` are known too. Both are (slot, user).
        """
        if scores is None:
            scores = self._scores_of_gains(gains)
        return self._interpolate(np.arange(self._scenario.users), scores)

    def _scores_of_gains(self, gains: Floats) -> Floats:
        """Return the normal score of each gain, as (slot, user)."""
        t = np.log(np.maximum(gains / self._scenario.mean_gains, _LEAST_FADE)).T
        _, below, above = distributions(self._scenario.laws, t)
        return scores_of(below, above).T

    def _interpolate(self, users: int | Ints, scores: Floats) -> Floats:
        """Read the table at ρ times the measured ``scores``, between the middles of its cells."""
        cell_count = self._means.shape[2]
        knowledge = max(self._scenario.knowledge, _LEAST_KNOWLEDGE)
        # Counted in cells from the first one's middle. They stop just short of the last, so that
        # each has a cell to its right.
        positions = (knowledge * scores - LOWEST) * self._cells_per_unit - 0.5
        positions = positions.clip(0, cell_count - 1.001)
        cells = positions.astype(np.intp)
        fractions = np.subtract(positions, cells, out=positions)

        all_users = self._means.reshape(2, -1)
        cells += users * cell_count
        left = all_users.take(cells, axis=1)
        return np.asarray(left + fractions * (all_users.take(cells + 1, axis=1) - left))


def expected_of(scenario: Scenario) -> Expected:
    """Return the scenario's `Expected`.

    It is shared, unless the scenario has a user's own model, which might change between calls.
    """
    if scenario.is_built_in:
        return _cached_expected(scenario)
    return Expected(scenario)


_cached_expected = lru_cache(maxsize=2)(Expected)


def _cell_means(scenario: Scenario, law: Fading, mean_gain: float, edges: Floats) -> Floats:
    """Return a user's mean rate and harvest between the scores ``edges``, as (quantity, cell)."""
    # The cells are cut into pieces at the harvester's breaks.
    _, below, above = distribution(law, log_breaks(scenario) - math.log(mean_gain))
    breaks = scores_of(below, above)
    cuts = np.union1d(edges, breaks[(edges[0] < breaks) & (breaks < edges[-1])])
    widths = np.diff(cuts)
    middles = (cuts[1:] + cuts[:-1]) / 2

    # Gauss's rule with two nodes, which lie 1/√12 of a piece's width from its middle.
    z = (middles + np.outer([-1, 1], widths) / math.sqrt(12)).ravel()
    scores, log_fades = _log_quantiles(law)
    gains = mean_gain * np.exp(np.interp(z, scores, log_fades)).reshape(2, -1)  # (node, piece)
    piece_means = np.array([scenario.rate(gains), scenario.harvest(gains)]).mean(axis=1)

    first_pieces = cuts.searchsorted(edges[:-1])
    integrals = np.add.reduceat(piece_means * widths, first_pieces, axis=1)
    return np.asarray(integrals / np.diff(edges))


@lru_cache(maxsize=256)
def _log_quantiles(law: Fading) -> tuple[Floats, Floats]:
    """Return evenly spaced scores, and the ln X that has each."""
    scores = np.linspace(LOWEST, HIGHEST, _QUANTILES)
    return scores, np.log(quantiles(law, special.ndtr(scores), special.ndtr(-scores)))
