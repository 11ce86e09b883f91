"""A concave boundary from a few of its points and their tangents, whose slopes are the prices."""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import Protocol, TypeVar

import numpy as np

from ...common.arrays import Floats

# The curve between two points lies in the triangle of their chord and tangents, and an arc is
# drawn through that. The arc is off by at most half the triangle's height, which is allowed this
# share of the rate, and this share of the curve's extent.
_OF_RATE, _OF_EXTENT = 1e-3, 4e-3
# Where an arc proved right at its middle, the triangles of its halves may be this much higher.
_TRUST = 12
_MOST_POINTS = 1000
_ALONG = np.linspace(0, 1, 13)[1:, None]


class Tangent(Protocol):
    """The best rate at a price, and the energy that decoding then gives up."""

    @property
    def value(self) -> float: ...
    @property
    def loss(self) -> float: ...
    @property
    def price(self) -> float: ...


T = TypeVar("T", bound=Tangent)


def trace(
    known: Sequence[T],
    between: Callable[[T, T], T],
    least_rate: float,
    least_loss: float,
    fineness: float = 1,
    blur: float = 0,
) -> tuple[Floats, Floats]:
    """Rates and losses by rising price, from ``known`` points and more ``between`` them.

    Rates below ``least_rate``, and steps in energy below ``least_loss``, are not resolved.
    Where the curve is steep, it may be off by the share ``blur`` of the loss.
    """
    extent = known[0].value - known[-1].value, known[0].loss - known[-1].loss
    points, order = list(known), count()
    chords: list[tuple[float, int, T, T]] = []

    def allowed(low: T, high: T) -> float:
        slope = (low.value - high.value) / (low.loss - high.loss)
        of_extent = _OF_EXTENT * math.hypot(extent[0], slope * extent[1])
        of_loss = blur * low.price * min(high.loss, extent[1])
        return min(max(_OF_RATE * max(high.value, least_rate), of_loss), of_extent) / fineness

    def consider(low: T, high: T, trust: float = 1) -> None:
        if low.loss - high.loss > least_loss and (corner := _corner(low, high)):
            height, limit = corner[2], trust * allowed(low, high)
            if height > limit > 0:
                heapq.heappush(chords, (-height / limit, next(order), low, high))

    for pair in pairwise(known):
        consider(*pair)
    while chords and len(points) < _MOST_POINTS:
        *_, low, high = heapq.heappop(chords)
        points.append(point := between(low, high))
        trust = _TRUST if _surprise(low, high, point) < allowed(low, high) else 1
        consider(low, point, trust)
        consider(point, high, trust)
    points.sort(key=lambda point: point.price)
    arcs = [_arc(*pair) for pair in pairwise(points)]
    rates, losses = np.vstack([(points[0].value, points[0].loss), *arcs]).T
    return rates, losses


def _corner(low: Tangent, high: Tangent) -> tuple[float, float, float] | None:
    """Where two tangents meet, and how far above the chord. None if the curve is straight."""
    width = low.loss - high.loss
    if width <= 0 or not low.price < (slope := (low.value - high.value) / width) < high.price:
        return None
    reach = width * (1 - (slope - low.price) / (high.price - low.price))
    return low.value - low.price * reach, low.loss - reach, (slope - low.price) * reach


def _surprise(low: Tangent, high: Tangent, point: Tangent) -> float:
    """How far a new point, or its tangent, is from the arc. Near an end it proves nothing."""
    rates, losses = _arc(low, high, np.linspace(1, 0, 41)[:, None]).T
    if not losses[8] < point.loss < losses[-9]:
        return math.inf
    above = (rates - point.value - point.price * (losses - point.loss)).max()
    return float(max(above, abs(np.interp(point.loss, losses, rates) - point.value)))


def _arc(low: Tangent, high: Tangent, along: Floats = _ALONG) -> Floats:
    """Points after ``low`` on the parabola that touches both tangents."""
    start, end = np.array([(low.value, low.loss), (high.value, high.loss)])
    if not (corner := _corner(low, high)):
        return end[None]
    bend = 2 * along * (1 - along) * np.array(corner[:2])
    return (1 - along) ** 2 * start + bend + along**2 * end


def hull(rates: Floats, energies: Floats) -> tuple[Floats, Floats]:
    """The points, by rising energy, that no time-sharing of others matches."""
    kept: list[tuple[float, float]] = []
    for index in np.lexsort((-rates, energies)):
        rate, energy = float(rates[index]), float(energies[index])
        if kept and energy == kept[-1][1]:
            continue
        while kept and (rate >= kept[-1][0] or _sags(kept[-2:], rate, energy)):
            kept.pop()
        kept.append((rate, energy))
    rates, energies = np.array(kept).T
    return rates, energies


def _sags(last: list[tuple[float, float]], rate: float, energy: float) -> bool:
    (r0, e0), (r1, e1) = last[0], last[-1]
    return len(last) > 1 and (r0 - r1) * (energy - e1) >= (r1 - rate) * (e1 - e0)
