"""Rows whose cells are parted by spaces, so that a name of several words shifts the rest."""

from collections import Counter
from collections.abc import Sequence

from ...common.errors import InputError
from ..cells import is_missing, is_negative, is_number, is_value
from .layout import Header
from .shape import holds_value, join_surplus_words
from .splitting import usual_width


class RaggedRows:
    """The columns of such a table, into which each row's words are fitted."""

    def __init__(self, rows: Sequence[list[str]], header: Header, has_messages: bool) -> None:
        """Learn the columns from ``rows`` that all hold a number.

        ``has_messages`` says that messages may stand between the rows, as in a log.
        """
        self._has_messages = has_messages
        # Whether a row without a negative number is more likely a message than a reading.
        self._needs_negative = has_messages and all(any(map(is_negative, cells)) for cells in rows)
        self._is_numeric = _numeric_columns(rows, header)

    def fitted(self, line: int, cells: list[str]) -> list[str]:
        """Return a row with its words in their columns, or a message as a single cell.

        Surplus words must fit one text column, or be a remark after the last value. Any other row
        is refused, since its spaces do not show which cell is which.
        """
        is_numeric = self._is_numeric
        width = len(is_numeric)
        lacks_only_text = len(cells) < width and not any(is_numeric[len(cells) :])
        if len(cells) == width or lacks_only_text:
            return cells

        has_negative = any(map(is_negative, cells))
        joined = None
        if has_negative or not self._needs_negative:
            joined = join_surplus_words(cells, is_numeric)
        if self._ends_in_remark(cells, can_be_joined=bool(joined)):
            return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        if joined:
            return joined

        words = sum(not (is_number(cell) or is_missing(cell)) for cell in cells)
        text_columns = is_numeric.count(False)
        if self._has_messages and (words > text_columns or not has_negative):
            return [" ".join(cells)]
        raise InputError(
            f"Line {line} has {len(cells)} cells where {width} are expected, and spaces do "
            "not show which is which. Fill the gaps, or part the columns by tabs or commas."
        )

    def _ends_in_remark(self, cells: list[str], can_be_joined: bool) -> bool:
        """Return whether the cells are a whole row that ends in a value, followed by words."""
        width = len(self._is_numeric)
        row, rest = cells[:width], cells[width:]
        is_whole_row = tuple(map(holds_value, row)) == self._is_numeric
        if not is_whole_row or not self._is_numeric[-1] or is_value(rest[0]):
            return False
        # After a reading of a log, anything is a remark. Elsewhere there must be no other way.
        if self._has_messages and any(map(is_negative, row)):
            return True
        return not can_be_joined and not any(map(holds_value, rest))


def _numeric_columns(rows: Sequence[list[str]], header: Header) -> tuple[bool, ...]:
    """Return, for each column, whether it holds values in the usual row."""
    width = len(header.cells) or usual_width(rows)
    if max(map(len, rows)) < width:
        raise InputError(
            f"Line {header.line}: the header has more words than the rows have cells. "
            "Part the columns by two spaces, tabs or commas."
        )
    patterns = Counter(tuple(map(holds_value, cells)) for cells in rows if len(cells) == width)
    if patterns:
        return patterns.most_common(1)[0][0]

    # No row has the header's width. Take the last, and let its surplus belong to its first text.
    is_numeric = [holds_value(cell) for cell in rows[-1]]
    first_text = is_numeric.index(False) if False in is_numeric else 0
    surplus = max(len(is_numeric) - width, 0)
    del is_numeric[first_text + 1 : first_text + 1 + surplus]
    padding = [False] * (width - len(is_numeric))
    return tuple(is_numeric + padding)[:width]
