"""What pairs the users' readings in a log: its times, a counter, its rows, or their turns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import InputError, quoted
from ...files.logs.origins import FileRows
from ...files.logs.stamps import Counter, read_stamps
from ...files.times import Times
from . import slotting, turns
from .entries import Entries
from .timeline import Timeline, are_private, timeline

# Counters of these sizes come round.
_COUNTER_CYCLES = (2**8, 2**12, 2**16)


class CannotAlign(InputError):
    """The users' readings cannot be put into common slots. The message says why."""


@dataclass(frozen=True, eq=False)
class Pairing:
    #: Those that have a slot.
    entries: Entries
    slot: Ints
    #: Such as "by time".
    how: str
    #: Sentences on what had to be assumed.
    notes: list[str] = field(default_factory=list)
    interval_s: float | None = None
    #: Of a user's readings in one slot, that of the least offset is taken, or else the first.
    offset: Floats | None = None


def pair(entries: Entries, files: Sequence[FileRows], names: Sequence[str]) -> Pairing:
    used = np.unique(entries.file).tolist()
    wide = all(files[index].wide for index in used) and entries.are_mixed
    clock, counters, problem = read_stamps(files, used)
    if clock and clock.holds_only_days:
        _check_together(timeline(entries, clock.seconds[entries.row], 0, is_dated=True), names)
        clock, problem = None, "the dates have no time of day"
    if clock and not wide and are_private(entries, clock.seconds[entries.row], least_lead=3):
        clock, problem = None, "each user has a clock of its own"
    if clock:
        return _by_time(entries, clock, wide, names)
    counted = (_by_counter(entries, counter, wide) for counter in counters)
    pairing = next(filter(None, counted), None) or _by_order(entries, wide, names, problem)
    if problem:
        pairing.notes.append(f"Times are not used, as {problem}.")
    return pairing


def _by_time(entries: Entries, clock: Times, wide: bool, names: Sequence[str]) -> Pairing:
    line = timeline(entries, clock.seconds[entries.row], clock.cycle, clock.kind == "date")
    _check_together(line, names)
    placed, at = line.entries, line.at
    if wide and _rows_are_slots(placed):
        slotted = slotting.by_rounds(placed.row, at)
    else:
        if wide:  # an empty cell is not a turn of its user
            placed, at = placed.take(placed.heard), at[placed.heard]
        slotted = slotting.by_time(placed, at)
    notes = [slotted.assumed, clock.assumed, *_restart_notes(line, "clock")]
    if clock.kind == "elapsed" and not entries.are_mixed:
        notes.append("The users' times are assumed to count from the same start.")
    return Pairing(placed, slotted.slot, "by time", notes, slotted.interval, slotted.offset)


def _check_together(line: Timeline, names: Sequence[str]) -> None:
    heard = line.entries.heard
    times = [line.at[heard][own] for own in line.entries.take(heard).by_user()]
    for name, own in zip(names, times, strict=True):
        if not len(own):
            raise CannotAlign(f"No reading of {quoted(name)} has a usable time.")
    early = int(np.argmin([own[-1] for own in times]))
    late = int(np.argmax([own[0] for own in times]))
    if times[early][-1] < times[late][0]:
        raise CannotAlign(
            f"The users were not recorded at the same time: the readings of {quoted(names[early])} "
            f"end before those of {quoted(names[late])} begin."
        )


def _rows_are_slots(entries: Entries) -> bool:
    """Not so in a wide log whose users have rows of their own, or fill only every other row."""
    heard = entries.take(entries.heard)
    rows = len(np.unique(heard.row))
    if entries.users > 1 and len(heard) < 1.2 * rows:
        return False
    place = np.cumsum(np.diff(heard.row, prepend=-1) != 0)
    steps = [np.diff(place[own]) for own in heard.by_user()]
    return not any(len(own) > 10 and np.mean(own == 1) < 0.01 and _is_even(own) for own in steps)


def _is_even(steps: Ints) -> bool:
    return bool(np.mean(np.abs(steps - np.median(steps)) <= 0.2 * np.median(steps)) > 0.6)


def _restart_notes(line: Timeline, what: str) -> list[str]:
    if line.cut_short:
        return [f"The {what} restarts for only some users, so what follows is left out."]
    times = "once" if line.restarts == 1 else f"{line.restarts:,} times"
    return [f"The {what} restarts {times}, which counts as a pause."] * bool(line.restarts)


def _by_counter(entries: Entries, counter: Counter, wide: bool) -> Pairing | None:
    """None if it does not pair the users, as a running number of the rows of a long log."""
    values = counter.values[entries.row]
    if np.mean(np.isfinite(values)) < 0.9:
        return None
    if not wide and are_private(entries, values, least_lead=1.5):
        return None
    top = np.nanmax(values)
    cycle = next((size for size in _COUNTER_CYCLES if 0.98 * size <= top < size), 0)
    line = timeline(entries, values, cycle, is_dated=False)
    placed, at = line.entries, line.at
    counts = [at[own] for own in placed.by_user()]
    if any(not own.any() or np.mean(own == 0) > 0.4 for own in map(np.diff, counts)):
        return None
    how, notes = f"by the counter {quoted(counter.label)}", _restart_notes(line, "counter")
    if wide:
        if not _rows_are_slots(placed):
            return None
        slot = slotting.by_rounds(placed.row, at).slot
        return Pairing(placed, slot, f"by row, with the order and the gaps given {how}", notes)
    step = float(np.median(np.diff(np.unique(at))))
    shared = len(np.unique(at)) < 0.75 * len(at) or entries.users == 1
    together = max(own[0] for own in counts) < min(own[-1] for own in counts)
    if not together or (not shared and step == 1):
        return None
    if not entries.are_mixed:
        notes.append("Equal counts are assumed to mean the same moment.")
    if shared and not (at % step).any():
        return Pairing(placed, (at // step).astype(np.intp), how, notes)
    slotted = slotting.by_time(placed, at)  # such as the ticks of a clock of unknown speed
    return Pairing(placed, slotted.slot, how, notes, None, slotted.offset)


def _by_order(entries: Entries, wide: bool, names: Sequence[str], problem: str) -> Pairing:
    several = len(np.unique(entries.file)) > 1
    notes = ["The files are taken in the order of their names."] * several
    if wide and entries.users > 1 and entries.heard.sum() < 1.2 * len(np.unique(entries.row)):
        entries, wide = entries.take(entries.heard), False  # each row holds one user
    if wide or entries.users == 1:
        return Pairing(entries, np.cumsum(np.diff(entries.row, prepend=-1) != 0), "by row", notes)
    if entries.are_mixed:
        how = "by row, in the rounds in which the users take turns"
        if (visits := turns.rounds_of_visits(entries)) is not None:
            return Pairing(entries, visits, how, [*notes, turns.VISITS])
        return Pairing(entries, turns.rounds(entries), how, notes)
    counts = entries.counts
    if counts.min() < counts.max():
        few, many = int(counts.argmin()), int(counts.argmax())
        raise CannotAlign(
            f"There is nothing to pair the readings by: {problem or 'they have no time stamps'}, "
            f"and the users do not take turns. Nor are their counts equal: {quoted(names[few])} "
            f"has {counts[few]:,} and {quoted(names[many])} has {counts[many]:,}."
        )
    slot = np.empty(len(entries), np.intp)
    for own in entries.by_user():
        slot[own] = np.arange(len(own))
    note = "The users have equally many rows, so it is assumed that they were recorded together."
    return Pairing(entries, slot, "by row, pairing the readings by their position", [note])
