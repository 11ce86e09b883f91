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

#: The range of scores. No law's `support` reaches further.
LOWEST = -9.5
HIGHEST = 12.0

# Interpolation is by the polynomial through a stencil of so many grid points. They lie at these
# offsets from the grid point to the left of a score.
_STENCIL = 8
_OFFSETS = np.arange(_STENCIL) - (_STENCIL // 2 - 1)
# Their Lagrange polynomials, as (point, power), in the distance from the middle of the stencil.
_LAGRANGE = np.linalg.inv(np.vander(_OFFSETS - 0.5, increasing=True)).T

# A measurement whose standard deviation is fewer steps than this would fall between the grid
# points. It is integrated by this Gauss-Hermite rule.
_FEWEST_STEPS_PER_DEVIATION = 1.2
_HERMITE_NODES, _HERMITE_WEIGHTS = special.roots_hermitenorm(12)
# Up to this many grid points, a transition is a full matrix. Its densities are held level beyond so
# many standard deviations, where they are negligible, so that their products do not underflow.
_MOST_DENSE_POINTS = 600
_FARTHEST_DEVIATIONS = 20
# A larger one keeps a band of this many standard deviations: 9 to a side, where the density has
# fallen by e^−40.
_BAND_DEVIATIONS = 18


def scores_of(below: Floats, above: Floats) -> Floats:
    """Return the normal scores for both tails of a law, of which the smaller has all its digits."""
    scores = np.copysign(special.ndtri(np.minimum(below, above)), below - above)
    return np.asarray(scores.clip(LOWEST, HIGHEST))


def normal_density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def noise_of(knowledge: float) -> float:
    """Return the standard deviation √(1 − ρ²) of one score, given the other."""
    return math.sqrt((1 - knowledge) * (1 + knowledge))


@dataclass(frozen=True)
class Grid:
    """Scores in even steps, so many to a unit. A *mass* at one is a density times the step."""

    per_unit: int

    @cached_property
    def scores(self) -> Floats:
        """The grid's points, with a margin so that any score can be interpolated."""
        count = math.ceil((HIGHEST - LOWEST) * self.per_unit)
        return LOWEST + np.arange(-_STENCIL, count + _STENCIL) / self.per_unit

    @cached_property
    def chances(self) -> Floats:
        """The masses of the standard normal law."""
        return normal_density(self.scores) / self.per_unit

    def interpolate(self, values: Floats, z: Floats) -> Floats:
        """Interpolate ``values`` (quantity, row, grid point) at the scores ``z`` (row, node).

        The result is (quantity, row, node).
        """
        firsts, weights = self._stencils(z)
        all_rows = values.reshape(len(values), -1)
        result = sum(all_rows[:, k:].take(firsts, axis=1) * weights[k] for k in range(_STENCIL))
        return np.reshape(result, (len(values), *z.shape))

    def spread(self, masses: Floats, z: Floats) -> Floats:
        """Move masses at the scores ``z``, both (row, node), onto the grid, as (row, grid point).

        This is the transpose of `interpolate`, so a smooth function has the same sum as before.
        """
        firsts, weights = self._stencils(z)
        weights *= masses.ravel()
        points = firsts + np.arange(_STENCIL)[:, None]
        sums = np.bincount(points.ravel(), weights.ravel(), len(z) * len(self.scores))
        return sums.astype(float, copy=False).reshape(len(z), -1)

    def _stencils(self, z: Floats) -> tuple[Ints, Floats]:
        """Return where each score's stencil starts, and its weights as (point, score).

        The scores ``z`` (row, node) are flattened, and the rows' grids are laid end to end.
        """
        positions = (z - LOWEST) * self.per_unit
        indices = positions.astype(np.intp)
        from_middle = (positions - indices).ravel() - 0.5
        powers = np.ones((_STENCIL, z.size))
        for k in range(1, _STENCIL):
            np.multiply(powers[k - 1], from_middle, out=powers[k])
        # Move on to the row's own grid, past its margin, and back to the stencil's first point.
        row_starts = np.arange(len(z))[:, None] * len(self.scores)
        indices += row_starts + _STENCIL + _OFFSETS[0]
        return indices.ravel(), _LAGRANGE @ powers


#: The same grid each time, so that its scores are worked out once.
grid_with = lru_cache(maxsize=64)(Grid)


@lru_cache(maxsize=1024)
def fades_on(grid: Grid, law: Fading) -> Floats:
    """Return the X that has each of the grid's scores."""
    scores = grid.scores.clip(LOWEST, HIGHEST)
    return quantiles(law, special.ndtr(scores), special.ndtr(-scores))


@lru_cache(maxsize=16)
def transition(grid: Grid, knowledge: float) -> Any:
    """Return the matrix (true score, measured score) that carries masses from one to the other.

    Each row holds the masses of a normal law with the mean ρz and the variance 1 − ρ². For a large
    grid the matrix is sparse.
    """
    size = len(grid.scores)
    means = knowledge * grid.scores[:, None]
    noise = noise_of(knowledge)
    noise_in_steps = noise * grid.per_unit

    if noise_in_steps < _FEWEST_STEPS_PER_DEVIATION:
        z = (means + noise * _HERMITE_NODES).clip(LOWEST, HIGHEST)
        masses = np.tile(_HERMITE_WEIGHTS / _HERMITE_WEIGHTS.sum(), (size, 1))
        return grid.spread(masses, z)

    if size <= _MOST_DENSE_POINTS:
        deviations = np.abs(grid.scores - means) / noise
        return normal_density(np.minimum(deviations, _FARTHEST_DEVIATIONS)) / noise_in_steps

    width = min(math.ceil(_BAND_DEVIATIONS * noise * grid.per_unit), size)
    first_columns = (grid.scores.searchsorted(means) - width // 2).clip(0, size - width)
    columns = first_columns + np.arange(width)  # (row, place in the band)
    masses = normal_density((grid.scores[columns] - means) / noise) / noise_in_steps
    row_starts = np.arange(size + 1) * width
    return sparse.csr_array((masses.ravel(), columns.ravel(), row_starts), shape=(size, size))
