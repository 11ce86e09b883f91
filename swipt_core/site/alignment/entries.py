"""The readings of some users of a log as one sequence, in the order of the rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...files.logs import SignalLog
from ...files.logs.origins import FileRows, Origins


@dataclass(frozen=True, eq=False)
class Entries:
    """Readings and placeholders. A placeholder has a gain of NaN, and keeps its user's turn."""

    users: int
    user: Ints
    gain: Floats
    row: Ints
    file: Ints

    def __len__(self) -> int:
        return len(self.user)

    def take(self, which: Ints | Bools) -> "Entries":
        return Entries(
            self.users, self.user[which], self.gain[which], self.row[which], self.file[which]
        )

    @property
    def heard(self) -> Bools:
        return ~np.isnan(self.gain)

    @property
    def counts(self) -> Ints:
        return np.bincount(self.user, minlength=self.users)

    def by_user(self) -> list[Ints]:
        """The indices of each user's entries."""
        return np.split(np.argsort(self.user, kind="stable"), np.cumsum(self.counts)[:-1])

    @property
    def are_mixed(self) -> bool:
        """Whether the users share their files and alternate there, and do not come in blocks."""
        changes = np.count_nonzero(np.diff(self.user))
        shared = len(self.complete(self.file, self.user >= 0)) > 0
        return shared and bool(2 * changes >= self.counts.min() or self.users == 1)

    def complete(self, slot: Ints, among: Bools | None = None) -> Ints:
        """The slots in which every user has a reading, or an entry ``among`` these."""
        among = self.heard if among is None else among
        pairs = np.unique(slot[among] * self.users + self.user[among])
        slots, counts = np.unique(pairs // self.users, return_counts=True)
        return np.extract(counts == self.users, slots)


def origins_of(log: SignalLog) -> Origins:
    """A log that was not read from files counts as one file for each user."""
    if log.origins:
        return log.origins
    lengths = [len(gains) for gains in log.gains]
    rows = np.split(np.arange(sum(lengths), dtype=np.int32), np.cumsum(lengths)[:-1])
    files = (FileRows(name, count, False) for name, count in zip(log.names, lengths, strict=True))
    return Origins(tuple(files), tuple(rows), tuple(np.ones(count, bool) for count in lengths))


def entries_of(log: SignalLog, origins: Origins, users: Sequence[int]) -> Entries:
    """Files follow in the order of their names, with "2" before "10"."""
    row = np.concatenate([origins.rows[user] for user in users]).astype(np.intp)
    user = np.repeat(np.arange(len(users)), [len(origins.rows[user]) for user in users])
    gain = np.full(len(row), np.nan)
    kept = np.concatenate([origins.kept[user] for user in users])
    gain[kept] = np.concatenate([log.gains[user] for user in users])
    file = np.searchsorted(np.cumsum([file.count for file in origins.files]), row, side="right")
    names = [re.sub(r"\d+", lambda n: n[0].zfill(20), f.name.casefold()) for f in origins.files]
    rank = np.argsort(np.argsort(names, kind="stable"))
    return Entries(len(users), user, gain, row, file).take(np.lexsort((row, rank[file])))
