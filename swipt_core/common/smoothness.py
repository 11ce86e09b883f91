"""Finds where a function that we did not write jumps, kinks or bends sharply.

On an interval where a function is smooth, a polynomial fits it, and the last terms of its Chebyshev
series are tiny. Intervals where they are not are halved until they close in on the trouble.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Bools, Floats

#: Takes the left and the right ends of intervals, and says which of them are too coarse.
CoarsenessTest = Callable[[Floats, Floats], Bools]

# The degree of the polynomial that is fitted on each interval.
_DEGREE = 16
# The angles of the Chebyshev points. They include both ends, so that no kink can hide beside one.
_ANGLES = np.linspace(0, np.pi, _DEGREE + 1)
# The cosine transform that gives a Chebyshev series counts the two ends by half.
_POINT_WEIGHTS = np.r_[0.5, np.ones(_DEGREE - 1), 0.5]
# As (point, term): that transform for the last three terms, but for its factor 2/degree.
_LAST_TERMS = np.cos(np.outer(_ANGLES, range(_DEGREE - 2, _DEGREE + 1))) * _POINT_WEIGHTS[:, None]

# An interval this narrow, relative to its position, holds only some hundred floats.
_NARROWEST = 1e-13
# A kink keeps two intervals under test, but noise doubles them in each round. So this many more
# than there were at the start are taken for noise.
_MOST_EXTRA_INTERVALS = 5000


class TooRough(Exception):
    """Halving does not help, as with a function that is noisy."""


def points_within(lefts: Floats, rights: Floats) -> Floats:
    """Return the points at which `misfit` needs a function's values, as (interval, point)."""
    widths = rights - lefts
    return lefts[:, None] + widths[:, None] * (1 - np.cos(_ANGLES)) / 2


def misfit(values: Floats) -> Floats:
    """Estimate how far each interval's values are from a polynomial.

    The estimate is the largest of the last Chebyshev terms. ``values`` are a function's at
    `points_within`.
    """
    return np.abs(values @ _LAST_TERMS).max(axis=1) * 2 / _DEGREE


def refined(edges: Floats, too_coarse: CoarsenessTest) -> Floats:
    """Halve the intervals between rising ``edges`` until all pass, or rounding forbids it.

    Return the old and the new edges, rising. Raise `TooRough` if ever more intervals fail.
    """
    found = [edges]
    lefts, rights = edges[:-1], edges[1:]
    while len(lefts):
        if len(lefts) > _MOST_EXTRA_INTERVALS + len(edges):
            raise TooRough
        divisible = rights - lefts > _NARROWEST * np.maximum(np.abs(lefts), 1)
        failed = too_coarse(lefts, rights) & divisible
        middles = (lefts + rights)[failed] / 2
        found.append(middles)
        lefts = np.append(lefts[failed], middles)
        rights = np.append(middles, rights[failed])
    return np.unique(np.concatenate(found))


def needed_edges(edges: Floats, fixed: Floats, too_coarse: CoarsenessTest) -> Floats:
    """Return those of the `refined` edges that are needed in addition to the ``fixed`` ones.

    Halving closes in on a kink in dozens of steps, of which only the last two matter. An edge is
    not needed if the interval between its two neighbours passes the test.
    """
    is_added = ~np.isin(edges, fixed)
    while True:
        count_before = len(edges)
        # Odd and even places take turns, since neighbours cannot both go on one test.
        for first in (1, 2):
            candidates = np.arange(first, len(edges) - 1, 2)
            candidates = candidates[is_added[candidates]]
            if not len(candidates):
                continue
            is_needed = too_coarse(edges[candidates - 1], edges[candidates + 1])
            needless = candidates[~is_needed]
            edges = np.delete(edges, needless)
            is_added = np.delete(is_added, needless)
        if len(edges) == count_before:
            return edges[is_added]
