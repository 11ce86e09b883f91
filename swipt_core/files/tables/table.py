"""The one reader: any table file, as columns and rows of cells that know their lines."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise

from ...common.errors import InputError, quoted
from ..cells import NOT_SAVED, SHEET_ERROR, Number, is_negative, parse_number, without_remark
from ..containers.records import ROW_BREAK
from ..containers.source import MAX_COLUMNS, open_source
from ..decisions import Decisions, Preview
from ..thousands import shown_marks
from .body import Body
from .columns import Column
from .keyed import headers_from_keys
from .layout import Row
from .splitting import ANY

_DECIMAL_MARKS = {"point": "Point: 1.234 is about 1", "comma": "Comma: 1,234 is about 1"}
# A line of JSON may hold many rows, so the rows of the sample have a limit of their own.
_MOST_SAMPLE_ROWS = 5000
# The most that a preview holds. The page's dialog shows fewer rows still.
_PREVIEW_ROWS = 8
_PREVIEW_COLUMNS = 24
_PREVIEW_CHARACTERS = 40
# A question names at most this many columns, so that it stays readable.
_MOST_NAMED_COLUMNS = 6
# What precedes the number of a column in an answer, where the number alone is another's header.
_BY_PLACE = "column "
_DECIMAL_COMMA_NUMBER = re.compile(r"[-−+]?\d+,\d+\S*")


class Table:
    """A file's table: its columns as a sample shows them, and its rows on demand.

    ``keywords`` is a pattern for the words by which the header is known. ``fewest_columns`` is 1
    if a single column is a likely table. ``has_messages`` says that messages may stand between the
    rows, as in a log.
    """

    def __init__(
        self,
        data: bytes,
        decisions: Decisions,
        keywords: str,
        fewest_columns: int = 2,
        has_messages: bool = False,
    ) -> None:
        self._decisions = decisions
        self._body = Body(
            open_source(data, decisions), decisions, keywords, fewest_columns, has_messages
        )
        self.shape = self._body.shape
        header = self._body.header
        _refuse_failed_formula(header.line, header.cells)  # such a row may pass for the header
        rows = self._sample_rows(has_messages)
        self.columns = self._make_columns([cells for _, cells in rows])
        numbers = (number for c in self.columns if c.numeric for number in c.numbers)
        self._certain_marks = shown_marks(numbers)
        decisions.preview = _preview(self.columns, rows)

    def _sample_rows(self, has_messages: bool) -> list[Row]:
        """Return the rows by which the columns are judged, without messages unless all are."""
        body = self._body
        rows = list(islice(body.rows(body.sampled), _MOST_SAMPLE_ROWS))
        if not rows:
            raise InputError(f"Line {body.header.line} is a header with no rows below it.")
        if not has_messages:
            return rows
        readings = [
            (line, cells)
            for line, cells in rows
            if self.shape.is_data(cells) and not self.shape.is_misplaced(cells)
        ]
        return readings or rows

    def _make_columns(self, rows: list[list[str]]) -> list[Column]:
        """Return a column for each cell of the header or of the widest row."""
        header = self._body.header
        widest = max(len(header.cells), *map(len, rows))
        width = min(widest, MAX_COLUMNS)
        rows = [_with_width(cells, width) for cells in rows]
        if self.shape.delimiter in ANY and not header.cells:
            names = headers_from_keys(rows)
        else:
            names = _with_width(header.cells, width)
        groups = _with_width(header.groups, width)
        owners = _with_width(header.owners, width)
        return [
            Column(index=i, header=names[i], cells=cells, group=groups[i], owner=owners[i])
            for i, cells in enumerate(zip(*rows, strict=True))
        ]

    @property
    def is_large(self) -> bool:
        """Whether the sample is a small part of the file."""
        return len(self._body.lines) > _MOST_SAMPLE_ROWS

    @property
    def decimal_mark(self) -> str:
        """The one that the user names or that the numbers show: "point", "comma" or nothing."""
        if self._decisions.answers.get("decimal"):
            return self._decisions.choose("decimal", "Decimal mark", _DECIMAL_MARKS, None)
        return next(iter(self._certain_marks)) if len(self._certain_marks) == 1 else ""

    @property
    def labels(self) -> dict[str, str]:
        """The label of each column, by its key."""
        return {column.key: column.label for column in self.columns}

    def rows(self, sample: bool = False) -> Iterator[Row]:
        """Yield every data row, or those of the sample, with a cell for every column."""
        body = self._body
        width = len(self.columns)
        header_width = len(body.header.cells)
        commas_may_split_numbers = self.shape.delimiter == "comma" and header_width > 0
        indices = body.sampled if sample else range(len(body.lines))
        for line, cells in body.rows(indices):
            if commas_may_split_numbers and len(cells) > header_width:
                _refuse_split_number(line, cells, header_width)
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            yield line, cells

    def refuse_errors(self, used: Sequence[Column]) -> None:
        """Raise at a failed formula in these columns, also on a line that passed for a title."""
        indices = [column.index for column in used]
        for line, text in enumerate(self._body.lines, 1):
            # The plain searches are far quicker than the pattern, and rule out most lines.
            if ("#" in text or "Err:" in text) and re.search(SHEET_ERROR, text):
                cells = self.shape.cut(text.partition(ROW_BREAK)[0])
                _refuse_failed_formula(line, [cells[i] for i in indices if i < len(cells)])

    def heading_of(self, line: int) -> str:
        """Return the words just above the block of rows that starts at this line, if any."""
        return self._body.text_above(line)

    def is_short(self, line: int) -> bool:
        """Return whether a line stops before the last column, and does not just leave it empty."""
        text = self._body.lines[line - 1]
        ends_in_delimiter = text.endswith((",", ";", "|", "\t"))
        return len(self.shape.cut(text)) < self.shape.width and not ends_in_delimiter

    def may_have_slipped(self, line: int) -> bool:
        """Return whether a line of text has too many or too few cells, which may shift some."""
        if self._body.is_tabbed:
            return False
        cells = self.shape.cut(self._body.lines[line - 1])
        width = len(self._body.header.cells) or self.shape.width
        return len(cells) > width or self.is_short(line)

    def number(
        self, line: int, column: Column, cell: str, may_be_thousands: bool = False
    ) -> tuple[float, str]:
        """Return a cell's value and its unit.

        The mark in a number such as 1,234 is a decimal one, unless the quantity
        ``may_be_thousands``. The user is then asked if the file leaves it in doubt.
        """
        number = read_number(line, column, cell)
        if number.point is None or number.comma is None or number.point == number.comma:
            return number.likely_value, number.unit

        cell = without_remark(cell)
        mark = "comma" if "," in cell else "point"
        # Where no number shows the decimal mark, a point is believed and a comma is not.
        believed_marks = self._certain_marks or {"point"}
        if may_be_thousands and mark not in believed_marks:
            question = (
                f"Line {line}: {quoted(cell)} could be {number.point:g} or {number.comma:g}. "
                "Which is the decimal mark?"
            )
            mark = self._decisions.choose("decimal", "Decimal mark", _DECIMAL_MARKS, None, question)
        value = number.comma if mark == "comma" else number.point
        return value, number.unit

    def column(self, key: str, label: str, guesses: Sequence[Column], question: str) -> Column:
        """Return the column that the user names, or the only one of the guesses. Otherwise ask."""
        answer = self._choose(key, label, {}, guesses, question)
        return self.columns[int(answer) - 1]

    def column_or(
        self,
        key: str,
        label: str,
        other: Mapping[str, str],
        guesses: Sequence[Column] | None,
        question: str = "",
    ) -> Column | None:
        """Return a column as `column` does, or None if one of the ``other`` options is chosen.

        If ``guesses`` is None, the guess is the first of the other options.
        """
        answer = self._choose(key, label, other, guesses, question)
        return None if answer in other else self.columns[int(answer) - 1]

    def _choose(
        self,
        key: str,
        label: str,
        other: Mapping[str, str],
        guesses: Sequence[Column] | None,
        question: str,
    ) -> str:
        """Return the key of the chosen column, or of the chosen one of the ``other`` options."""
        guess = None
        if guesses is None:
            guess = next(iter(other), None)
        elif len(guesses) == 1:
            guess = guesses[0].key
        elif guesses:
            question += f" It could be {either(guesses)}."
        contested = self._contested_numbers(guesses or ())
        options = dict(other)
        for column in self.columns:
            prefix = _BY_PLACE if column.key in contested else ""
            options[prefix + column.key] = column.label
        answer = self._decisions.answers.get(key, "").strip()
        chosen = self._decisions.choose(key, label, options, guess, question)
        if answer in contested and not _tells_nothing(self.columns[int(answer) - 1]):
            problem = (
                f"{answer} is ambiguous: it is both the number of "
                f"{self.columns[int(answer) - 1].mention} and the header of column "
                f"{chosen.removeprefix(_BY_PLACE)}."
            )
            self._decisions.require(key, f"{problem} {question}", chosen)
        return chosen.removeprefix(_BY_PLACE)

    def _contested_numbers(self, guesses: Sequence[Column]) -> set[str]:
        """Return the numbers of columns that may rather mean one of the guesses, as its header.

        A number keeps its meaning if nothing is asked, or if its column is in view and is a guess.
        """
        headers = {guess.label for guess in guesses if guess.label != guess.key}
        are_in_view = not self._body.header.owners
        contested = set()
        for column in self.columns:
            is_offered = are_in_view and column in guesses
            keeps_meaning = is_offered or (len(guesses) == 1 and not _tells_nothing(column))
            if column.key in headers and not keeps_meaning:
                contested.add(column.key)
        return contested


def read_number(line: int, column: Column, cell: str) -> Number:
    """Return the number in a cell, without any remark after it. Raise if it holds none."""
    number = parse_number(cell) or parse_number(without_remark(cell))
    if number is None:
        found = quoted(cell) if cell else "empty"
        raise InputError(f"Line {line}: {column.label} should be a number, but is {found}.")
    return number


def either(columns: Iterable[Column]) -> str:
    """Return the labels of the first few columns, as in "'RSSI' or 'Power'"."""
    return " or ".join(column.mention for column in islice(columns, _MOST_NAMED_COLUMNS))


@contextmanager
def on_line(line: int, cell: str = "") -> Iterator[None]:
    """Name the line, and the cell if one is given, in any `InputError`."""
    try:
        yield
    except InputError as error:
        place = f"Line {line}, {quoted(cell)}" if cell else f"Line {line}"
        raise InputError(f"{place}: {error}") from None


def _tells_nothing(column: Column) -> bool:
    """Return whether a column can hold neither the users nor their values."""
    return column.is_time or len(column.distinct) <= 1


def _with_width(cells: Sequence[str], width: int) -> list[str]:
    """Return the cells cut off at a width, or filled up to it with empty ones."""
    padding = [""] * (width - len(cells))
    return [*cells[:width], *padding]


def _preview(columns: Sequence[Column], rows: Sequence[Row]) -> Preview:
    """Return the top left corner of the table, with long cells cut short."""
    labels = [column.label for column in columns[:_PREVIEW_COLUMNS]]
    shown_rows = []
    for line, cells in rows[:_PREVIEW_ROWS]:
        shown_cells = [cell[:_PREVIEW_CHARACTERS] for cell in _with_width(cells, len(labels))]
        shown_rows.append((line, shown_cells))
    return Preview(labels=labels, rows=shown_rows)


def _refuse_failed_formula(line: int, cells: Iterable[str]) -> None:
    """Raise if a cell holds a spreadsheet's error, or a formula without its value."""
    for cell in cells:
        if cell == NOT_SAVED:
            raise InputError(
                f"Line {line} holds a formula whose value was not saved. Open the file in a "
                "spreadsheet program, and save it again."
            )
        if re.fullmatch(SHEET_ERROR, cell):
            raise InputError(
                f"Line {line} holds the spreadsheet error {cell}. Correct the formula, and save "
                "the file again with its values."
            )


def _refuse_split_number(line: int, cells: list[str], header_width: int) -> None:
    """Raise if a row may be wider than its header because a decimal comma has cut a number."""
    last_named = cells[header_width - 1]
    first_surplus = cells[header_width]
    if is_negative(last_named) and not first_surplus[:1].isdigit():
        return  # a reading with a remark
    if any(_DECIMAL_COMMA_NUMBER.fullmatch(f"{left},{right}") for left, right in pairwise(cells)):
        raise InputError(
            f"Line {line} has {len(cells)} cells, but the header has {header_width}. If commas are "
            "both delimiter and decimal mark, save the file with semicolons."
        )
