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
from numpy.typing import NDArray

from ...common.arrays import Bools, Floats
from ...common.smoothness import TooRough, misfit, points_within, refined
from .base import Fading
from .support import refusal, support

NODES = 16
_TAIL_GROWTH = 1.5
# How much a law's spread counts as having grown, for each unit of t away from its bulk.
_RELAXATION = 0.3
# For a law that is not known to be smooth: the error that one panel may add to an integral, and
# by how much the log-density may change across it.
_ERROR, _STEEPEST = 1e-11, 16


def shared_edges(laws: Sequence[Fading], centres: Floats, *, by_percentile: bool) -> Floats:
    """Rising edges of panels in ln h, for users with these laws and with ln Ω at ``centres``.

    With one law, the same panels suit ranking by gain and ranking ``by_percentile``.
    """
    if not all(law.smooth for law in laws):
        return _merged_edges(laws, centres)
    if any(law != laws[0] for law in laws):
        return _mixed_edges(laws, centres, by_percentile=by_percentile)
    return _even_edges(laws[0], len(laws), (centres.min(), centres.max()))


def own_edges(fading: Fading, users: int) -> Floats:
    """Rising edges of panels in ln X, which suit every order among so many users."""
    return _even_edges(fading, users) if fading.smooth else _examined_edges(fading, users)


def is_irregular(fading: Fading) -> bool:
    """Whether its density has an end, a kink or a sharp peak, or its tails are very long."""
    low, _, high, spread = support(fading)
    ends = fading.log_density(np.array([low - 1e-9, high + 1e-9]))
    finest = np.diff(own_edges(fading, 2))[1:].min(initial=np.inf)
    return bool(not np.isfinite(ends).all() or finest < spread / 20 or high > 50 * spread)


def _even_edges(fading: Fading, users: int, span: tuple[float, float] = (0, 0)) -> Floats:
    """For users of one law, whose ln Ω lie within ``span``."""
    limits = support(fading)
    width = _width(limits.spread, users)
    start, end = span[0] + limits.bulk, span[1] + limits.high
    tail, step = [start], width
    while tail[-1] > span[0] + limits.low:
        step *= _TAIL_GROWTH
        tail.append(max(tail[-1] - step, span[0] + limits.low))
    count = math.ceil((end - start) / width)
    return np.append(tail[:0:-1], start + (end - start) / count * np.arange(count + 1))


def _mixed_edges(laws: Sequence[Fading], centres: Floats, *, by_percentile: bool) -> Floats:
    """For users with laws of their own and ln Ω at ``centres``.

    Each panel suits the users who live there, so a steady link refines only its own stretch.
    Ranked by gain, a user meets only those nearby. Ranked ``by_percentile``, it meets them all.
    """
    low, bulk, high, spreads = np.array([tuple(support(law)) for law in laws]).T
    middles, halves = centres + (bulk + high) / 2, (high - bulk) / 2
    edges, end = [(centres + high).max()], (centres + low).min()
    while edges[-1] > end:
        away = np.maximum(np.abs(edges[-1] - middles) - halves, 0)
        sharpness = 1 / (spreads + _RELAXATION * away)
        if by_percentile:
            width = _width(1 / sharpness.max(), len(laws))
        else:
            width = 7.5 / (2.5 * sharpness.max() + math.sqrt(sharpness @ sharpness))
        edges.append(edges[-1] - width)
    return np.array(edges[::-1])


@lru_cache(maxsize=1024)
def _examined_edges(fading: Fading, users: int) -> Floats:
    """Even panels, halved wherever the density or an order statistic changes too fast for them."""
    limits = support(fading)

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        t, widths = points_within(lefts, rights), rights - lefts
        log_density = fading.log_density(t)
        # The factor weighs the upper tail by the energy that it holds.
        values = np.exp(np.minimum(log_density, 100)) * (1 + np.exp(t))
        rough = ~(misfit(values) * widths <= _ERROR)
        steep = np.ptp(log_density.clip(-200), axis=1) > _STEEPEST
        # In arcsin √F, every order statistic has about the same spread.
        angles = np.arcsin(np.sqrt(fading.tails(np.exp(t[:, [0, -1]]))[0].clip(0, 1)))
        crowded = np.diff(angles)[:, 0] > 3 / (2 + math.sqrt(users))
        return rough | crowded | (steep & (widths > limits.spread / 8))

    try:
        return refined(_even_edges(fading, users), too_coarse)
    except TooRough:
        raise refusal(fading, "its density is too noisy or too jagged to be integrated") from None


def _merged_edges(laws: Sequence[Fading], centres: Floats) -> Floats:
    """Panels of which none spans more than one of any user's `own_edges`, counted in fractions.

    They also end wherever a user's law does, since its density may jump there.
    """
    groups = [
        (own_edges(law, len(laws)), np.unique(centres[users]))
        for law, users in users_by_law(laws).items()
    ]
    edges = [min(own[0] + shifts[0] for own, shifts in groups)]
    while True:
        reach = math.inf
        for own, shifts in groups:
            live = shifts[own[-1] + shifts > edges[-1]]
            passed = np.interp(edges[-1] - live, own, np.arange(len(own)))
            allowed = np.interp(passed + 1, np.arange(len(own)), own)
            allowed[own[0] + live > edges[-1]] = own[0]
            reach = (allowed + live).min(initial=reach)
        if reach == math.inf:
            return np.array(edges)
        edges.append(max(reach, np.nextafter(edges[-1], math.inf)))


def _width(spread: float, users: int) -> float:
    """The panel that resolves the sharpest order statistic of users who are alike."""
    return 6 * spread / (2 + math.sqrt(users))


def panels(edges: Floats, count: int = NODES) -> tuple[Floats, Floats]:
    """Rising nodes, ``count`` between each pair of edges, and their weights."""
    nodes, weights = _unit_rule(count)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


@cache
def _unit_rule(count: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def distribution(fading: Fading, t: Floats) -> tuple[Floats, Floats, Floats]:
    """The density of ln X, P(ln X ≤ t) and P(ln X > t), with the far tails cut off."""
    limits = support(fading)
    past = t > limits.high
    inside = (t >= limits.low) & ~past
    density, below, above = np.zeros_like(t), past.astype(float), (~past).astype(float)
    points = t[inside]
    density[inside] = np.exp(np.minimum(fading.log_density(points), 100))
    below[inside], above[inside] = fading.tails(np.exp(points))
    return density, below, above


def distributions(laws: Sequence[Fading], t: Floats) -> Floats:
    """`distribution` for ``t`` as (user, node), with each user's own law."""
    result = np.empty((3, *t.shape))
    for law, users in users_by_law(laws).items():
        result[:, users] = distribution(law, t[users])
    return result


def log_densities(laws: Sequence[Fading], t: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Log-densities at ``t`` as (user, node), level beyond the support, and where t is inside."""
    nearest, result = np.empty((2, *t.shape))
    for law, users in users_by_law(laws).items():
        limits = support(law)
        nearest[users] = points = t[users].clip(limits.low, limits.high)
        result[users] = law.log_density(points).clip(-700, 100)
    return result, nearest == t


def users_by_law(laws: Sequence[Fading]) -> dict[Fading, list[int]]:
    groups: dict[Fading, list[int]] = {}
    for user, law in enumerate(laws):
        groups.setdefault(law, []).append(user)
    return groups
