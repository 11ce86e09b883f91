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
from .pairing import CannotAlign, Pairing, pair_readings

__all__ = ["FEWEST_SLOTS", "AlignedLog", "CannotAlign", "align"]

#: So many slots must hold a reading from every user.
FEWEST_SLOTS = 20

# If no slot is complete and the users' counts are within this factor, they are taken to have been
# recorded at different times, and none of them is named as the one that is missing.
_SIMILAR_COUNTS = 1.2


@dataclass(frozen=True, eq=False)
class AlignedLog:
    """The users' gains in common slots."""

    #: The rising numbers, from 0, of the slots in which any user has a reading. Gaps are jumps.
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
    fewest = min(counts)
    if fewest < FEWEST_SLOTS:
        raise CannotAlign(
            f"At least {FEWEST_SLOTS} slots must hold a reading from every user, but "
            f"{quoted(names[counts.index(fewest)])} has only {_counted(fewest, 'reading')}."
        )
    origins = origins_of(log)
    pairing = pair_readings(entries_of(log, origins, users), origins.files, names)
    slots, gains = _side_by_side(pairing)
    _check_enough_slots(gains, names)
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
    slots, rows = np.unique(pairing.slot[best_first], return_inverse=True)
    # Each cell of the table, by its flat index, gets the first reading that falls into it.
    cells, first = np.unique(
        rows * entries.user_count + entries.user[best_first], return_index=True
    )
    gains = np.full((len(slots), entries.user_count), np.nan)
    gains.flat[cells] = entries.gain[best_first[first]]
    return slots - slots[:1], gains


def _check_enough_slots(gains: Floats, names: Sequence[str]) -> None:
    """Raise, with the likely cause, if too few slots hold a reading from every user."""
    present = ~np.isnan(gains)
    complete = int(present.all(axis=1).sum())
    if complete >= FEWEST_SLOTS:
        return
    counts = present.sum(axis=0)
    if not complete and counts.max() < _SIMILAR_COUNTS * counts.min():
        raise CannotAlign("The users were not recorded at the same time: no slot holds them all.")
    problem = (
        f"A reading from every user is in only {complete} of {_counted(len(gains), 'slot')}, and "
        f"at least {FEWEST_SLOTS} are needed."
    )
    if counts.min() < len(gains):
        name = quoted(names[int(counts.argmin())])
        share = formatting.percent((len(gains) - counts.min()) / len(gains), 3)
        problem += f" {name} is missing most often, from {share} of them."
    raise CannotAlign(problem)


def _summary(pairing: Pairing, gains: Floats, total: int) -> str:
    """Return sentences on how the log was aligned, and what became of its ``total`` readings."""
    interval = ""
    if pairing.interval_s:
        interval = f", at an interval of {formatting.duration(pairing.interval_s)}"
    sentences = [f"Aligned {pairing.how}{interval}."]
    sentences += [note for note in pairing.notes if note]

    present = ~np.isnan(gains)
    complete = int(present.all(axis=1).sum())
    sentences.append(
        f"{complete:,} of {len(gains):,} slots have a reading from every user, and can be run."
    )

    stamped = int(pairing.entries.heard.sum())
    placed = int(present.sum())
    used = complete * gains.shape[1]
    left_out_by_cause = {
        "in slots that lack a user": placed - used,
        "beyond a user's one reading in a slot": stamped - placed,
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
