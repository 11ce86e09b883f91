"""The true rate-energy boundaries: over all schedulers, and over the fair ones.

Each point of the free one is reached by serving argmax_n [log₂(1 + γ̄h_n) − ν·φ(Ph_n)] for a price
ν ≥ 0 (the problem of Chynonova, Morsi, Ng and Schober, arXiv 1502.02179). The score is the same
function of h for every user, but need not be monotone or continuous. So h is cut into thin
cells with exactly known probabilities, and the cells are ranked by score. The winner lies at or
below a rank when every user does, which is a product of cumulative sums.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..methods.analysis import Analysis
from ..methods.exact import log_breaks
from ..methods.optimal.scoring import check_fairness
from ..methods.optimal.solver import fair_curve
from ..methods.optimal.tracing import hull, trace
from ..methods.performance import FullTime
from ..models.fading.quadrature import distributions, users_by_law
from ..models.fading.support import Support, support
from ..models.scenario import Scenario

_CELLS_PER_SPREAD = 64
_MOST_CELLS = 6000
# So little knowledge moves a boundary by less than its error, and scores then nearly tie.
_BLIND_BELOW = 5e-4


class _Point(NamedTuple):
    """The mean rate of the winner, and the mean energy that it gives up, at a price."""

    value: float
    loss: float
    price: float


@dataclass(frozen=True, eq=False)
class Boundary:
    """Points by rising energy. Time-sharing reaches the straight lines between them.

    Attributes
    ----------
    sum_rates : ndarray
        In bit per channel use. For equal throughput, N times the least rate.
    total_energies : ndarray
        In watts, rising. No scheduler of the boundary's class harvests more than the last.

    Examples
    --------
    >>> Boundary(np.array([28.0, 24.0]), np.array([90e-6, 130e-6])).rate_at(100e-6)
    27.0
    """

    sum_rates: Floats
    total_energies: Floats

    def rate_at(self, total_energy: float) -> float:
        """The highest sum rate of any scheduler of its class that harvests at least this much.

        Parameters
        ----------
        total_energy : float
            In watts. Beyond the last of ``total_energies``, it is taken to be that.

        Returns
        -------
        float
            In bit per channel use.
        """
        return float(np.interp(total_energy, self.total_energies, self.sum_rates))


def optimal_boundary(scenario: Scenario, fairness: str | None = None) -> Boundary:
    """The most that any scheduler can achieve, which `Optimal` does. It uses no random sampling.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    fairness : None, "access" or "throughput", default None
        With ``"access"``, only schedulers that give all users equally many slots count. With
        ``"throughput"``, only the rate that every user gets counts.

    Returns
    -------
    Boundary
        Sum rates in bit per channel use, against total energies in watts.

    Raises
    ------
    ConvergenceError
        If a fair boundary is not found within the work that `Optimal` is allowed.

    Examples
    --------
    >>> from swipt_core import Nakagami
    >>> paper = Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3))
    >>> round(optimal_boundary(paper).rate_at(121.7e-6), 2)
    27.09
    >>> round(optimal_boundary(paper, fairness="throughput").rate_at(129e-6), 2)
    26.34
    """
    return boundary_of(Analysis(scenario), fairness)


def boundary_of(analysis: Analysis, fairness: str | None = None) -> Boundary:
    check_fairness(fairness)
    knowledge = analysis.scenario.knowledge
    if knowledge < _BLIND_BELOW:
        return Boundary(*hull(*_blind_curve(analysis.full_time, fairness)))
    # With ρ < 1, each user's score is another function of its measured gain.
    if fairness or knowledge < 1:
        return Boundary(*hull(*fair_curve(analysis.scenario, fairness)))
    return Boundary(*hull(*_free_curve(analysis)))


def _blind_curve(full: FullTime, fairness: str | None) -> tuple[Floats, Floats]:
    """The corners for an access point that knows nothing, and so can only share out the slots."""
    users = len(full.rates)
    shares = np.full((1, users), 1 / users) if fairness == "access" else np.eye(users)
    if fairness == "throughput":
        shares = np.vstack([shares, 1 / full.rates / (1 / full.rates).sum()])
    rates = shares * full.rates
    values = users * rates.min(axis=1) if fairness == "throughput" else rates.sum(axis=1)
    return values, (1 - shares) @ full.energies


def _free_curve(analysis: Analysis) -> tuple[Floats, Floats]:
    cells, snr = _Cells(analysis.scenario), analysis.snr
    total, energies = snr.full_harvest.sum(), snr.energies.sum(axis=0)
    rates, losses = snr.rates.sum(axis=0), snr.forgone.sum(axis=0)
    # The ends are the SNR scheduler's, known exactly. Only a flat or falling φ moves the far one.
    first, last = _Point(rates[-1], losses[-1], 0), _Point(rates[0], losses[0], math.inf)
    if not analysis.scenario.harvester.is_linear:
        last = cells.winner(np.lexsort((cells.rates, -cells.harvests)), math.inf)
    if first.loss - last.loss < 1e-200:  # nothing to gain, or so little that a price would overflow
        return rates[-1:], energies[-1:]
    traced, lost = trace([first, last], cells.between, 0, max(1e-16 * total, 1e-200), fineness=3)
    reached = np.maximum(total - np.maximum(lost[1:], last.loss), 0)
    # Where losses are below the total's rounding, the SNR scheduler's own sums must decide.
    return np.append(rates, traced[1:]), np.append(energies, reached)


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

    def winner(self, rising: np.ndarray, price: float) -> _Point:
        """The result of preferring cells that come later in ``rising``."""
        chance = np.diff(self._chances[rising].cumsum(axis=0).prod(axis=1), prepend=0)
        return _Point(chance @ self.rates[rising], chance @ self.harvests[rising], price)

    def between(self, low: _Point, high: _Point) -> _Point:
        """The point whose price is the slope of the chord, where the curve bulges most."""
        price = (low.value - high.value) / (low.loss - high.loss)
        return self.winner(np.argsort(self.rates - price * self.harvests, kind="stable"), price)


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
