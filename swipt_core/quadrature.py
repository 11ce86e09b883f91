"""Gauss-Legendre panels in t = ln h, shared by all users and orders.

In t every density is smooth and has a bounded width. Panels are narrow enough for the sharpest
order statistic across the users' bulk, and widen geometrically down the exponential lower tail.
Unlike the trapezoid rule, panels can be split where a harvester has a kink.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .fading import Fading

NODES = 16
_TAIL_GROWTH = 1.5
# How much a law's spread counts as having grown, for each unit of t away from its bulk.
_RELAXATION = 0.3
# Log-densities at which the tails are cut: about 1e-20 below, and 1e-30 above, where a harvester
# with a high threshold draws all of its output.
_LOWER_CUT, _UPPER_CUT = -46.0, -70.0


class Support(NamedTuple):
    """Where ln X lives: from ``low`` to ``high``, with little mass below ``bulk``."""

    low: float
    bulk: float
    high: float
    #: The standard deviation of ln X, capped at 1.
    spread: float


@lru_cache(maxsize=1024)
def support(fading: Fading) -> Support:
    t = np.linspace(-100, 30, 2601)
    log_density = fading.log_density(t)
    weights = np.exp(log_density)
    weights /= weights.sum()
    spread = math.sqrt(weights @ (t - weights @ t) ** 2)
    return Support(
        low=t[np.flatnonzero(log_density > _LOWER_CUT)[0] - 1],
        bulk=t[np.searchsorted(weights.cumsum(), 1e-3) - 1],
        high=t[np.flatnonzero(log_density > _UPPER_CUT)[-1] + 1],
        spread=min(spread, 1.0),
    )


def common_edges(fading: Fading, users: int, span: tuple[float, float] = (0, 0)) -> Floats:
    """Rising edges of panels for users of one law, whose ln Ω lie within ``span``."""
    limits = support(fading)
    width = _width(limits.spread, users)
    start, end = span[0] + limits.bulk, span[1] + limits.high
    tail, step = [start], width
    while tail[-1] > span[0] + limits.low:
        step *= _TAIL_GROWTH
        tail.append(max(tail[-1] - step, span[0] + limits.low))
    count = math.ceil((end - start) / width)
    return np.append(tail[:0:-1], start + (end - start) / count * np.arange(count + 1))


def mixed_edges(laws: Sequence[Fading], centres: Floats, *, by_percentile: bool) -> Floats:
    """As `common_edges`, for users with laws of their own and ln Ω at ``centres``.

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
    density[inside] = np.exp(fading.log_density(points))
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
        result[users] = law.log_density(points)
    return result, nearest == t


def users_by_law(laws: Sequence[Fading]) -> dict[Fading, list[int]]:
    groups: dict[Fading, list[int]] = {}
    for user, law in enumerate(laws):
        groups.setdefault(law, []).append(user)
    return groups


def log_odds(fading: Fading) -> tuple[Floats, Floats]:
    """A table across the support: ln(P(X ≤ x) / P(X > x)), and the ln x that it belongs to."""
    low, bulk, high, _ = support(fading)
    t = np.append(np.linspace(low, bulk, 64, endpoint=False), np.linspace(bulk, high, 192))
    return np.log(np.divide(*fading.tails(np.exp(t)))), t


def quantiles(fading: Fading, below: Floats, above: Floats) -> Floats:
    """The x with P(X ≤ x) = ``below`` and P(X > x) = ``above``, by Newton's method.

    It solves for the log-odds against ln x, which keeps both tails accurate.
    """
    wanted = np.log(below / above)
    t = np.interp(wanted, *log_odds(fading))
    for _ in range(8):
        lower, upper = fading.tails(np.exp(t))
        step = (wanted - np.log(lower / upper)) * lower * upper / np.exp(fading.log_density(t))
        t += step
        if np.abs(step).max() < 1e-8:  # the next would be about its square
            break
    return np.exp(t)
