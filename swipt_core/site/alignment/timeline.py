"""The stamps of a log on one rising axis: through midnight, restarts, and rows in any order.

A *run* is the part of a log from one restart of its clock or counter to the next.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from .entries import Entries
from .summer_time import clock_changes

# How far a stamp must fall to be a restart, in a user's usual steps.
_LEAST_FALL = 5
# The gap that a restart leaves, in those steps. It is long enough to count as a pause of the
# logger, and not as lost readings, even where a slot is several steps long.
_GAP_AT_RESTART = 500
# A restart shows in this many stretches of two steps that were passed before.
_PASSED_AGAIN = 5
# If this share of the steps fall or jump, the rows are in no order, and no clock has restarted.
_DISORDERED_SHARE = 0.1
# A rise by more than this share of a cycle is a late row from before the clock came round.
_LATE_ROW_RISE = 0.9
# Rows are a copy of earlier ones if more than this share of those that overlap are equal.
_COPIED_SHARE = 0.9
# Times are rounded to these decimals. Seconds since 1970 are exact only to a microsecond.
_DECIMALS = 9
_DECIMALS_IF_DATED = 6

# Users take turns if the user changes at this share of the entries.
_LEAST_CHANGES_OF_USER = 0.6
# They have separate starts if fewer than this share of each one's own steps fall, while the stamps
# fall from one user to the next in more than this share of the rounds.
_MOST_FALLS_WITHIN_A_USER = 0.03
_LEAST_ROUNDS_WITH_A_FALL = 0.4


class Timeline(NamedTuple):
    """Entries in the order in which they were taken."""

    #: Those with a usable stamp, in the order of their stamps.
    entries: Entries
    #: The time of each from 0, in seconds or in counts.
    times: Floats
    restarts: int
    #: Whether only some users' clocks restarted, so that what followed was left out.
    cut_short: bool
    #: Whether the clocks were put back or forward by an hour, which was undone.
    changes_clock: bool


def make_timeline(
    entries: Entries, stamps: Floats, cycle: float, is_dated: bool, may_be_local: bool = False
) -> Timeline:
    """Put the entries on one rising axis.

    ``stamps`` are the entries', and come round after ``cycle`` unless that is 0. They
    ``may_be_local`` if they tell the time of day.
    """
    known = np.flatnonzero(np.isfinite(stamps))
    order = known[_oldest_first(entries.take(known), stamps[known])]
    entries = entries.take(order)
    times = stamps[order]
    step = _usual_step(entries, times)
    # Users who alternate are stamped in one sequence. Otherwise each has its own.
    sequences = [np.arange(len(times))] if entries.are_interleaved else entries.by_user()
    sequences = [indices for indices in sequences if len(indices)]
    if cycle:
        times = _unwrap(times, sequences, cycle)
    shifts = np.zeros(len(times))
    if may_be_local:
        for indices in sequences:
            shifts[indices] = clock_changes(times[indices], step, is_dated)
    times = times + shifts

    runs = np.zeros(len(times), np.intp)
    for indices in sequences:
        runs[indices] = _number_runs(entries.take(indices), times[indices], step, is_dated)
    last_runs = {runs[indices[-1]] for indices in sequences}
    cut_short = len(last_runs) > 1
    if cut_short:
        in_first_run = runs == 0
        entries = entries.take(in_first_run)
        times = times[in_first_run]
        runs = runs[in_first_run]

    decimals = _DECIMALS_IF_DATED if is_dated else _DECIMALS
    times = _lay_end_to_end(times, runs, _GAP_AT_RESTART * step).round(decimals)
    order = np.argsort(times, kind="stable")
    return Timeline(
        entries=entries.take(order),
        times=times[order],
        restarts=int(runs.max(initial=0)),
        cut_short=cut_short,
        changes_clock=bool(shifts.any()),
    )


def have_separate_starts(entries: Entries, stamps: Floats, least_lead: float) -> bool:
    """Return whether users who take turns each count from a start of their own.

    Then one stays ahead of the next by more than ``least_lead`` usual steps, row after row.
    """
    known = np.isfinite(stamps)
    entries = entries.take(known)
    stamps = stamps[known]
    if np.count_nonzero(np.diff(entries.user)) < _LEAST_CHANGES_OF_USER * len(entries):
        return False
    user_steps = np.concatenate([np.diff(stamps[indices]) for indices in entries.by_user()])
    if not len(user_steps):
        return False
    falls = np.diff(stamps) < -least_lead * _usual_step(entries, stamps)
    each_user_rises = np.mean(user_steps < 0) < _MOST_FALLS_WITHIN_A_USER
    return bool(each_user_rises and falls.sum() > _LEAST_ROUNDS_WITH_A_FALL * entries.counts.min())


def _usual_step(entries: Entries, times: Floats) -> float:
    """Return the median step from one stamp of the slowest user to the next."""
    steps_by_user = [np.diff(np.unique(times[indices])) for indices in entries.by_user()]
    return max((float(np.median(steps)) for steps in steps_by_user if len(steps)), default=1.0)


def _oldest_first(entries: Entries, times: Floats) -> Ints:
    """Return an order of the entries that turns round the files that start with the newest."""
    by_user = np.argsort(entries.user, kind="stable")
    # Only a step within one user and one file says which way that file runs.
    is_telling = (np.diff(entries.user[by_user]) == 0) & (np.diff(entries.file[by_user]) == 0)
    directions = np.sign(np.diff(times[by_user])) * is_telling
    trend_by_file = np.bincount(
        entries.file[by_user][1:], weights=directions, minlength=entries.file.max(initial=0) + 1
    )
    file_starts = np.flatnonzero(np.diff(entries.file)) + 1
    order = []
    for indices in np.split(np.arange(len(times)), file_starts):
        newest_first = len(indices) > 0 and trend_by_file[entries.file[indices[0]]] < 0
        order.append(indices[::-1] if newest_first else indices)
    return np.concatenate(order)


def _unwrap(times: Floats, sequences: list[Ints], cycle: float) -> Floats:
    """Return the times with a cycle added wherever the clock has come round, as at midnight."""
    steps_by_sequence = [np.diff(times[indices]) for indices in sequences]
    # The added step of 0 keeps the mean defined if there is no other.
    share_of_jumps = np.mean(np.abs(np.concatenate([*steps_by_sequence, [0]])) > cycle / 2)
    if share_of_jumps > _DISORDERED_SHARE:
        # The rows are in no order, so the log is taken to start after its longest gap.
        stamps = np.unique(times)
        after_longest_gap = np.argmax(np.diff(stamps, prepend=stamps[-1] - cycle))
        return (times - float(stamps[after_longest_gap])) % cycle
    unwrapped = times.copy()
    for indices, steps in zip(sequences, steps_by_sequence, strict=True):
        comes_round = steps < -cycle / 2
        goes_back = steps > _LATE_ROW_RISE * cycle
        cycles = np.cumsum(comes_round.astype(int) - goes_back)
        # Each sequence starts in the cycle that brings it nearest to the start of the first.
        first_cycle = np.rint((times[sequences[0][0]] - times[indices[0]]) / cycle)
        unwrapped[indices] += cycle * (first_cycle + np.append(0, cycles))
    return unwrapped


def _number_runs(entries: Entries, times: Floats, step: float, is_dated: bool) -> Ints:
    """Return how often the clock has restarted by each entry. Late rows are no restart."""
    restarts = np.zeros(len(times), np.intp)
    falls = np.flatnonzero(np.diff(times) < -_LEAST_FALL * step) + 1
    if not 0 < len(falls) < _DISORDERED_SHARE * len(times):
        return restarts
    stretches = np.floor((times - times.min()) / (2 * step))
    passed: set[float] = set()
    run_start = 0
    for start, end in pairwise([0, *falls.tolist(), len(times)]):
        covered = set(stretches[start:end].tolist())
        if len(covered & passed) >= _PASSED_AGAIN:
            restarted = not _is_copy(entries, times, slice(run_start, start), slice(start, end))
        else:
            # A count from zero may end before it reaches the earlier stamps. Here the least fall
            # is counted in stretches, and so is twice as long.
            ends_far_below = (
                len(covered) >= _PASSED_AGAIN
                and start > 0
                and max(covered) + _LEAST_FALL < min(passed)
            )
            restarted = (
                ends_far_below and not is_dated and entries.file[start] == entries.file[start - 1]
            )
        if restarted:
            restarts[start] = 1
            run_start = start
            passed = set()
        passed |= covered
    return np.cumsum(restarts)


def _is_copy(entries: Entries, times: Floats, earlier: slice, later: slice) -> bool:
    """Return whether the later entries repeat the earlier where they overlap, as exports can."""
    # A time and a gain make one complex number, so that both are compared at once.
    old = times[earlier] + 1j * np.nan_to_num(entries.gain[earlier])
    new = times[later] + 1j * np.nan_to_num(entries.gain[later])
    overlapping = new[(new.real >= old.real.min()) & (new.real <= old.real.max())]
    return bool(np.isin(overlapping, old).sum() > _COPIED_SHARE * len(overlapping))


def _lay_end_to_end(times: Floats, runs: Ints, gap: float) -> Floats:
    """Return the times from 0, with each run starting a ``gap`` after the one before."""
    run_count = runs.max(initial=0) + 1
    earliest = np.full(run_count, np.inf)
    latest = np.full(run_count, -np.inf)
    np.minimum.at(earliest, runs, times)
    np.maximum.at(latest, runs, times)
    starts = np.append(0, np.cumsum(latest - earliest + gap)[:-1])
    return np.asarray(times - earliest[runs] + starts[runs], float)
