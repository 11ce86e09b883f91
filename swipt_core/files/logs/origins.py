"""Where each reading stands in its file, and the cells that may say when it was taken.

The cells are kept as text, so that reading a log does not pay for understanding them.
"""

import re
from array import array
from collections.abc import Callable, Collection, Sequence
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

_MOST_COLUMNS, _CELLS_JUDGED, _ROWS_IN_A_PIECE = 8, 20, 4096


class Readings(NamedTuple):
    """One user's, with the placeholders."""

    dbm: Floats
    #: The row of each, counted from 0 among the rows that hold readings.
    rows: Rows


@dataclass(frozen=True)
class FileRows:
    name: str
    count: int
    #: Whether a row holds a reading of every user.
    wide: bool
    #: The columns that may hold a time or a counter: the header of each, by its index.
    headers: tuple[tuple[int, str], ...] = ()
    #: Their cells, row after row, with a line break between any two.
    text: str = ""

    def cells(self) -> list[list[str]]:
        """Column by column."""
        cells, width = self.text.split("\n"), len(self.headers)
        return [cells[i::width] for i in range(width)]


@dataclass(frozen=True, eq=False)
class Origins:
    files: tuple[FileRows, ...]
    #: For each user, the row of every reading and placeholder, counted through all the files.
    rows: tuple[Rows, ...]
    #: Which of those are the user's gains.
    kept: tuple[Bools, ...]


class RowRecorder:
    """Numbers the rows of a table as they are read, and keeps their times and counters."""

    def __init__(self, columns: Sequence[Column], used: Collection[int]) -> None:
        """``used`` are the indices of the columns of readings and of users."""
        free = [column for column in columns if column.index not in used]
        telling = [c.index for c in free if c.is_time or c.named(words.COUNTER)]
        kept = _stamp_columns(free)
        self._headers = tuple((column.index, column.header) for column in kept)
        self._identity = itemgetter(*telling) if telling else _nothing
        self._text = _text_of([column.index for column in kept])
        self._pieces: list[str] = []
        self._waiting: list[str] = []
        #: For each row, a number that rows of the same time or packet share.
        self.moments = array("q")

    def add(self, cells: list[str]) -> int:
        """The number of this row."""
        if len(self._waiting) == _ROWS_IN_A_PIECE:
            self._pieces.append("\n".join(self._waiting))
            self._waiting.clear()
        self._waiting.append(self._text(cells))
        self.moments.append(hash(self._identity(cells)))
        return len(self.moments) - 1

    def finish(self, name: str, wide: bool) -> FileRows:
        text = "\n".join([*self._pieces, *self._waiting]) if self._headers else ""
        return FileRows(name, len(self.moments), wide, self._headers, text)


def _nothing(_: list[str]) -> str:
    return ""


def _text_of(indices: list[int]) -> Callable[[list[str]], str]:
    if len(indices) < 2:
        return itemgetter(indices[0]) if indices else _nothing
    cells_of = itemgetter(*indices)
    return lambda cells: "\n".join(cells_of(cells))


def _stamp_columns(columns: Sequence[Column]) -> list[Column]:
    kept: list[Column] = []
    for column in (c for c in columns if c.sample):
        follows = bool(kept) and kept[-1].index == column.index - 1
        if _may_be_stamp(column) or (follows and _may_end_a_stamp(column)):
            kept.append(column)
    return kept[:_MOST_COLUMNS]


def _may_be_stamp(column: Column) -> bool:
    cells = column.sample[:_CELLS_JUDGED]
    if column.named(f"{words.CLOCK}|{words.ROUND}|{'|'.join(words.SECONDS_IN)}"):
        return True
    if 2 * sum(map(looks_like_time, cells)) > len(cells):
        return True
    first = column.index == 0 and not is_something_else(column)
    first = first and not column.named(f"{words.NAME}|{words.PLACE}|{words.COORDINATE}")
    return first or (column.numeric and is_unix(np.array(column.values[:_CELLS_JUDGED])))


def _may_end_a_stamp(column: Column) -> bool:
    """AM or PM that a space has cut off, or milliseconds that a comma has."""
    ending = r"(?i)[ap]\.?m\.?\]?" + ("" if column.header else r"|\d{3}\]?")
    return all(re.fullmatch(ending, cell) for cell in column.sample[:_CELLS_JUDGED])
