"""Local times across the night in which the clocks are put back or forward by an hour."""

import numpy as np

from ...common.arrays import Bools, Floats
from ...files.dates import DAY, HOUR

# Clocks are changed at a whole hour, from midnight up to this one.
_LATEST_HOUR = 4
# The readings on either side of the change lie at most this many usual steps apart.
_MOST_STEPS_ACROSS = 5
# They lie no further apart than this in autumn, in seconds, since a small step back is a late row.
_WIDEST_GAP_IN_AUTUMN = 0.6 * HOUR
# In spring they lie closer still, since a few lost readings would look the same.
_WIDEST_GAP_IN_SPRING = HOUR / 6
# Clocks go forward on a Sunday in these months, in the north and in the south.
_SPRING_MONTHS = (3, 4, 9, 10)
# If this share of the steps go far back, the rows are in no order, and show no change.
_DISORDERED_SHARE = 0.1


def clock_changes(times: Floats, step: float, is_dated: bool) -> Floats:
    """Return the seconds to add to each local time, so that the times run on through a change.

    ``times`` are in the order in which they were taken, and usually a ``step`` apart.
    """
    before = times[:-1]
    after = times[1:]
    if np.count_nonzero(after < before - step / 2) > _DISORDERED_SHARE * len(times):
        return np.zeros(len(times))
    widest_gap = min(_MOST_STEPS_ACROSS * step, _WIDEST_GAP_IN_AUTUMN)
    goes_back = _span_an_hour_of_night(before, after + HOUR, widest_gap)
    goes_forward = np.zeros(len(before), bool)
    if is_dated:
        widest_gap = min(widest_gap, _WIDEST_GAP_IN_SPRING)
        goes_forward = _span_an_hour_of_night(before, after - HOUR, widest_gap)
        goes_forward[goes_forward] = _are_sundays_in_spring(after[goes_forward])
    return HOUR * np.append(0, np.cumsum(goes_back.astype(int) - goes_forward))


def _span_an_hour_of_night(starts: Floats, ends: Floats, widest_gap: float) -> Bools:
    """Return which of these spans are short, and reach a whole hour at which clocks are changed."""
    whole_hours = np.floor(ends / HOUR) * HOUR
    at_night = whole_hours % DAY <= _LATEST_HOUR * HOUR
    return np.asarray((starts < whole_hours) & (ends - starts <= widest_gap) & at_night)


def _are_sundays_in_spring(times: Floats) -> Bools:
    days = (times // DAY).astype("int64").astype("datetime64[D]")
    months = days.astype("datetime64[M]").astype(int) % 12 + 1
    return np.asarray(np.is_busday(days, weekmask="Sun") & np.isin(months, _SPRING_MONTHS))
