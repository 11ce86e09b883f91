"""Finds where a function that we did not write jumps, kinks or bends sharply."""

from collections.abc import Callable

import numpy as np

from .arrays import Bools, Floats

#: From the left and the right ends of intervals, to which of them are too coarse.
Test = Callable[[Floats, Floats], Bools]

_DEGREE = 16
# Chebyshev points, which include both ends, so that no kink can hide beside one.
_ANGLES = np.linspace(0, np.pi, _DEGREE + 1)
_HALVED_ENDS = np.r_[0.5, np.ones(_DEGREE - 1), 0.5]
_LAST_TERMS = np.cos(np.outer(_ANGLES, range(_DEGREE - 2, _DEGREE + 1))) * _HALVED_ENDS[:, None]
_NARROWEST = 1e-13
_MOST_AT_ONCE = 5000


class TooRough(Exception):
    """Halving does not help, as with a function that is noisy."""


def points_within(lefts: Floats, rights: Floats) -> Floats:
    """Where `misfit` needs a function's values, as (interval, point)."""
    return lefts[:, None] + (rights - lefts)[:, None] * (1 - np.cos(_ANGLES)) / 2


def misfit(values: Floats) -> Floats:
    """About how far each interval's values are from a polynomial: its last Chebyshev terms."""
    return np.abs(values @ _LAST_TERMS).max(axis=1) * 2 / _DEGREE


def refined(edges: Floats, too_coarse: Test) -> Floats:
    """Halve the intervals between rising ``edges`` until all pass, or rounding forbids it."""
    lefts, rights, found = edges[:-1], edges[1:], [edges]
    while len(lefts):
        if len(lefts) > _MOST_AT_ONCE + len(edges):
            raise TooRough
        divisible = rights - lefts > _NARROWEST * np.maximum(np.abs(lefts), 1)
        failed = too_coarse(lefts, rights) & divisible
        found.append(middles := (lefts + rights)[failed] / 2)
        lefts, rights = np.append(lefts[failed], middles), np.append(middles, rights[failed])
    return np.unique(np.concatenate(found))


def needed(edges: Floats, kept: Floats, too_coarse: Test) -> Floats:
    """Those of `refined` edges that cannot be left out, given that the ``kept`` ones stay.

    Halving closes in on a kink in dozens of steps, of which only the last two matter.
    """
    spare = ~np.isin(edges, kept)
    while True:
        count = len(edges)
        for first in (1, 2):  # neighbours cannot both go on the strength of one test
            tried = np.arange(first, len(edges) - 1, 2)
            tried = tried[spare[tried]]
            gone = tried[~too_coarse(edges[tried - 1], edges[tried + 1])] if len(tried) else tried
            edges, spare = np.delete(edges, gone), np.delete(spare, gone)
        if len(edges) == count:
            return edges[spare]
