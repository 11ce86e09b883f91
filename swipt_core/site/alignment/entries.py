"""The readings of some users of a log as one sequence, in the order of the rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...files.logs import SignalLog
from ...files.logs.origins import FileRows, Origins

# Numbers in file names are padded to this many digits, so that they sort by their value.
_PADDED_DIGITS = 20


@dataclass(frozen=True, eq=False)
class Entries:
    """Readings and placeholders, with one element of each array for each.

    A placeholder has a gain of NaN, and keeps its user's turn.
    """

    user_count: int
    #: Whose entry it is, from 0.
    user: Ints
    gain: Floats
    #: Its row, counted through all the files.
    row: Ints
    #: The index of its file.
    file: Ints

    def __len__(self) -> int:
        return len(self.user)

    def take(self, which: Ints | Bools) -> "Entries":
        """Return the entries that these indices or this mask select."""
        return Entries(
            user_count=self.user_count,
            user=self.user[which],
            gain=self.gain[which],
            row=self.row[which],
            file=self.file[which],
        )

    @property
    def heard(self) -> Bools:
        """Which entries are readings, and not placeholders."""
        return ~np.isnan(self.gain)

    @property
    def counts(self) -> Ints:
        """The number of each user's entries."""
        return np.bincount(self.user, minlength=self.user_count)

    def by_user(self) -> list[Ints]:
        """Return the indices of each user's entries."""
        return np.split(np.argsort(self.user, kind="stable"), np.cumsum(self.counts)[:-1])

    @property
    def are_interleaved(self) -> bool:
        """Whether the users share a file and alternate there, and do not come in blocks."""
        if not self.count_complete(self.file, with_placeholders=True):
            return False
        changes_of_user = np.count_nonzero(np.diff(self.user))
        return bool(2 * changes_of_user >= self.counts.min() or self.user_count == 1)

    def count_complete(self, group: Ints, with_placeholders: bool = False) -> int:
        """Count the groups, such as slots, in which every user has a reading.

        ``group`` holds the number of each entry's group.
        """
        counted = np.ones(len(self), bool) if with_placeholders else self.heard
        # Each pair of a group and a user is coded as one number.
        pairs = np.unique(group[counted] * self.user_count + self.user[counted])
        _, users_present = np.unique(pairs // self.user_count, return_counts=True)
        return int(np.count_nonzero(users_present == self.user_count))


def origins_of(log: SignalLog) -> Origins:
    """Return the log's origins. One that was not read from files has a file for each user."""
    if log.origins:
        return log.origins
    lengths = [len(gains) for gains in log.gains]
    rows = np.split(np.arange(sum(lengths), dtype=np.int32), np.cumsum(lengths)[:-1])
    files = [
        FileRows(name=name, count=length, wide=False)
        for name, length in zip(log.names, lengths, strict=True)
    ]
    return Origins(
        files=tuple(files),
        rows=tuple(rows),
        kept=tuple(np.ones(length, bool) for length in lengths),
    )


def entries_of(log: SignalLog, origins: Origins, users: Sequence[int]) -> Entries:
    """Return the entries of these users, by row, with the files in the order of their names."""
    rows_by_user = [origins.rows[index] for index in users]
    row = np.concatenate(rows_by_user).astype(np.intp)
    user = np.repeat(np.arange(len(users)), [len(rows) for rows in rows_by_user])
    gain = np.full(len(row), np.nan)
    kept = np.concatenate([origins.kept[index] for index in users])
    gain[kept] = np.concatenate([log.gains[index] for index in users])
    file_ends = np.cumsum([file.count for file in origins.files])
    file = np.searchsorted(file_ends, row, side="right")
    entries = Entries(
        user_count=len(users),
        user=user,
        gain=gain,
        row=row,
        file=file,
    )
    file_ranks = _ranks_by_name(origins.files)
    return entries.take(np.lexsort((row, file_ranks[file])))


def _ranks_by_name(files: Sequence[FileRows]) -> Ints:
    """Return each file's place in the order of their names, with "2" before "10"."""
    padded = [
        re.sub(r"\d+", lambda digits: digits[0].zfill(_PADDED_DIGITS), file.name.casefold())
        for file in files
    ]
    return np.argsort(np.argsort(padded, kind="stable"))
