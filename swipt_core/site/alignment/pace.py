"""The pace of one rising sequence of times: its period, and which beat each time falls on.

A *beat* is a whole number of periods, at which a report is due. A *tick* is the step of a clock.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints

#: The least mean cosine of times that keep to a beat. It is 1 without jitter, and 0 at random.
STEADY = 0.4
#: A gap of more ticks than this is not the next tick, whatever the rounding.
MORE_THAN_A_TICK = 1.5

# The usual ticks of a clock in seconds, the longest first.
_TICKS = (60.0, 1.0, 0.1, 0.01)
# Two gaps are equal if they differ by less than a tick over this.
_PARTS_OF_A_TICK = 100
# A time falls on a tick if it does so to this many decimals of a tick.
_TICK_DECIMALS = 3

# In periods: a shorter gap parts two copies of one report, and a longer one is a pause.
_COPY_GAP = 0.15
_PAUSE_GAP = 8
# Fewer gaps than this show no period.
_FEWEST_GAPS = 5
# The gaps at these quantiles are tried as the period. The longest comes first, since times that
# keep to a period also keep to its fractions.
_GUESSED_QUANTILES = (0.9, 0.75, 0.5, 0.3, 0.1)
# Gaps with much jitter still have a period if their lower and upper quartiles differ by less than
# this share of their median.
_WIDEST_QUARTILES = 0.7
# A guess is refined up to this many times, from gaps of up to this many beats. In a longer gap, an
# error in the guess could miscount the beats.
_REFINEMENTS = 12
_MOST_BEATS_IN_A_GAP = 3
# A period lies between two ticks if two gaps make up this share of all, and each at least this
# share. A rarer one is rather a missed report.
_SHARE_OF_BOTH_GAPS = 0.97
_SHARE_OF_EACH_GAP = 0.35
# The shorter of them is taken at this quantile, and must be a whole tick but for rounding.
_SHORT_GAP_QUANTILE = 0.1
_NEARLY_A_TICK = 0.99
# The phase at a reading is judged from this many on either side.
_NEIGHBOURS = 8


class Beats(NamedTuple):
    """Times, as they fall on a beat whose phase may drift."""

    #: The beat of each time.
    numbers: Ints
    #: Each time without its jitter, in periods.
    smoothed: Floats
    #: How well the times keep to the beat, on the scale of `STEADY`.
    steadiness: float


def find_period(times: Floats) -> float | None:
    """Return the time between reports, even if some are missed, or None if they keep no beat."""
    gaps = np.diff(np.unique(times))
    if len(gaps) < _FEWEST_GAPS:
        return None
    if period := _period_between_ticks(gaps):
        return period
    for guess in np.quantile(gaps, _GUESSED_QUANTILES, method="lower"):
        period = _refine_period(gaps, float(guess))
        if _keep_to_period(gaps, period):
            return period
    lower, median, upper = np.quantile(gaps, [0.25, 0.5, 0.75])
    if upper - lower < _WIDEST_QUARTILES * median:
        return _refine_period(gaps, float(median))
    return None


def _keep_to_period(gaps: Floats, period: float) -> bool:
    """Return whether the gaps lie near whole periods, and more so than by chance."""
    beats = gaps[(gaps > _COPY_GAP * period) & (gaps < _PAUSE_GAP * period)] / period
    # The sum of n cosines at random has a standard deviation below √n.
    least_sum = max(STEADY * len(beats), 2 * np.sqrt(len(beats)))
    # A gap of no beat at all is no sign of this period, or any long one would do.
    spans_a_beat = np.rint(beats) > 0
    return bool(np.cos(2 * np.pi * beats[spans_a_beat]).sum() > least_sum)


def _period_between_ticks(gaps: Floats) -> float | None:
    """Return a period such as 1.5 s, which a clock of whole seconds shows as 1 s and 2 s in turn.

    Return None if the gaps are not of that kind.
    """
    short_gap = float(np.quantile(gaps, _SHORT_GAP_QUANTILE, method="lower"))
    for tick in _TICKS:
        tolerance = tick / _PARTS_OF_A_TICK
        is_short = np.isclose(gaps, short_gap, rtol=0, atol=tolerance)
        is_long = np.isclose(gaps, short_gap + tick, rtol=0, atol=tolerance)
        is_either = is_short | is_long
        if (
            short_gap > _NEARLY_A_TICK * tick
            and is_either.mean() > _SHARE_OF_BOTH_GAPS
            and min(is_short.mean(), is_long.mean()) > _SHARE_OF_EACH_GAP
        ):
            return float(gaps[is_either].mean())
    return None


def _refine_period(gaps: Floats, period: float) -> float:
    """Improve a guess of the period, as the length of the short gaps over the beats in them."""
    for _ in range(_REFINEMENTS):
        beats = np.rint(gaps / period)
        is_short = beats <= _MOST_BEATS_IN_A_GAP
        if not beats[is_short].any():
            break
        refined = float(gaps[is_short].sum() / beats[is_short].sum())
        if refined == period:
            break
        period = refined
    return period


def beats_by_gaps(times: Floats, period: float) -> Ints:
    """Return the beat of each time, counted from the first.

    Each gap is rounded by itself, so that no error adds up. This suits a clock that wanders.
    """
    return np.append(0, np.cumsum(np.rint(np.diff(times) / period))).astype(np.intp)


def beats_by_phase(times: Floats) -> Beats:
    """Return the beats of times that are given in periods. This suits times with jitter.

    The phase follows the neighbouring times, but not across a pause.
    """
    start, end = _neighbourhoods(times)
    # Each time is a point on the unit circle, and the mean of its neighbours points to the phase.
    running_sums = np.append(0, np.cumsum(np.exp(2j * np.pi * times)))
    means = (running_sums[end] - running_sums[start]) / (end - start)
    phase = np.unwrap(np.angle(means)) / (2 * np.pi)
    numbers = np.rint(times - phase)
    return Beats(
        numbers=numbers.astype(np.intp),
        smoothed=numbers + phase,
        steadiness=float(np.abs(means).mean()),
    )


def _neighbourhoods(times: Floats) -> tuple[Ints, Ints]:
    """Return the start and the end of the slice of neighbours around each time in periods."""
    index = np.arange(len(times))
    after_pauses = np.flatnonzero(np.diff(times) > _PAUSE_GAP) + 1
    edges = np.concatenate([[0], after_pauses, [len(times)]])
    next_edge = np.searchsorted(edges, index, side="right")
    start = np.maximum(index - _NEIGHBOURS, edges[next_edge - 1])
    end = np.minimum(index + _NEIGHBOURS + 1, edges[next_edge])
    return start, end


def fall_on_ticks(times: Floats, tick: float) -> bool:
    """Return whether all the times are whole numbers of this tick."""
    return not (np.round(times / tick, _TICK_DECIMALS) % 1).any()


def resolution(times: Floats) -> float | None:
    """Return the longest of the usual ticks on which all these times fall, if there is one."""
    return next((tick for tick in _TICKS if fall_on_ticks(times, tick)), None)


def advances_by_ticks(stamps: Floats) -> bool:
    """Return whether distinct, rising stamps are the successive ticks of a coarse clock."""
    tick = resolution(stamps)
    return tick is not None and bool(np.median(np.diff(stamps)) < MORE_THAN_A_TICK * tick)


def coarse_tick(times: Floats, least_share: float) -> float | None:
    """Return the tick of a clock so coarse that this share of the times repeat the one before.

    Return None if fewer do, or if the times do not advance by a usual tick.
    """
    gaps = np.diff(times)
    if not gaps.any() or np.mean(gaps == 0) < least_share:
        return None
    usual_gap = np.median(gaps[gaps > 0])
    return next((tick for tick in _TICKS if abs(usual_gap - tick) < tick / _PARTS_OF_A_TICK), None)


def spread_over_ticks(times: Floats, tick: float) -> Floats:
    """Return the times with equal ones spread evenly over their tick.

    In a tick that follows a pause, they come at its end.
    """
    stamps, first, stamp_of, counts = np.unique(
        times, return_index=True, return_inverse=True, return_counts=True
    )
    # A tick has as many places as is usual, or more if it holds more times.
    places = np.maximum(counts, np.floor(np.median(counts)))
    follows_pause = np.diff(stamps, prepend=-np.inf) > MORE_THAN_A_TICK * tick
    skipped_places = np.where(follows_pause, places - counts, 0)
    place = np.arange(len(times)) - first[stamp_of] + skipped_places[stamp_of]
    return times + tick * (place + 0.5) / places[stamp_of]
