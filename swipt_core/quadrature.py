"""Gauss-Legendre panels in t = ln h, shared by all users and orders.

In t every density is smooth and has a bounded width. Panels are narrow enough for the sharpest
order statistic across the users' bulk, and widen geometrically down the exponential lower tail.
Unlike the trapezoid rule, panels can be split where a harvester has a kink.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from .arrays import Floats
from .fading import Fading

_NODES = 16
_TAIL_GROWTH = 1.5
# Log-densities at which the tails are cut: about 1e-20 below, and 1e-30 above, where a harvester
# with a high threshold draws all of its output.
_LOWER_CUT, _UPPER_CUT = -46.0, -70.0


@dataclass(frozen=True)
class Support:
    """Where ln X lives: from ``low`` to ``high``, with little mass below ``bulk``."""

    low: float
    bulk: float
    high: float
    #: The standard deviation of ln X, capped at 1.
    spread: float


@lru_cache(maxsize=256)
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


def grid(
    fading: Fading, users: int, span: tuple[float, float] = (0, 0), breaks: Iterable[float] = ()
) -> tuple[Floats, Floats]:
    """Rising nodes and their weights for users whose ln Ω lie within ``span``."""
    limits = support(fading)
    width = 6 * limits.spread / (2 + math.sqrt(users))
    start, end = span[0] + limits.bulk, span[1] + limits.high
    tail, step = [start], width
    while tail[-1] > span[0] + limits.low:
        step *= _TAIL_GROWTH
        tail.append(max(tail[-1] - step, span[0] + limits.low))
    count = math.ceil((end - start) / width)
    edges = np.append(tail[:0:-1], start + (end - start) / count * np.arange(count + 1))
    inner = [point for point in breaks if edges[0] < point < edges[-1]]
    if not inner:
        return _panels(edges[:-1], np.diff(edges), _NODES)
    # A finely sampled curve makes many slivers, which need fewer nodes.
    edges = np.union1d(edges, inner)
    starts, widths = edges[:-1], np.diff(edges)
    sliver = widths < width / 16
    parts = (
        _panels(starts[sliver], widths[sliver], _NODES // 2),
        _panels(starts[~sliver], widths[~sliver], _NODES),
    )
    nodes, weights = np.concatenate(parts, axis=1)
    rising = nodes.argsort()
    return nodes[rising], weights[rising]


def _panels(starts: Floats, widths: Floats, count: int) -> tuple[Floats, Floats]:
    nodes, weights = _unit_rule(count)
    return (starts[:, None] + widths[:, None] * nodes).ravel(), (widths[:, None] * weights).ravel()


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
