"""Which lines of a file are the rows of its table. A line that could be one is never dropped."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ...common.errors import InputError, quoted
from ..cells import is_missing, is_negative, is_number, is_value
from ..containers.decoding import MAX_COLUMNS, Source
from ..containers.records import ROW_BREAK
from ..decisions import Decisions
from .layout import Header, Layout, Row
from .lines import draw, tidy, unmarked
from .shape import Shape, holds_value, joined
from .splitting import ANY, DELIMITERS, guess_delimiter, split

DOUBTFUL = {"data": "Are data", "skip": "Are skipped"}


class Body:
    """``chatty`` says that messages may stand between the rows, as in a log."""

    def __init__(
        self, source: Source, decisions: Decisions, keywords: str, fewest_columns: int, chatty: bool
    ) -> None:
        self._source, self._decisions, self._chatty = source, decisions, chatty
        self.lines = source.lines
        self._comments = {} if source.header else tidy(self.lines)
        head, others, tail = draw(self.lines)
        if not head:
            only = "holds only comments" if self._comments else "is empty"
            raise InputError(f"The file {only}.")
        #: The indices of the lines by which the table is judged.
        self.drawn = head + others
        delimiter = self._delimiter(keywords, fewest_columns)
        rows = self._rows_with_numbers(delimiter, head[-1])
        self.shape = Shape(rows, delimiter)
        # Whether a row without a negative number is more likely a message than a reading.
        self._signed = chatty and all(any(map(is_negative, cells)) for cells in rows)
        self._layout = Layout(self.shape, keywords)
        self.header = Header(source.header, 0) if source.header else self._header(head)
        self._kinds = self._usual_kinds(rows)
        titles = self._titles([i for i in head if i < self.header.line])
        self._restore_marked_rows()
        self._skipped = {*titles, *(() if source.header else self._footer(tail))}
        header_lines = bool(self.header.cells and not source.header)
        if count := len(self._comments) + len(titles) - header_lines:
            decisions.notes.append(f"Title and comment lines skipped: {count:,}.")

    def rows(self, indices: Iterable[int]) -> Iterator[Row]:
        """The data rows on these lines."""
        lines, header, shape = self.lines, self.header.cells, self.shape
        for i in indices:
            if lines[i] and i not in self._skipped:
                for text in lines[i].split(ROW_BREAK):
                    cells = split(text, "tab") if self._source.tabbed else shape.cut(text)
                    if cells and cells != header:
                        yield i + 1, self._fitted(i + 1, cells) if shape.ragged else cells

    def text_above(self, line: int) -> str:
        """The nearest of the few lines above that holds words and is not the header."""
        for i in range(line - 2, max(line - 6, -1), -1):
            text = self.lines[i] or unmarked(self._comments.get(i, ""))
            cells = self.shape.cut(text)
            if self.shape.is_data(cells):
                break
            if re.search(r"\w", text) and cells != self.header.cells:
                return " ".join(text.strip(" \t,;:=-*#[]").split())
        return ""

    def _delimiter(self, keywords: str, fewest_columns: int) -> str:
        if self._source.tabbed:
            return "tab"
        texts = [self.lines[i] for i in self.drawn]
        if re.fullmatch(rf"(?i)({keywords})( ?[(\[]\w+[)\]])?\s*", texts[0]):
            fewest_columns = 1
        guess = guess_delimiter(texts, fewest_columns)
        return self._decisions.choose("delimiter", "Cells split by", DELIMITERS | ANY, guess)

    def _rows_with_numbers(self, delimiter: str, last: int) -> list[list[str]]:
        cut = (split(self.lines[i].partition(ROW_BREAK)[0], delimiter) for i in self.drawn)
        rows = [cells for cells in cut if any(map(is_value, cells))]
        if not rows:
            hint = " Formulas count only if their values were saved."
            if (
                not self._source.tabbed
                and delimiter != "any"
                and re.search(r"\d", self.lines[last])
            ):
                hint = " If it has several delimiters, choose the delimiter any."
            elif self._source.header or not self._source.tabbed:
                hint = ""
            text = quoted(" ".join(split(self.lines[last], delimiter)))
            raise InputError(f"No row holds a number. Line {last + 1} reads {text}.{hint}")
        if max(map(len, rows)) > MAX_COLUMNS:
            raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns.")
        # Messages have numbers too, but seldom negative ones.
        readings = [cells for cells in rows if self._chatty and any(map(is_negative, cells))]
        return readings if 4 * len(readings) > len(rows) else rows

    def _header(self, head: Sequence[int]) -> Header:
        top = [(i + 1, cells) for i in head if (cells := self.shape.cut(self.lines[i]))]
        header = self._layout.find_header(top)
        if header.cells:
            return header
        # Numerical programs write the header as a comment, and not always with the same delimiter.
        above = range(max(header.line - 20, 0), header.line)
        texts = [self.lines[i] or unmarked(self._comments.get(i, "")) for i in above]
        cells = self._layout.header_in([text for text in texts if re.search(r"\w", text)])
        return Header(cells, header.line)

    def _titles(self, above: Sequence[int]) -> list[int]:
        """Of the lines down to the header, those that are no data."""
        titles = [i for i in above if i + 1 == self.header.line or not self._is_reading(i)]
        # Such as "Floor 3" above "Door,5": only by spaces is it a row like the others.
        first = [self.lines[i] for i in self.drawn if i >= self.header.line][:2]
        recut = [self.shape.cut(line) != split(line, self.shape.delimiter) for line in first]
        if (
            recut == [True, False]
            and not self.header.cells
            and re.fullmatch(r"[^\d,;\t]{3,} \d+", first[0])
            and not self._is_data(self.header.line, first[0], "a title")
        ):
            titles.append(self.header.line)
        return titles

    def _is_reading(self, index: int) -> bool:
        """A log that was started again has readings above its header, with names found below it."""
        cells = self.shape.cut(self.lines[index])
        below = "\n".join(self.lines[i] for i in self.drawn if i >= self.header.line)
        known = all(cell in below for cell in cells if not re.match(r"[-−\[]?\d", cell))
        return known and self.shape.resembles(cells) and any(map(is_negative, cells))

    def _restore_marked_rows(self) -> None:
        """A line like "#lobby,5" may be a user. With a known name, it is a row put aside."""
        shape = self.shape
        marked = [
            i
            for i, line in self._comments.items()
            if i >= self.header.line - (not self.header.cells)
            and re.match(r"#[^\W\d]", line)
            and shape.resembles(cells := split(line[1:], shape.delimiter))
            and cells[0] in shape.strangers(cells)
        ]
        if marked and self._is_data(marked[0], self._comments[marked[0]], "a comment"):
            for i in marked:
                self.lines[i] = self._comments.pop(i)
            self.drawn = sorted(self.drawn + marked[:200])

    def _is_data(self, index: int, text: str, otherwise: str) -> bool:
        question = f"Line {index + 1}, {quoted(text)}, could be {otherwise} or a row of data."
        answer = self._decisions.choose(
            "doubtful_lines", "Doubtful lines", DOUBTFUL, None, question
        )
        return answer == "data"

    def _footer(self, tail: Sequence[int]) -> list[int]:
        pairs = [pair for pair in pairwise(tail) if pair[1] >= self.header.line]
        last = [(self.shape.cut(self.lines[i]) or [""], i > before + 1) for before, i in pairs]
        footer = [i for _, i in pairs[len(pairs) - self._layout.footer_length(last) :]]
        if footer:
            self._decisions.notes.append(f"From line {footer[0] + 1} on, a footer was skipped.")
        return footer

    def _usual_kinds(self, rows: Sequence[list[str]]) -> Sequence[bool]:
        """Where spaces split the cells: for each column, whether it holds values."""
        if not self.shape.ragged:
            return ()
        width = len(self.header.cells) or Counter(map(len, rows)).most_common(1)[0][0]
        if max(map(len, rows)) < width:
            raise InputError(
                f"Line {self.header.line}: the header has more words than the rows have cells. "
                "Part the columns by two spaces, tabs or commas."
            )
        kinds = Counter(tuple(map(holds_value, cells)) for cells in rows if len(cells) == width)
        return kinds.most_common(1)[0][0] if kinds else _collapsed(rows[-1], width)

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        """Where spaces split the cells, surplus words must fit one text column, or be a remark."""
        kinds = self._kinds
        width, own = len(kinds), tuple(map(holds_value, cells))
        if len(cells) == width or (len(cells) < width and not any(kinds[len(cells) :])):
            return cells
        negative = any(map(is_negative, cells))
        fitting = joined(cells, kinds) if negative or not self._signed else None
        if own[:width] == tuple(kinds) and kinds[-1] and not is_value(cells[width]):
            after_reading = self._chatty and any(map(is_negative, cells[:width]))
            if after_reading or not (fitting or any(own[width:])):
                return [*cells[: width - 1], " ".join(cells[width - 1 :])]
        if fitting:
            return fitting
        words = sum(not (is_number(cell) or is_missing(cell)) for cell in cells)
        if self._chatty and (words > kinds.count(False) or not negative):
            return [" ".join(cells)]  # a message
        raise InputError(
            f"Line {line} has {len(cells)} cells where {width} are expected, and spaces do "
            "not show which is which. Fill the gaps, or part the columns by tabs or commas."
        )


def _collapsed(cells: Sequence[str], width: int) -> list[bool]:
    """The kinds of a row's cells, if the surplus belongs to the first that is text."""
    kinds = list(map(holds_value, cells))
    first = kinds.index(False) if False in kinds else 0
    del kinds[first + 1 : first + 1 + max(len(cells) - width, 0)]
    return (kinds + [False] * width)[:width]
