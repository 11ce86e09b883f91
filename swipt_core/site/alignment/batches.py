"""Readings that were kept in a buffer, and all got the stamp of the moment when it was written."""

import numpy as np

from ...common.arrays import Floats, Ints
from . import pace, turns
from .entries import Entries
from .slotting import Slotted, by_time

# A stamp is a batch's if it usually holds this many readings of a user in a row. Fewer may be
# copies of one report, as from the three channels on which Bluetooth advertises.
_FEWEST_IN_A_ROW = 4
# Rows, and rounds in which the users take turns, are never copies, so this many make a batch.
_FEWEST_ROUNDS = 2
# Evenly spaced readings change alike throughout. Between bursts they change this many times more.
_BURST_FACTOR = 2
# The time before a batch holds a pause if it is this many times what its readings would take.
_PAUSE_FACTOR = 1.75

_NOTE = "The readings are stamped in batches, so they are taken to be evenly spaced in each."


def by_batches(entries: Entries, times: Floats, rows_are_slots: bool) -> Slotted | None:
    """Assign slots to entries in the order of their ``times``, or return None without batches."""
    users = entries.by_user()
    if not all(_share_stamps(times[indices], _FEWEST_ROUNDS) for indices in users):
        return None
    if _are_bursts(entries, times, users):
        return None
    if rows_are_slots:
        rounds = np.cumsum(np.diff(entries.row, prepend=-1) != 0) - 1
        return _by_rounds(rounds, times)
    if _take_turns_within_stamps(entries, times):
        return _by_rounds(turns.find_rounds(entries), times)
    if not all(_share_stamps(times[indices], _FEWEST_IN_A_ROW) for indices in users):
        return None

    spread = times.copy()
    for indices in users:
        beats, period = _beats(times[indices])
        last_of_batch = np.searchsorted(times[indices], times[indices], side="right") - 1
        spread[indices] -= (beats[last_of_batch] - beats) * period
    order = np.argsort(spread, kind="stable")
    slotted = by_time(entries.take(order), spread[order])
    back = np.argsort(order)
    return slotted._replace(slot=slotted.slot[back], offset=slotted.offset[back], assumed=_NOTE)


def _share_stamps(times: Floats, fewest: int) -> bool:
    """Return whether so many rising times usually share a stamp, and not for a coarse clock."""
    stamps, counts = np.unique(times, return_counts=True)
    if len(stamps) < 2 or np.median(counts) < fewest:
        return False
    return not pace.advances_by_ticks(stamps)


def _are_bursts(entries: Entries, times: Floats, users: list[Ints]) -> bool:
    """Return whether the readings of one stamp were taken at once, as they are so much alike."""
    changes_db = np.concatenate([np.diff(10 * np.log10(entries.gain[own])) for own in users])
    same_stamp = np.concatenate([np.diff(times[own]) == 0 for own in users])
    is_known = ~np.isnan(changes_db)
    within = np.abs(changes_db[is_known & same_stamp])
    between = np.abs(changes_db[is_known & ~same_stamp])
    return bool(len(within) and len(between) and between.mean() > _BURST_FACTOR * within.mean())


def _take_turns_within_stamps(entries: Entries, times: Floats) -> bool:
    """Return whether most entries follow one of another user with the same stamp."""
    changes_user = (np.diff(entries.user) != 0) & (np.diff(times) == 0)
    return bool(2 * changes_user.sum() > len(entries))


def _by_rounds(rounds: Ints, times: Floats) -> Slotted:
    """Give each round a slot. ``rounds`` holds each entry's, rising from 0."""
    _, first_entries = np.unique(rounds, return_index=True)
    beats, period = _beats(times[first_entries])
    return Slotted(slot=beats[rounds], offset=np.zeros(len(times)), interval=period, assumed=_NOTE)


def _beats(times: Floats) -> tuple[Ints, float]:
    """Return the beat of each of the rising times of one sequence of readings, and the period.

    A batch holds what was read since the one before. Its beats follow on, unless after a pause.
    """
    stamps, first, counts = np.unique(times, return_index=True, return_counts=True)
    gaps = np.diff(stamps)
    if not len(gaps):
        return np.arange(len(times)), 1.0
    rough_period = np.median(gaps / counts[1:])
    # A batch that is smaller than usual may have lost readings, which is no pause.
    expected_gaps = rough_period * np.maximum(counts[1:], np.median(counts))
    is_pause = gaps > _PAUSE_FACTOR * expected_gaps
    period = float(gaps[~is_pause].sum() / counts[1:][~is_pause].sum())
    missed = np.rint(gaps / period).astype(np.intp) - counts[1:]
    steps = np.ones(len(times), np.intp)
    steps[first[1:]] += np.where(is_pause, np.maximum(missed, 0), 0)
    return np.cumsum(steps) - 1, period
