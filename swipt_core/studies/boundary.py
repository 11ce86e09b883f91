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

from ..common.arrays import Floats, Ints
from ..methods.analysis import Analysis
from ..methods.exact import log_breaks
from ..methods.optimal.scoring import check_fairness
from ..methods.optimal.solver import fair_curve
from ..methods.optimal.tracing import hull, trace
from ..methods.performance import FullTime
from ..models.fading.quadrature import distributions, users_by_law
from ..models.fading.support import Support, support
from ..models.scenario import Scenario

# So little knowledge moves a boundary by less than its error, and scores then nearly tie.
_BLIND_BELOW = 5e-4

# The cells to each `Support.spread` of ln X, in a law's bulk, and the most in all. More cells are
# slower and more exact.
_CELLS_PER_SPREAD = 64
_MOST_CELLS = 6000
# This many spreads below the bulk, cells are twice as wide.
_TAIL_DEPTH = 4
# The density of cells that is wanted is sampled at this many values of ln h.
_DENSITY_SAMPLES = 4000
# Where a cell is sampled, as shares of its width Δ. The weights then give g − g″Δ²/24 at its
# middle, which cancels the leading error of the midpoint rule.
_SAMPLED_AT = np.array([[0.25], [0.5], [0.75]])
_SAMPLE_WEIGHTS = np.array([-2, 7, -2]) / 3

# The free boundary's points are cheap, so it is traced this many times as finely as a fair one.
_FINENESS = 3
# Steps in energy are not resolved below this share of the total, which is its rounding, nor below
# so many watts, where a price could overflow.
_LEAST_RELATIVE_STEP = 1e-16
_LEAST_STEP = 1e-200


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
    """Return the `optimal_boundary` of an analysis, whose tables it uses."""
    check_fairness(fairness)
    knowledge = analysis.scenario.knowledge
    if knowledge < _BLIND_BELOW:
        rates, energies = _blind_corners(analysis.full_time, fairness)
    elif fairness or knowledge < 1:
        # With fairness or with ρ < 1, each user's score is another function of its measured gain.
        rates, energies = fair_curve(analysis.scenario, fairness)
    else:
        rates, energies = _free_curve(analysis)
    sum_rates, total_energies = hull(rates, energies)
    return Boundary(sum_rates=sum_rates, total_energies=total_energies)


def _blind_corners(full_time: FullTime, fairness: str | None) -> tuple[Floats, Floats]:
    """Return the rates and total energies at the corners of the boundary for ρ = 0.

    An access point that knows nothing can only share out the slots.
    """
    users = len(full_time.rates)
    # Each user's access at each corner, as (corner, user).
    if fairness == "access":
        access = np.full((1, users), 1 / users)
    elif fairness == "throughput":
        slots_per_bit = 1 / full_time.rates
        access = np.vstack([np.eye(users), slots_per_bit / slots_per_bit.sum()])
    else:
        access = np.eye(users)
    rates = access * full_time.rates
    values = users * rates.min(axis=1) if fairness == "throughput" else rates.sum(axis=1)
    return values, (1 - access) @ full_time.energies


def _free_curve(analysis: Analysis) -> tuple[Floats, Floats]:
    """Return the sum rates and total energies of all SNR orders, and then along the boundary."""
    cells = _Cells(analysis.scenario)
    snr = analysis.snr
    total = snr.full_harvest.sum()
    snr_rates = snr.rates.sum(axis=0)
    snr_energies = snr.energies.sum(axis=0)
    snr_losses = snr.forgone.sum(axis=0)

    # The ends are the SNR scheduler's, known exactly. Only a flat or falling φ moves the far one.
    first = _Point(value=snr_rates[-1], loss=snr_losses[-1], price=0)
    if analysis.scenario.harvester.is_linear:
        last = _Point(value=snr_rates[0], loss=snr_losses[0], price=math.inf)
    else:
        # The least harvest wins, and of equal ones the highest rate.
        last = cells.point_for(np.lexsort((cells.rates, -cells.harvests)), math.inf)
    if first.loss - last.loss < _LEAST_STEP:  # there is nothing to gain
        return snr_rates[-1:], snr_energies[-1:]

    rates, losses = trace(
        [first, last],
        cells.point_between,
        least_rate=0,
        least_step=max(_LEAST_RELATIVE_STEP * total, _LEAST_STEP),
        fineness=_FINENESS,
    )
    energies = np.maximum(total - np.maximum(losses[1:], last.loss), 0)
    # Where losses are below the total's rounding, the SNR scheduler's own sums must decide.
    return np.append(snr_rates, rates[1:]), np.append(snr_energies, energies)


class _Cells:
    """Thin cells of the gain, which all users share, with the rate and the harvest in each."""

    def __init__(self, scenario: Scenario) -> None:
        edges = _cell_edges(scenario)
        t = edges - np.log(scenario.mean_gains)[:, None]  # ln X, as (user, edge)
        _, below, above = distributions(scenario.laws, t)
        # As (cell, user). Of the two tails, the smaller has all its digits.
        self._chances = np.where(below[:, 1:] < 0.5, np.diff(below), -np.diff(above)).T.copy()
        gains = np.exp(edges[:-1] + np.diff(edges) * _SAMPLED_AT)  # (sample, cell)
        self.rates = _combine_samples(scenario.rate(gains))
        self.harvests = _combine_samples(scenario.harvest(gains))

    def point_for(self, ranking: Ints, price: float) -> _Point:
        """Return the result of serving the user whose cell comes last in ``ranking``."""
        winner_at_most = self._chances[ranking].cumsum(axis=0).prod(axis=1)
        winner_chances = np.diff(winner_at_most, prepend=0)
        return _Point(
            value=winner_chances @ self.rates[ranking],
            loss=winner_chances @ self.harvests[ranking],
            price=price,
        )

    def point_between(self, low: _Point, high: _Point) -> _Point:
        """Return the point whose price is the slope of the chord, where the curve bulges most."""
        price = (low.value - high.value) / (low.loss - high.loss)
        scores = self.rates - price * self.harvests
        return self.point_for(np.argsort(scores, kind="stable"), price)


def _combine_samples(samples: Floats) -> Floats:
    """Weigh the three samples of each cell, in a way that leaves a constant exactly as it is."""
    middles = samples[1]
    return np.maximum(middles + _SAMPLE_WEIGHTS @ (samples - middles), 0)


def _cell_edges(scenario: Scenario) -> Floats:
    """Return cell edges in ln h: dense in the users' bulk, and sparser down their lower tails."""
    log_means = np.log(scenario.mean_gains)
    # For each law, its support and the rising ln Ω of its users.
    groups = [
        (support(law), np.sort(log_means[users]))
        for law, users in users_by_law(scenario.laws).items()
    ]
    low = min(centres[0] + limits.low for limits, centres in groups)
    high = max(centres[-1] + limits.high for limits, centres in groups)

    t = np.linspace(low, high, _DENSITY_SAMPLES)
    density = np.max([_cell_density(t, limits, centres) for limits, centres in groups], axis=0)
    cells_below = density.cumsum() * (t[1] - t[0])
    count = min(math.ceil(cells_below[-1]), _MOST_CELLS)
    edges = np.interp(np.linspace(cells_below[0], cells_below[-1], count + 1), cells_below, t)

    breaks = log_breaks(scenario)
    return np.union1d(edges, breaks[(breaks > edges[0]) & (breaks < edges[-1])])


def _cell_density(t: Floats, limits: Support, centres: Floats) -> Floats:
    """Return the cells to a unit of t = ln h, for users of one law with the rising ``centres``.

    A user's centre is its ln Ω. The weakest user whose gain can reach t needs the most cells there.
    """
    weakest = np.minimum(centres.searchsorted(t - limits.high), len(centres) - 1)
    centre = centres[weakest]
    is_reached = t <= centre + limits.high
    depth = np.maximum(centre + limits.bulk - t, 0) / limits.spread  # below that user's bulk
    density = _CELLS_PER_SPREAD / limits.spread / (1 + depth**2 / _TAIL_DEPTH**2)
    return np.where(is_reached, density, 0.0)
