"""The paper's integrals with the true densities, for every order and user at once.

The tables here hold for ρ = 1. Those in `knowledge.by_order` are built from the same parts.

Each integral is a sum over nodes in ln h or in t = ln X. A harvester with breaks has nodes of its
own, from `harvest_quadrature`. In place of what a user harvests, the integrals give what it
*forgoes* by decoding, and `order_table` turns the one into the other.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..models.fading.base import Fading
from ..models.fading.laws import Rayleigh
from ..models.fading.percentiles import quantiles
from ..models.fading.quadrature import (
    distribution,
    distributions,
    edges_of_law,
    log_densities,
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
_BLOCK_NODES = 320
# The law whose grid stands for percentiles when users have laws of their own.
_REFERENCE_LAW = Rayleigh()
# Stands in for ln 0, so that its product with a power of 0 is 0. e^−700 is near the least float.
_LOG_OF_ZERO = -700


class _NormalisedGrid(NamedTuple):
    """A quadrature rule in the ln X of one law, and the users whom it serves."""

    users: list[int]
    law: Fading
    t: Floats
    weights: Floats
    #: Each user's gain at the percentile of each node, as (user, node).
    gains: Floats


class _Block(NamedTuple):
    """Some neighbouring nodes in ln h, and the users whose gains can lie there."""

    nodes: slice
    users: Ints
    #: How many other users lie surely below these nodes.
    users_below: int
    #: The density of ln h and its two tails, as (user, node).
    densities: Floats
    below: Floats
    above: Floats


def full_time(scenario: Scenario) -> FullTime:
    """Return E[log₂(1 + γ̄h_n)], which is Table II, and E[φ(Ph_n)]."""
    rates, energies = np.empty((2, scenario.users))
    for grid in _normalised_grids(scenario, ranked_users=1):
        chances = grid.weights * np.exp(grid.law.log_density(grid.t))
        rates[grid.users] = scenario.rate(grid.gains) @ chances
        energies[grid.users] = scenario.harvest(grid.gains) @ chances
    if scenario.harvester.breaks_w:
        nodes, harvest_weights = harvest_rule(scenario, by_percentile=scenario.mixed)
        t = nodes - np.log(scenario.mean_gains)[:, None]  # (user, node)
        log_density, in_support = log_densities(scenario.laws, t)
        energies = (np.exp(log_density) * in_support) @ harvest_weights
    return FullTime(rates=rates, energies=energies)


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Return the results of N-SNR scheduling, by equations (17) and (18)."""
    users = scenario.users
    has_breaks = bool(scenario.harvester.breaks_w)
    rates, forgone = np.zeros((2, users, users))
    for grid in _normalised_grids(scenario, users):
        densities, below, above = distribution(grid.law, grid.t)
        # The chance that a user is at a node and has an order, as (node, order − 1). It is the
        # density (16) over N, times the node's weight.
        chances = (grid.weights * densities)[:, None] * order_chances(below, above, users)
        rates[grid.users] = scenario.rate(grid.gains) @ chances
        if not has_breaks:
            forgone[grid.users] = scenario.harvest(grid.gains) @ chances
    if has_breaks:
        # The breaks fall at another X for each user, but at the same h.
        nodes, harvest_weights = harvest_rule(scenario, by_percentile=scenario.mixed)
        for block in _blocks(scenario, nodes):
            values = harvest_weights[block.nodes] * block.densities
            sums = power_sums(values, block.below, block.above, users)
            forgone[block.users] += _binomials(users) * sums
    return order_table(rates, forgone, access=np.full((users, users), 1 / users))


def order_chances(below: Floats, above: Floats, users: int) -> Floats:
    """Return the chance of each order for a user at each percentile, as (percentile, order − 1).

    The number of others at a lower percentile is binomial: C(N − 1, j − 1)·F^(j−1)·(1 − F)^(N−j).
    ``below`` is F, and ``above`` is 1 − F.
    """
    others_below = np.arange(users)
    others_above = others_below[::-1]
    # Unlike a plain logarithm, xlogy takes a chance of 0 without a warning.
    log_below = special.xlogy(1, below)[:, None].clip(_LOG_OF_ZERO)
    log_above = special.xlogy(1, above)[:, None].clip(_LOG_OF_ZERO)
    log_chances = log_below * others_below
    log_chances += log_above * others_above + np.log(_binomials(users))
    return np.asarray(np.exp(log_chances))


def _binomials(users: int) -> Floats:
    """Return C(N − 1, j − 1) for every order j."""
    return np.array([float(math.comb(users - 1, count)) for count in range(users)])


def snr_table(scenario: Scenario) -> OrderTable:
    """Return the results of SNR scheduling, by equations (13) and (14)."""
    nodes, weights = panels(panel_edges(scenario, by_percentile=False))
    gains = np.exp(nodes)
    rate_weights = weights * scenario.rate(gains)
    if scenario.harvester.breaks_w:
        rates, access = snr_sums(scenario, nodes, [rate_weights, weights])
        harvest_nodes, harvest_weights = harvest_rule(scenario, by_percentile=False)
        (forgone,) = snr_sums(scenario, harvest_nodes, [harvest_weights])
    else:
        harvest_weights = weights * scenario.harvest(gains)
        rates, access, forgone = snr_sums(scenario, nodes, [rate_weights, weights, harvest_weights])
    return order_table(rates, forgone, access)


def snr_sums(
    scenario: Scenario,
    nodes: Floats,
    weights: Sequence[Floats],
    factors: Callable[[Ints, Floats, Floats], Floats] | None = None,
) -> Floats:
    """Integrate some quantities where each user has each SNR order, as (quantity, user, order − 1).

    Each quantity is given as its ``weights`` at the rising ``nodes`` in ln h. If it differs between
    users, ``factors`` takes some users and their two tails at some nodes, and returns further
    weights as (quantity, user, node).
    """
    node_weights = np.array(weights)[:, None]  # (quantity, 1, node)
    sums = np.zeros((len(node_weights), scenario.users, scenario.users))
    for block in _blocks(scenario, nodes):
        values = node_weights[..., block.nodes] * block.densities
        if factors:
            values *= factors(block.users, block.below, block.above)
        # Users surely below the block only shift the orders; those surely above do not count.
        orders = slice(block.users_below, block.users_below + len(block.users))
        sums[:, block.users, orders] += order_sums(values, block.below, block.above)
    return sums


def order_table(rates: Floats, forgone: Floats, access: Floats) -> OrderTable:
    """Complete a table, whose arrays are (user, order − 1), by what each user harvests."""
    # A user harvests at every other order. Adding those up avoids subtracting near-equal numbers.
    energies = forgone @ (1 - np.eye(len(forgone)))
    return OrderTable(
        rates=rates,
        energies=energies,
        access=np.minimum(access, 1.0),
        forgone=forgone,
    )


def log_breaks(scenario: Scenario) -> Floats:
    """Return the harvester's breaks, as values of ln h."""
    return np.log(np.array(scenario.harvester.breaks_w) / scenario.tx_power_w)


def panel_edges(scenario: Scenario, *, by_percentile: bool) -> Floats:
    """Return edges of panels in ln h that suit all users, ranked by gain or ``by_percentile``."""
    return shared_edges(scenario.laws, np.log(scenario.mean_gains), by_percentile=by_percentile)


def harvest_rule(scenario: Scenario, *, by_percentile: bool) -> tuple[Floats, Floats]:
    """Return the nodes and weights of the scenario's `harvest_quadrature`.

    Its tables share them, unless it has a user's own model, which might change between calls.
    """
    if scenario.is_built_in:
        return _cached_harvest_rule(scenario, by_percentile)
    return _new_harvest_rule(scenario, by_percentile)


def _new_harvest_rule(scenario: Scenario, by_percentile: bool) -> tuple[Floats, Floats]:
    edges = panel_edges(scenario, by_percentile=by_percentile)
    return harvest_quadrature(scenario, edges, log_breaks(scenario))


_cached_harvest_rule = lru_cache(maxsize=8)(_new_harvest_rule)


def _normalised_grids(scenario: Scenario, ranked_users: int) -> Iterator[_NormalisedGrid]:
    """Yield grids that serve each user once, fine enough for every order among ``ranked_users``.

    Users with different smooth laws share one grid by percentile, which is quicker than one each.
    """
    laws = scenario.laws
    means = np.array(scenario.mean_gains)[:, None]
    if scenario.mixed and all(law.smooth for law in laws):
        fades = np.array([_at_reference_percentiles(law, ranked_users) for law in laws])
        t, weights = panels(edges_of_law(_REFERENCE_LAW, ranked_users))
        yield _NormalisedGrid(
            users=list(range(len(laws))),
            law=_REFERENCE_LAW,
            t=t,
            weights=weights,
            gains=means * fades,
        )
        return
    for law, users in users_by_law(laws).items():
        t, weights = panels(edges_of_law(law, ranked_users))
        yield _NormalisedGrid(
            users=users,
            law=law,
            t=t,
            weights=weights,
            gains=means[users] * np.exp(t),
        )


@lru_cache(maxsize=1024)
def _at_reference_percentiles(law: Fading, ranked_users: int) -> Floats:
    """Return the X of ``law`` at the percentile of each of the reference law's nodes."""
    t, _ = panels(edges_of_law(_REFERENCE_LAW, ranked_users))
    below, above = _REFERENCE_LAW.tails(np.exp(t))
    return quantiles(law, below, above)


def _blocks(scenario: Scenario, nodes: Floats) -> Iterator[_Block]:
    """Go through rising nodes in ln h, a block at a time. Blocks without a user are left out."""
    laws = scenario.laws
    mixed = scenario.mixed
    log_means = np.log(scenario.mean_gains)
    # Each user's ln h lies from its entry in `lows` to that in `highs`.
    if mixed:
        supports = [support(law) for law in laws]
        lows = log_means + [limits.low for limits in supports]
        highs = log_means + [limits.high for limits in supports]
        at_all_nodes = distributions(laws, nodes - log_means[:, None])
    else:
        limits = support(laws[0])
        lows = log_means + limits.low
        highs = log_means + limits.high

    for start in range(0, len(nodes), _BLOCK_NODES):
        span = slice(start, start + _BLOCK_NODES)
        log_gains = nodes[span]
        is_below = highs < log_gains[0]
        present = np.flatnonzero(~is_below & (lows < log_gains[-1]))
        if not len(present):
            continue
        if mixed:
            densities, below, above = at_all_nodes[:, present, span]
        else:
            densities, below, above = distribution(laws[0], log_gains - log_means[present, None])
        yield _Block(
            nodes=span,
            users=present,
            users_below=int(np.count_nonzero(is_below)),
            densities=densities,
            below=below,
            above=above,
        )
