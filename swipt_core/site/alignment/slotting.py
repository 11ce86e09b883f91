"""From the times of readings to slots. The grid follows the slowest user, and so any drift."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from . import pace, turns
from .entries import Entries

# Periods that differ by less than this factor are the same.
_SAME_PERIOD = 1.02
# For readings at random times, the slot lengths to try, in the slowest user's mean gaps.
_WIDTHS = (1.0, 1.5, 2.0, 3.0, 4.0)
# Among rounds at random times, a pause is this many times the median gap.
_PAUSE = 8
# The share of repeated stamps from which a clock counts as coarse: for one user, and for rows.
_COARSE_USER, _COARSE_ROWS = 0.3, 0.05


class Slotted(NamedTuple):
    #: For each entry. Of a user's readings in one slot, that of the least ``offset`` is taken.
    slot: Ints
    offset: Floats
    interval: float
    #: What had to be assumed, as a sentence.
    assumed: str = ""


def by_rounds(round_of: Ints, at: Floats) -> Slotted:
    """Each round, such as a row of a wide log, is a slot. The times give the interval and gaps."""
    _, first, which = np.unique(round_of, return_index=True, return_inverse=True)
    order = np.argsort(first)
    times, assumed = at[first[order]], ""
    if tick := pace.coarse_tick(times, _COARSE_ROWS):
        times, assumed = pace.spread(times, tick), _shared_stamps(tick)
    gaps = np.diff(times)
    if not gaps.any():
        return Slotted(np.zeros(len(at), np.intp), np.zeros(len(at)), 1.0)
    if interval := pace.period(times):
        ways = pace.beats_by_gaps(times, interval), pace.beats_by_phase(times / interval)[0]
        steps = max(map(np.diff, ways), key=lambda steps: np.count_nonzero(steps == 1))
        if tick:  # within a tick of the beat, a gap cannot be told from the clock's rounding
            steps[gaps < interval + tick / 2] = 1
    else:
        usual = gaps <= _PAUSE * np.median(gaps[gaps > 0])
        interval = float(gaps[usual & (gaps > 0)].mean())
        steps = np.where(usual, 1, np.rint(gaps / interval)).astype(np.intp)
        assumed = assumed or "The rounds are unevenly spaced, so the interval is their mean."
    slots = np.empty(len(times), np.intp)
    slots[order] = np.append(0, np.cumsum(np.maximum(steps, 1) * (gaps > 0)))
    return Slotted(slots[which], np.zeros(len(at)), interval, assumed)


def by_time(entries: Entries, at: Floats) -> Slotted:
    """The entries are in the order of their times ``at``, and every user has some."""
    users = entries.by_user()
    ticks = [pace.coarse_tick(at[own], _COARSE_USER) for own in users]
    if (rounds := _rounds_finer_than_clock(entries, at, all(ticks))) is not None:
        return by_rounds(rounds, at) if all(ticks) else _one_after_another(rounds, at)
    if not (tick := max(filter(None, ticks), default=None)):
        slotted = _by_fine_time(entries, at, users)
        visits = turns.rounds_of_visits(entries)
        if visits is None or 2 * len(entries.complete(slotted.slot)) > len(
            entries.complete(visits)
        ):
            return slotted
        return by_rounds(visits, at)._replace(assumed=turns.VISITS)
    spread = at.copy()
    for own, own_tick in zip(users, ticks, strict=True):
        if own_tick or not (np.round(at[own] / tick, 3) % 1).any():
            spread[own] = pace.spread(at[own], own_tick or tick)
    return _by_fine_time(entries, spread, users)._replace(assumed=_shared_stamps(tick))


def _rounds_finer_than_clock(entries: Entries, at: Floats, is_coarse: bool) -> Ints | None:
    """The users' turns, where a round takes so few ticks that their order says more."""
    counts, tick = entries.counts, pace.resolution(at)
    if not tick or counts.max() > 1.5 * counts.min():
        return None
    gaps = np.concatenate([np.diff(at[own]) for own in entries.by_user()])
    if not len(gaps) or np.median(gaps) > 3.5 * tick:
        return None
    rounds, same_tick = turns.rounds(entries), np.diff(at) == 0
    copies = np.mean(same_tick & (np.diff(entries.user) == 0)) > 0.02
    split = np.count_nonzero(~same_tick & (np.diff(rounds) == 0)) > 0.15 * rounds[-1]
    unclear = is_coarse or (not copies and (split or np.mean(gaps == 0) > 0.03))
    if not (unclear and 0 < rounds[-1] < 1.5 * counts.max()):
        return None
    paused = np.diff(at) > np.median(gaps) + 1.5 * tick
    return np.append(0, np.cumsum((np.diff(rounds) > 0) | paused))


def _one_after_another(rounds: Ints, at: Floats) -> Slotted:
    """Rounds about as long as the clock's tick. Only a gap well beyond its rounding is a pause."""
    tick = pace.resolution(at) or 0.0
    gaps = np.diff(at[np.unique(rounds, return_index=True)[1]])
    usual = gaps <= np.median(gaps) + 1.5 * tick
    interval = float(gaps[usual].mean()) or tick
    steps = np.where(usual, 1, np.rint(gaps / interval)).astype(np.intp)
    slot = np.append(0, np.cumsum(steps))[rounds]
    return Slotted(slot, np.zeros(len(at)), interval, _shared_stamps(tick))


def _shared_stamps(tick: float) -> str:
    return f"The clock ticks only every {tick:g} s, so within a tick readings count in their order."


def _by_fine_time(entries: Entries, at: Floats, users: list[Ints]) -> Slotted:
    periods = [pace.period(at[own]) or 0.0 for own in users]
    if not any(periods):
        return _without_a_beat(entries, at, users)
    slowest = [n for n, period in enumerate(periods) if period * _SAME_PERIOD >= max(periods)]
    leader = max(slowest, key=lambda n: (len(users[n]), -at[users[n][0]]))
    times, period = at[users[leader]], periods[leader]
    beats, steady, _ = pace.beats_by_phase(times / period)
    grids = (pace.beats_by_gaps(times, period), times), (beats, steady * period)
    ways = [_on_grid(_in_beats(at, *grid, period), users, period) for grid in grids]
    best = max(ways, key=lambda way: len(entries.complete(way.slot)))
    if min(filter(None, periods)) * 1.2 < period:
        return best._replace(assumed="The users' rates differ, so the slowest sets the interval.")
    return best


def _in_beats(at: Floats, beats: Ints, times: Floats, period: float) -> Floats:
    """Times on the scale on which the ``beats`` fall at ``times``."""
    whole, first = np.unique(beats, return_index=True)
    known = np.maximum.accumulate(times[first])
    return np.interp(at, known, whole) + (at - np.clip(at, known[0], known[-1])) / period


def _on_grid(beats: Floats, users: list[Ints], period: float) -> Slotted:
    """A user who keeps a place within the round is rounded about that place."""
    beats, places = beats.copy(), {}
    for n, own in enumerate(users):
        mean = np.exp(2j * np.pi * beats[own]).mean()
        if abs(mean) > max(pace.STEADY, 2 / np.sqrt(len(own))):
            places[n] = float(np.angle(mean) / (2 * np.pi))
        else:  # the place may slide, and jitter must not make the user waver between two slots
            _, steady, steadiness = pace.beats_by_phase(beats[own])
            beats[own] = steady if steadiness > 1.5 * pace.STEADY else beats[own]
    if places:
        start = _start_of_round(places, min(places, key=lambda n: users[n][0]))
        places = {n: start + (place - start) % 1 for n, place in places.items()}
    middle = float(np.mean(list(places.values()) or [0]))
    for n, own in enumerate(users):
        beats[own] -= places.get(n, middle)
    slot = np.floor(beats + 0.5 + 1e-6).astype(np.intp)
    return Slotted(slot, np.abs(beats - slot).round(1), period)


def _start_of_round(places: dict[int, float], first: int) -> float:
    """In the longest silence, or in that before the ``first`` user if it is nearly as long."""
    users = sorted(places, key=places.__getitem__)
    ends = np.array([places[n] for n in users])
    silences = np.diff(ends, prepend=ends[-1] - 1)
    chosen = users.index(first)
    if silences[chosen] < 0.4 * silences.max():
        chosen = int(np.argmax(silences))
    return float(ends[chosen] - silences[chosen] / 2)


def _without_a_beat(entries: Entries, at: Floats, users: list[Ints]) -> Slotted:
    """Scans at uneven times are rounds. Other readings get the even grid that suits them best."""
    gaps = [own[own > 0] for own in (np.diff(at[own]) for own in users)]
    means = [own[own <= _PAUSE * np.quantile(own, 0.75)].mean() for own in gaps if len(own)]
    gap = float(max(means, default=1.0))
    scans = np.append(0, np.cumsum(np.diff(at) > 0.05 * gap))
    if 2 * len(entries.complete(scans, entries.user >= 0)) > entries.counts.min():
        return by_rounds(scans, at)
    assumed = "The readings keep no beat, so the interval is one that fills many slots."
    ways = [
        Slotted((at // width).astype(np.intp), np.abs(at / width % 1 - 0.5), width, assumed)
        for width in (gap * factor for factor in _WIDTHS)
    ]
    return max(ways, key=lambda way: len(entries.complete(way.slot)))
