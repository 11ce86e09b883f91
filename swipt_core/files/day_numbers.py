"""Times that count days, as a spreadsheet keeps them: 45600.5 is a noon in 2024, and 0.5 any noon.

They could be seconds as well. They are taken for days only if that explains how they lie.
"""

import re

import numpy as np

from ..common.arrays import Floats
from .dates import DAY, EARLIEST_UNIX, LATEST_UNIX

# The day numbers of 1 January 1970, in spreadsheets and in MATLAB.
_DAY_NUMBERS_OF_1970 = (25569, 719529)
# More distinct numbers than this in a span of 1 lie closer than seconds in a log usually do.
_DENSE_VALUES_PER_UNIT = 250
# How far a gap may lie from whole seconds, and a time from whole hundredths of a second, and still
# pass for those, each as a share of that unit.
_SECOND_TOLERANCE = 0.1
_HUNDREDTH_TOLERANCE = 0.01
# More than this share of day numbers must fall on whole seconds or hundredths to show their unit.
_LEAST_WHOLE_SHARE = 0.9
# Numbers are not taken for fractions of a day if that gives this many readings a second.
_MOST_READINGS_PER_SECOND = 1000

# The periods at which people log, in seconds. None of them is a round number of days.
_ROUND_PERIODS = np.array([1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200])
# A period is one of those if it lies within this share of it.
_PERIOD_TOLERANCE = 0.003
# A gap of this many periods is nearer to two than to one.
_MISSED_READING_GAP = 1.5

# Clocks of seconds write up to three decimals, or six and more. A spreadsheet shows up to five.
_DECIMALS_OF_SECONDS = 3
_DECIMALS_SHOWN = 5
# Few logs are over within this many seconds, while many last this many days.
_SHORT_LOG = 60
# A number has no more decimals if it is off by less than this share of the last one.
_DECIMAL_TOLERANCE = 1e-3


def as_unix_times(numbers: Floats, header: str) -> Floats | None:
    """Return the seconds since 1970 if the numbers are day numbers, or else None."""
    days = np.unique(numbers[np.isfinite(numbers)])
    for epoch in _DAY_NUMBERS_OF_1970:
        earliest, latest = (days[[0, -1]] - epoch) * DAY
        is_in_range = earliest > EARLIEST_UNIX and latest < LATEST_UNIX
        if is_in_range and (re.search(r"(?i)date|serial|excel|day", header) or _count_days(days)):
            return np.round((numbers - epoch) * DAY, _decimals_of_seconds(days))
    return None


def as_times_of_day(numbers: Floats) -> Floats | None:
    """Return the seconds since midnight if the numbers are fractions of a day, or else None."""
    known = numbers[np.isfinite(numbers)]
    days = np.unique(known)
    if days[0] < 0 or days[-1] > 1 or _has_at_most(days, _DECIMALS_OF_SECONDS):
        return None
    on_hundredths = (
        _are_dense(days)
        and np.ptp(days) * DAY > len(known) / _MOST_READINGS_PER_SECOND
        and _are_mostly_whole(days * DAY * 100, _HUNDREDTH_TOLERANCE)
    )
    if on_hundredths or _keep_a_round_period(days):
        return np.round(numbers * DAY, min(_decimals_of_seconds(days), 2))
    return None


def _count_days(days: Floats) -> bool:
    """Return whether distinct, rising numbers lie as days do, and as seconds seldom do."""
    if _keep_a_round_period(days):
        return True
    gaps = np.diff(days)
    if not len(gaps) or _has_at_most(gaps, _DECIMALS_OF_SECONDS):
        return False
    is_as_shown = _has_at_most(days, _DECIMALS_SHOWN) and np.ptp(days) < _SHORT_LOG
    on_seconds = _are_mostly_whole(gaps * DAY, _SECOND_TOLERANCE)
    return bool(is_as_shown or on_seconds or _are_dense(days))


def _keep_a_round_period(days: Floats) -> bool:
    """Return whether distinct, rising days follow each other at a period such as 15 minutes."""
    gaps = np.diff(days) * DAY
    if not len(gaps):
        return False
    # Rounding makes the gaps waver, but not their mean.
    usual_gaps = gaps[gaps < _MISSED_READING_GAP * np.median(gaps)]
    return bool((np.abs(usual_gaps.mean() / _ROUND_PERIODS - 1) < _PERIOD_TOLERANCE).any())


def _decimals_of_seconds(days: Floats) -> int:
    """Return how many decimals the seconds have. Five decimals of a day leave whole seconds."""
    return 0 if _has_at_most(days, _DECIMALS_SHOWN) else 3


def _has_at_most(days: Floats, decimals: int) -> bool:
    """Return whether nearly all numbers have no more than so many decimals."""
    return _are_mostly_whole(days * 10**decimals, _DECIMAL_TOLERANCE)


def _are_dense(days: Floats) -> bool:
    return bool(len(days) > _DENSE_VALUES_PER_UNIT * np.ptp(days))


def _are_mostly_whole(values: Floats, tolerance: float) -> bool:
    return bool(np.mean(np.abs(values - np.rint(values)) < tolerance) > _LEAST_WHOLE_SHARE)
