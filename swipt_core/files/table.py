"""The one reader: any table file, as columns and rows of cells that know their lines."""

import random
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise

from ..errors import InputError, shown
from .cells import is_missing, parse_number
from .columns import Column
from .decoding import MAX_COLUMNS, decode, is_workbook
from .interview import Interview
from .layout import Layout, Row, blank_comments
from .splitting import DELIMITERS, guess_delimiter, is_number, split

# The layout is judged from the first lines, and from others drawn from all over the file.
_HEAD_LINES, _DRAWN_LINES, _SAMPLE_CHARACTERS = 200, 1200, 400_000
_MOST_RAGGED_COLUMNS = 32
_LONGEST_LINE = 32_768
_DECIMAL_MARKS = {"point": "Point: 1.234 is about 1", "comma": "Comma: 1,234 is about 1"}


class Table:
    """``keywords`` is a pattern for the words by which the header is known."""

    def __init__(
        self, data: bytes, interview: Interview, keywords: str, fewest_columns: int = 2
    ) -> None:
        self._interview = interview
        self._lines = lines = _lines(decode(data, interview))
        comments = blank_comments(lines)
        filled = [i for i, line in enumerate(lines) if line]
        if not filled:
            raise InputError("The file holds only comments." if comments else "The file is empty.")
        most = max(_SAMPLE_CHARACTERS // max(map(len, lines)), 20)
        head, rest = filled[: min(_HEAD_LINES, most)], filled[_HEAD_LINES:]
        drawn = [
            lines[i] for i in random.Random(0).sample(rest, min(_DRAWN_LINES, most, len(rest)))
        ]
        self._delimiter, self._workbook = "tab", is_workbook(data)
        if not self._workbook:
            guess = guess_delimiter([lines[i] for i in head] + drawn, fewest_columns)
            self._delimiter = interview.choose("delimiter", "Cells split by", DELIMITERS, guess)
        top = list(self._split(lines[: head[-1] + 1]))
        others = [cells for line in drawn for _, cells in self._split([line])]
        self._lay_out(top, others, comments, keywords)
        self._drop_footer(filled)
        #: The first rows, for a preview.
        self.head = list(self._body(top))
        if not self.head:
            raise InputError(f"Line {self._first_line - 1} is a header with no rows below it.")
        self._describe_columns(
            [
                *(cells for _, cells in self.head),
                *(cells for cells in others if not self._ragged or len(cells) == self._fewest),
            ]
        )
        interview.table = self

    def rows(self) -> Iterator[Row]:
        """Every data row, with a cell for every column."""
        width = len(self.columns)
        for line, cells in self._body(self._split(self._lines)):
            if len(cells) > len(self._header) > 0 and self._delimiter == "comma":
                _refuse_split_number(line, cells, len(self._header))
            yield line, cells + [""] * (width - len(cells))

    def number(
        self, line: int, column: Column, cell: str, large: bool = False
    ) -> tuple[float, str]:
        """A cell's value and unit. ``large`` says that the quantity may run into thousands."""
        number = parse_number(cell)
        if number is None:
            found = shown(cell) if cell else "empty"
            raise InputError(f"Line {line}: {column.label} should be a number, but is {found}.")
        if number.point is None or number.comma is None or number.point == number.comma:
            return (number.comma or 0.0) if number.point is None else number.point, number.unit
        mark = "comma" if "," in cell else "point"
        if large and mark not in self._marks and (self._marks or mark == "comma"):
            question = (
                f"Line {line}: {shown(cell)} could be {number.point:g} or {number.comma:g}. "
                "Which is the decimal mark?"
            )
            mark = self._interview.choose("decimal", "Decimal mark", _DECIMAL_MARKS, None, question)
        return getattr(number, mark), number.unit

    def column(self, key: str, label: str, guesses: Sequence[Column], question: str) -> Column:
        """The column that the user names, or the only likely one."""
        if len(guesses) > 1:
            question += f" It could be {' or '.join(shown(c.label) for c in guesses[:6])}."
        guess = guesses[0].key if len(guesses) == 1 else None
        return self.columns[
            int(self._interview.choose(key, label, self.labels, guess, question)) - 1
        ]

    @property
    def labels(self) -> dict[str, str]:
        return {column.key: column.label for column in self.columns}

    def _split(self, lines: Iterable[str]) -> Iterator[Row]:
        for line, raw in split(lines, self._delimiter):
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells

    def _lay_out(
        self, top: list[Row], others: list[list[str]], comments: Mapping[int, str], keywords: str
    ) -> None:
        rows = [cells for cells in [*(c for _, c in top), *others] if any(map(is_number, cells))]
        if not rows:
            line, cells = top[-1] if top else (1, [])
            hint = " Formulas count only if their values were saved." * self._workbook
            text = shown(" ".join(cells))
            raise InputError(f"No row holds a number. Line {line} reads {text}.{hint}")
        if max(map(len, rows)) > MAX_COLUMNS:
            raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns.")
        self._ragged = self._delimiter in ("space", "aligned")
        self._layout = layout = Layout(rows, keywords, self._ragged)
        self._header, self._first_line = layout.find_header(top)
        above = [text for line, text in comments.items() if line < self._first_line]
        if not self._header and above:  # numerical programs write the header as a comment
            _, cells = next(self._split(above[-1:]), (0, []))
            self._header = cells if len(cells) == layout.width and not layout.is_data(cells) else []
        self._fewest = len(self._header) or Counter(map(len, rows)).most_common(1)[0][0]
        if self._ragged and max(map(len, rows)) < self._fewest:
            raise InputError(
                f"Line {self._first_line - 1}: the header has more words than the rows have cells. "
                "Part the columns by two spaces, tabs or commas."
            )
        kinds = (tuple(map(_holds_number, cells)) for cells in rows if len(cells) == self._fewest)
        self._kinds = next(iter(Counter(kinds).most_common(1)), ((), 0))[0]
        lines_above = sum(line < self._first_line for line, _ in top)
        if (skipped := len(comments) + lines_above - bool(self._header)) > 0:
            self._interview.notes.append(f"Title and comment lines skipped: {skipped:,}.")

    def _drop_footer(self, filled: list[int]) -> None:
        pairs = [pair for pair in pairwise(filled[-10:]) if pair[1] >= self._first_line]
        last = [
            (next(self._split([self._lines[i]]), (0, [""]))[1], i > before + 1)
            for before, i in pairs
        ]
        footer = [i + 1 for _, i in pairs[len(pairs) - self._layout.footer_length(last) :]]
        self._last_line = footer[0] - 1 if footer else len(self._lines)
        if footer:
            self._interview.notes.append(f"From line {footer[0]} on, a footer was skipped.")

    def _body(self, rows: Iterable[Row]) -> Iterator[Row]:
        for line, cells in rows:
            if self._first_line <= line <= self._last_line and cells != self._header:
                yield line, self._fitted(line, cells) if self._ragged else cells

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        """Where spaces split the cells, surplus words must fit one text column, and only one."""
        extra, kinds = len(cells) - self._fewest, self._kinds
        if extra == 0 or (extra < 0 and not any(kinds[len(cells) :])):
            return cells
        joined = [
            [*cells[:i], " ".join(cells[i : i + extra + 1]), *cells[i + extra + 1 :]]
            for i in range(
                self._fewest if extra > 0 and self._fewest <= _MOST_RAGGED_COLUMNS else 0
            )
            if not kinds or not kinds[i]
        ]
        fitting = [row for row in joined if not kinds or tuple(map(_holds_number, row)) == kinds]
        if fitting and (not kinds or len({tuple(filter(is_number, row)) for row in fitting}) == 1):
            return fitting[0]
        raise InputError(
            f"Line {line} has {len(cells)} cells where {self._fewest} are expected, and spaces do "
            "not show which is which. Fill the gaps, or part the columns by tabs or commas."
        )

    def _describe_columns(self, sample: list[list[str]]) -> None:
        width = min(max(len(self._header), *map(len, sample)), MAX_COLUMNS)
        self.columns = [
            Column(i, name, [c[i] for c in sample if i < len(c) and not is_missing(c[i])])
            for i, name in enumerate((self._header + [""] * width)[:width])
        ]
        numbers = [n for column in self.columns if column.numeric for n in column.numbers]
        # The decimal marks that some number in the file shows beyond doubt.
        self._marks = {"comma" if n.point is None else "point" for n in numbers if None in n}


@contextmanager
def on_line(line: int, cell: str = "") -> Iterator[None]:
    """Name the line in any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Line {line}{cell and f', {shown(cell)}'}: {error}") from None


def _lines(text: str) -> list[str]:
    """The lines, with those that hold only delimiters emptied."""
    # A file that went through a text-mode transfer ends its lines in CR CR LF.
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text) if "\r" in text else text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        line = next(i for i, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise InputError(f"Line {line} is longer than the limit of {_LONGEST_LINE:,} characters.")
    return [line if line.strip(' \t\xa0,;|"') or line.count('"') % 2 else "" for line in lines]


def _holds_number(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def _refuse_split_number(line: int, cells: list[str], width: int) -> None:
    if any(re.fullmatch(r"[-−+]?\d+,\d+\S*", f"{a},{b}") for a, b in pairwise(cells)):
        raise InputError(
            f"Line {line} has {len(cells)} cells, but the header has {width}. If commas are both "
            "delimiter and decimal mark, save the file with semicolons."
        )
