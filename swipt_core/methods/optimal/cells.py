"""Each user's law, cut into cells along which a score is taken as linear in the percentile.

The *thin* cells are fixed for a scenario, and are too many to compare all of their scores. A `Mesh`
merges runs of them, and keeps the edges that matter for one rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit

from ...common.arrays import Bools, Floats, Ints
from ...models.fading.base import Fading
from ...models.fading.percentiles import log_odds
from ...models.fading.quadrature import distribution
from ...models.scenario import Scenario
from ..exact import log_breaks
from ..knowledge.expected import expected_of

#: Added to a sum or a share that may be 0, before dividing by it or taking its logarithm.
TINY = 1e-200

# How many thin cells a law has, for each of the N users. A user may win in just 1/N of its law,
# and that part must be resolved, more finely so for an exact rule.
_THIN_CELLS_PER_USER = 16
_THIN_CELLS_PER_USER_IF_EXACT = 64
# The limits of that number. The lower one is multiplied by the fineness, and the upper one is not.
_FEWEST_THIN_CELLS = 1024
_MOST_THIN_CELLS = 4096
# The upper tail is followed to at least these log-odds. Chances below e^−40 do not matter.
_FAR_LOG_ODDS = 40
# No thin cell has a lower chance, so that the mean over any run of them is defined.
_LEAST_CHANCE = 1e-60
# Stands in for the density across a cell that lies wholly outside its law's support.
_LEAST_DENSITY = 1e-300

# A harvester with more breaks is a sampled curve, whose kinks are slight but for the outer two.
_MOST_SHARP_BREAKS = 16
# A sharp break is wrapped in a cell of this half-width in ln h, across which φ may jump.
_BREAK_HALF_WIDTH = 1e-9

# Every mesh keeps this many evenly spaced edges of a law, so that no part of it is out of sight.
_FIXED_EDGES = 8
# The cells that a mesh places freely: so many among all users, but at least so many for each.
_MESH_CELLS = 560
_FEWEST_MESH_CELLS_PER_USER = 40
# A sampled curve has many kinks to follow, so its meshes are at least this fine.
_SAMPLED_CURVE_FINENESS = 3
# Below this ρ scores vary little, and so ties are close. An exact rule then gets more cells.
_LOW_KNOWLEDGE = 0.5
_LOW_KNOWLEDGE_FACTOR = 3
# A need is blurred by mixing it with its running means over so many thin cells. The weights of the
# need itself and of the three means add up to 1.
_BLUR_WIDTHS = (3, 15, 99)
_UNBLURRED_WEIGHT = 0.64
_BLURRED_WEIGHT = 0.12

# Each cell of the mesh on which guesses are made merges this many thin cells.
_THIN_CELLS_PER_GUESS_CELL = 4
# The bulk of a law is sampled at this many percentiles.
_BULK_POINTS = 65


@dataclass(frozen=True, eq=False)
class Mesh:
    """Runs of thin cells, merged. The users' cells follow one another along the last axis."""

    #: The first thin cell of each cell.
    starts: Ints
    #: The user whose law each cell is a part of.
    owners: Ints
    #: The chance that the owner's gain lies in each cell.
    chances: Floats
    #: The rate and the harvest at the two edges, as (quantity, edge, cell).
    edge_values: Floats
    #: Their means within the cells, as (quantity, cell).
    means: Floats


class _UserCells(NamedTuple):
    """The thin cells of one user."""

    #: As (quantity, edge). There is one more edge than there are cells.
    edge_values: Floats
    chances: Floats
    #: As (quantity, cell).
    means: Floats
    #: Whether a cell's left edge is kept in every mesh.
    is_fixed: Bools


class Cells:
    """The thin cells of all users, which follow one another along the last axis of each array.

    ``fineness`` multiplies the numbers of cells. ``exact`` asks for enough of them to make a rule
    fair to the tightest tolerances.
    """

    def __init__(self, scenario: Scenario, fineness: int, exact: bool) -> None:
        self.users = scenario.users
        #: The user with the least mean gain, whose offset is 0.
        self.weakest = int(np.argmin(scenario.mean_gains))

        breaks = log_breaks(scenario)
        is_sampled_curve = len(breaks) > _MOST_SHARP_BREAKS
        sharp_breaks = breaks[[0, -1]] if is_sampled_curve else breaks
        count = _thin_cell_count(self.users, fineness, exact)
        by_user = _cut_laws(scenario, count, breaks, sharp_breaks)

        #: For each user, the rate and the harvest at its cells' edges, as (quantity, edge).
        self.edge_values = [cells.edge_values for cells in by_user]
        self.chances = np.concatenate([cells.chances for cells in by_user])
        #: The mean rate and harvest, as (quantity, cell).
        self.means = np.concatenate([cells.means for cells in by_user], axis=-1)
        self._is_fixed = np.concatenate([cells.is_fixed for cells in by_user])
        self._all_edge_values = np.hstack(self.edge_values)
        self._weighted_means = self.chances * self.means

        sizes = [len(cells.chances) for cells in by_user]
        self.owners = np.repeat(np.arange(self.users), sizes)
        self._bounds = np.cumsum([0, *sizes])
        #: Where each user's cells are.
        self.spans = [slice(start, stop) for start, stop in pairwise(self._bounds)]

        #: How many cells of each user a mesh places freely.
        self.cells_per_user = _mesh_cell_count(scenario, fineness, exact, is_sampled_curve)
        #: The rate and the harvest across the bulk of each law, as (quantity, percentile, user).
        self.bulk = self._sample_bulk()

        #: A mesh that favours no rule, on which guesses are made.
        self.guess_mesh = self._merge(np.arange(len(self.owners)) % _THIN_CELLS_PER_GUESS_CELL == 0)
        guess_bounds = self.guess_mesh.owners.searchsorted(np.arange(self.users + 1))
        #: Where each user's cells are in `guess_mesh`.
        self.guess_spans = [slice(start, stop) for start, stop in pairwise(guess_bounds)]

    def mesh_for(self, need: Floats) -> Mesh:
        """Merge the thin cells into runs that each hold an equal part of their user's ``need``.

        ``need`` says for each thin cell, in any unit, how finely it should be resolved.
        """
        # The part of a mesh cell that each thin cell is due.
        due = need * (self.cells_per_user / self.sum_by_user(need))[self.owners]
        # Cells grow gradually away from a sharp need, which will move a little.
        blurred = sum(uniform_filter1d(due, width) for width in _BLUR_WIDTHS)
        due = (_UNBLURRED_WEIGHT * due + _BLURRED_WEIGHT * blurred).clip(0, 1)
        run_numbers = np.floor(due.cumsum() - due / 2)
        return self._merge(np.diff(run_numbers, prepend=-1) > 0)

    def sum_by_user(self, values: Floats) -> Floats:
        """Sum ``values`` over each user's thin cells. The sums are kept above 0."""
        return np.add.reduceat(values, self._bounds[:-1]) + TINY

    def _merge(self, starts_run: Bools) -> Mesh:
        """Return the mesh whose cells start at the flagged thin cells, and at the fixed ones."""
        starts = np.flatnonzero(self._is_fixed | starts_run)
        stops = np.append(starts[1:], len(starts_run))
        owners = self.owners[starts]
        chances = np.add.reduceat(self.chances, starts)
        means = np.add.reduceat(self._weighted_means, starts, axis=1) / chances
        # Each user has one more edge than cells, which shifts the edges of all later users.
        left = self._all_edge_values[:, starts + owners]
        right = self._all_edge_values[:, stops + owners]
        return Mesh(
            starts=starts,
            owners=owners,
            chances=chances,
            edge_values=np.stack([left, right], axis=1),
            means=means,
        )

    def _sample_bulk(self) -> Floats:
        """Return the means of the cells at odds from 1 : 2N to 2N : 1, evenly in log-odds."""
        percentiles = expit(np.linspace(-1, 1, _BULK_POINTS) * np.log(2 * self.users))
        sampled = [
            span.start + self.chances[span].cumsum().searchsorted(percentiles)
            for span in self.spans
        ]
        return self.means[:, np.transpose(sampled)]


def _thin_cell_count(users: int, fineness: int, exact: bool) -> int:
    """Return into how many thin cells each law is cut, not counting the cuts at breaks."""
    per_user = _THIN_CELLS_PER_USER_IF_EXACT if exact else _THIN_CELLS_PER_USER
    count = max(per_user * users, _FEWEST_THIN_CELLS) * fineness
    return min(count, _MOST_THIN_CELLS)


def _mesh_cell_count(scenario: Scenario, fineness: int, exact: bool, is_sampled_curve: bool) -> int:
    """Return how many cells of each user a mesh places freely."""
    if is_sampled_curve:
        fineness = max(fineness, _SAMPLED_CURVE_FINENESS)
    count = max(_FEWEST_MESH_CELLS_PER_USER, _MESH_CELLS // scenario.users) * fineness
    if exact and scenario.knowledge < _LOW_KNOWLEDGE:
        count *= _LOW_KNOWLEDGE_FACTOR
    return count


def _cut_laws(
    scenario: Scenario, count: int, breaks: Floats, sharp_breaks: Floats
) -> list[_UserCells]:
    """Cut each user's law into ``count`` thin cells, and again at the breaks, given in ln h."""
    if scenario.knowledge < 1:
        values_of = expected_of(scenario).of_user
    else:
        values_of = partial(_true_values, scenario)
    by_user = []
    for user, law in enumerate(scenario.laws):
        edges = _edges(law, count)
        fixed = edges[0, np.arange(_FIXED_EDGES) * count // _FIXED_EDGES]
        if len(breaks):
            # From ln h to this user's ln X.
            log_mean = np.log(scenario.mean_gains[user])
            wrapping = np.append(sharp_breaks - _BREAK_HALF_WIDTH, sharp_breaks + _BREAK_HALF_WIDTH)
            wrapping = wrapping - log_mean
            slight = np.setdiff1d(breaks, sharp_breaks) - log_mean
            edges = _insert_edges(law, edges, np.append(wrapping, slight))
            fixed = np.append(fixed, wrapping)
        by_user.append(_cells_between(edges, fixed, partial(values_of, user)))
    return by_user


def _true_values(scenario: Scenario, user: int, t: Floats) -> Floats:
    """Return a user's rate and harvest as (quantity, point), where its ln X is ``t``."""
    gains = scenario.mean_gains[user] * np.exp(t)
    return np.array([scenario.rate(gains), scenario.harvest(gains)])


@lru_cache(maxsize=256)
def _edges(law: Fading, count: int) -> Floats:
    """Return the edges of ``count`` cells, as rows of ln X, its density, P(below) and P(above).

    They are even in arsinh(log-odds / 2), so they are dense in the middle and reach far out.
    """
    odds, t_at_odds = log_odds(law)
    positions = np.arcsinh(odds / 2)
    end = min(positions[-1], max(-positions[0], np.arcsinh(_FAR_LOG_ODDS / 2)))
    t = np.interp(np.linspace(positions[0], end, count + 1), positions, t_at_odds)
    return np.array([t, *distribution(law, t)])


def _insert_edges(law: Fading, edges: Floats, extra: Floats) -> Floats:
    """Return `_edges` with more of them, at those ``extra`` values of ln X that lie within."""
    t = edges[0]
    extra = extra[(extra > t[0]) & (extra < t[-1])]
    joined = np.hstack([edges, [extra, *distribution(law, extra)]])
    _, rising = np.unique(joined[0], return_index=True)
    return joined[:, rising]


def _cells_between(
    edges: Floats, fixed: Floats, values_at: Callable[[Floats], Floats]
) -> _UserCells:
    """Return the cells between `_edges`. Every mesh keeps those edges whose ln X is ``fixed``."""
    t, density, below, above = edges
    # Of the two tails, the smaller has all its digits.
    chances = np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)).clip(_LEAST_CHANCE)

    at_edges = values_at(t)
    at_middles = values_at((t[1:] + t[:-1]) / 2)
    # Simpson's rule for ∫ v·f / ∫ f, with f at the middle as the geometric mean of its neighbours.
    # It is written as a correction to v at the middle, so that it leaves a constant as it is.
    left_density, right_density = density[:-1], density[1:]
    total_weight = left_density + 4 * np.sqrt(left_density * right_density) + right_density
    left_excess = left_density * (at_edges[:, :-1] - at_middles)
    right_excess = right_density * (at_edges[:, 1:] - at_middles)
    means = at_middles + (left_excess + right_excess) / np.maximum(total_weight, _LEAST_DENSITY)

    return _UserCells(
        edge_values=at_edges,
        chances=chances,
        means=means,
        is_fixed=np.isin(t[:-1], fixed),
    )
