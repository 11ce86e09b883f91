"""A log in its own order: the users' readings side by side, slot after slot."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common import formatting
from ...common.arrays import Floats, Ints
from ...common.errors import InputError, quoted
from ...files.logs import SignalLog
from .entries import entries_of, origins_of
from .pairing import CannotAlign, Pairing, pair

__all__ = ["FEWEST_SLOTS", "AlignedLog", "CannotAlign", "align"]

#: So many slots must hold a reading from every user.
FEWEST_SLOTS = 20


@dataclass(frozen=True, eq=False)
class AlignedLog:
    #: The rising numbers, from 0, of the slots in which any user has a reading. Gaps are jumps.
    slots: Ints
    #: Linear power gains by slot and user. NaN where the user has no reading in the slot.
    gains: Floats
    #: The length of a slot in seconds. None if aligned by row or by a counter.
    interval_s: float | None
    #: Sentences on how the log was aligned, and on what was left out.
    summary: str


def align(log: SignalLog, users: Sequence[int] | None = None) -> AlignedLog:
    """``users`` are indices into the log's names, in the order wanted. Raises `CannotAlign`."""
    users = range(len(log.names)) if users is None else users
    if not len(users) or not all(0 <= user < len(log.names) for user in users):
        raise InputError(f"Choose at least one user, by indices from 0 to {len(log.names) - 1}.")
    names, counts = [log.names[user] for user in users], [len(log.gains[user]) for user in users]
    if min(counts) < FEWEST_SLOTS:
        raise CannotAlign(
            f"At least {FEWEST_SLOTS} slots must hold a reading from every user, but "
            f"{quoted(names[counts.index(min(counts))])} has only {_count(min(counts), 'reading')}."
        )
    origins = origins_of(log)
    pairing = pair(entries_of(log, origins, users), origins.files, names)
    slots, gains = _side_by_side(pairing)
    _check_enough(gains, names)
    return AlignedLog(slots, gains, pairing.interval_s, _summary(pairing, gains, sum(counts)))


def _side_by_side(pairing: Pairing) -> tuple[Ints, Floats]:
    """One reading for each user and slot. An average of several would remove the fading."""
    entries = pairing.entries
    order = np.flatnonzero(entries.heard)
    if pairing.offset is not None:
        order = order[np.argsort(pairing.offset[order], kind="stable")]
    slots, which = np.unique(pairing.slot[order], return_inverse=True)
    cells, first = np.unique(which * entries.users + entries.user[order], return_index=True)
    gains = np.full((len(slots), entries.users), np.nan)
    gains.flat[cells] = entries.gain[order[first]]
    return slots - slots[:1], gains


def _check_enough(gains: Floats, names: Sequence[str]) -> None:
    present = ~np.isnan(gains)
    if (complete := int(present.all(axis=1).sum())) >= FEWEST_SLOTS:
        return
    counts = present.sum(axis=0)
    if not complete and counts.max() < 1.2 * counts.min():
        raise CannotAlign("The users were not recorded at the same time: no slot holds them all.")
    problem = (
        f"A reading from every user is in only {complete} of {_count(len(gains), 'slot')}, and at "
        f"least {FEWEST_SLOTS} are needed."
    )
    if counts.min() < len(gains):
        name, share = (
            quoted(names[int(counts.argmin())]),
            formatting.percent((len(gains) - counts.min()) / len(gains), 3),
        )
        problem += f" {name} is missing most often, from {share} of them."
    raise CannotAlign(problem)


def _summary(pairing: Pairing, gains: Floats, total: int) -> str:
    present = ~np.isnan(gains)
    complete, timed = int(present.all(axis=1).sum()), int(pairing.entries.heard.sum())
    used, placed = complete * gains.shape[1], int(present.sum())
    causes = {
        "in slots that lack a user": placed - used,
        "beyond a user's one reading in a slot": timed - placed,
        "without a usable stamp": total - timed,
    }
    why = ", ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
    interval = (
        f", at an interval of {formatting.duration(pairing.interval_s)}"
        if pairing.interval_s
        else ""
    )
    share = formatting.percent(1 - used / total, 3)
    left_out = f"Left out {total - used:,} of {total:,} readings ({share})"
    sentences = (
        f"Aligned {pairing.how}{interval}.",
        *filter(None, pairing.notes),
        f"{complete:,} of {len(gains):,} slots have a reading from every user, and can be run.",
        f"{left_out}: {why}." if why else f"None of the {total:,} readings was left out.",
    )
    return " ".join(sentences)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
