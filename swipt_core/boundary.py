"""The true rate-energy boundary over all schedulers.

Each of its points is reached by serving argmax_n [log₂(1 + γ̄h_n) − ν·φ(Ph_n)] for a price ν ≥ 0
(the problem of Chynonova, Morsi, Ng and Schober, arXiv 1502.02179). The score is the same
function of h for every user, but need not be monotone or continuous. So h is cut into thin
cells with exactly known probabilities, and the cells are ranked by score. The winner lies at or
below a rank when every user does, which is a product of cumulative sums.
"""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from .analysis import Analysis
from .arrays import Floats
from .exact import log_breaks
from .harvesters import LinearHarvester
from .quadrature import Support, distributions, support, users_by_law
from .scenario import Scenario

_MOST_POINTS = 96
# Refinement stops when no corner could stand out further than this share of the curve's extent.
_FLATNESS = 4e-5
_CELLS_PER_SPREAD = 64
_MOST_CELLS = 6000

#: The mean rate of the winner, and the mean energy that it gives up.
_Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Boundary:
    """Points by rising energy. Time-sharing reaches the straight lines between them."""

    sum_rates: Floats
    total_energies: Floats

    def rate_at(self, total_energy: float) -> float:
        """The highest sum rate of any scheduler that harvests at least this much.

        No scheduler exceeds ``total_energies[-1]``. Beyond it, this is the rate at that end.
        """
        return float(np.interp(total_energy, self.total_energies, self.sum_rates))


def optimal_boundary(scenario: Scenario) -> Boundary:
    """The most that any scheduler, fair or not, can achieve. It uses no random sampling.

    >>> from swipt_core import Nakagami
    >>> paper = Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3))
    >>> round(optimal_boundary(paper).rate_at(121.7e-6), 2)
    27.09
    """
    return boundary_of(Analysis(scenario))


def boundary_of(analysis: Analysis) -> Boundary:
    cells, snr = _Cells(analysis.scenario), analysis.snr
    # The ends are the SNR scheduler's, known exactly. Only a flat or falling φ moves the far one.
    fastest, thriftiest = ((snr.rates[:, j].sum(), snr.forgone[:, j].sum()) for j in (-1, 0))
    if not isinstance(analysis.scenario.harvester, LinearHarvester):
        thriftiest = cells.winner(np.lexsort((cells.rates, -cells.harvests)))
    rates, forgone = np.array(_trace(cells, fastest, thriftiest)).T
    energies = np.maximum(snr.full_harvest.sum() - forgone, 0)
    energies[0] = snr.energies[:, -1].sum()
    rising = np.append(True, energies[1:] > np.maximum.accumulate(energies)[:-1])
    return Boundary(rates[rising], energies[rising])


class _Cells:
    def __init__(self, scenario: Scenario) -> None:
        edges = _edges(scenario)
        t = edges - np.log(scenario.mean_gains)[:, None]
        _, below, above = distributions(scenario.laws, t)
        self._chances = np.where(below[:, 1:] < 0.5, np.diff(below), -np.diff(above)).T.copy()
        # g − g″Δ²/24 at a cell's middle cancels the leading error of the midpoint rule.
        gains = np.exp(edges[:-1] + np.diff(edges) * np.array([[0.25], [0.5], [0.75]]))
        weights = np.array([-2, 7, -2]) / 3
        self.rates, self.harvests = (
            _steady(values, weights) for values in (scenario.rate(gains), scenario.harvest(gains))
        )

    def winner(self, rising: np.ndarray) -> _Point:
        """The result of preferring cells that come later in ``rising``."""
        chance = np.diff(self._chances[rising].cumsum(axis=0).prod(axis=1), prepend=0)
        return float(chance @ self.rates[rising]), float(chance @ self.harvests[rising])

    def at_price(self, price: float) -> _Point:
        return self.winner(np.argsort(self.rates - price * self.harvests, kind="stable"))


def _steady(values: Floats, weights: Floats) -> Floats:
    """Weigh three samples of each cell, leaving a constant exactly as it is."""
    return np.maximum(values[1] + weights @ (values - values[1]), 0)


def _edges(scenario: Scenario) -> Floats:
    """Cell edges in ln h: dense in the users' bulk, and sparser down their lower tails."""
    centres = np.log(scenario.mean_gains)
    groups = [
        (support(law), np.sort(centres[users]))
        for law, users in users_by_law(scenario.laws).items()
    ]
    low = min(own[0] + limits.low for limits, own in groups)
    t = np.linspace(low, max(own[-1] + limits.high for limits, own in groups), 4000)
    wanted = np.max([_cell_density(t, *group) for group in groups], axis=0).cumsum() * (t[1] - t[0])
    count = min(math.ceil(wanted[-1]), _MOST_CELLS)
    edges = np.interp(np.linspace(wanted[0], wanted[-1], count + 1), wanted, t)
    breaks = log_breaks(scenario)
    return np.union1d(edges, breaks[(breaks > edges[0]) & (breaks < edges[-1])])


def _cell_density(t: Floats, limits: Support, centres: Floats) -> Floats:
    """Cells to a unit of t, for users of one law with ln Ω at the rising ``centres``."""
    above = centres[np.minimum(centres.searchsorted(t - limits.high), len(centres) - 1)]
    depth = np.maximum(above + limits.bulk - t, 0) / limits.spread
    return (t <= above + limits.high) * _CELLS_PER_SPREAD / limits.spread / (1 + depth**2 / 16)


def _trace(cells: _Cells, first: _Point, last: _Point) -> list[_Point]:
    """Split chords where the curve bulges most, taking a chord's slope as the next price."""
    points, extent = [first], (first[0] - last[0], first[1] - last[1])
    if extent[1] < 1e-200:  # nothing to gain, or so little that a price would overflow
        return points
    points.append(last)
    chords = [(-1.0, first, last)]
    while chords and len(points) < _MOST_POINTS:
        _, start, end = heapq.heappop(chords)
        price = (start[0] - end[0]) / (start[1] - end[1])
        point = cells.at_price(price)
        gain = point[0] - start[0] - price * (point[1] - start[1])
        if gain <= 0 or not (end[0] < point[0] < start[0] and end[1] < point[1] < start[1]):
            continue
        points.append(point)
        if (bulge := gain / math.hypot(extent[0], price * extent[1])) > 4 * _FLATNESS:
            heapq.heappush(chords, (-bulge, start, point))
            heapq.heappush(chords, (-bulge, point, end))
    return sorted(points, key=lambda point: -point[1])
