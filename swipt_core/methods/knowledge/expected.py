"""Each user's mean rate and harvest given its measurement, which is what `Optimal` scores.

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

# The true score is cut into cells, this many to its standard deviation given the measurement.
_CELLS, _FEWEST_PER_UNIT, _MOST_PER_UNIT = 32, 64, 512
# With ρ = 0, all of a user's scores would tie. The rule for this ρ lets the measurement settle
# that, like a die, and its results differ by about as little.
_LEAST_KNOWLEDGE = 1e-4


class Expected:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, noise = scenario, noise_of(scenario.knowledge)
        per_unit = int(np.clip(_CELLS / noise, _FEWEST_PER_UNIT, _MOST_PER_UNIT))
        edges = np.arange(LOWEST * per_unit, HIGHEST * per_unit) / per_unit
        self._per_unit = per_unit
        pairs = zip(scenario.laws, scenario.mean_gains, strict=True)
        values = np.array([_in_cells(scenario, law, mean, edges) for law, mean in pairs])
        # The cells and the interpolation between them smooth by a variance of 1/4 of a cell.
        if (variance := (noise * per_unit) ** 2 - 1 / 4) > 0.01:
            values = gaussian_filter1d(values, math.sqrt(variance), mode="nearest", truncate=8)
        self._values = np.ascontiguousarray(values.transpose(1, 0, 2))

    def of_user(self, user: int, t: Floats) -> Floats:
        """The rate and the harvest as (quantity, point), where ln X was measured as ``t``."""
        return self._at(user, scores_of(*distribution(self._scenario.laws[user], t)[1:]))

    def of_slots(self, gains: Floats, scores: Floats | None) -> Floats:
        """As (quantity, slot, user), from measured ``gains`` or, more quickly, their ``scores``."""
        if scores is None:
            t = np.log(np.maximum(gains / self._scenario.mean_gains, 1e-300)).T
            scores = scores_of(*distributions(self._scenario.laws, t)[1:]).T
        return self._at(np.arange(self._scenario.users), scores)

    def _at(self, users: int | Ints, scores: Floats) -> Floats:
        """Interpolated between the middles of the cells."""
        count, flat = self._values.shape[2], self._values.reshape(2, -1)
        places = (
            max(self._scenario.knowledge, _LEAST_KNOWLEDGE) * scores - LOWEST
        ) * self._per_unit - 0.5
        cells = (places := places.clip(0, count - 1.001)).astype(np.intp)
        places -= cells
        cells += users * count
        left = flat.take(cells, axis=1)
        return np.asarray(left + places * (flat.take(cells + 1, axis=1) - left))


def expected_of(scenario: Scenario) -> Expected:
    """It is shared, unless a model might change."""
    return (_expected_once if scenario.is_built_in else Expected)(scenario)


_expected_once = lru_cache(maxsize=2)(Expected)


def _in_cells(scenario: Scenario, law: Fading, mean: float, edges: Floats) -> Floats:
    """The mean rate and harvest between each pair of scores. Cells are split at the breaks."""
    breaks = scores_of(*distribution(law, log_breaks(scenario) - math.log(mean))[1:])
    cuts = np.union1d(edges, breaks[(edges[0] < breaks) & (breaks < edges[-1])])
    widths, middles = np.diff(cuts), (cuts[1:] + cuts[:-1]) / 2
    # Gauss's rule with two nodes.
    z = (middles + np.outer([-1, 1], widths) / math.sqrt(12)).ravel()
    gains = mean * np.exp(np.interp(z, *_log_fades(law))).reshape(2, -1)
    values = np.array([scenario.rate(gains), scenario.harvest(gains)]).mean(axis=1)
    firsts = cuts.searchsorted(edges[:-1])
    return np.asarray(np.add.reduceat(values * widths, firsts, axis=1) / np.diff(edges))


@lru_cache(maxsize=256)
def _log_fades(law: Fading) -> tuple[Floats, Floats]:
    """Scores, and the ln X that has each."""
    scores = np.linspace(LOWEST, HIGHEST, 8192)
    return scores, np.log(quantiles(law, special.ndtr(scores), special.ndtr(-scores)))
