"""The one reader: any table file, as columns and rows of cells that know their lines."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice, pairwise

from ...common.errors import InputError, quoted
from ..cells import NOT_SAVED, SHEET_ERROR, is_negative, parse_number, without_remark
from ..containers.decoding import MAX_COLUMNS, open_source
from ..containers.records import ROW_BREAK
from ..decisions import Decisions, Preview
from .body import Body
from .columns import Column
from .layout import Row
from .splitting import ANY

_DECIMAL_MARKS = {"point": "Point: 1.234 is about 1", "comma": "Comma: 1,234 is about 1"}
_MOST_SAMPLE_ROWS = 5000
_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_CHARACTERS = 8, 24, 40


class Table:
    """``keywords`` is a pattern for the words by which the header is known.

    ``chatty`` says that messages may stand between the rows, as in a log.
    """

    def __init__(
        self,
        data: bytes,
        decisions: Decisions,
        keywords: str,
        fewest_columns: int = 2,
        chatty: bool = False,
    ) -> None:
        self._decisions = decisions
        self._body = body = Body(
            open_source(data, decisions), decisions, keywords, fewest_columns, chatty
        )
        self.shape = shape = body.shape
        header = body.header
        _refuse_error(header.line, header.cells)  # which may be a row that passed for the header
        rows = list(islice(body.rows(body.drawn), _MOST_SAMPLE_ROWS))
        if not rows:
            raise InputError(f"Line {header.line} is a header with no rows below it.")
        if chatty:
            rows = [r for r in rows if shape.is_data(r[1]) and not shape.is_misplaced(r[1])] or rows
        width = min(max(len(header.cells), *(len(cells) for _, cells in rows)), MAX_COLUMNS)
        names, groups, *sample = (
            [*cells, *[""] * width][:width]
            for cells in (header.cells, header.groups, *(cells for _, cells in rows))
        )
        if shape.delimiter in ANY and not header.cells:
            names = _keys(sample)
        self.columns = list(map(Column, range(width), names, zip(*sample, strict=True), groups))
        numbers = [n for column in self.columns if column.numeric for n in column.numbers]
        # The decimal marks that some number in the file shows beyond doubt.
        self._marks = {"comma" if n.point is None else "point" for n in numbers if None in n}
        decisions.preview = Preview(
            [column.label for column in self.columns[:_PREVIEW_COLUMNS]],
            [
                (line, [cell[:_PREVIEW_CHARACTERS] for cell in cells[:_PREVIEW_COLUMNS]])
                for (line, _), cells in zip(rows[:_PREVIEW_ROWS], sample, strict=False)
            ],
        )

    @property
    def is_large(self) -> bool:
        """Whether the sample is a small part of the file."""
        return len(self._body.lines) > _MOST_SAMPLE_ROWS

    def rows(self, sample: bool = False) -> Iterator[Row]:
        """Every data row, or those of the sample, with a cell for every column."""
        body, width = self._body, len(self.columns)
        named = len(body.header.cells) if self.shape.delimiter == "comma" else 0
        for line, cells in body.rows(body.drawn if sample else range(len(body.lines))):
            if len(cells) > named > 0:
                _refuse_split_number(line, cells, named)
            yield line, cells if len(cells) >= width else cells + [""] * (width - len(cells))

    def refuse_errors(self, used: Sequence[Column]) -> None:
        """Raise at a failed formula in these columns, also on a line that passed for a title."""
        body, indices = self._body, [column.index for column in used]
        for i, line in enumerate(body.lines):
            if ("#" in line or "Err:" in line) and re.search(SHEET_ERROR, line):
                cells = self.shape.cut(line.partition(ROW_BREAK)[0])
                _refuse_error(i + 1, [cells[index] for index in indices if index < len(cells)])

    def heading_of(self, line: int) -> str:
        return self._body.text_above(line)

    def is_short(self, line: int) -> bool:
        """Whether a line stops before the last column, and does not just leave it empty."""
        text = self._body.lines[line - 1]
        return len(self.shape.cut(text)) < self.shape.width and not text.endswith((*",;|\t",))

    def number(
        self, line: int, column: Column, cell: str, large: bool = False
    ) -> tuple[float, str]:
        """A cell's value and unit. ``large`` says that the quantity may run into thousands."""
        number = parse_number(cell) or parse_number(cell := without_remark(cell))
        if number is None:
            found = quoted(cell) if cell else "empty"
            raise InputError(f"Line {line}: {column.label} should be a number, but is {found}.")
        if number.point is None or number.comma is None or number.point == number.comma:
            return (number.comma or 0.0) if number.point is None else number.point, number.unit
        mark = "comma" if "," in cell else "point"
        if large and mark not in self._marks and (self._marks or mark == "comma"):
            question = (
                f"Line {line}: {quoted(cell)} could be {number.point:g} or {number.comma:g}. "
                "Which is the decimal mark?"
            )
            mark = self._decisions.choose("decimal", "Decimal mark", _DECIMAL_MARKS, None, question)
        return getattr(number, mark), number.unit

    def column(self, key: str, label: str, guesses: Sequence[Column], question: str) -> Column:
        """The column that the user names, or the only likely one."""
        return self.columns[int(self._choose(key, label, {}, guesses, question)) - 1]

    def column_or(
        self, key: str, label: str, other: Mapping[str, str], guesses: Sequence[Column] | None,
        question: str = "",
    ) -> Column | None:  # fmt: skip
        """As `column`, with ``other`` options. None stands for those; as a guess, the first."""
        answer = self._choose(key, label, other, guesses, question)
        return None if answer in other else self.columns[int(answer) - 1]

    @property
    def labels(self) -> dict[str, str]:
        return {column.key: column.label for column in self.columns}

    def _choose(
        self, key: str, label: str, other: Mapping[str, str], guesses: Sequence[Column] | None,
        question: str,
    ) -> str:  # fmt: skip
        keys = list(other)[:1] if guesses is None else [column.key for column in guesses]
        if len(keys) > 1:
            question += f" It could be {either(guesses or ())}."
        guess = keys[0] if len(keys) == 1 else None
        return self._decisions.choose(key, label, {**other, **self.labels}, guess, question)


def either(columns: Iterable[Column]) -> str:
    return " or ".join(quoted(column.label) for column in islice(columns, 6))


@contextmanager
def on_line(line: int, cell: str = "") -> Iterator[None]:
    """Name the line in any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Line {line}{cell and f', {quoted(cell)}'}: {error}") from None


def _keys(rows: Sequence[list[str]]) -> list[str]:
    """Headers for lines like "node=2 rssi=-70": the word that nearly all have before a column."""
    usual = [Counter(cells).most_common(1)[0] for cells in zip(*rows, strict=True)]
    words = [
        cell if count > 0.8 * len(rows) and cell[:1].isalpha() else "" for cell, count in usual
    ]
    return ["" if own else before for before, own in pairwise(["", *words])]


def _refuse_error(line: int, cells: Iterable[str]) -> None:
    if error := next((cell for cell in cells if re.fullmatch(SHEET_ERROR, cell)), ""):
        if error == NOT_SAVED:
            raise InputError(
                f"Line {line} holds a formula whose value was not saved. Open the file in a "
                "spreadsheet program, and save it again."
            )
        raise InputError(
            f"Line {line} holds the spreadsheet error {error}. Correct the formula, and save the "
            "file again with its values."
        )


def _refuse_split_number(line: int, cells: list[str], width: int) -> None:
    remark = is_negative(cells[width - 1]) and not cells[width][:1].isdigit()
    pairs = (f"{a},{b}" for a, b in pairwise(cells))
    if not remark and any(re.fullmatch(r"[-−+]?\d+,\d+\S*", pair) for pair in pairs):
        raise InputError(
            f"Line {line} has {len(cells)} cells, but the header has {width}. If commas are both "
            "delimiter and decimal mark, save the file with semicolons."
        )
