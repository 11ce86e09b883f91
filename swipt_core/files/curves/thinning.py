"""A dense harvester curve, cut down to the points that shape it."""

import heapq

import numpy as np

from ...common.errors import InputError
from ...models.harvesters import MAX_CURVE_POINTS, MeasuredHarvester
from ..decisions import Decisions

# So many points are kept in any case, and as many more as this share of the output asks for.
_USUAL_POINTS, _TOLERANCE = 512, 0.005


def thinned(points: dict[float, float], decisions: Decisions) -> MeasuredHarvester:
    """From efficiencies by rising level. It keeps the ends, and then what is missed the most.

    The error is relative, since the users are at the low end, where the efficiency is tiny. Both
    curves are straight between the levels, so their ratio is greatest at one of them.
    """
    if len(points) <= _USUAL_POINTS:
        return MeasuredHarvester(list(points), list(points.values()))
    levels, shares = np.array(list(points)), np.array(list(points.values()))

    def worst(first: int, last: int) -> tuple[float, int, int, int]:
        """The error, negated for the heap, and where it is, with the ends of this stretch."""
        within, ends = slice(first, last + 1), [first, last]
        misses = np.abs(np.interp(levels[within], levels[ends], shares[ends]) - shares[within])
        errors = misses / np.maximum(shares[within], 1e-300)
        return -float(errors.max()), first + int(errors.argmax()), first, last

    kept, stretches = [0, len(levels) - 1], [worst(0, len(levels) - 1)]
    while (error := -stretches[0][0]) > (_TOLERANCE if len(kept) >= _USUAL_POINTS else 1e-12):
        if len(kept) == MAX_CURVE_POINTS:
            raise InputError(
                f"The curve is so jagged that {MAX_CURVE_POINTS:,} points do not follow it to "
                f"{100 * _TOLERANCE:g} %. Smooth it first."
            )
        _, place, first, last = heapq.heappop(stretches)
        kept.append(place)
        for stretch in (worst(first, place), worst(place, last)):
            heapq.heappush(stretches, stretch)
    if len(kept) < len(levels):
        bound = np.ceil(error * 1e5) / 1e3
        decisions.notes.append(
            f"The curve was thinned from {len(levels):,} points to {len(kept):,}. At any input "
            f"power, that changes the output by at most {bound:g} % of itself."
        )
    return MeasuredHarvester(levels[kept].tolist(), shares[kept].tolist())
