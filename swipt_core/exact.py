"""The paper's integrals with the true densities, for every order and user at once."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .arrays import Floats
from .fading import Fading, Rayleigh
from .harvest_rule import harvest_rule
from .quadrature import (
    common_edges,
    distribution,
    distributions,
    mixed_edges,
    panels,
    quantiles,
    support,
    users_by_law,
)
from .results import FullTime, OrderTable
from .scenario import Scenario

# Nodes handled together. It bounds memory, and lets users far from a block be left out of it.
_BLOCK = 320
# The law whose grid stands for percentiles when users have laws of their own.
_REFERENCE = Rayleigh()


def full_time(scenario: Scenario) -> FullTime:
    """E[log₂(1 + γ̄h_n)], which is Table II, and E[φ(Ph_n)]."""
    law, t, weights, gains = _normalised_grid(scenario, users=1)
    weights *= np.exp(law.log_density(t))
    rates = scenario.rate(gains) @ weights
    if not len(breaks := log_breaks(scenario)):
        return FullTime(rates, scenario.harvest(gains) @ weights)
    nodes, harvests = harvest_rule(scenario, _edges(scenario, ranked_among=1), breaks)
    t = nodes - np.log(scenario.mean_gains)[:, None]
    energies = np.empty(scenario.users)
    for law, users in users_by_law(scenario.laws).items():
        energies[users] = np.exp(law.log_density(t[users])) @ harvests
    return FullTime(rates, energies)


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Equations (17) and (18): the number of other users at a lower percentile is binomial."""
    users = scenario.users
    lower = np.arange(users)
    ways = np.array([float(math.comb(users - 1, count)) for count in range(users)])
    law, t, weights, gains = _normalised_grid(scenario, users)
    densities, below, above = distribution(law, t)
    log_law = special.xlogy(1, below)[:, None].clip(-700) * lower
    log_law += special.xlogy(1, above)[:, None].clip(-700) * lower[::-1] + np.log(ways)
    chances = (weights * densities)[:, None] * np.exp(log_law)
    if len(breaks := log_breaks(scenario)):
        # The breaks fall at another X for each user, but at the same h.
        nodes, harvests = harvest_rule(scenario, _edges(scenario, ranked_among=users), breaks)
        forgone = np.zeros((users, users))
        for block, present, _, (densities, below, above) in _blocks(scenario, nodes):
            forgone[present] += ways * _power_sums(harvests[block] * densities, below, above, users)
    else:
        forgone = scenario.harvest(gains) @ chances
    return _table(scenario.rate(gains) @ chances, forgone, np.full((users, users), 1 / users))


def snr_table(scenario: Scenario) -> OrderTable:
    """Equations (13) and (14): the number of other users below h_n is Poisson-binomial."""
    edges = _edges(scenario)
    nodes, weights = panels(edges)
    gains = np.exp(nodes)
    values = [weights * scenario.rate(gains), weights]
    if len(breaks := log_breaks(scenario)):
        rates, access = _snr_sums(scenario, nodes, *values)
        (forgone,) = _snr_sums(scenario, *harvest_rule(scenario, edges, breaks))
    else:
        harvests = weights * scenario.harvest(gains)
        rates, access, forgone = _snr_sums(scenario, nodes, *values, harvests)
    return _table(rates, forgone, access)


def log_breaks(scenario: Scenario) -> Floats:
    """The harvester's breaks, as values of ln h."""
    return np.log(np.array(scenario.harvester.breaks_w) / scenario.tx_power_w)


def _edges(scenario: Scenario, ranked_among: int | None = None) -> Floats:
    """Panels in ln h, for users ranked by gain or by percentile among ``ranked_among``."""
    laws, centres = scenario.laws, np.log(scenario.mean_gains)
    if scenario.mixed:
        return mixed_edges(laws, centres, ranked_among)
    return common_edges(laws[0], ranked_among or scenario.users, (centres.min(), centres.max()))


def _normalised_grid(scenario: Scenario, users: int) -> tuple[Fading, Floats, Floats, Floats]:
    """A law, nodes in its ln X, their weights, and the gains there as (user, node).

    Users with different laws share the nodes by percentile.
    """
    mixed, laws = scenario.mixed, scenario.laws
    law = _REFERENCE if mixed else laws[0]
    t, weights = panels(common_edges(law, users))
    fades = (
        np.array([_at_reference_percentiles(own, users) for own in laws]) if mixed else np.exp(t)
    )
    return law, t, weights, np.array(scenario.mean_gains)[:, None] * fades


@lru_cache(maxsize=1024)
def _at_reference_percentiles(law: Fading, users: int) -> Floats:
    t, _ = panels(common_edges(_REFERENCE, users))
    return quantiles(law, *_REFERENCE.tails(np.exp(t)))


def _blocks(
    scenario: Scenario, nodes: Floats
) -> Iterator[tuple[slice, NDArray[np.int_], int, Iterable[Floats]]]:
    """Yield a block of rising nodes in ln h, the users who live there, how many lie surely below
    it, and the `distribution` of those present as (user, node).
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


def _snr_sums(scenario: Scenario, nodes: Floats, *weights: Floats) -> Floats:
    """`_order_sums` over all users and nodes, for each set of weights."""
    values = np.array(weights)
    sums = np.zeros((len(values), scenario.users, scenario.users))
    for block, present, under, there in _blocks(scenario, nodes):
        # Users surely below the block only shift the orders; those surely above do not count.
        sums[:, present, under : under + len(present)] += _order_sums(values[:, block], *there)
    return sums


def _power_sums(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """Sum value × below^k × above^(count − 1 − k) over the nodes, from (user, node) to (user, k).

    Writing k = i·stride + j makes it a matrix product of two short lists of powers.
    """
    stride = math.isqrt(count)
    strides, rest = divmod(count, stride)
    fine = _powers(np.ones_like(values), below, above, stride)
    long_below, long_above = fine[-1] * below, fine[0] * above
    coarse = _powers(values * above**rest, long_below, long_above, strides)
    sums = (coarse.transpose(1, 0, 2) @ fine.transpose(1, 2, 0)).reshape(len(values), -1)
    if not rest:
        return sums
    last = _powers(values * long_below**strides, below, above, rest)
    return np.hstack([sums, last.sum(axis=2).T])


def _powers(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """value × below^k × above^(count − 1 − k), with k as a new first axis."""
    powers = np.empty((count, *values.shape))
    powers[0] = values
    for k in range(1, count):
        np.multiply(powers[k - 1], below, out=powers[k])
    factor = above
    for row in powers[::-1][1:]:
        row *= factor
        factor = factor * above
    return powers


def _order_sums(values: Floats, density: Floats, below: Floats, above: Floats) -> Floats:
    """Sum value × user n's density × P(exactly j − 1 others lie below) over the nodes.

    ``values`` is (quantity, node), the others are (user, node), and the result is (quantity,
    user, j − 1). The law of the others is the convolution of the laws of those before and after
    n. Summing over nodes first turns it into a matrix product, and nothing is ever subtracted,
    so tiny probabilities keep their relative accuracy.
    """
    users, quantities = len(density), len(values)
    after = [np.ones((1, density.shape[1]))]
    for n in range(users - 1, 0, -1):
        after.append(_with_user(after[-1], below[n], above[n]))
    before = after[0]
    sums = np.empty((quantities, users, users))
    for n in range(users):
        short, long = sorted((before, after.pop()), key=len)
        rows = len(short)
        weighted = (values * density[n])[:, None] * short
        pairs = np.zeros((quantities, rows, users + 1))
        product = weighted.reshape(quantities * rows, -1) @ long.T
        pairs[:, :, : len(long)] = product.reshape(quantities, rows, -1)
        # Rereading the padded rows one entry shorter lines up the antidiagonals as columns.
        skewed = pairs.reshape(quantities, -1)[:, : rows * users]
        sums[:, n] = skewed.reshape(quantities, rows, users).sum(axis=1)
        before = _with_user(before, below[n], above[n])
    return sums


def _with_user(law: Floats, below: Floats, above: Floats) -> Floats:
    """Add one user to the law (count, node) of how many users lie below each node."""
    grown = np.zeros((len(law) + 1, law.shape[1]))
    np.multiply(law, above, out=grown[:-1])
    grown[1:] += law * below
    return grown


def _table(rates: Floats, forgone: Floats, access: Floats) -> OrderTable:
    # A user harvests at every other order. Adding those up avoids subtracting near-equal numbers.
    energies = forgone @ (1 - np.eye(len(forgone)))
    return OrderTable(rates, energies, np.minimum(access, 1.0), forgone)
