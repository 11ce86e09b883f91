"""From the times of readings to slots. The grid follows the slowest user, and so any drift."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from . import pace, turns
from .entries import Entries

# The share of repeated stamps from which a clock counts as coarse: for one user, and for rows.
_COARSE_FOR_A_USER = 0.3
_COARSE_FOR_ROWS = 0.05
# Among readings at random times, a pause is this many times a usual gap.
_PAUSE_GAP = 8

# The order of the rows is weighed against the clock only if the users' counts, and the number of
# rounds, are within this factor, and if a round takes no more than this many ticks.
_SIMILAR_COUNTS = 1.5
_MOST_TICKS_IN_A_ROUND = 3.5
# Reports come in copies if more than this share repeat both the user and the stamp before them.
_MOST_COPIES = 0.02
# Otherwise the clock is too coarse if it ticks within more than this share of the rounds, or if
# more than this share of the stamps repeat their user's previous one.
_MOST_SPLIT_ROUNDS = 0.15
_MOST_REPEATED_STAMPS = 0.03

# The quartiles of the length of a planned round differ by less than this share of its median.
_WIDEST_ROUND_QUARTILES = 0.5

# Periods that differ by less than this factor are the same.
_SAME_PERIOD = 1.02
# If they differ by more than this one, the summary says so.
_DIFFERENT_PERIOD = 1.2
# A place in the round that slides is followed only if it is this steady. The mean of a few
# neighbours is steadier by chance than that of all readings.
_STEADY_WHILE_SLIDING = 1.5 * pace.STEADY
# A round starts before the log's first user if the silence there is this share of the longest.
_NEARLY_LONGEST_SILENCE = 0.4
# In periods: a reading halfway between two slots goes to the later one, whatever the rounding.
_ROUNDING_MARGIN = 1e-6

# Without a beat, readings are one scan if they follow each other within this share of the slowest
# user's mean gap.
_GAP_WITHIN_A_SCAN = 0.05
# For readings at random times, the slot lengths to try, in the slowest user's mean gaps.
_SLOT_LENGTHS = (1.0, 1.5, 2.0, 3.0, 4.0)


class Slotted(NamedTuple):
    """The slot of each entry, and the length of a slot."""

    slot: Ints
    #: For each entry. Of a user's readings in one slot, that of the least offset is taken.
    offset: Floats
    #: In the unit of the times.
    interval: float
    #: What had to be assumed, as a sentence.
    assumed: str = ""


def by_rounds(rounds: Ints, times: Floats) -> Slotted:
    """Make each round, such as a row of a wide log, a slot. The times give the interval and gaps.

    ``rounds`` and ``times`` are those of the entries, which are in the order of their times.
    """
    _, first_entries, round_indices = np.unique(rounds, return_index=True, return_inverse=True)
    order = np.argsort(first_entries)
    starts = times[first_entries[order]]
    assumed = ""
    tick = pace.coarse_tick(starts, _COARSE_FOR_ROWS)
    if tick:
        starts = pace.spread_over_ticks(starts, tick)
        assumed = _coarse_clock_note(tick)
    gaps = np.diff(starts)
    if not gaps.any():
        return Slotted(
            slot=np.zeros(len(times), np.intp),
            offset=np.zeros(len(times)),
            interval=1.0,
        )
    interval = pace.find_period(starts)
    if interval:
        steps = _steps_in_beats(starts, interval)
        if tick:
            # Within a tick of the beat, a gap cannot be told from the clock's rounding.
            steps[gaps < interval + tick / 2] = 1
    else:
        is_usual = gaps <= _PAUSE_GAP * np.median(gaps[gaps > 0])
        interval = float(gaps[is_usual & (gaps > 0)].mean())
        steps = np.where(is_usual, 1, np.rint(gaps / interval)).astype(np.intp)
        if not assumed:
            assumed = "The rounds are unevenly spaced, so the interval is their mean."
    # Rounds at the same time share a slot, and any later one moves on by at least one.
    steps = np.where(gaps > 0, np.maximum(steps, 1), 0)
    slot_of_round = np.empty(len(starts), np.intp)
    slot_of_round[order] = np.append(0, np.cumsum(steps))
    return Slotted(
        slot=slot_of_round[round_indices],
        offset=np.zeros(len(times)),
        interval=interval,
        assumed=assumed,
    )


def _steps_in_beats(times: Floats, period: float) -> Ints:
    """Return the beats from each time to the next.

    They are counted by gaps or by phase, whichever gives more steps of 1.
    """
    ways = pace.beats_by_gaps(times, period), pace.beats_by_phase(times / period).numbers
    return max((np.diff(beats) for beats in ways), key=lambda steps: np.count_nonzero(steps == 1))


def by_time(entries: Entries, times: Floats) -> Slotted:
    """Assign slots to entries that are in the order of their ``times``. Every user has some."""
    users = entries.by_user()
    ticks = [pace.coarse_tick(times[indices], _COARSE_FOR_A_USER) for indices in users]
    coarse_for_all = all(ticks)
    rounds = _rounds_finer_than_clock(entries, times, coarse_for_all)
    if rounds is not None:
        if coarse_for_all:
            return by_rounds(rounds, times)
        return _by_consecutive_rounds(rounds, times)
    if not any(ticks):
        return _by_fine_time_or_visits(entries, times, users)

    longest_tick = max(tick for tick in ticks if tick)
    spread_times = times.copy()
    for indices, tick in zip(users, ticks, strict=True):
        # A slower user on the same coarse clock repeats no stamp, but must be moved likewise.
        if tick or pace.fall_on_ticks(times[indices], longest_tick):
            spread_times[indices] = pace.spread_over_ticks(times[indices], tick or longest_tick)
    slotted = _by_fine_time(entries, spread_times, users)
    return slotted._replace(assumed=_coarse_clock_note(longest_tick))


def _rounds_finer_than_clock(entries: Entries, times: Floats, is_coarse: bool) -> Ints | None:
    """Return the rounds of the users' turns, if one takes so few ticks that their order says more.

    Return None if the clock is the better guide.
    """
    counts = entries.counts
    tick = pace.resolution(times)
    if not tick or counts.max() > _SIMILAR_COUNTS * counts.min():
        return None
    user_gaps = np.concatenate([np.diff(times[indices]) for indices in entries.by_user()])
    if not len(user_gaps) or np.median(user_gaps) > _MOST_TICKS_IN_A_ROUND * tick:
        return None

    rounds = turns.find_rounds(entries)
    last_round = rounds[-1]
    same_tick = np.diff(times) == 0
    has_copies = np.mean(same_tick & (np.diff(entries.user) == 0)) > _MOST_COPIES
    ticks_within_rounds = np.count_nonzero(~same_tick & (np.diff(rounds) == 0))
    splits_rounds = ticks_within_rounds > _MOST_SPLIT_ROUNDS * last_round
    repeats_stamps = np.mean(user_gaps == 0) > _MOST_REPEATED_STAMPS
    clock_is_unclear = is_coarse or (not has_copies and (splits_rounds or repeats_stamps))
    users_take_turns = 0 < last_round < _SIMILAR_COUNTS * counts.max()
    if not (clock_is_unclear and users_take_turns):
        return None
    # A pause ends a round, even if the order of the users goes on.
    is_pause = np.diff(times) > np.median(user_gaps) + pace.MORE_THAN_A_TICK * tick
    return np.append(0, np.cumsum((np.diff(rounds) > 0) | is_pause))


def _by_consecutive_rounds(rounds: Ints, times: Floats) -> Slotted:
    """Give consecutive slots to rounds that are about as long as the clock's tick.

    Only a gap well beyond the clock's rounding is a pause.
    """
    tick = pace.resolution(times) or 0.0
    _, first_entries = np.unique(rounds, return_index=True)
    gaps = np.diff(times[first_entries])
    is_usual = gaps <= np.median(gaps) + pace.MORE_THAN_A_TICK * tick
    interval = float(gaps[is_usual].mean())
    if interval == 0:
        interval = tick
    steps = np.where(is_usual, 1, np.rint(gaps / interval)).astype(np.intp)
    return Slotted(
        slot=np.append(0, np.cumsum(steps))[rounds],
        offset=np.zeros(len(times)),
        interval=interval,
        assumed=_coarse_clock_note(tick),
    )


def _coarse_clock_note(tick: float) -> str:
    return f"The clock ticks only every {tick:g} s, so within a tick readings count in their order."


def _by_fine_time_or_visits(entries: Entries, times: Floats, users: list[Ints]) -> Slotted:
    """Assign slots by time, unless rounds of visits to the users fill at least twice as many."""
    slotted = _by_fine_time(entries, times, users)
    visits = turns.rounds_of_visits(entries)
    if visits is None or 2 * entries.count_complete(slotted.slot) > entries.count_complete(visits):
        return slotted
    if not _are_planned(visits, times):
        return slotted
    return by_rounds(visits, times)._replace(assumed=turns.VISITS_NOTE)


def _are_planned(rounds: Ints, times: Floats) -> bool:
    """Return whether rounds of visits are about equally long.

    Otherwise the users were not visited, but came into range and left it.
    """
    _, first_entries = np.unique(rounds, return_index=True)
    lengths = np.diff(times[first_entries])
    if not len(lengths):
        return False
    lower, median, upper = np.quantile(lengths, [0.25, 0.5, 0.75])
    return bool(upper - lower < _WIDEST_ROUND_QUARTILES * median)


def _by_fine_time(entries: Entries, times: Floats, users: list[Ints]) -> Slotted:
    """Assign slots on the beat of the slowest user. ``users`` holds each one's indices."""
    periods = {}
    for user, indices in enumerate(users):
        if period := pace.find_period(times[indices]):
            periods[user] = period
    if not periods:
        return _without_a_beat(entries, times, users)
    longest_period = max(periods.values())
    slowest = [user for user, period in periods.items() if period * _SAME_PERIOD >= longest_period]
    # Of those, the one with the most entries leads, and then the one that starts first.
    leader = max(slowest, key=lambda user: (len(users[user]), -times[users[user][0]]))
    leader_times = times[users[leader]]
    period = periods[leader]

    by_phase = pace.beats_by_phase(leader_times / period)
    grids = [
        (pace.beats_by_gaps(leader_times, period), leader_times),
        (by_phase.numbers, by_phase.smoothed * period),
    ]
    ways = [
        _round_to_slots(_in_beats(times, beats, beat_times, period), users, period)
        for beats, beat_times in grids
    ]
    best = _most_complete(entries, ways)
    if min(periods.values()) * _DIFFERENT_PERIOD < period:
        return best._replace(assumed="The users' rates differ, so the slowest sets the interval.")
    return best


def _most_complete(entries: Entries, ways: list[Slotted]) -> Slotted:
    """Return the first of the ways that gives the most slots with a reading from every user."""
    return max(ways, key=lambda way: entries.count_complete(way.slot))


def _in_beats(times: Floats, beats: Ints, beat_times: Floats, period: float) -> Floats:
    """Return the times on the scale on which the ``beats`` fall at the ``beat_times``.

    Before the first beat and after the last, the scale goes on at the period.
    """
    distinct_beats, first = np.unique(beats, return_index=True)
    rising_times = np.maximum.accumulate(beat_times[first])
    beyond_ends = (times - np.clip(times, rising_times[0], rising_times[-1])) / period
    return np.interp(times, rising_times, distinct_beats) + beyond_ends


def _round_to_slots(beats: Floats, users: list[Ints], period: float) -> Slotted:
    """Round times in beats to slots. A user who keeps a place in the round is rounded about it."""
    beats = beats.copy()
    places = {}
    for user, indices in enumerate(users):
        # On the unit circle, the mean of n random phases has a length of about 1 / √n.
        mean = np.exp(2j * np.pi * beats[indices]).mean()
        if abs(mean) > max(pace.STEADY, 2 / np.sqrt(len(indices))):
            places[user] = float(np.angle(mean) / (2 * np.pi))
        else:
            # The place may slide, and jitter must not make the user waver between two slots.
            sliding = pace.beats_by_phase(beats[indices])
            if sliding.steadiness > _STEADY_WHILE_SLIDING:
                beats[indices] = sliding.smoothed

    mean_place = 0.0
    if places:
        first_user = min(places, key=lambda user: users[user][0])
        start = _start_of_round(places, first_user)
        places = {user: start + (place - start) % 1 for user, place in places.items()}
        mean_place = float(np.mean(list(places.values())))
    for user, indices in enumerate(users):
        beats[indices] -= places.get(user, mean_place)
    slot = np.floor(beats + 0.5 + _ROUNDING_MARGIN).astype(np.intp)
    return Slotted(
        slot=slot,
        # Readings that are equally near to a tenth of a period tie, and the earlier one is taken.
        offset=np.abs(beats - slot).round(1),
        interval=period,
    )


def _start_of_round(places: dict[int, float], first_user: int) -> float:
    """Return the place at which a round starts, given each user's, in periods.

    It is amid the longest silence, or amid that before the first user if it is nearly as long.
    """
    users = sorted(places, key=lambda user: places[user])
    rising_places = np.array([places[user] for user in users])
    silences_before = np.diff(rising_places, prepend=rising_places[-1] - 1)
    opener = users.index(first_user)
    if silences_before[opener] < _NEARLY_LONGEST_SILENCE * silences_before.max():
        opener = int(np.argmax(silences_before))
    return float(rising_places[opener] - silences_before[opener] / 2)


def _without_a_beat(entries: Entries, times: Floats, users: list[Ints]) -> Slotted:
    """Assign slots to readings at uneven times.

    Scans that hear all users at once are rounds. Other readings get the even grid that suits best.
    """
    gap = _longest_mean_gap(times, users)
    scans = np.append(0, np.cumsum(np.diff(times) > _GAP_WITHIN_A_SCAN * gap))
    if 2 * entries.count_complete(scans, with_placeholders=True) > entries.counts.min():
        return by_rounds(scans, times)
    ways = []
    for factor in _SLOT_LENGTHS:
        length = gap * factor
        way = Slotted(
            slot=(times // length).astype(np.intp),
            offset=np.abs(times / length % 1 - 0.5),
            interval=length,
            assumed="The readings keep no beat, so the interval is one that fills many slots.",
        )
        ways.append(way)
    return _most_complete(entries, ways)


def _longest_mean_gap(times: Floats, users: list[Ints]) -> float:
    """Return the mean gap between the slowest user's readings, without copies and pauses."""
    means = []
    for indices in users:
        gaps = np.diff(times[indices])
        gaps = gaps[gaps > 0]
        if len(gaps):
            upper_quartile = np.quantile(gaps, 0.75)
            means.append(gaps[gaps <= _PAUSE_GAP * upper_quartile].mean())
    return float(max(means, default=1.0))
