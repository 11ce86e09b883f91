"""A log in its own order: the users' readings side by side, slot after slot.

docs/files.md gives the rules under "Time stamps and slots". The thresholds in this package are
judgements.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common import formatting
from ...common.arrays import Floats, Ints
from ...common.errors import InputError, quoted
from ...files.logs import SignalLog
from .entries import entries_of, origins_of
from .pairing import CannotAlign, Pairing, check_recorded_together, pair_readings

__all__ = ["FEWEST_SLOTS", "AlignedLog", "CannotAlign", "align"]

#: Each user must have a reading in so many slots.
FEWEST_SLOTS = 20


@dataclass(frozen=True, eq=False)
class AlignedLog:
    """The users' gains in common slots."""

    #: The rising numbers, from 0, of the slots for which the log has a reading or a placeholder.
    slots: Ints
    #: Linear power gains by slot and user. NaN where the user has no reading in the slot.
    gains: Floats
    #: The length of a slot in seconds. None if aligned by row or by a counter.
    interval_s: float | None
    #: Sentences on how the log was aligned, and on what was left out.
    summary: str


def align(log: SignalLog, users: Sequence[int] | None = None) -> AlignedLog:
    """Put the users' readings into common slots, or raise `CannotAlign`.

    ``users`` are indices into the log's names, in the order wanted. The default is all of them.
    """
    if users is None:
        users = range(len(log.names))
    if not len(users) or not all(0 <= user < len(log.names) for user in users):
        raise InputError(f"Choose at least one user, by indices from 0 to {len(log.names) - 1}.")
    names = [log.names[user] for user in users]
    counts = [len(log.gains[user]) for user in users]
    _check_enough_readings(counts, names)
    origins = origins_of(log)
    pairing = pair_readings(entries_of(log, origins, users), origins.files, names)
    slots, gains = _side_by_side(pairing)
    heard = ~np.isnan(gains)
    _check_enough_readings(heard.sum(axis=0).tolist(), names)
    check_recorded_together([slots[is_heard] for is_heard in heard.T], names)
    return AlignedLog(
        slots=slots,
        gains=gains,
        interval_s=pairing.interval_s,
        summary=_summary(pairing, gains, sum(counts)),
    )


def _side_by_side(pairing: Pairing) -> tuple[Ints, Floats]:
    """Return the numbers of the slots from 0, and the gains as (slot, user).

    One reading is taken for each user and slot. An average of several would remove the fading.
    """
    entries = pairing.entries
    best_first = np.flatnonzero(entries.heard)
    if pairing.offset is not None:
        best_first = best_first[np.argsort(pairing.offset[best_first], kind="stable")]
    slots = np.unique(pairing.slot)
    rows = slots.searchsorted(pairing.slot[best_first])
    # Each cell of the table, by its flat index, gets the first reading that falls into it.
    cells, first = np.unique(
        rows * entries.user_count + entries.user[best_first], return_index=True
    )
    gains = np.full((len(slots), entries.user_count), np.nan)
    gains.flat[cells] = entries.gain[best_first[first]]
    return slots - slots[:1], gains


def _check_enough_readings(counts: list[int], names: Sequence[str]) -> None:
    """Raise if a user has too few readings."""
    fewest = min(counts)
    if fewest < FEWEST_SLOTS:
        raise CannotAlign(
            f"Each user needs a reading in at least {FEWEST_SLOTS} slots, but "
            f"{quoted(names[counts.index(fewest)])} has only {_counted(fewest, 'reading')}."
        )


def _summary(pairing: Pairing, gains: Floats, total: int) -> str:
    """Return sentences on how the log was aligned, and what became of its ``total`` readings."""
    interval = ""
    if pairing.interval_s:
        interval = f", at an interval of {formatting.duration(pairing.interval_s)}"
    sentences = [f"Aligned {pairing.how}{interval}."]
    sentences += [note for note in pairing.notes if note]

    stamped = int(pairing.entries.heard.sum())
    used = int(np.count_nonzero(~np.isnan(gains)))
    left_out_by_cause = {
        "beyond a user's one reading in a slot": stamped - used,
        "without a usable stamp": total - stamped,
    }
    causes = [f"{count:,} {cause}" for cause, count in left_out_by_cause.items() if count]
    if causes:
        share = formatting.percent(1 - used / total, 3)
        sentences.append(
            f"Left out {total - used:,} of {total:,} readings ({share}): {', '.join(causes)}."
        )
    else:
        sentences.append(f"None of the {total:,} readings was left out.")
    return " ".join(sentences)


def _counted(number: int, noun: str) -> str:
    """Return the number with its noun, such as "1 slot" or "1,200 slots"."""
    ending = "" if number == 1 else "s"
    return f"{number:,} {noun}{ending}"
