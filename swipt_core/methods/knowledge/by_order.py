"""The tables of the order-based schedulers, for ρ < 1.

Each user's rate and harvest, weighted by their chances, are laid out as masses over the true score.
One matrix, the same for every law and user, carries them to the measured score. There they meet
the chance of each order, as they do with ρ = 1.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special

from ...common.arrays import Bools, Floats, Ints
from ...common.smoothness import refined
from ...models.fading.quadrature import distributions, panels
from ...models.scenario import Scenario
from .. import exact
from ..harvest_quadrature import harvest_quadrature
from ..performance import OrderTable
from .scores import Grid, fades_on, grid_with, noise_of, normal_density, scores_of, transition

# The nearer ρ is to 1, the less a kink is smoothed, and the more nodes it takes. But a table is a
# smooth function of ρ, so beyond 1 − this it is interpolated between three values of ρ.
_NEAR_ONE = 5e-4

# A grid has this many points to a unit of score, times √N, since the middle order's score spreads
# by 1.25/√N. Masses that are moved onto the grid from between its points need it finer.
_POINTS_PER_ROOT_USERS = 1.3
_POINTS_PER_ROOT_USERS_AT_KINKS = 4
_FEWEST_POINTS_PER_UNIT = 8

# The measurement smooths a kink over √(1 − ρ²)/ρ of its score. In units of that width, these are
# the points that a grid needs, and the scores that one panel may span.
_POINTS_PER_SMOOTHING = 4
_WIDEST_PANEL_IN_SMOOTHINGS = 10
# A lower ρ counts as this in that width, which keeps it finite.
_LEAST_SMOOTHING_KNOWLEDGE = 0.1
# The scores that one panel may span, for a law of any shape.
_WIDEST_PANEL = 2.5
# Scores below this have a chance of 1e-9 in all, and no panel is split for their sake.
_LOWEST_RESOLVED_SCORE = -6


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Return the results of N-SNR scheduling, by (17) and (18) with means given the measurement.

    The chance of an order depends on the measured score alone, whatever the user and its law.
    """
    users = scenario.users
    grid = _grid_for(scenario)
    rates, forgone = _masses(scenario, grid) @ _order_chances(grid, scenario.knowledge, users)
    access = np.full((users, users), 1 / users)
    return exact.order_table(rates.clip(0), forgone.clip(0), access)


def snr_table(scenario: Scenario) -> OrderTable:
    """Return the results of SNR scheduling, by (13) and (14) with means given the measurement."""
    users = scenario.users
    knowledge = scenario.knowledge
    grid = _grid_for(scenario)
    edges = exact.panel_edges(scenario, by_percentile=False)
    if _may_have_kinks(scenario):
        if knowledge > 1 - _NEAR_ONE:
            return _interpolate_snr_table(scenario)
        smoothing = noise_of(knowledge) / max(knowledge, _LEAST_SMOOTHING_KNOWLEDGE)
        grid = grid_with(max(grid.per_unit, math.ceil(_POINTS_PER_SMOOTHING / smoothing)))
        widest = _WIDEST_PANEL_IN_SMOOTHINGS * smoothing
        if not _has_smooth_laws(scenario):
            widest = min(widest, _WIDEST_PANEL)
        edges = _split_panels(scenario, edges, widest)

    # Both quantities over the measured score, as masses and then as (quantity, user, score).
    masses = _masses(scenario, grid).reshape(2 * users, -1) @ transition(grid, knowledge)
    densities = masses.reshape(2, users, -1) * grid.per_unit

    def means_given_measurement(present: Ints, below: Floats, above: Floats) -> Floats:
        """Return the rate, the harvest and a 1 for the access, as (quantity, user, node)."""
        z = scores_of(below, above)
        means = grid.interpolate(densities[:, present], z).clip(0) / normal_density(z)
        return np.concatenate([means, np.ones((1, *z.shape))])

    nodes, weights = panels(edges)
    rates, forgone, access = exact.snr_sums(scenario, nodes, [weights] * 3, means_given_measurement)
    return exact.order_table(rates, forgone, access)


def _interpolate_snr_table(scenario: Scenario) -> OrderTable:
    """Return the SNR table from the parabola through those 0, 1 and 2 steps below ρ = 1."""
    tables = [
        exact.snr_table(scenario),
        snr_table(replace(scenario, knowledge=1 - _NEAR_ONE)),
        snr_table(replace(scenario, knowledge=1 - 2 * _NEAR_ONE)),
    ]
    values = np.array([[table.rates, table.forgone] for table in tables])
    x = (1 - scenario.knowledge) / _NEAR_ONE
    lagrange_weights = [(x - 1) * (x - 2) / 2, x * (2 - x), x * (x - 1) / 2]
    rates, forgone = np.tensordot(lagrange_weights, values, 1).clip(0)
    return exact.order_table(rates, forgone, tables[0].access)


def _has_smooth_laws(scenario: Scenario) -> bool:
    return all(law.smooth for law in scenario.laws)


def _may_have_kinks(scenario: Scenario) -> bool:
    """Tell whether a rate or a harvest may have kinks, as a function of the score."""
    return bool(scenario.harvester.breaks_w) or not _has_smooth_laws(scenario)


def _grid_for(scenario: Scenario) -> Grid:
    """Return a grid of scores that resolves the sharpest order."""
    if _may_have_kinks(scenario):
        per_unit = _POINTS_PER_ROOT_USERS_AT_KINKS * scenario.users**0.5
    else:
        per_unit = _POINTS_PER_ROOT_USERS * scenario.users**0.5
    return grid_with(max(_FEWEST_POINTS_PER_UNIT, math.ceil(per_unit)))


@lru_cache(maxsize=16)
def _order_chances(grid: Grid, knowledge: float, users: int) -> Floats:
    """Return the chance of each measured order, as (true score, order − 1)."""
    below = special.ndtr(grid.scores)
    above = special.ndtr(-grid.scores)
    given_measured = exact.order_chances(below, above, users)
    return np.asarray(transition(grid, knowledge) @ given_measured)


def _masses(scenario: Scenario, grid: Grid) -> Floats:
    """Return the rate and the harvest times their chances, as (quantity, user, true score).

    What is smooth in the score is taken at the grid's points. Anything else is integrated in ln h,
    on panels that respect its kinks, and then spread onto the grid.
    """
    if not _has_smooth_laws(scenario):
        edges = exact.panel_edges(scenario, by_percentile=True)
        edges = _split_panels(scenario, edges, _WIDEST_PANEL)
        nodes, weights = panels(edges)
        rates = _spread(scenario, grid, nodes, weights * scenario.rate(np.exp(nodes)))
        nodes, weights = harvest_quadrature(scenario, edges, exact.log_breaks(scenario))
        return np.array([rates, _spread(scenario, grid, nodes, weights)])

    distinct_laws = scenario.laws if scenario.mixed else scenario.laws[:1]
    fades = [fades_on(grid, law) for law in distinct_laws]
    gains = np.array(scenario.mean_gains)[:, None] * fades  # (user, true score)
    if scenario.harvester.breaks_w:
        nodes, weights = exact.harvest_rule(scenario, by_percentile=scenario.mixed)
        harvests = _spread(scenario, grid, nodes, weights)
    else:
        harvests = scenario.harvest(gains) * grid.chances
    return np.array([scenario.rate(gains) * grid.chances, harvests])


def _spread(scenario: Scenario, grid: Grid, nodes: Floats, weights: Floats) -> Floats:
    """Turn a quadrature rule in ln h into each user's masses on the grid, as (user, score)."""
    densities, below, above = _distributions(scenario, nodes)
    return grid.spread(weights * densities, scores_of(below, above))


def _distributions(scenario: Scenario, log_gains: Floats) -> Floats:
    """Return each user's density and two tails at some values of ln h, as (3, user, value)."""
    return distributions(scenario.laws, log_gains - np.log(scenario.mean_gains)[:, None])


def _split_panels(scenario: Scenario, edges: Floats, widest: float) -> Floats:
    """Halve panels in ln h until no user's score moves by more than ``widest`` across one."""

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        _, below, above = _distributions(scenario, np.append(lefts, rights))
        scores = scores_of(below, above).clip(_LOWEST_RESOLVED_SCORE)
        left_scores, right_scores = np.hsplit(scores, 2)
        return np.asarray((right_scores - left_scores).max(axis=0) > widest)

    return refined(edges, too_coarse)
