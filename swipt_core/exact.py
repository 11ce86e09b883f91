"""The paper's integrals with the true densities, for every order and user at once."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy import special

from .arrays import Floats
from .fading import Fading, Rayleigh
from .quadrature import distribution, distributions, grid, mixed_grid, quantiles, support
from .results import FullTime, OrderTable
from .scenario import Scenario

# Nodes handled together. It bounds memory, and lets users far from a block be left out of it.
_BLOCK = 320
# The law whose grid stands for percentiles when users have laws of their own.
_REFERENCE = Rayleigh()


def full_time(scenario: Scenario) -> FullTime:
    """E[log₂(1 + γ̄h_n)], which is Table II, and E[φ(Ph_n)]."""
    rates, energies = np.concatenate(
        [
            values @ (weights * np.exp(law.log_density(t)))
            for law, t, weights, values in _normalised_grids(scenario, users=1)
        ],
        axis=1,
    )
    return FullTime(rates, energies)


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Equations (17) and (18): the number of other users at a lower percentile is binomial."""
    users = scenario.users
    lower = np.arange(users)
    log_ways = np.log([float(math.comb(users - 1, count)) for count in range(users)])
    parts = []
    for law, t, weights, values in _normalised_grids(scenario, users):
        density, below, above = distribution(law, t)
        log_law = special.xlogy(1, below)[:, None].clip(-700) * lower
        log_law += special.xlogy(1, above)[:, None].clip(-700) * lower[::-1] + log_ways
        parts.append((values * (weights * density)) @ np.exp(log_law))
    rates, forgone = np.concatenate(parts, axis=1)
    return _table(rates, forgone, np.full((users, users), 1 / users))


def snr_table(scenario: Scenario) -> OrderTable:
    """Equations (13) and (14): the number of other users below h_n is Poisson-binomial."""
    users, laws, breaks = scenario.users, scenario.laws, log_breaks(scenario)
    centres = np.log(scenario.mean_gains)
    if mixed := scenario.mixed:
        nodes, weights = mixed_grid(laws, centres, breaks)
        lows, _, highs, _ = centres + np.array(list(map(support, laws))).T
        everywhere = distributions(laws, nodes - centres[:, None])
    else:
        nodes, weights = grid(laws[0], users, (centres.min(), centres.max()), breaks)
        limits = support(laws[0])
        lows, highs = centres + limits.low, centres + limits.high
    gains = np.exp(nodes)
    values = weights * np.array(
        [scenario.rate(gains), scenario.harvest(gains), np.ones_like(gains)]
    )
    sums = np.zeros((3, users, users))
    for start in range(0, len(nodes), _BLOCK):
        block = slice(start, start + _BLOCK)
        t = nodes[block]
        # Users surely below the block only shift the orders; those surely above do not count.
        under = highs < t[0]
        present, first = np.flatnonzero(~under & (lows < t[-1])), np.count_nonzero(under)
        if len(present):
            sums[:, present, first : first + len(present)] += _order_sums(
                values[:, block],
                *everywhere[:, present, block]
                if mixed
                else distribution(laws[0], t - centres[present, None]),
            )
    return _table(*sums)


def log_breaks(scenario: Scenario) -> Floats:
    """The harvester's breaks, as values of ln h."""
    return np.log(np.array(scenario.harvester.breaks_w) / scenario.tx_power_w)


def _normalised_grids(
    scenario: Scenario, users: int
) -> Iterator[tuple[Fading, Floats, Floats, Floats]]:
    """Yield a law, nodes in its ln X, weights, and the rate and harvest there as (2, user, node).

    All users share one grid unless the harvester has breaks, which fall at another X for each.
    Users with different laws share it by percentile.
    """

    def values(gains: Floats) -> Floats:
        return np.array([scenario.rate(gains), scenario.harvest(gains)])

    breaks, means, laws = log_breaks(scenario), np.array(scenario.mean_gains), scenario.laws
    if len(breaks):
        for law, mean in zip(laws, means, strict=True):
            t, weights = grid(law, users, breaks=breaks - math.log(mean))
            yield law, t, weights, values(mean * np.exp(t)[None])
    elif scenario.mixed:
        fades = np.array([_at_reference_percentiles(law, users) for law in laws])
        yield _REFERENCE, *grid(_REFERENCE, users), values(means[:, None] * fades)
    else:
        t, weights = grid(laws[0], users)
        yield laws[0], t, weights, values(np.outer(means, np.exp(t)))


@lru_cache(maxsize=1024)
def _at_reference_percentiles(law: Fading, users: int) -> Floats:
    return quantiles(law, *_REFERENCE.tails(np.exp(grid(_REFERENCE, users)[0])))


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
