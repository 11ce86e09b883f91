"""What pairs the users' readings in a log: its times, a counter, its rows, or their turns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import InputError, quoted
from ...files.logs.origins import FileRows
from ...files.logs.stamps import Counter, read_stamps
from ...files.times import Times
from . import pace, slotting, turns
from .batches import by_batches
from .entries import Entries
from .timeline import Timeline, have_separate_starts, make_timeline

# Users have clocks or counters of their own if one leads the next by so many usual steps.
_LEAD_OF_OWN_CLOCK = 3
_LEAD_OF_OWN_COUNTER = 1.5

# Counters of these sizes come round.
_COUNTER_CYCLES = (2**8, 2**12, 2**16)
# One is taken to do so if it reaches this share of its size. Its last counts may have been lost.
_NEARLY_FULL = 0.98
# A counter is used only if this share of the entries have a count.
_LEAST_COUNTED_SHARE = 0.9
# If it stands still for more than this share of a user's entries, it does not count slots.
_MOST_REPEATED_COUNTS = 0.4
# Users share their counts if all the distinct ones number less than this share of the sum of each
# user's. That share is 1 for a running number of the rows, and near 1 if few users are ever heard.
_MOST_DISTINCT_COUNTS = 0.95

# A wide log gives each user rows of its own if more than this share of its rows hold one reading.
_SHARE_OF_SINGLE_READINGS = 0.97
# If the rows come at uneven times, it is enough that they hold fewer than this many on average.
_FEWEST_READINGS_IN_A_ROW = 1.2
# A user fills only every n-th row if it has more steps than this, fewer than this share of them
# go to the very next row, and they are even.
_FEW_STEPS = 10
_MOST_STEPS_TO_NEXT_ROW = 0.01
# Steps are even if more than this share of them lie within this share of their median.
_SHARE_OF_EVEN_STEPS = 0.6
_EVEN_STEP_TOLERANCE = 0.2


class CannotAlign(InputError):
    """The users' readings cannot be put into common slots. The message says why."""


@dataclass(frozen=True, eq=False)
class Pairing:
    """A slot for each entry of a log, and how it was found."""

    #: Those that have a slot.
    entries: Entries
    slot: Ints
    #: Such as "by time".
    how: str
    #: Sentences on what had to be assumed. Empty ones are passed over.
    notes: list[str] = field(default_factory=list)
    interval_s: float | None = None
    #: Of a user's readings in one slot, that of the least offset is taken, or else the first.
    offset: Floats | None = None


def pair_readings(entries: Entries, files: Sequence[FileRows], names: Sequence[str]) -> Pairing:
    """Assign slots by the log's clock, or else by a counter, or else by the order of its rows."""
    used_files = np.unique(entries.file).tolist()
    wide = all(files[index].wide for index in used_files) and entries.are_interleaved
    clock, counters, problem = read_stamps(files, used_files)
    if clock:
        problem = _problem_with_clock(entries, clock, wide, names)
        if not problem:
            return _by_time(entries, clock, wide, names)
        # The times take as much memory as a counter does, and are of no further use.
        del clock
    for counter in counters:
        pairing = _by_counter(entries, counter, wide)
        if pairing:
            break
    else:
        pairing = _by_order(entries, wide, names, problem)
    if problem:
        pairing.notes.append(f"Times are not used, as {problem}.")
    return pairing


def _problem_with_clock(entries: Entries, clock: Times, wide: bool, names: Sequence[str]) -> str:
    """Return why the clock cannot pair the readings, as a clause, or else nothing."""
    if clock.holds_only_days:
        # Dates alone can still show that the users were recorded one after another.
        days = make_timeline(entries, clock.seconds[entries.row], cycle=0, is_dated=True)
        _check_times(days, names)
        return "the dates have no time of day"
    if not wide and have_separate_starts(entries, clock.seconds[entries.row], _LEAD_OF_OWN_CLOCK):
        return "each user has a clock of its own"
    return ""


def _by_time(entries: Entries, clock: Times, wide: bool, names: Sequence[str]) -> Pairing:
    """Assign slots from the times of the readings."""
    is_dated = clock.kind == "date"
    stamps = clock.seconds[entries.row]
    timeline = make_timeline(entries, stamps, clock.cycle, is_dated, clock.may_be_local)
    _check_times(timeline, names)
    placed = timeline.entries
    times = timeline.times
    rows_are_slots = wide and _rows_are_slots(placed, times)
    if wide and not rows_are_slots:
        # An empty cell is not a turn of its user.
        times = times[placed.heard]
        placed = placed.take(placed.heard)
    slotted = by_batches(placed, times, rows_are_slots)
    if slotted is None and rows_are_slots:
        slotted = slotting.by_rounds(placed.row, times)
    elif slotted is None:
        slotted = slotting.by_time(placed, times)
    notes = [slotted.assumed, clock.assumed, *_restart_notes(timeline, "clock")]
    if timeline.changes_clock:
        notes.append(
            "The times jump by an hour at night, which is taken for a change of the clocks."
        )
    if clock.kind == "elapsed" and not entries.are_interleaved:
        notes.append("The users' times are assumed to count from the same start.")
    return Pairing(
        entries=placed,
        slot=slotted.slot,
        how="by time",
        notes=notes,
        interval_s=slotted.interval,
        offset=slotted.offset,
    )


def _check_times(timeline: Timeline, names: Sequence[str]) -> None:
    """Raise if a user has no time, or if the users were recorded one after another."""
    heard = timeline.entries.heard
    times_by_user = [
        timeline.times[heard][indices] for indices in timeline.entries.take(heard).by_user()
    ]
    for name, times in zip(names, times_by_user, strict=True):
        if not len(times):
            raise CannotAlign(f"No reading of {quoted(name)} has a usable time.")
    check_recorded_together(times_by_user, names)


def check_recorded_together(times_by_user: Sequence[Floats | Ints], names: Sequence[str]) -> None:
    """Raise if one user's readings end before another's begin, and no third user's span both.

    With such a third, the logger ran throughout, and the two were merely not heard.
    """
    if not _any_spans_the_others(times_by_user):
        first_to_end = int(np.argmin([times[-1] for times in times_by_user]))
        last_to_begin = int(np.argmax([times[0] for times in times_by_user]))
        raise CannotAlign(
            "The users were not recorded at the same time: the readings of "
            f"{quoted(names[first_to_end])} end before those of {quoted(names[last_to_begin])} "
            "begin."
        )


def _any_spans_the_others(times_by_user: Sequence[Floats | Ints]) -> bool:
    """Return whether some user has begun when the first ends, and goes on until the last begins."""
    starts = np.array([times[0] for times in times_by_user])
    ends = np.array([times[-1] for times in times_by_user])
    return bool(((starts <= ends.min()) & (ends >= starts.max())).any())


def _rows_are_slots(entries: Entries, times: Floats) -> bool:
    """Return whether each row of a wide log is a slot.

    It is not if the users have rows of their own, or if one fills only every n-th row.
    """
    if _have_rows_of_their_own(entries, are_even=pace.find_period(times) is not None):
        return False
    heard = entries.take(entries.heard)
    row_numbers = _number_rows(heard)
    return not any(_skips_rows_evenly(row_numbers[indices]) for indices in heard.by_user())


def _have_rows_of_their_own(entries: Entries, are_even: bool) -> bool:
    """Return whether a wide log writes a row for each reading, as a long one does.

    Rows that ``are_even`` in time may instead be scans in which most users were not heard.
    """
    if entries.user_count == 1:
        return False
    _, row_of_entry = np.unique(entries.row, return_inverse=True)
    readings = np.bincount(row_of_entry, weights=entries.heard)
    if are_even:
        return bool(np.mean(readings == 1) > _SHARE_OF_SINGLE_READINGS)
    return bool(readings[readings > 0].mean() < _FEWEST_READINGS_IN_A_ROW)


def _number_rows(entries: Entries) -> Ints:
    """Return a number from 1 for each entry's row, which counts only the rows that have entries."""
    return np.cumsum(np.diff(entries.row, prepend=-1) != 0)


def _skips_rows_evenly(row_numbers: Ints) -> bool:
    """Return whether a user with readings in these rows fills only every n-th row."""
    steps = np.diff(row_numbers)
    if len(steps) <= _FEW_STEPS or np.mean(steps == 1) >= _MOST_STEPS_TO_NEXT_ROW:
        return False
    usual_step = np.median(steps)
    is_usual = np.abs(steps - usual_step) <= _EVEN_STEP_TOLERANCE * usual_step
    return bool(np.mean(is_usual) > _SHARE_OF_EVEN_STEPS)


def _restart_notes(timeline: Timeline, what: str) -> list[str]:
    """Return a sentence on the restarts of the "clock" or the "counter", if there were any."""
    if timeline.cut_short:
        return [f"The {what} restarts for only some users, so what follows is left out."]
    if not timeline.restarts:
        return []
    how_often = "once" if timeline.restarts == 1 else f"{timeline.restarts:,} times"
    return [f"The {what} restarts {how_often}, which counts as a pause."]


def _by_counter(entries: Entries, counter: Counter, wide: bool) -> Pairing | None:
    """Assign slots from a counter that the users share.

    Return None if it does not pair them, as when it only numbers the rows of a long log.
    """
    timeline = _counter_timeline(entries, counter, wide)
    if timeline is None:
        return None
    placed = timeline.entries
    counts = timeline.times
    counts_by_user = [counts[indices] for indices in placed.by_user()]
    if any(_stands_still(user_counts) for user_counts in counts_by_user):
        return None
    how = f"by the counter {quoted(counter.label)}"
    notes = _restart_notes(timeline, "counter")
    if wide:
        if not _rows_are_slots(placed, counts):
            return None
        return Pairing(
            entries=placed,
            slot=slotting.by_rounds(placed.row, counts).slot,
            how=f"by row, with the order and the gaps given {how}",
            notes=notes,
        )

    step = float(np.median(np.diff(np.unique(counts))))
    distinct_by_user = sum(len(np.unique(user_counts)) for user_counts in counts_by_user)
    counts_repeat = len(np.unique(counts)) < _MOST_DISTINCT_COUNTS * distinct_by_user
    is_shared = counts_repeat or entries.user_count == 1
    numbers_the_rows = not is_shared and step == 1
    if numbers_the_rows or not _any_spans_the_others(counts_by_user):
        return None
    if not entries.are_interleaved:
        notes.append("Equal counts are assumed to mean the same moment.")
    if is_shared and not (counts % step).any():
        return Pairing(entries=placed, slot=(counts // step).astype(np.intp), how=how, notes=notes)
    # The counts are like the ticks of a clock of unknown speed.
    slotted = slotting.by_time(placed, counts)
    return Pairing(
        entries=placed,
        slot=slotted.slot,
        how=how,
        notes=notes,
        offset=slotted.offset,
    )


def _counter_timeline(entries: Entries, counter: Counter, wide: bool) -> Timeline | None:
    """Return the counts on one rising axis.

    Return None if many are missing, or if each user counts from a start of its own.
    """
    counts = counter.values[entries.row]
    if np.mean(np.isfinite(counts)) < _LEAST_COUNTED_SHARE:
        return None
    if not wide and have_separate_starts(entries, counts, _LEAD_OF_OWN_COUNTER):
        return None
    highest = np.nanmax(counts)
    cycle = next((size for size in _COUNTER_CYCLES if _NEARLY_FULL * size <= highest < size), 0)
    return make_timeline(entries, counts, cycle, is_dated=False)


def _stands_still(counts: Floats) -> bool:
    """Return whether one user's counts repeat too often to tell its readings apart."""
    steps = np.diff(counts)
    return not steps.any() or bool(np.mean(steps == 0) > _MOST_REPEATED_COUNTS)


def _by_order(entries: Entries, wide: bool, names: Sequence[str], problem: str) -> Pairing:
    """Assign slots from nothing but the order of the rows. ``problem`` says why not from times."""
    notes = []
    if len(np.unique(entries.file)) > 1:
        notes.append("The files are taken in the order of their names.")
    if wide and _have_rows_of_their_own(entries, are_even=True):
        entries = entries.take(entries.heard)
        wide = False
    if wide or entries.user_count == 1:
        return Pairing(entries=entries, slot=_number_rows(entries), how="by row", notes=notes)
    if not entries.are_interleaved:
        return _by_position(entries, names, problem)
    rounds = turns.rounds_of_visits(entries)
    if rounds is None:
        rounds = turns.find_rounds(entries)
    else:
        notes.append(turns.VISITS_NOTE)
    return Pairing(
        entries=entries,
        slot=rounds,
        how="by row, in the rounds in which the users take turns",
        notes=notes,
    )


def _by_position(entries: Entries, names: Sequence[str], problem: str) -> Pairing:
    """Pair the n-th entries of users who come in blocks, or raise unless those are equally long."""
    counts = entries.counts
    if counts.min() < counts.max():
        fewest = int(counts.argmin())
        most = int(counts.argmax())
        raise CannotAlign(
            f"There is nothing to pair the readings by: {problem or 'they have no time stamps'}, "
            f"and the users do not take turns. Nor are their counts equal: {quoted(names[fewest])} "
            f"has {counts[fewest]:,} and {quoted(names[most])} has {counts[most]:,}."
        )
    slot = np.empty(len(entries), np.intp)
    for indices in entries.by_user():
        slot[indices] = np.arange(len(indices))
    note = "The users have equally many rows, so it is assumed that they were recorded together."
    return Pairing(
        entries=entries,
        slot=slot,
        how="by row, pairing the readings by their position",
        notes=[note],
    )
