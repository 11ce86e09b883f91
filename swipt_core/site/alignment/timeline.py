"""The stamps of a log on one rising axis: through midnight, restarts, and rows in any order."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from .entries import Entries

# In a user's usual steps: how far a stamp must fall to be a restart, and the gap that one leaves.
_FALL, _BREAK = 5, 10
# A restart shows in this many stretches of two steps that were passed before.
_PASSED_AGAIN = 5


class Timeline(NamedTuple):
    #: Those with a usable stamp, in the order of their stamps.
    entries: Entries
    at: Floats
    restarts: int
    #: Whether only some users' clocks restarted, so that what followed was left out.
    cut_short: bool


def timeline(entries: Entries, stamps: Floats, cycle: float, is_dated: bool) -> Timeline:
    """``stamps`` are the entries', and come round after ``cycle`` unless that is 0."""
    known = np.flatnonzero(np.isfinite(stamps))
    order = known[_oldest_first(entries.take(known), stamps[known])]
    entries, at = entries.take(order), stamps[order]
    step = _usual_step(entries, at)
    sequences = [np.arange(len(at))] if entries.are_mixed else entries.by_user()
    sequences = [own for own in sequences if len(own)]
    if cycle:
        at = _unwrapped(at, sequences, cycle)
    run = np.zeros(len(at), np.intp)
    for own in sequences:
        run[own] = _runs(entries.take(own), at[own], step, is_dated)
    cut_short = len({run[own[-1]] for own in sequences}) > 1
    if cut_short:
        entries, at, run = entries.take(run == 0), at[run == 0], run[run == 0]
    # Seconds since 1970 are exact only to a microsecond.
    at = _end_to_end(at, run, _BREAK * step).round(6 if is_dated else 9)
    order = np.argsort(at, kind="stable")
    return Timeline(entries.take(order), at[order], int(run.max(initial=0)), cut_short)


def are_private(entries: Entries, stamps: Floats, least_lead: float) -> bool:
    """Whether users who take turns each count from a start of their own.

    Then one stays ahead of the next by more than ``least_lead`` usual steps, row after row.
    """
    known = np.isfinite(stamps)
    entries, stamps = entries.take(known), stamps[known]
    if np.count_nonzero(np.diff(entries.user)) < 0.6 * len(entries):
        return False
    own = np.concatenate([np.diff(stamps[own]) for own in entries.by_user()])
    falls = np.diff(stamps) < -least_lead * _usual_step(entries, stamps)
    return bool(np.mean(own < 0) < 0.03 and falls.sum() > 0.4 * entries.counts.min())


def _usual_step(entries: Entries, at: Floats) -> float:
    """From one stamp of the slowest user to the next."""
    steps = [np.diff(np.unique(at[own])) for own in entries.by_user()]
    return max((float(np.median(own)) for own in steps if len(own)), default=1.0)


def _oldest_first(entries: Entries, at: Floats) -> Ints:
    """An order of the entries that turns round the files that start with the newest."""
    by_user = np.argsort(entries.user, kind="stable")
    same = (np.diff(entries.user[by_user]) == 0) & (np.diff(entries.file[by_user]) == 0)
    signs = np.sign(np.diff(at[by_user])) * same
    trend = np.bincount(entries.file[by_user][1:], signs, entries.file.max(initial=0) + 1)
    files = np.split(np.arange(len(at)), np.flatnonzero(np.diff(entries.file)) + 1)
    return np.concatenate(
        [own[::-1] if len(own) and trend[entries.file[own[0]]] < 0 else own for own in files]
    )


def _unwrapped(at: Floats, sequences: list[Ints], cycle: float) -> Floats:
    steps = [np.diff(at[own]) for own in sequences]
    if np.mean(np.abs(np.concatenate([*steps, [0]])) > cycle / 2) > 0.1:  # rows in no order
        values = np.unique(at)
        start = float(values[np.argmax(np.diff(values, prepend=values[-1] - cycle))])
        return (at - start) % cycle
    result = at.copy()
    for own, step in zip(sequences, steps, strict=True):
        turns = np.cumsum((step < -cycle / 2).astype(int) - (step > 0.9 * cycle))
        first = np.rint((at[sequences[0][0]] - at[own[0]]) / cycle)
        result[own] += cycle * (first + np.append(0, turns))
    return result


def _runs(entries: Entries, at: Floats, step: float, is_dated: bool) -> Ints:
    """How often the clock has restarted at each entry. Rows that came late are no restart."""
    run = np.zeros(len(at), np.intp)
    falls = np.flatnonzero(np.diff(at) < -_FALL * step) + 1
    if not 0 < len(falls) < 0.1 * len(at):
        return run
    stretch = np.floor((at - at.min()) / (2 * step))
    passed: set[float] = set()
    first = 0
    for start, end in pairwise([0, *falls.tolist(), len(at)]):
        own = set(stretch[start:end].tolist())
        if len(own & passed) >= _PASSED_AGAIN:
            restarted = not _is_copy(entries, at, slice(first, start), slice(start, end))
        else:  # a count from zero that ends before it reaches the earlier stamps
            apart = len(own) >= _PASSED_AGAIN and start > 0 and max(own) + _FALL < min(passed)
            restarted = apart and not is_dated and entries.file[start] == entries.file[start - 1]
        if restarted:
            run[start], first, passed = 1, start, set()
        passed |= own
    return np.cumsum(run)


def _is_copy(entries: Entries, at: Floats, earlier: slice, later: slice) -> bool:
    """Whether the later entries repeat the earlier ones where they overlap, as exports can."""
    old, new = (at[own] + 1j * np.nan_to_num(entries.gain[own]) for own in (earlier, later))
    shared = new[(new.real >= old.real.min()) & (new.real <= old.real.max())]
    return bool(np.isin(shared, old).sum() > 0.9 * len(shared))


def _end_to_end(at: Floats, run: Ints, gap: float) -> Floats:
    """From 0, with each run after the one before."""
    lows, highs = (np.full(run.max(initial=0) + 1, limit) for limit in (np.inf, -np.inf))
    np.minimum.at(lows, run, at)
    np.maximum.at(highs, run, at)
    starts = np.append(0, np.cumsum(highs - lows + gap)[:-1])
    return np.asarray(at - lows[run] + starts[run], float)
