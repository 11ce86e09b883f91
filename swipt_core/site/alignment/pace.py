"""The pace of one rising sequence of times: its period, and which beat each time falls on."""

import numpy as np

from ...common.arrays import Floats, Ints

# In periods: a shorter gap parts two copies of one report, and a longer one is a pause.
_COPY, _PAUSE = 0.15, 8
# The phase at a reading is judged from this many on either side.
_NEIGHBOURS = 8
# The least mean cosine of times that keep to a beat. It is 1 without jitter, and 0 at random.
STEADY = 0.4
_TICKS = (60.0, 1.0, 0.1, 0.01)


def period(times: Floats) -> float | None:
    """The time between reports, whether or not some are missed. None if they keep no beat."""
    gaps = np.diff(np.unique(times))
    if len(gaps) < 5:
        return None
    if between := _between_ticks(gaps):
        return between
    guesses = np.quantile(gaps, [0.9, 0.75, 0.5, 0.3, 0.1], method="lower")
    for guess in (_refined(gaps, float(guess)) for guess in guesses):
        beats = gaps[(gaps > _COPY * guess) & (gaps < _PAUSE * guess)] / guess
        if np.cos(2 * np.pi * beats).sum() > max(STEADY * len(beats), 2 * np.sqrt(len(beats))):
            return guess
    low, middle, high = np.quantile(gaps, [0.25, 0.5, 0.75])
    return _refined(gaps, float(middle)) if high - low < 0.7 * middle else None


def _between_ticks(gaps: Floats) -> float | None:
    """A period such as 1.5 s, which a clock of whole seconds shows as 1 s and 2 s in turn."""
    short = float(np.quantile(gaps, 0.1, method="lower"))
    for tick in _TICKS:
        shorter, longer = (np.isclose(gaps, gap, 0, tick / 100) for gap in (short, short + tick))
        both = shorter | longer
        if short > 0.99 * tick and both.mean() > 0.97 and min(shorter.mean(), longer.mean()) > 0.35:
            return float(gaps[both].mean())
    return None


def _refined(gaps: Floats, guess: float) -> float:
    for _ in range(4):
        beats = np.rint(gaps / guess)
        if not beats[beats <= 3].any():
            break
        guess = float(gaps[beats <= 3].sum() / beats[beats <= 3].sum())
    return guess


def beats_by_gaps(times: Floats, period: float) -> Ints:
    """Each gap is rounded by itself, so that no error adds up. This suits a clock that wanders."""
    return np.append(0, np.cumsum(np.rint(np.diff(times) / period))).astype(np.intp)


def beats_by_phase(beats: Floats) -> tuple[Ints, Floats, float]:
    """For times in periods: the beat of each, the time without its jitter, and how steady they are.

    The phase follows the neighbouring times, but not across a pause.
    """
    index = np.arange(len(beats))
    edges = np.concatenate([[0], np.flatnonzero(np.diff(beats) > _PAUSE) + 1, [len(beats)]])
    part = np.searchsorted(edges, index, side="right")
    low = np.maximum(index - _NEIGHBOURS, edges[part - 1])
    high = np.minimum(index + _NEIGHBOURS + 1, edges[part])
    sums = np.append(0, np.cumsum(np.exp(2j * np.pi * beats)))
    means = (sums[high] - sums[low]) / (high - low)
    phase = np.unwrap(np.angle(means)) / (2 * np.pi)
    whole = np.rint(beats - phase)
    return whole.astype(np.intp), whole + phase, float(np.abs(means).mean())


def resolution(times: Floats) -> float | None:
    """The longest of the usual ticks of a clock on which all these times fall."""
    return next((tick for tick in _TICKS if not (np.round(times / tick, 3) % 1).any()), None)


def coarse_tick(times: Floats, least_share: float) -> float | None:
    """The tick of a clock that is so coarse that this share of the times repeat the one before."""
    gaps = np.diff(times)
    if not gaps.any() or np.mean(gaps == 0) < least_share:
        return None
    usual = np.median(gaps[gaps > 0])
    return next((tick for tick in _TICKS if abs(usual - tick) < tick / 100), None)


def spread(times: Floats, tick: float) -> Floats:
    """Equal times spread over their tick. In a tick that follows a pause, they come at its end."""
    values, first, which, counts = np.unique(
        times, return_index=True, return_inverse=True, return_counts=True
    )
    places = np.maximum(counts, np.floor(np.median(counts)))
    late = (np.diff(values, prepend=-np.inf) > 1.5 * tick) * (places - counts)
    place = np.arange(len(times)) - first[which] + late[which]
    return times + tick * (place + 0.5) / places[which]
