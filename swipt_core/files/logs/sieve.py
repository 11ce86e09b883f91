"""Which rows of a log hold readings, and which are messages between them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..cells import is_missing, is_negative, is_number, without_remark
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table
from .row_kinds import OtherRows

# A mistyped reading, such as "-5O", "(50)" or "about -50".
_TYPO = re.compile(
    r"[-−+] ?\d.*|[-−+]\w*\d\S*|[(<>~]?\d[\w.]*[-)]?|(about|approx\.?|ca\.|[<>~≈]) ?[-−]\d\S*"
)
# The usual sign of the readings is judged from this many of them.
_VALUES_JUDGED = 20


class Sieve:
    """Tells readings from messages. A row with a mistyped number passes, to be refused."""

    def __init__(
        self, table: Table, columns: Sequence[Column], other_rows: OtherRows | None
    ) -> None:
        """Prepare for a table whose readings stand in these columns."""
        self.table = table
        self._other_rows = other_rows
        self._indices = [column.index for column in columns]
        #: The lines that were skipped for holding no reading.
        self.message_lines: list[int] = []
        #: The lines that were skipped for naming no user.
        self.nameless_lines: list[int] = []
        #: The lines that were skipped for saying that they hold something else.
        self.other_lines: list[int] = []
        #: The lines whose readings were kept without the remark after them.
        self.remark_lines: list[int] = []

    def rows_with_readings(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Yield the rows that hold readings, and record the lines of the others."""
        first = self._indices[0]
        last = self._indices[-1]
        other = self._other_rows
        for row in rows:
            line, cells = row
            if other and cells[other.column_index] in other.cells:
                self.other_lines.append(line)
                continue
            # Most rows have numbers at both ends, which is quick to see.
            if (is_number(cells[first]) and is_number(cells[last])) or self._passes(line, cells):
                yield row
            else:
                self.message_lines.append(line)

    def notes(self) -> list[str]:
        """Return a sentence on each kind of line that was skipped or cut short."""
        lines_by_kind = {
            "Lines without a reading skipped": self.message_lines,
            "Rows of averages or other quantities skipped": self.other_lines,
            "Readings without a user skipped": self.nameless_lines,
            "Readings kept without the remark after them": self.remark_lines,
        }
        return [
            f"{kind}: {len(lines):,}, from line {min(lines)}."
            for kind, lines in lines_by_kind.items()
            if lines
        ]

    def _passes(self, line: int, cells: list[str]) -> bool:
        """Return whether a row with empty cells or with text is one of readings all the same."""
        filled = [cells[i] for i in self._indices if not is_missing(cells[i])]
        if not filled:
            shape = self.table.shape
            has_slipped = any(is_negative(c) for i, c in enumerate(cells) if i not in shape.numeric)
            return not ((has_slipped or shape.unknown_words(cells)) and self.table.is_short(line))
        texts = [cell for cell in filled if not is_number(cell)]
        if not texts:
            return True
        if all(self._is_reading_with_remark(cell) for cell in texts):
            self.remark_lines.append(line)
            return True
        if self.table.is_short(line):
            # A gap may have shifted the readings into other columns.
            is_damaged = any(is_negative(cell) for cell in cells)
        else:
            # There is text in a full row of numbers.
            is_damaged = len(texts) < len(filled)
        return is_damaged or any(_TYPO.fullmatch(cell) for cell in texts)

    def _is_reading_with_remark(self, cell: str) -> bool:
        """Return whether the cell is like "-90 bad CRC", and not like "3 devices found"."""
        if not is_number(without_remark(cell)):
            return False
        if not cell[0].isdigit():
            return True
        # A number without a sign is a reading only if most readings have none.
        values = self.table.columns[self._indices[0]].values[:_VALUES_JUDGED]
        return 2 * sum(value < 0 for value in values) < len(values)
