"""Gauss-Legendre panels in t = ln h, shared by all users and orders.

In t the built-in densities are smooth and of bounded width. Panels are narrow enough for the
sharpest order statistic across the users' bulk, and widen geometrically down the lower tail.
Unlike the trapezoid rule, panels can be split where a harvester has a kink.

A user's own law may be anything, so its panels are examined, and halved until they suit it.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.smoothness import TooRough, misfit, points_within, refined
from .base import Fading
from .support import refusal, support

#: The number of nodes in a panel.
NODES = 16
# Down the lower tail, each panel is this many times as wide as the one above it.
_TAIL_GROWTH = 1.5
# How much a law's spread counts as having grown, for each unit of t away from its bulk.
_RELAXATION = 0.3

# For a law that is not known to be smooth: the error that one panel may add to an integral.
_PANEL_ERROR = 1e-11
# By how much its log-density may change across a panel. A jump is steep at any width, so this is
# asked only of panels wider than a share of the law's spread, and only of log-densities above a
# floor, far below the cuts of `support`.
_STEEPEST = 16
_NARROWEST_STEEP_PANEL = 1 / 8
_STEEPNESS_FLOOR = -200

# What makes a law irregular: no density this far beyond an end of its support, in t; a panel that
# has to be so many times narrower than its spread; or a support that reaches so many spreads up.
# These are judgements. A law that is taken for irregular only gets a larger table of percentiles.
_JUST_BEYOND = 1e-9
_SHARP_PEAK_RATIO = 20
_LONG_TAIL_SPREADS = 50

# Log-densities are clipped to this range, so that neither a pole nor a gap gives an infinity.
_LEAST_LOG_DENSITY = -700
_GREATEST_LOG_DENSITY = 100


def shared_edges(laws: Sequence[Fading], centres: Floats, *, by_percentile: bool) -> Floats:
    """Return rising edges of panels in ln h, for users with these laws and ln Ω at ``centres``.

    With one law, the same panels suit ranking by gain and ranking ``by_percentile``.
    """
    if not all(law.smooth for law in laws):
        return _merged_edges(laws, centres)
    if any(law != laws[0] for law in laws):
        return _mixed_edges(laws, centres, by_percentile=by_percentile)
    return _even_edges(
        laws[0], len(laws), least_centre=centres.min(), greatest_centre=centres.max()
    )


def edges_of_law(fading: Fading, users: int) -> Floats:
    """Return rising edges of panels in ln X, which suit every order among so many users."""
    return _even_edges(fading, users) if fading.smooth else _examined_edges(fading, users)


def is_irregular(fading: Fading) -> bool:
    """Say whether a law's density has an end, a kink or a sharp peak, or a very long tail."""
    limits = support(fading)
    beyond_ends = np.array([limits.low - _JUST_BEYOND, limits.high + _JUST_BEYOND])
    has_end = not np.isfinite(fading.log_density(beyond_ends)).all()
    # The first panel is only what was left of the lower tail, so its width means nothing.
    widths = np.diff(edges_of_law(fading, users=2))[1:]
    has_sharp_peak = widths.min(initial=np.inf) < limits.spread / _SHARP_PEAK_RATIO
    has_long_tail = limits.high > _LONG_TAIL_SPREADS * limits.spread
    return bool(has_end or has_sharp_peak or has_long_tail)


def _even_edges(
    fading: Fading, users: int, least_centre: float = 0, greatest_centre: float = 0
) -> Floats:
    """Return edges for users of one law, whose ln Ω lie between the two centres.

    Panels are even across the users' bulk, and widen down the lower tail.
    """
    limits = support(fading)
    width = _panel_width(limits.spread, users)
    bottom = least_centre + limits.low
    start = least_centre + limits.bulk
    end = greatest_centre + limits.high

    tail_edges = []
    edge = start
    step = width
    while edge > bottom:
        step *= _TAIL_GROWTH
        edge = max(edge - step, bottom)
        tail_edges.append(edge)

    count = math.ceil((end - start) / width)
    bulk_edges = start + (end - start) / count * np.arange(count + 1)
    return np.append(tail_edges[::-1], bulk_edges)


def _mixed_edges(laws: Sequence[Fading], centres: Floats, *, by_percentile: bool) -> Floats:
    """Return edges for users with different smooth laws, and with ln Ω at ``centres``.

    Each panel suits the users who live there, so a steady link refines only its own stretch.
    Ranked by gain, a user meets only those nearby. Ranked ``by_percentile``, it meets them all.
    """
    lows, bulks, highs, spreads = np.array([tuple(support(law)) for law in laws]).T
    bulk_middles = centres + (bulks + highs) / 2
    bulk_radii = (highs - bulks) / 2
    bottom = (centres + lows).min()
    edges = [(centres + highs).max()]  # they are found from the top down
    while edges[-1] > bottom:
        distances = np.maximum(np.abs(edges[-1] - bulk_middles) - bulk_radii, 0)
        sharpness = 1 / (spreads + _RELAXATION * distances)
        if by_percentile:
            width = _panel_width(1 / sharpness.max(), len(laws))
        else:
            # This has the form of `_panel_width`, with each user counted by its sharpness here.
            # For users who are alike, it is 7.5·spread/(2.5 + √N).
            width = 7.5 / (2.5 * sharpness.max() + math.sqrt(sharpness @ sharpness))
        edges.append(edges[-1] - width)
    return np.array(edges[::-1])


@lru_cache(maxsize=1024)
def _examined_edges(fading: Fading, users: int) -> Floats:
    """Return even edges, refined wherever the density or an order statistic changes too fast."""
    limits = support(fading)
    # In the angle arcsin √F, every order statistic has about the same spread, of 1/(2√N).
    widest_angle = _panel_width(1 / 2, users)

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        t = points_within(lefts, rights)
        widths = rights - lefts
        log_density = fading.log_density(t)

        # The factor weighs the upper tail by the energy that it holds.
        values = np.exp(np.minimum(log_density, _GREATEST_LOG_DENSITY)) * (1 + np.exp(t))
        is_accurate = misfit(values) * widths <= _PANEL_ERROR

        is_steep = np.ptp(log_density.clip(_STEEPNESS_FLOOR), axis=1) > _STEEPEST
        is_wide = widths > limits.spread * _NARROWEST_STEEP_PANEL

        below_ends, _ = fading.tails(np.exp(t[:, [0, -1]]))
        angles = np.arcsin(np.sqrt(below_ends.clip(0, 1)))
        spans_many_orders = np.diff(angles)[:, 0] > widest_angle
        return ~is_accurate | spans_many_orders | (is_steep & is_wide)

    try:
        return refined(_even_edges(fading, users), too_coarse)
    except TooRough:
        raise refusal(fading, "its density is too noisy or too jagged to be integrated") from None


def _merged_edges(laws: Sequence[Fading], centres: Floats) -> Floats:
    """Return edges for users of whom some have laws that are not known to be smooth.

    No panel spans more than one panel of any user's `edges_of_law`, counted in fractions. Panels
    also end wherever a user's law does, since its density may jump there.
    """
    # For each law: its edges in ln X, and the rising ln Ω by which its users shift them.
    groups = [
        (edges_of_law(law, len(laws)), np.unique(centres[users]))
        for law, users in users_by_law(laws).items()
    ]
    edges = [min(law_edges[0] + shifts[0] for law_edges, shifts in groups)]
    while True:
        reach = min(_furthest_next_edge(edges[-1], *group) for group in groups)
        if reach == math.inf:
            return np.array(edges)
        # Rounding must not keep the edges from rising.
        edges.append(max(reach, np.nextafter(edges[-1], math.inf)))


def _furthest_next_edge(edge: float, law_edges: Floats, shifts: Floats) -> float:
    """Return how far a panel from ``edge`` may reach in ln h, for the users of one law.

    That is infinite once the supports of all these users lie behind.
    """
    shifts = shifts[law_edges[-1] + shifts > edge]
    indices = np.arange(len(law_edges))
    panels_passed = np.interp(edge - shifts, law_edges, indices)
    one_panel_on = np.interp(panels_passed + 1, indices, law_edges)
    not_begun = law_edges[0] + shifts > edge
    one_panel_on[not_begun] = law_edges[0]
    return (one_panel_on + shifts).min(initial=math.inf)


def _panel_width(spread: float, users: int) -> float:
    """Return the width that resolves the sharpest order statistic of users who are alike.

    Among N users, the middle order's spread is about 1/√N of the law's.
    """
    return 6 * spread / (2 + math.sqrt(users))


def panels(edges: Floats, count: int = NODES) -> tuple[Floats, Floats]:
    """Return rising nodes, ``count`` between each pair of edges, and their weights."""
    unit_nodes, unit_weights = _unit_rule(count)
    widths = np.diff(edges)[:, None]
    nodes = edges[:-1, None] + widths * unit_nodes
    weights = widths * unit_weights
    return nodes.ravel(), weights.ravel()


@cache
def _unit_rule(count: int) -> tuple[Floats, Floats]:
    """Return the nodes and the weights of the Gauss-Legendre rule on the interval from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def distribution(fading: Fading, t: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the density of ln X, P(ln X ≤ t) and P(ln X > t), with the far tails cut off."""
    limits = support(fading)
    past_end = t > limits.high
    inside = (t >= limits.low) & ~past_end
    density = np.zeros_like(t)
    below = past_end.astype(float)
    above = (~past_end).astype(float)
    points = t[inside]
    density[inside] = np.exp(np.minimum(fading.log_density(points), _GREATEST_LOG_DENSITY))
    below[inside], above[inside] = fading.tails(np.exp(points))
    return density, below, above


def distributions(laws: Sequence[Fading], t: Floats) -> Floats:
    """Return the three arrays of `distribution` for ``t`` as (user, node), by each user's law."""
    result = np.empty((3, *t.shape))
    for law, users in users_by_law(laws).items():
        result[:, users] = distribution(law, t[users])
    return result


def log_densities(laws: Sequence[Fading], t: Floats) -> tuple[Floats, Bools]:
    """Return the log-densities at ``t`` as (user, node), and where ``t`` is inside the support.

    Beyond its support, a user's log-density keeps the value that it has at the nearer end.
    """
    clipped_t, result = np.empty((2, *t.shape))
    for law, users in users_by_law(laws).items():
        limits = support(law)
        points = t[users].clip(limits.low, limits.high)
        clipped_t[users] = points
        result[users] = law.log_density(points).clip(_LEAST_LOG_DENSITY, _GREATEST_LOG_DENSITY)
    return result, clipped_t == t


def users_by_law(laws: Sequence[Fading]) -> dict[Fading, list[int]]:
    """Group the users, counted from 0, by their laws."""
    groups: dict[Fading, list[int]] = {}
    for user, law in enumerate(laws):
        groups.setdefault(law, []).append(user)
    return groups
