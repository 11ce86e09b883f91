"""Each user's law, cut into cells along which a score is taken as linear in the percentile."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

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

# Every mesh keeps this many of a user's cells, so that no part of a law is out of sight.
_KEPT = 8
# A guess merges this many thin cells.
_ROUGH = 4
# A harvester with more breaks is a sampled curve, whose kinks are slight.
_FEW_BREAKS = 16
# A break is wrapped in a cell of this half-width in ln h, across which φ may jump.
_SLIVER = 1e-9


@dataclass(frozen=True, eq=False)
class Mesh:
    """Runs of thin cells, merged. Users follow one another along the last axis."""

    #: The first thin cell of each.
    starts: Ints
    owners: Ints
    chances: Floats
    #: The rate and the harvest at the edges, as (quantity, edge, cell), and their means.
    edges: Floats
    means: Floats


class Cells:
    """Thin cells, too many to compare all scores. A `Mesh` keeps the edges that matter."""

    def __init__(self, scenario: Scenario, fineness: int, exact: bool) -> None:
        users, breaks = scenario.users, log_breaks(scenario)
        # A user may win in just 1/N of its law. An ``exact`` rule needs more cells there.
        count = min(max((64 if exact else 16) * users, 1024) * fineness, 4096)
        sharp = breaks if len(breaks) <= _FEW_BREAKS else breaks[[0, -1]]
        values = expected_of(scenario).of_user if scenario.knowledge < 1 else _known(scenario)
        parts = [
            _of_user(partial(values, user), law, scenario.mean_gains[user], count, breaks, sharp)
            for user, law in enumerate(scenario.laws)
        ]
        #: The rate and the harvest at each user's edges, as (quantity, edge).
        self.nodes, *others = zip(*parts, strict=True)
        self.chances, self.means, self._kept = (np.concatenate(part, axis=-1) for part in others)
        self._nodes = np.hstack(self.nodes)
        self._sums = self.chances * self.means
        self.weakest = int(np.argmin(scenario.mean_gains))
        sizes = [len(part[1]) for part in parts]
        self.users, self.owners = users, np.repeat(np.arange(users), sizes)
        self.firsts = np.cumsum([0, *sizes])
        self.spans = [slice(*self.firsts[n : n + 2]) for n in range(users)]
        #: How many cells of each user a mesh places freely.
        self.budget = max(40, 560 // users) * max(fineness, 1 if len(sharp) == len(breaks) else 3)
        if exact and scenario.knowledge < 0.5:  # scores then vary little, and so ties are close
            self.budget *= 3
        #: The rate and the harvest across the bulk of each law, as (quantity, percentile, user).
        passed = expit(np.linspace(-1, 1, 65) * np.log(2 * users))
        places = [own.start + self.chances[own].cumsum().searchsorted(passed) for own in self.spans]
        self.bulk = self.means[:, np.transpose(places)]
        #: Cells for guessing, a few thin ones each, and where each user's are.
        self.rough = self._merged(np.arange(len(self.owners)) % _ROUGH == 0)
        ends = self.rough.owners.searchsorted(np.arange(users + 1))
        self.rough_spans = [slice(*ends[n : n + 2]) for n in range(users)]

    def mesh(self, need: Floats) -> Mesh:
        """Merge cells so that each run holds as much of its user's ``need`` as any other."""
        shares = need * (self.budget / self.totals(need))[self.owners]
        # Cells grow gradually away from a sharp need, which will move a little.
        shares = 0.64 * shares + 0.12 * sum(uniform_filter1d(shares, size) for size in (3, 15, 99))
        shares = shares.clip(0, 1)
        marks = np.floor(shares.cumsum() - shares / 2)
        return self._merged(np.diff(marks, prepend=-1) > 0)

    def _merged(self, starting: Bools) -> Mesh:
        starts = np.flatnonzero(self._kept | starting)
        owners, ends = self.owners[starts], np.append(starts[1:], len(starting))
        chances = np.add.reduceat(self.chances, starts)
        means = np.add.reduceat(self._sums, starts, axis=1) / chances
        edges = np.stack([self._nodes[:, starts + owners], self._nodes[:, ends + owners]], axis=1)
        return Mesh(starts, owners, chances, edges, means)

    def totals(self, values: Floats) -> Floats:
        """Each user's sum, which is kept above 0."""
        return np.add.reduceat(values, self.firsts[:-1]) + 1e-200


def _known(scenario: Scenario) -> Callable[[int, Floats], Floats]:
    """A user's rate and harvest at values of ln X."""

    def values(user: int, t: Floats) -> Floats:
        gains = scenario.mean_gains[user] * np.exp(t)
        return np.array([scenario.rate(gains), scenario.harvest(gains)])

    return values


def _of_user(
    values: Callable[[Floats], Floats],
    law: Fading,
    mean: float,
    count: int,
    breaks: Floats,
    sharp: Floats,
) -> tuple[Floats, Floats, Floats, Bools]:
    """Values at the edges, and the cells' chances, mean values and whether they start a run."""
    t, density, below, above = nodes = _nodes(law, count)
    kept = t[np.arange(_KEPT) * count // _KEPT]
    if len(breaks):
        wrapped = np.append(sharp - _SLIVER, sharp + _SLIVER) - np.log(mean)
        extra = np.append(wrapped, np.setdiff1d(breaks, sharp) - np.log(mean))
        extra, kept = extra[(extra > t[0]) & (extra < t[-1])], np.append(kept, wrapped)
        nodes = np.hstack([nodes, [extra, *distribution(law, extra)]])
        t, density, below, above = nodes[:, np.unique(nodes[0], return_index=True)[1]]
    chances = np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)).clip(1e-60)
    at_nodes, at_middles = values(t), values((t[1:] + t[:-1]) / 2)
    # Simpson's rule, written so that it leaves a constant exactly as it is.
    left, right = at_nodes[:, :-1], at_nodes[:, 1:]
    total = density[:-1] + 4 * np.sqrt(density[:-1] * density[1:]) + density[1:]
    excess = density[:-1] * (left - at_middles) + density[1:] * (right - at_middles)
    means = at_middles + excess / np.maximum(total, 1e-300)
    return at_nodes, chances, means, np.isin(t[:-1], kept)


@lru_cache(maxsize=256)
def _nodes(law: Fading, count: int) -> Floats:
    """ln X, its density and both tails, at log-odds that are dense in the middle."""
    odds, known = log_odds(law)
    odds = np.arcsinh(odds / 2)
    end = min(odds[-1], max(-odds[0], np.arcsinh(20)))  # chances below 1e-17 do not matter
    t = np.interp(np.linspace(odds[0], end, count + 1), odds, known)
    return np.array([t, *distribution(law, t)])
