"""What a data row of one table looks like, and how a line is cut to fit that."""

import re
from collections.abc import Callable, Sequence

from ..cells import approximate_number, is_missing, is_number, is_value
from .columns import CLOCK
from .splitting import DELIMITERS, split, usual_width

# Joining words tries every text column in turn, which is too slow for a table wider than this.
_MOST_RAGGED_COLUMNS = 32
# A number is of its column's size within these factors of those seen. They are generous, since
# they only have to tell a row from a title or a message that happens to hold a number.
_NEGATIVE_FACTOR = 10
_POSITIVE_FACTOR = 100
# In a column whose numbers stay below this, one such as 2024 is the year of a title.
_YEARS_STAND_OUT_BELOW = 1000
# A cell that holds a delimiter, or ends as a label does, was cut wrongly or is part of a message.
_UNLIKE_A_NAME = re.compile(r"[,;\t|]|[:=)]$")


class Shape:
    """The usual row of a table: how many cells it has, and what each of them holds."""

    def __init__(self, rows: Sequence[list[str]], delimiter: str) -> None:
        """Learn the shape from ``rows`` that all hold a number."""
        self.delimiter = delimiter
        #: Whether spaces in names shift the cells.
        self.ragged = delimiter in ("space", "aligned")
        # In a tie the lower rows win, since titles stand at the top.
        self.width = usual_width(reversed(rows))
        full_rows = [cells for cells in rows if len(cells) == self.width]
        columns = list(zip(*full_rows, strict=True))
        self._seen = [set(cells) for cells in columns]
        self._repeats_itself = [2 * len(set(cells)) <= len(cells) for cells in columns]
        #: The indices of the columns of numbers.
        self.numeric = [i for i, cells in enumerate(columns) if _mostly(is_value, cells)]
        self._clocks = [i for i, cells in enumerate(columns) if _mostly(CLOCK.match, cells)]
        # The lowest and the highest number of each column, worked out when first needed.
        self._ranges: dict[int, tuple[float, float]] = {}

    def values(self, cells: Sequence[str]) -> Sequence[str]:
        """Return the cells that stand where numbers belong. In a ragged table, any cell may."""
        if self.ragged:
            return cells
        return [cells[i] for i in self.numeric if i < len(cells)]

    def is_data(self, cells: Sequence[str]) -> bool:
        """Return whether numbers stand in most of their places, or anywhere in a ragged table."""
        present = [cell for cell in self.values(cells) if not is_missing(cell)]
        numbers = sum(map(is_value, present))
        if self.ragged:
            return numbers > 0
        return 2 * numbers > len(present)

    def is_text(self, cells: Sequence[str]) -> bool:
        """Return whether this is a full row without a value, as a header is."""
        return len(cells) >= self.width and not any(map(holds_value, self.values(cells)))

    def resembles(self, cells: Sequence[str]) -> bool:
        """Return whether each cell is of its column's kind, and each number of its size."""
        return len(cells) == self.width and all(map(self._belongs, range(self.width), cells))

    def unknown_words(self, cells: Sequence[str]) -> list[str]:
        """Return the cells with words that their columns hold nowhere else."""
        found = []
        for i, cell in enumerate(cells):
            if holds_value(cell) or CLOCK.fullmatch(cell):
                continue
            is_known_name = i < self.width and i not in self.numeric and cell in self._seen[i]
            if not is_known_name and not (i in self._clocks and CLOCK.match(cell)):
                found.append(cell)
        return found

    def is_misplaced(self, cells: Sequence[str]) -> bool:
        """Return whether words stand where the time belongs, or where half of the numbers do."""
        for i in self._clocks:
            if i < len(cells) and cells[i] and not CLOCK.match(cells[i]):
                return True
        is_word = [not holds_value(cells[i]) for i in self.numeric if i < len(cells)]
        return bool(is_word) and 2 * sum(is_word) >= len(is_word)

    def cut(self, line: str) -> list[str]:
        """Return a line's cells, by another delimiter if only that makes it a row like the rest."""
        cells = split(line, self.delimiter)
        # Beside a semicolon or a tab, a comma may be a decimal mark.
        is_mixed = self.delimiter == "comma" and (";" in line or "\t" in line)
        is_doubtful = len(cells) < self.width or is_mixed
        if not is_doubtful or self.resembles(cells):
            return cells
        for other in DELIMITERS:
            if other in (self.delimiter, "colon"):
                continue
            recut = split(line, other)
            if other == "space" and len(cells) == 1:
                is_numeric = [i in self.numeric for i in range(self.width)]
                recut = join_surplus_words(recut, is_numeric) or recut
            if len(recut) >= len(cells) and self.resembles(recut):
                return recut
        return cells

    def _belongs(self, column: int, cell: str) -> bool:
        """Return whether a cell is like the others of its column."""
        if column in self._clocks:
            return bool(CLOCK.match(cell))
        if column in self.numeric:
            return self._is_like_the_numbers(column, cell)
        return self._is_like_the_names(column, cell)

    def _is_like_the_names(self, column: int, cell: str) -> bool:
        """Return whether a cell is a known name, or could be a new one.

        Where a few names repeat, a new one must have as many words as one of them.
        """
        seen = self._seen[column]
        if cell in seen:
            return True
        if self._repeats_itself[column]:
            spaces = cell.count(" ")
            if not any(name.count(" ") == spaces for name in seen):
                return False
        return not _UNLIKE_A_NAME.search(cell)

    def _is_like_the_numbers(self, column: int, cell: str) -> bool:
        """Return whether a cell is missing, or is a number of about the column's size."""
        value = approximate_number(cell)
        if value is None:
            return is_missing(cell)
        if column not in self._ranges:
            numbers = map(approximate_number, self._seen[column])
            known = [number for number in numbers if number is not None]
            self._ranges[column] = min(known), max(known)
        low, high = self._ranges[column]
        if high < _YEARS_STAND_OUT_BELOW and re.fullmatch(r"20\d\d", cell):
            return False
        lowest = min(_NEGATIVE_FACTOR * low, 0)
        highest = _POSITIVE_FACTOR * high if high > 0 else high / _NEGATIVE_FACTOR
        return lowest <= value <= highest


def _mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    """Return whether more than half of the cells pass the test."""
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def holds_value(cell: str) -> bool:
    """Return whether a cell fits a column of numbers: it is a value, or is missing."""
    return is_value(cell) or is_missing(cell)


def join_surplus_words(cells: list[str], is_numeric: Sequence[bool]) -> list[str] | None:
    """Join a row's surplus words in one text column, so that its numbers fall into their columns.

    ``is_numeric`` has an entry for each column. Return None if no way of joining fits, or if
    several do and they give different numbers.
    """
    surplus = len(cells) - len(is_numeric)
    if surplus <= 0 or len(is_numeric) > _MOST_RAGGED_COLUMNS:
        return None
    fitting = []
    for start, numeric in enumerate(is_numeric):
        if numeric:
            continue
        end = start + surplus + 1
        row = [*cells[:start], " ".join(cells[start:end]), *cells[end:]]
        if list(map(holds_value, row)) == list(is_numeric):
            fitting.append(row)
    distinct_numbers = {tuple(filter(is_number, row)) for row in fitting}
    return fitting[0] if len(distinct_numbers) == 1 else None
