"""A concave boundary from a few of its points and their tangents, whose slopes are the prices.

Between two points, the curve lies in the triangle of their chord and their tangents. An arc is
drawn through that triangle, and is off by at most half of its height. So points are added until
all triangles are low enough. Of two points, ``low`` has the lower price and ``high`` the higher.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from ...common.arrays import Floats

# A triangle's height may be this share of the rate, which is the 0.1 % that the docs promise. It
# may also be no more than this share of the curve's extent, so that a short curve keeps its shape.
_HEIGHT_OF_RATE = 1e-3
_HEIGHT_OF_EXTENT = 4e-3
# Where an arc proved right at its middle, the triangles of its halves may be this much higher.
_TRUST = 12
# This bounds the work if the points are too noisy for their triangles to shrink.
_MOST_POINTS = 1000
# Where an arc is drawn, from 0 at its start to 1 at its end. The start belongs to the arc before.
_DRAWN_AT = np.linspace(0, 1, 13)[1:, None]
# Where an arc is compared with a new point, by rising loss. A point beyond so many of these from
# either end lies in the middle three fifths.
_CHECKED_AT = np.linspace(1, 0, 41)[:, None]
_END_SAMPLES = 8


class Tangent(Protocol):
    """The best rate at a price, and the energy that decoding then gives up."""

    @property
    def value(self) -> float: ...
    @property
    def loss(self) -> float: ...
    @property
    def price(self) -> float: ...


T = TypeVar("T", bound=Tangent)


class _Apex(NamedTuple):
    """Where two tangents meet."""

    value: float
    loss: float
    #: How far the value lies above the chord.
    height: float


def trace(
    known: Sequence[T],
    between: Callable[[T, T], T],
    least_rate: float,
    least_step: float,
    fineness: float = 1,
    loss_error: float = 0,
) -> tuple[Floats, Floats]:
    """Return rates and losses by rising price, from ``known`` points and more ``between`` them.

    Rates below ``least_rate``, and steps in energy below ``least_step``, are not resolved. Where
    the curve is steep, it may be off by the share ``loss_error`` of the loss. ``fineness`` divides
    every error that is allowed.
    """
    rate_extent = known[0].value - known[-1].value
    loss_extent = known[0].loss - known[-1].loss
    points = list(known)
    # A heap of the pairs whose triangles are too high, the worst first. The counter settles ties.
    too_high: list[tuple[float, int, T, T]] = []
    counter = count()

    def allowed_height(low: T, high: T) -> float:
        slope = (low.value - high.value) / (low.loss - high.loss)
        of_extent = _HEIGHT_OF_EXTENT * math.hypot(rate_extent, slope * loss_extent)
        of_loss = loss_error * low.price * min(high.loss, loss_extent)
        of_rate = _HEIGHT_OF_RATE * max(high.value, least_rate)
        return min(max(of_rate, of_loss), of_extent) / fineness

    def queue_if_too_high(low: T, high: T, trust: float = 1) -> None:
        is_resolved = low.loss - high.loss > least_step
        apex = _apex(low, high) if is_resolved else None
        if apex is None:
            return
        limit = trust * allowed_height(low, high)
        if apex.height > limit > 0:
            heapq.heappush(too_high, (-apex.height / limit, next(counter), low, high))

    for low, high in pairwise(known):
        queue_if_too_high(low, high)
    while too_high and len(points) < _MOST_POINTS:
        _, _, low, high = heapq.heappop(too_high)
        point = between(low, high)
        points.append(point)
        arc_was_right = _distance_from_arc(low, high, point) < allowed_height(low, high)
        trust = _TRUST if arc_was_right else 1
        queue_if_too_high(low, point, trust)
        queue_if_too_high(point, high, trust)

    points.sort(key=lambda point: point.price)
    arcs = [_arc(low, high, _DRAWN_AT) for low, high in pairwise(points)]
    rates, losses = np.vstack([(points[0].value, points[0].loss), *arcs]).T
    return rates, losses


def _apex(low: Tangent, high: Tangent) -> _Apex | None:
    """Return where two tangents meet, or None if the curve between their points is straight."""
    width = low.loss - high.loss
    if width <= 0:
        return None
    slope = (low.value - high.value) / width
    if not low.price < slope < high.price:
        return None
    # How much less the apex loses than the point at the low price.
    saved = width * (1 - (slope - low.price) / (high.price - low.price))
    return _Apex(
        value=low.value - low.price * saved,
        loss=low.loss - saved,
        height=(slope - low.price) * saved,
    )


def _distance_from_arc(low: Tangent, high: Tangent, point: Tangent) -> float:
    """Return how far a new point, or its tangent, is from the arc, as a rate.

    A point near an end proves nothing, and counts as infinitely far.
    """
    rates, losses = _arc(low, high, _CHECKED_AT).T
    if not losses[_END_SAMPLES] < point.loss < losses[-1 - _END_SAMPLES]:
        return math.inf
    above_tangent = (rates - point.value - point.price * (losses - point.loss)).max()
    from_point = abs(np.interp(point.loss, losses, rates) - point.value)
    return float(max(above_tangent, from_point))


def _arc(low: Tangent, high: Tangent, along: Floats) -> Floats:
    """Return rows of (rate, loss) on the parabola that touches both tangents.

    ``along`` is a column, from 0 at ``low`` to 1 at ``high``. A straight piece gives only its end.
    """
    start, end = np.array([(low.value, low.loss), (high.value, high.loss)])
    apex = _apex(low, high)
    if apex is None:
        return end[None]
    # The quadratic Bézier curve with the apex as its control point.
    pull = 2 * along * (1 - along) * np.array([apex.value, apex.loss])
    return (1 - along) ** 2 * start + pull + along**2 * end


def hull(rates: Floats, energies: Floats) -> tuple[Floats, Floats]:
    """Return the points, by rising energy, that no time-sharing of others matches."""
    kept: list[tuple[float, float]] = []
    for index in np.lexsort((-rates, energies)):
        rate, energy = float(rates[index]), float(energies[index])
        if kept and energy == kept[-1][1]:  # the best rate at this energy came first
            continue
        while kept and _matches_last(kept, rate, energy):
            kept.pop()
        kept.append((rate, energy))
    kept_rates, kept_energies = np.array(kept).T
    return kept_rates, kept_energies


def _matches_last(kept: list[tuple[float, float]], rate: float, energy: float) -> bool:
    """Tell whether a point with more energy makes the last of the ``kept`` ones needless.

    It does if it has as much rate, or if the last lies on or below its chord to the one before.
    """
    last_rate, last_energy = kept[-1]
    if rate >= last_rate:
        return True
    if len(kept) == 1:
        return False
    earlier_rate, earlier_energy = kept[-2]
    # The two slopes, each multiplied by both steps in energy.
    fall_before = (earlier_rate - last_rate) * (energy - last_energy)
    fall_after = (last_rate - rate) * (last_energy - earlier_energy)
    return fall_before >= fall_after
