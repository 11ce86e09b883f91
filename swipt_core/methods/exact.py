"""The paper's integrals with the true densities, for every order and user at once.

The tables here hold for ρ = 1. Those in `knowledge.tables` are built from the same parts.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ..common.arrays import Floats
from ..models.fading.base import Fading
from ..models.fading.laws import Rayleigh
from ..models.fading.percentiles import quantiles
from ..models.fading.quadrature import (
    distribution,
    distributions,
    log_densities,
    own_edges,
    panels,
    shared_edges,
    users_by_law,
)
from ..models.fading.support import support
from ..models.scenario import Scenario
from .harvest_quadrature import harvest_quadrature
from .order_sums import order_sums, power_sums
from .performance import FullTime, OrderTable

# Nodes handled together. It bounds memory, and lets users far from a block be left out of it.
_BLOCK = 320
# The law whose grid stands for percentiles when users have laws of their own.
_REFERENCE = Rayleigh()


def full_time(scenario: Scenario) -> FullTime:
    """E[log₂(1 + γ̄h_n)], which is Table II, and E[φ(Ph_n)]."""
    rates, energies = np.empty((2, scenario.users))
    for rows, law, t, weights, gains in _normalised_grids(scenario, users=1):
        weights *= np.exp(law.log_density(t))
        rates[rows] = scenario.rate(gains) @ weights
        energies[rows] = scenario.harvest(gains) @ weights
    if not scenario.harvester.breaks_w:
        return FullTime(rates, energies)
    nodes, harvests = folded(scenario, by_percentile=scenario.mixed)
    log_density, inside = log_densities(scenario.laws, nodes - np.log(scenario.mean_gains)[:, None])
    return FullTime(rates, (np.exp(log_density) * inside) @ harvests)


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Equations (17) and (18): the number of other users at a lower percentile is binomial."""
    users = scenario.users
    rates, forgone = np.zeros((2, users, users))
    has_breaks = bool(scenario.harvester.breaks_w)
    for rows, law, t, weights, gains in _normalised_grids(scenario, users):
        densities, below, above = distribution(law, t)
        chances = (weights * densities)[:, None] * order_chances(below, above, users)
        rates[rows] = scenario.rate(gains) @ chances
        if not has_breaks:
            forgone[rows] = scenario.harvest(gains) @ chances
    if has_breaks:
        # The breaks fall at another X for each user, but at the same h.
        nodes, harvests = folded(scenario, by_percentile=scenario.mixed)
        for block, present, _, (densities, below, above) in _blocks(scenario, nodes):
            sums = power_sums(harvests[block] * densities, below, above, users)
            forgone[present] += _ways(users) * sums
    return order_table(rates, forgone, np.full((users, users), 1 / users))


def order_chances(below: Floats, above: Floats, users: int) -> Floats:
    """As (percentile, order − 1), among users who are ranked by percentile."""
    lower = np.arange(users)
    log_law = special.xlogy(1, below)[:, None].clip(-700) * lower
    log_law += special.xlogy(1, above)[:, None].clip(-700) * lower[::-1] + np.log(_ways(users))
    return np.asarray(np.exp(log_law))


def _ways(users: int) -> Floats:
    return np.array([float(math.comb(users - 1, count)) for count in range(users)])


def snr_table(scenario: Scenario) -> OrderTable:
    """Equations (13) and (14): the number of other users below h_n is Poisson-binomial."""
    nodes, weights = panels(edges_of(scenario, by_percentile=False))
    gains = np.exp(nodes)
    values = [weights * scenario.rate(gains), weights]
    if scenario.harvester.breaks_w:
        rates, access = snr_sums(scenario, nodes, values)
        nodes, harvests = folded(scenario, by_percentile=False)
        (forgone,) = snr_sums(scenario, nodes, [harvests])
    else:
        harvests = weights * scenario.harvest(gains)
        rates, access, forgone = snr_sums(scenario, nodes, [*values, harvests])
    return order_table(rates, forgone, access)


def log_breaks(scenario: Scenario) -> Floats:
    """The harvester's breaks, as values of ln h."""
    return np.log(np.array(scenario.harvester.breaks_w) / scenario.tx_power_w)


def folded(scenario: Scenario, *, by_percentile: bool) -> tuple[Floats, Floats]:
    """The scenario's `harvest_quadrature`. Its tables share it, unless a model might change."""
    return (_fold_once if scenario.is_built_in else _fold)(scenario, by_percentile)


def _fold(scenario: Scenario, by_percentile: bool) -> tuple[Floats, Floats]:
    edges = edges_of(scenario, by_percentile=by_percentile)
    return harvest_quadrature(scenario, edges, log_breaks(scenario))


_fold_once = lru_cache(maxsize=8)(_fold)


def edges_of(scenario: Scenario, *, by_percentile: bool) -> Floats:
    return shared_edges(scenario.laws, np.log(scenario.mean_gains), by_percentile=by_percentile)


def _normalised_grids(
    scenario: Scenario, users: int
) -> Iterator[tuple[list[int], Fading, Floats, Floats, Floats]]:
    """Some users, a law, nodes in its ln X, their weights, and the gains there as (user, node).

    Users with different smooth laws share the nodes by percentile, which is quicker.
    """
    laws, means = scenario.laws, np.array(scenario.mean_gains)[:, None]
    if scenario.mixed and all(law.smooth for law in laws):
        fades = np.array([_at_reference_percentiles(law, users) for law in laws])
        t, weights = panels(own_edges(_REFERENCE, users))
        yield list(range(len(laws))), _REFERENCE, t, weights, means * fades
        return
    for law, rows in users_by_law(laws).items():
        t, weights = panels(own_edges(law, users))
        yield rows, law, t, weights, means[rows] * np.exp(t)


@lru_cache(maxsize=1024)
def _at_reference_percentiles(law: Fading, users: int) -> Floats:
    t, _ = panels(own_edges(_REFERENCE, users))
    return quantiles(law, *_REFERENCE.tails(np.exp(t)))


def _blocks(
    scenario: Scenario, nodes: Floats
) -> Iterator[tuple[slice, NDArray[np.int_], int, Iterable[Floats]]]:
    """Go through rising nodes in ln h, a block at a time.

    Yields the block, the users who live there, how many others lie surely below it, and the
    `distribution` of those present as (user, node).
    """
    laws, centres = scenario.laws, np.log(scenario.mean_gains)
    if mixed := scenario.mixed:
        lows, _, highs, _ = centres + np.array(list(map(support, laws))).T
        everywhere = distributions(laws, nodes - centres[:, None])
    else:
        limits = support(laws[0])
        lows, highs = centres + limits.low, centres + limits.high
    for start in range(0, len(nodes), _BLOCK):
        block = slice(start, start + _BLOCK)
        t = nodes[block]
        under = highs < t[0]
        present = np.flatnonzero(~under & (lows < t[-1]))
        if len(present):
            there = (
                everywhere[:, present, block]
                if mixed
                else distribution(laws[0], t - centres[present, None])
            )
            yield block, present, int(np.count_nonzero(under)), there


def snr_sums(
    scenario: Scenario,
    nodes: Floats,
    weights: Sequence[Floats],
    factors: Callable[[NDArray[np.int_], Floats, Floats], Floats] | None = None,
) -> Floats:
    """`order_sums` over all users and nodes, for each set of weights.

    Given some users and their tails, ``factors`` weighs them further, as (set, user, node).
    """
    values = np.array(weights)[:, None]
    sums = np.zeros((len(values), scenario.users, scenario.users))
    for block, present, under, (densities, below, above) in _blocks(scenario, nodes):
        own = values[..., block] * densities
        if factors:
            own *= factors(present, below, above)
        # Users surely below the block only shift the orders; those surely above do not count.
        sums[:, present, under : under + len(present)] += order_sums(own, below, above)
    return sums


def order_table(rates: Floats, forgone: Floats, access: Floats) -> OrderTable:
    # A user harvests at every other order. Adding those up avoids subtracting near-equal numbers.
    energies = forgone @ (1 - np.eye(len(forgone)))
    return OrderTable(rates, energies, np.minimum(access, 1.0), forgone)
