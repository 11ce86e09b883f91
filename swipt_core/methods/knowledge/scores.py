"""Normal scores z = Φ⁻¹(F(x)), and even grids of them."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse, special

from ...common.arrays import Floats, Ints
from ...models.fading.base import Fading
from ...models.fading.percentiles import quantiles

#: No law's `support` reaches further.
LOWEST, HIGHEST = -9.5, 12.0

# Interpolation is by the polynomial through so many grid points, which lie at these offsets.
_ORDER = 8
_OFFSETS = np.arange(_ORDER) - (_ORDER // 2 - 1)
_LAGRANGE = np.linalg.inv(np.vander(_OFFSETS - 0.5, increasing=True)).T
_HERMITE = special.roots_hermitenorm(12)
_DENSE_UP_TO = 600


def scores_of(below: Floats, above: Floats) -> Floats:
    """From both tails, of which the smaller has all its digits."""
    scores = np.copysign(special.ndtri(np.minimum(below, above)), below - above)
    return np.asarray(scores.clip(LOWEST, HIGHEST))


def normal_density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def noise_of(knowledge: float) -> float:
    """The standard deviation √(1 − ρ²) of one score, given the other."""
    return math.sqrt((1 - knowledge) * (1 + knowledge))


@dataclass(frozen=True)
class Grid:
    """Scores in even steps, so many to a unit. A *mass* at one is a density times the step."""

    per_unit: int

    @cached_property
    def scores(self) -> Floats:
        """With a margin, so that any score can be interpolated."""
        count = math.ceil((HIGHEST - LOWEST) * self.per_unit)
        return LOWEST + np.arange(-_ORDER, count + _ORDER) / self.per_unit

    @cached_property
    def chances(self) -> Floats:
        """The masses of the standard normal law."""
        return normal_density(self.scores) / self.per_unit

    def interpolate(self, values: Floats, z: Floats) -> Floats:
        """From (quantity, row, grid point) to (quantity, row, node), for ``z`` as (row, node)."""
        firsts, weights = self._stencils(z)
        flat = values.reshape(len(values), -1)
        result = sum(flat[:, k:].take(firsts, axis=1) * weights[k] for k in range(_ORDER))
        return np.reshape(result, (len(values), *z.shape))

    def spread(self, masses: Floats, z: Floats) -> Floats:
        """Move masses at ``z``, both (row, node), onto the grid. Smooth functions sum as before."""
        firsts, weights = self._stencils(z)
        weights *= masses.ravel()
        places = firsts + np.arange(_ORDER)[:, None]
        sums = np.bincount(places.ravel(), weights.ravel(), len(z) * len(self.scores))
        return sums.astype(float, copy=False).reshape(len(z), -1)

    def _stencils(self, z: Floats) -> tuple[Ints, Floats]:
        """Where each point's neighbours start, with the rows in one line, and their weights."""
        places = (z - LOWEST) * self.per_unit
        cells = places.astype(np.intp)
        powers, offsets = np.ones((_ORDER, z.size)), (places - cells).ravel() - 0.5
        for k in range(1, _ORDER):
            np.multiply(powers[k - 1], offsets, out=powers[k])
        cells += np.arange(len(z))[:, None] * len(self.scores) + _ORDER + _OFFSETS[0]
        return cells.ravel(), _LAGRANGE @ powers


#: The same grid each time, so that its scores are worked out once.
grid_with = lru_cache(maxsize=64)(Grid)


@lru_cache(maxsize=1024)
def fades_on(grid: Grid, law: Fading) -> Floats:
    """The X that has each of the grid's scores."""
    scores = grid.scores.clip(LOWEST, HIGHEST)
    return quantiles(law, special.ndtr(scores), special.ndtr(-scores))


@lru_cache(maxsize=16)
def transition(grid: Grid, knowledge: float) -> Any:
    """A matrix (true score, measured score), which carries masses from the one to the other."""
    noise, size = noise_of(knowledge), len(grid.scores)
    centres = knowledge * grid.scores[:, None]
    if noise * grid.per_unit < 1.2:  # the measurement's law would fall between the grid points
        nodes, weights = _HERMITE
        z = (centres + noise * nodes).clip(LOWEST, HIGHEST)
        return grid.spread(np.tile(weights / weights.sum(), (size, 1)), z)
    if size <= _DENSE_UP_TO:
        distances = np.abs(grid.scores - centres) / noise
        return normal_density(np.minimum(distances, 20)) / (noise * grid.per_unit)
    width = min(math.ceil(18 * noise * grid.per_unit), size)
    firsts = (grid.scores.searchsorted(centres) - width // 2).clip(0, size - width)
    columns = firsts + np.arange(width)
    chances = normal_density((grid.scores[columns] - centres) / noise) / (noise * grid.per_unit)
    rows = chances.ravel(), columns.ravel(), np.arange(size + 1) * width
    return sparse.csr_array(rows, shape=(size, size))
