"""Where each reading stands in its file, and the cells that may say when it was taken.

The cells are kept as text, so that reading a log does not pay for understanding them.
"""

import re
from array import array
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Bools, Floats
from .. import vocabulary as words
from ..tables.columns import Column
from ..times import is_unix, looks_like_time
from .signals import is_something_else

Rows = NDArray[np.int32]

#: A word of a header that speaks of time or of a unit of time.
TIME_WORDS = f"{words.CLOCK}|{'|'.join(words.SECONDS_IN)}"
#: What follows a time on a clock of twelve hours, perhaps with the bracket that closes the stamp.
AM_OR_PM = r"(?i)[ap]\.?m\.?\]?"
#: The milliseconds of a stamp, likewise.
MILLISECONDS = r"\d{3}\]?"

# What may stand beside a word for a count of packets, as in "seq_no" or "fCntUp".
_COUNT_WORDS = r"f|up|no|nr|num(ber)?|id|count(er)?"
# The cells of at most this many columns are kept, which bounds the memory that they take.
_MOST_STAMP_COLUMNS = 8
# Whether a column may hold stamps is judged from this many of its cells.
_CELLS_JUDGED = 20
# The cells of this many rows are joined into one string, which is far smaller than one for each.
_ROWS_IN_A_PIECE = 4096


class Readings(NamedTuple):
    """One user's readings, with the placeholders."""

    dbm: Floats
    #: The row of each, counted from 0 among the rows that hold readings.
    rows: Rows

    def take(self, which: Bools) -> "Readings":
        """Return the readings that are marked."""
        return Readings(dbm=self.dbm[which], rows=self.rows[which])


def dbm_by_user(log: Mapping[str, Readings]) -> dict[str, Floats]:
    """Return each user's readings without their rows."""
    return {name: readings.dbm for name, readings in log.items()}


@dataclass(frozen=True)
class FileRows:
    """The rows of one file that hold readings, with their times and counters as text."""

    name: str
    count: int
    #: Whether a row holds a reading of every user.
    wide: bool
    #: The columns that may hold a time or a counter: the header of each, by its index.
    headers: tuple[tuple[int, str], ...] = ()
    #: Their cells, row after row, with a line break between any two.
    text: str = ""
    #: "point" or "comma", if the file's numbers show it or the user has said it.
    decimal_mark: str = ""

    def cells(self) -> list[list[str]]:
        """Return the cells of each column in `headers`."""
        cells = self.text.split("\n")
        width = len(self.headers)
        return [cells[i::width] for i in range(width)]


@dataclass(frozen=True, eq=False)
class Origins:
    """The files of a log, and the row in them of each user's readings."""

    files: tuple[FileRows, ...]
    #: For each user, the row of every reading and placeholder, counted through all the files.
    rows: tuple[Rows, ...]
    #: Which of those are the user's gains.
    kept: tuple[Bools, ...]


class RowRecorder:
    """Numbers the rows of a table as they are read, and keeps their times and counters."""

    def __init__(self, columns: Sequence[Column], used: Collection[int]) -> None:
        """Pick the columns to keep. ``used`` are the indices of those of readings and of users."""
        unused = [column for column in columns if column.index not in used]
        moment_indices = [c.index for c in unused if c.is_time or c.named(words.COUNTER)]
        kept = _stamp_columns(unused)
        self._headers = tuple((column.index, column.header) for column in kept)
        self._moment_of = itemgetter(*moment_indices) if moment_indices else _no_text
        self._text_of = _text_getter([column.index for column in kept])
        self._pieces: list[str] = []
        self._latest_rows: list[str] = []
        #: For each row, a number that rows of the same time or packet share.
        self.moments = array("q")
        counters = [column.index for column in unused if _counts_packets(column)]
        self.counts_packets = bool(counters)
        self._count_of = itemgetter(*counters) if counters else None
        #: Likewise for the count of packets alone, if there is one, since a copy may come later.
        self.frames = array("q") if counters else self.moments

    def add(self, cells: list[str]) -> int:
        """Record a row, and return its number."""
        if len(self._latest_rows) == _ROWS_IN_A_PIECE:
            self._pieces.append("\n".join(self._latest_rows))
            self._latest_rows.clear()
        self._latest_rows.append(self._text_of(cells))
        self.moments.append(hash(self._moment_of(cells)))
        if self._count_of:
            self.frames.append(hash(self._count_of(cells)))
        return len(self.moments) - 1

    def finish(self, name: str, wide: bool, decimal_mark: str) -> FileRows:
        """Return what was recorded, as the rows of the file of this name."""
        text = "\n".join([*self._pieces, *self._latest_rows]) if self._headers else ""
        return FileRows(
            name=name,
            count=len(self.moments),
            wide=wide,
            headers=self._headers,
            text=text,
            decimal_mark=decimal_mark,
        )


def _counts_packets(column: Column) -> bool:
    """Return whether it numbers the packets, as "f_cnt" does, and "packet size" does not."""
    is_count = all(
        re.fullmatch(f"{words.PACKET_COUNT}|{_COUNT_WORDS}", word) for word in column.words
    )
    return is_count and column.numeric and column.named(words.PACKET_COUNT)


def _no_text(_: list[str]) -> str:
    return ""


def _text_getter(indices: list[int]) -> Callable[[list[str]], str]:
    """Return a function that gives a row's cells at these indices, with line breaks between."""
    if not indices:
        return _no_text
    if len(indices) == 1:
        return itemgetter(indices[0])
    cells_of = itemgetter(*indices)
    return lambda cells: "\n".join(cells_of(cells))


def _stamp_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that may hold a time, a part of one, or a counter."""
    kept: list[Column] = []
    for column in columns:
        if not column.sample:
            continue
        follows_a_stamp = bool(kept) and kept[-1].index == column.index - 1
        if _may_be_stamp(column) or (follows_a_stamp and _may_end_a_stamp(column)):
            kept.append(column)
    return kept[:_MOST_STAMP_COLUMNS]


def _may_be_stamp(column: Column) -> bool:
    """Return whether its header, its cells or its place suggest a time or a counter."""
    if column.named(f"{TIME_WORDS}|{words.ROUND}"):
        return True
    cells = column.sample[:_CELLS_JUDGED]
    if 2 * sum(looks_like_time(cell) for cell in cells) > len(cells):
        return True
    # A first column is often a time or a counter without saying so.
    if (
        column.index == 0
        and not is_something_else(column)
        and not column.named(f"{words.NAME}|{words.PLACE}|{words.COORDINATE}")
    ):
        return True
    return column.numeric and is_unix(np.array(column.values[:_CELLS_JUDGED]))


def _may_end_a_stamp(column: Column) -> bool:
    """Return whether it is AM or PM that a space has cut off, or milliseconds that a comma has."""
    ending = AM_OR_PM if column.header else f"{AM_OR_PM}|{MILLISECONDS}"
    return all(re.fullmatch(ending, cell) for cell in column.sample[:_CELLS_JUDGED])
