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

from ...common.arrays import Bools, Floats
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
# The scores that one panel may span: for a law of any shape, and in units of a kink's smoothing.
_WIDEST, _WIDEST_AT_KINKS = 2.5, 10


def nsnr_table(scenario: Scenario) -> OrderTable:
    """The chance of an order depends on the measured score alone, whatever the user and its law."""
    users = scenario.users
    grid = _grid(scenario)
    rates, forgone = _masses(scenario, grid) @ _order_chances(grid, scenario.knowledge, users)
    return exact.order_table(rates.clip(0), forgone.clip(0), np.full((users, users), 1 / users))


def snr_table(scenario: Scenario) -> OrderTable:
    knowledge, grid = scenario.knowledge, _grid(scenario)
    edges = exact.edges_of(scenario, by_percentile=False)
    if _is_rough(scenario):
        if knowledge > 1 - _NEAR_ONE:
            return _interpolated(scenario)
        smoothing = noise_of(knowledge) / max(knowledge, 0.1)
        grid = grid_with(max(grid.per_unit, math.ceil(4 / smoothing)))
        edges = _split(scenario, edges, min(_WIDEST_AT_KINKS * smoothing, _widest(scenario)))
    masses = _masses(scenario, grid).reshape(2 * scenario.users, -1) @ transition(grid, knowledge)
    densities = masses.reshape(2, scenario.users, -1) * grid.per_unit

    def means(users: np.ndarray, below: Floats, above: Floats) -> Floats:
        z = scores_of(below, above)
        given = grid.interpolate(densities[:, users], z).clip(0) / normal_density(z)
        return np.concatenate([given, np.ones((1, *z.shape))])

    nodes, weights = panels(edges)
    return exact.order_table(*exact.snr_sums(scenario, nodes, [weights] * 3, means))


def _interpolated(scenario: Scenario) -> OrderTable:
    x = (1 - scenario.knowledge) / _NEAR_ONE
    known = exact.snr_table(scenario)
    near, far = (snr_table(replace(scenario, knowledge=1 - k * _NEAR_ONE)) for k in (1, 2))
    values = np.array([[table.rates, table.forgone] for table in (known, near, far)])
    weights = [(x - 1) * (x - 2) / 2, x * (2 - x), x * (x - 1) / 2]
    rates, forgone = np.tensordot(weights, values, 1).clip(0)
    return exact.order_table(rates, forgone, known.access)


def _has_smooth_laws(scenario: Scenario) -> bool:
    return all(law.smooth for law in scenario.laws)


def _is_rough(scenario: Scenario) -> bool:
    """Whether a rate or a harvest may have kinks, as a function of the score."""
    return bool(scenario.harvester.breaks_w) or not _has_smooth_laws(scenario)


def _widest(scenario: Scenario) -> float:
    return math.inf if _has_smooth_laws(scenario) else _WIDEST


def _grid(scenario: Scenario) -> Grid:
    """The middle order spreads by 1.25/√N. Masses that are moved onto the grid need it finer."""
    return grid_with(max(8, math.ceil((4 if _is_rough(scenario) else 1.3) * scenario.users**0.5)))


@lru_cache(maxsize=16)
def _order_chances(grid: Grid, knowledge: float, users: int) -> Floats:
    """The chance of each measured order, as (true score, order − 1)."""
    given_measured = exact.order_chances(
        special.ndtr(grid.scores), special.ndtr(-grid.scores), users
    )
    return np.asarray(transition(grid, knowledge) @ given_measured)


def _masses(scenario: Scenario, grid: Grid) -> Floats:
    """The rate and the harvest times their chances, as (quantity, user, true score)."""
    if not _has_smooth_laws(scenario):
        edges = _split(scenario, exact.edges_of(scenario, by_percentile=True), _WIDEST)
        nodes, weights = panels(edges)
        rates = _spread(scenario, grid, nodes, weights * scenario.rate(np.exp(nodes)))
        folded = harvest_quadrature(scenario, edges, exact.log_breaks(scenario))
        return np.array([rates, _spread(scenario, grid, *folded)])
    laws = scenario.laws if scenario.mixed else scenario.laws[:1]
    gains = np.array(scenario.mean_gains)[:, None] * [fades_on(grid, law) for law in laws]
    if scenario.harvester.breaks_w:
        harvests = _spread(scenario, grid, *exact.folded(scenario, by_percentile=scenario.mixed))
    else:
        harvests = scenario.harvest(gains) * grid.chances
    return np.array([scenario.rate(gains) * grid.chances, harvests])


def _spread(scenario: Scenario, grid: Grid, nodes: Floats, weights: Floats) -> Floats:
    """A quadrature rule in ln h, as each user's masses on the grid."""
    densities, below, above = _distributions(scenario, nodes)
    return grid.spread(weights * densities, scores_of(below, above))


def _distributions(scenario: Scenario, log_gains: Floats) -> Floats:
    return distributions(scenario.laws, log_gains - np.log(scenario.mean_gains)[:, None])


def _split(scenario: Scenario, edges: Floats, widest: float) -> Floats:
    """Halve panels in ln h until no user's score moves by more than ``widest`` across one."""

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        _, below, above = _distributions(scenario, np.append(lefts, rights))
        left, right = np.hsplit(scores_of(below, above).clip(-6), 2)
        return np.asarray((right - left).max(axis=0) > widest)

    return refined(edges, too_coarse)
