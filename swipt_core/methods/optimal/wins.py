"""Who has the highest score, how often, and how that moves with the multipliers.

The scores at all edges of a mesh cut the score's axis into levels. Within a level every user's
score is uniform, so its distribution F_n is linear, and the winner's is G = ΠF_n. Only positive
terms are added, so users whose scores differ in scale by many decades keep their accuracy.
"""

import numpy as np

from ...common.arrays import Floats
from .cells import Cells, Mesh
from .scoring import Scoring

_TINY = 1e-280
# Shared levels cut a cell at least this finely at its edges.
_SPLIT = 3


class Wins:
    """``rates``, ``forgone`` energy and ``access`` of each user, if the best score decodes.

    A *piece* is the part of one cell that lies in one level. Unless they are to be ``exact``,
    users may share levels, which is far quicker for many but makes the results jitter slightly.
    """

    def __init__(self, mesh: Mesh, scoring: Scoring, exact: bool) -> None:
        self.mesh, self.scoring, users = mesh, scoring, len(scoring.weights)
        left, right = _scores(scoring, mesh.owners, mesh.edges)
        low = np.minimum(left, right)
        high = np.maximum(np.maximum(left, right), low + 4e-16 * np.abs(low) + 1e-100)
        # Nothing wins below the worst score of any user, so one level holds all of that.
        firsts = mesh.owners.searchsorted(np.arange(users))
        floor = np.minimum.reduceat(low, firsts).max()
        levels = np.unique(np.maximum(np.append(low, high), floor))
        shared = levels if exact else np.unique(np.maximum(_brackets(low, high), floor))
        self.exact = len(shared) > 0.7 * len(levels) or exact
        levels = levels if self.exact else shared
        first = np.maximum(levels.searchsorted(low, "right") - 1, 0)
        counts, size = levels.searchsorted(high) - first, len(levels) - 1
        level = np.arange(counts.sum()) - (counts.cumsum() - counts - first).repeat(counts)
        self._owner = mesh.owners.repeat(counts)
        self._place, self._shape = self._owner * size + level, (users, size)
        self.size = max(users * size, len(level))
        self._levels, widths = levels, np.diff(levels)

        lows, spans = low.repeat(counts), (high - low).repeat(counts)
        start = np.maximum(levels[level], lows)
        part = (np.minimum(levels[1:][level], high.repeat(counts)) - start) / spans
        chance = part * mesh.chances.repeat(counts)
        beneath = mesh.chances * np.clip((floor - low) / (high - low), 0, 1)
        within = self._by_level(chance)
        self._below = np.column_stack([np.bincount(mesh.owners, beneath), within]).cumsum(axis=1)
        middle = self._below[:, 1:] - within / 2 + _TINY
        # The chance that the winner lies in a level is shared out by the users' hazards.
        self._hazards, self._hazard = within / middle, chance / middle.take(self._place)
        self._others = 1 - np.eye(users)
        self._rivals = self._others @ self._hazards
        rising = np.minimum(within / (self._below[:, 1:] + _TINY), 1 - 1e-16)
        highest = -np.expm1(np.log1p(-rising).sum(axis=0)) * self._below[:, 1:].prod(axis=0)
        self._unit = highest / (self._hazards.sum(axis=0) + _TINY)
        self._flux = self._unit / widths
        wins = self._hazard * self._unit[level]

        # Where in its cell a piece wins, from −½ to ½: a little above its own middle.
        lean = 0.5 + np.minimum(self._rivals / 12, 0.4).take(self._place)
        where = (start - lows) / spans + lean * part - 0.5
        slopes = (mesh.edges[:, 1] - mesh.edges[:, 0]) * np.sign(right - left)
        slopes = slopes.clip(-2 * mesh.means, 2 * mesh.means)
        self._values = mesh.means.repeat(counts, axis=1) + slopes.repeat(counts, axis=1) * where
        pieces = np.add.reduceat(counts, firsts)
        self._present = pieces > 0
        self._starts = (pieces.cumsum() - pieces)[self._present]
        self.access = self._by_user(wins)
        self.rates, self.forgone = (self._by_user(wins * values) for values in self._values)

    def _by_level(self, values: Floats) -> Floats:
        users, size = self._shape
        sums = np.bincount(self._place, values, users * size)
        return sums.astype(float, copy=False).reshape(users, size)

    def _by_user(self, values: Floats) -> Floats:
        sums = np.zeros(len(self._present))
        sums[self._present] = np.add.reduceat(values, self._starts)
        return sums

    def rivals(self, user: int) -> tuple[Floats, Floats]:
        """Scores, and the chance that all other users stay below each."""
        return self._levels, np.delete(self._below, user, axis=0).prod(axis=0)

    def slopes(self, weighted: bool) -> tuple[Floats, Floats, float]:
        """The dual's Hessian, which is the flow of wins between users whose scores are equal.

        It gives the slopes of the access in the offsets or, if ``weighted``, of the rates in the
        weights; their slopes in the price; and that of the total harvest in the price.
        """
        rate, harvest = self._values
        own = self._hazard * rate if weighted else self._hazard
        gains = self._by_level(own) if weighted else self._hazards
        losses = self._by_level(self._hazard * harvest)
        against = (self._rivals * self._flux).take(self._place)
        costs = (self._others @ losses) * self._flux
        matrix = -(gains * self._flux) @ gains.T
        own = own * against
        np.fill_diagonal(matrix, self._by_user(own * rate if weighted else own))
        by_price = np.einsum("nk,nk->n", gains, costs) - self._by_user(own * harvest)
        curvature = (self._hazard * against) @ harvest**2 - np.vdot(losses, costs)
        return matrix, by_price, float(curvature)

    def need(self, cells: Cells, rarest: float) -> tuple[Floats, float, float]:
        """How finely each thin cell should be resolved, and two measures of the mesh.

        They are its error over the least that is possible, and the mean score that it loses.
        A cell matters by its chance and by the wins that pass while the score crosses it. No
        access counts as below ``rarest``.
        """
        access = np.maximum(self.access, rarest) * cells.users
        wins = np.append(0, ((1 / access) @ self._hazards * self._unit).cumsum())
        winner, (moved, below) = self._below.prod(axis=0), np.empty((2, len(cells.chances)))
        crossing = np.empty_like(moved)
        for user, own in enumerate(cells.spans):
            scores = _scores(self.scoring, user, cells.nodes[user])
            passed = np.interp(scores, self._levels, wins + winner / access[user])
            lower = np.interp(scores, self._levels, self._below[user])
            moved[own], below[own] = passed[1:] - passed[:-1], np.maximum(lower[1:], lower[:-1])
            roots = np.sqrt(np.sqrt(passed))
            crossing[own] = np.abs(roots[1:] - roots[:-1])
        need = _need(moved, cells.chances, below)
        mesh, totals = self.mesh, cells.totals(need)
        merged = _need(
            np.add.reduceat(moved, mesh.starts),
            mesh.chances,
            np.maximum.reduceat(below, mesh.starts),
        )
        shares = np.maximum(merged, np.add.reduceat(need, mesh.starts)) / totals[mesh.owners]
        shares[np.diff(mesh.starts, append=len(need)) == 1] = 0  # these cannot be split
        error = np.bincount(mesh.owners, np.minimum(shares, 1) ** 3).max() * cells.budget**2
        # However rarely a score gets among the winners, a wide cell must not reach there with it.
        crossing *= (0.2 * totals / cells.totals(crossing))[cells.owners]
        left, right = _scores(self.scoring, mesh.owners, mesh.edges)
        bend = np.abs(_scores(self.scoring, mesh.owners, mesh.means) - (left + right) / 2)
        regret = (merged**2 * bend**2 / (np.abs(right - left) + bend + _TINY)) @ (shares > 0)
        return need + crossing, float(error), float(regret)


def _brackets(low: Floats, high: Floats) -> Floats:
    """Round scores close by each edge: multiples of a power of 2 well below the cell's width."""
    unit = np.exp2(np.floor(np.log2((high - low) / _SPLIT)))
    edges = np.array([low, high]) / unit
    return np.array([np.floor(edges), np.ceil(edges)]) * unit


def _need(moved: Floats, chances: Floats, below: Floats) -> Floats:
    return np.sqrt(np.abs(moved) * chances / np.maximum(below, chances))


def _scores(scoring: Scoring, owners: np.ndarray | int, values: Floats) -> Floats:
    rates, harvests = values
    return scoring.weights[owners] * rates + scoring.offsets[owners] - scoring.price * harvests
