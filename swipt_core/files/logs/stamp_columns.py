"""The columns of a log that may hold times or counters, with a stamp's pieces put together."""

import re
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..cells import header_words
from ..dates import HOUR
from ..times import as_numbers, looks_like_time, unit_in
from .origins import AM_OR_PM, MILLISECONDS, TIME_WORDS, FileRows

# What a column holds is judged from about this many cells, spread evenly over it.
_SAMPLE_SIZE = 50
# A column is filled downwards if at least one cell in this many is empty.
_CELLS_PER_EMPTY_ONE = 3

_UNSIGNED_NUMBER = r"\d+(\.\d+)?"
_STARTS_WITH_CLOCK = r"\[?\d\d?:\d\d.*"
_ENDS_WITH_WHOLE_SECONDS = r".*\d:\d\d:\d\d"
_NO_TIME_OR_MIDNIGHT = r"[^:]+|.{10}[ T]00:00:00"


class StampColumn(NamedTuple):
    """A column that may hold times or counts, with a cell for every row of its files."""

    position: int
    header: str
    cells: list[str]
    #: That of the other numbers in its files, as in `FileRows`.
    decimal_mark: str

    @property
    def label(self) -> str:
        """What messages call the column."""
        return self.header or f"Column {self.position + 1}"

    @property
    def sample(self) -> list[str]:
        """Filled cells from all through the column, or one empty cell if none is met."""
        step = max(1, len(self.cells) // _SAMPLE_SIZE)
        filled = [cell for cell in self.cells[::step] if cell]
        return filled if filled else [""]

    def named(self, pattern: str) -> bool:
        """Return whether a word of the header matches the pattern."""
        return any(re.fullmatch(pattern, word) for word in header_words(self.header))

    def mostly_matches(self, pattern: str) -> bool:
        """Return whether more than half of the sample matches the pattern."""
        sample = self.sample
        matching = sum(1 for cell in sample if re.fullmatch(pattern, cell))
        return 2 * matching > len(sample)


def columns_of(files: Sequence[FileRows]) -> list[StampColumn]:
    """Return the columns of files with the same headers, each running through all the files."""
    cells_by_file = [file.cells() for file in files]
    decimal_mark = files[0].decimal_mark
    columns = []
    for index, (position, header) in enumerate(files[0].headers):
        cells = list(chain.from_iterable(file_cells[index] for file_cells in cells_by_file))
        _fill_down(cells)
        columns.append(
            StampColumn(position=position, header=header, cells=cells, decimal_mark=decimal_mark)
        )
    return columns


def _fill_down(cells: list[str]) -> None:
    """Give each empty cell the stamp above it, if stamps stand only on a round's first row."""
    if _CELLS_PER_EMPTY_ONE * cells.count("") < len(cells):
        return
    above = ""
    for row, cell in enumerate(cells):
        if cell:
            above = cell
        else:
            cells[row] = above


def join_split_stamps(columns: list[StampColumn]) -> list[StampColumn]:
    """Return the columns, with any stamp that is spread over several of them as one."""
    joined: list[StampColumn] = []
    for column in columns:
        cells = _join_continuation(joined[-1], column) if joined else None
        if cells:
            joined[-1] = joined[-1]._replace(cells=cells)
        else:
            joined.append(column)
    return _join_date_and_clock(joined)


def _join_date_and_clock(columns: list[StampColumn]) -> list[StampColumn]:
    """Return the columns, with one of dates and one of times of day joined and put in front."""
    date = next((column for column in columns if _holds_only_dates(column)), None)
    clock = next((column for column in columns if column.mostly_matches(_STARTS_WITH_CLOCK)), None)
    if date is None or clock is None:
        return columns
    cells = []
    for day, time in zip(date.cells, clock.cells, strict=True):
        if ":" in day:
            # Midnight follows the ten characters of the date, after a space or a T.
            day = day[:11].removesuffix("T")
        cells.append(f"{day} {time.lstrip('[')}")
    others = [column for column in columns if column not in (date, clock)]
    return [clock._replace(cells=cells), *others]


def _holds_only_dates(column: StampColumn) -> bool:
    """Return whether it holds dates without a time of day, or at midnight as in a spreadsheet."""
    sample = column.sample
    is_compact = column.named("date") and column.mostly_matches(r"\d{8}")
    is_dated = is_compact or 2 * sum(looks_like_time(cell) for cell in sample) > len(sample)
    return is_dated and all(re.fullmatch(_NO_TIME_OR_MIDNIGHT, cell) for cell in sample)


def _join_continuation(first: StampColumn, second: StampColumn) -> list[str] | None:
    """Return the cells of both columns as one, or None unless the second continues the first."""
    pairs = zip(first.cells, second.cells, strict=True)
    if second.mostly_matches(AM_OR_PM):
        return [f"{time} {half_of_day}" for time, half_of_day in pairs]
    is_clock = first.mostly_matches(_ENDS_WITH_WHOLE_SECONDS)
    if is_clock and not second.header and second.mostly_matches(MILLISECONDS):
        return [f"{time}.{milliseconds}" for time, milliseconds in pairs]
    return _join_smaller_unit(first, second, is_clock)


def _join_smaller_unit(first: StampColumn, second: StampColumn, is_clock: bool) -> list[str] | None:
    """Return the sum of both columns if the second is a remainder, as "usec" is beside "sec".

    ``is_clock`` says that the first holds times of day in whole seconds.
    """
    first_unit_s = unit_in(first.header) or 1.0
    second_unit_s = unit_in(second.header)
    if not second_unit_s or second_unit_s >= first_unit_s:
        return None
    if not second.mostly_matches(_UNSIGNED_NUMBER):
        return None
    remainders_s = as_numbers(second.cells) * second_unit_s
    is_fraction = second_unit_s < 1
    # Fractions of a second stay below the first column's unit, and seconds or minutes below 60.
    limit_s = first_unit_s if is_fraction else 60 * second_unit_s
    if np.nanmax(remainders_s) >= limit_s:
        return None
    if is_clock and is_fraction:
        # The slice drops the digit before the point.
        fractions = (f"{remainder:.6f}"[1:] for remainder in remainders_s)
        return [f"{time}{fraction}" for time, fraction in zip(first.cells, fractions, strict=True)]
    if first.mostly_matches(_UNSIGNED_NUMBER) and first_unit_s <= HOUR and first.named(TIME_WORDS):
        sums = (as_numbers(first.cells) + remainders_s / first_unit_s).tolist()
        return [repr(value) for value in sums]
    return None
