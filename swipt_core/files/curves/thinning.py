"""A dense harvester curve, cut down to the points that shape it."""

import heapq
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...models.harvesters import MAX_CURVE_POINTS, MeasuredHarvester
from ..decisions import Decisions

# A curve is thinned to this many points, or to as many more as it takes to keep the output within
# the tolerance, which is a share of the output itself. docs/files.md promises both. Fewer points
# are kept if they already follow the curve exactly.
_USUAL_POINTS = 512
_TOLERANCE = 0.005
# A relative error up to this is mere rounding, and is worth no point even while there is room.
_ROUNDING_ERROR = 1e-12
# What stands for an efficiency of zero in the denominator of a relative error.
_TINY_EFFICIENCY = 1e-300


class _Stretch(NamedTuple):
    """The points between two that are kept. In a heap, the one with the largest error is first."""

    negated_error: float
    #: The index of the point that a straight line from ``first`` to ``last`` misses the most.
    worst: int
    first: int
    last: int


def thinned(points: dict[float, float], decisions: Decisions) -> MeasuredHarvester:
    """Return the harvester with these efficiencies, by rising input in dBm, thinned if dense."""
    if len(points) <= _USUAL_POINTS:
        return MeasuredHarvester(list(points), list(points.values()))
    levels = np.array(list(points))
    efficiencies = np.array(list(points.values()))
    kept, error = _points_to_keep(levels, efficiencies)
    if len(kept) < len(levels):
        bound_percent = np.ceil(error * 1e5) / 1e3  # rounded up to three decimals
        decisions.notes.append(
            f"The curve was thinned from {len(levels):,} points to {len(kept):,}. At any input "
            f"power, that changes the output by at most {bound_percent:g} % of itself."
        )
    return MeasuredHarvester(levels[kept].tolist(), efficiencies[kept].tolist())


def _points_to_keep(levels: Floats, efficiencies: Floats) -> tuple[list[int], float]:
    """Return the indices of the points to keep, and the largest relative error that remains.

    It keeps the ends, and then again and again the point that is missed the most.
    """
    end = len(levels) - 1
    kept = [0, end]
    stretches = [_stretch(levels, efficiencies, 0, end)]
    while True:
        error = -stretches[0].negated_error
        allowed = _TOLERANCE if len(kept) >= _USUAL_POINTS else _ROUNDING_ERROR
        if error <= allowed:
            return kept, error
        if len(kept) == MAX_CURVE_POINTS:
            raise InputError(
                f"The curve is so jagged that {MAX_CURVE_POINTS:,} points do not follow it to "
                f"{100 * _TOLERANCE:g} %. Smooth it first."
            )
        stretch = heapq.heappop(stretches)
        kept.append(stretch.worst)
        heapq.heappush(stretches, _stretch(levels, efficiencies, stretch.first, stretch.worst))
        heapq.heappush(stretches, _stretch(levels, efficiencies, stretch.worst, stretch.last))


def _stretch(levels: Floats, efficiencies: Floats, first: int, last: int) -> _Stretch:
    """Find where a straight line between two points misses the curve the most.

    The error is relative, since the users are at the low end, where the efficiency is tiny. Both
    curves are straight between the levels, so their ratio is greatest at one of them.
    """
    within = slice(first, last + 1)
    ends = [first, last]
    line = np.interp(levels[within], levels[ends], efficiencies[ends])
    misses = np.abs(line - efficiencies[within])
    errors = misses / np.maximum(efficiencies[within], _TINY_EFFICIENCY)
    return _Stretch(
        negated_error=-float(errors.max()),
        worst=first + int(errors.argmax()),
        first=first,
        last=last,
    )
