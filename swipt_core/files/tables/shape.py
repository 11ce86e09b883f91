"""What a data row of one table looks like, and how a line is cut to fit that."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..cells import approximate_number, is_missing, is_number, is_value
from .columns import CLOCK
from .splitting import DELIMITERS, split

_MOST_RAGGED_COLUMNS = 32


class Shape:
    def __init__(self, rows: Sequence[list[str]], delimiter: str) -> None:
        """``rows`` all hold a number."""
        self.delimiter = delimiter
        #: Whether spaces in names shift the cells.
        self.ragged = delimiter in ("space", "aligned")
        self.width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
        columns = list(zip(*(cells for cells in rows if len(cells) == self.width), strict=True))
        self._seen = [set(cells) for cells in columns]
        self._repeats = [2 * len(set(cells)) <= len(cells) for cells in columns]
        #: The indices of the columns of numbers.
        self.numeric = [i for i, c in enumerate(columns) if _mostly(is_value, c)]
        self._clocks = [i for i, c in enumerate(columns) if _mostly(CLOCK.match, c)]
        self._ranges: dict[int, tuple[float, float]] = {}

    def values(self, cells: Sequence[str]) -> Sequence[str]:
        """The cells that stand where numbers belong."""
        return cells if self.ragged else [cells[i] for i in self.numeric if i < len(cells)]

    def is_data(self, cells: Sequence[str]) -> bool:
        present = [cell for cell in self.values(cells) if not is_missing(cell)]
        return 2 * sum(map(is_value, present)) > (0 if self.ragged else len(present))

    def is_text(self, cells: Sequence[str]) -> bool:
        """A full row without a value, as a header is."""
        return len(cells) >= self.width and not any(map(holds_value, self.values(cells)))

    def resembles(self, cells: Sequence[str]) -> bool:
        """Whether each cell is of its column's kind, and each number of its size."""
        return len(cells) == self.width and all(map(self._belongs, range(self.width), cells))

    def strangers(self, cells: Sequence[str]) -> list[str]:
        """The cells with words that their columns hold nowhere else."""
        return [
            cell
            for i, cell in enumerate(cells)
            if not (holds_value(cell) or CLOCK.fullmatch(cell))
            and (i >= self.width or i in self.numeric or cell not in self._seen[i])
            and not (i in self._clocks and CLOCK.match(cell))
        ]

    def is_misplaced(self, cells: Sequence[str]) -> bool:
        """Whether words stand where the time belongs, or where most numbers do."""
        clocks = (cells[i] for i in self._clocks if i < len(cells))
        worded = [not holds_value(cells[i]) for i in self.numeric if i < len(cells)]
        untimed = any(cell and not CLOCK.match(cell) for cell in clocks)
        return untimed or 2 * sum(worded) >= len(worded) > 0

    def cut(self, line: str) -> list[str]:
        """A line's cells, by another delimiter if only that makes it a row like the others."""
        cells = split(line, self.delimiter)
        mixed = self.delimiter == "comma" and (";" in line or "\t" in line)
        if (len(cells) < self.width or mixed) and not self.resembles(cells):
            for other in (name for name in DELIMITERS if name not in (self.delimiter, "colon")):
                recut = split(line, other)
                if other == "space" and len(cells) == 1:
                    kinds = [i in self.numeric for i in range(self.width)]
                    recut = joined(recut, kinds) or recut
                if len(recut) >= len(cells) and self.resembles(recut):
                    return recut
        return cells

    def _belongs(self, i: int, cell: str) -> bool:
        if i in self._clocks:
            return bool(CLOCK.match(cell))
        if i not in self.numeric:
            alike = not self._repeats[i] or any(
                s.count(" ") == cell.count(" ") for s in self._seen[i]
            )
            return cell in self._seen[i] or (alike and not re.search(r"[,;\t|]|[:=)]$", cell))
        if (value := approximate_number(cell)) is None:
            return is_missing(cell)
        if i not in self._ranges:
            known = [v for v in map(approximate_number, self._seen[i]) if v is not None]
            self._ranges[i] = min(known), max(known)
        low, high = self._ranges[i]
        year = re.fullmatch(r"20\d\d", cell) and high < 1000
        return not year and min(10 * low, 0) <= value <= (100 * high if high > 0 else high / 10)


def _mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def holds_value(cell: str) -> bool:
    return is_value(cell) or is_missing(cell)


def joined(cells: list[str], kinds: Sequence[bool]) -> list[str] | None:
    """Surplus words joined in one text column, if only one way puts the numbers in ``kinds``."""
    extra = len(cells) - len(kinds)
    if extra <= 0 or len(kinds) > _MOST_RAGGED_COLUMNS:
        return None
    rows = (
        [*cells[:i], " ".join(cells[i : i + extra + 1]), *cells[i + extra + 1 :]]
        for i, numeric in enumerate(kinds)
        if not numeric
    )
    fitting = [row for row in rows if list(map(holds_value, row)) == list(kinds)]
    return fitting[0] if len({tuple(filter(is_number, row)) for row in fitting}) == 1 else None
