"""Which lines of a file are the rows of its table. A line that could be one is never dropped."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ...common.errors import InputError, quoted
from ..cells import is_negative, is_value
from ..containers.records import ROW_BREAK
from ..containers.source import MAX_COLUMNS, Source
from ..decisions import Decisions
from ..times import looks_like_time
from .fields import labels_of, list_of
from .footers import LastRow, footer_length
from .keyed import give_all_lines_the_same_keys
from .layout import Header, HeaderFinder, Row
from .lines import draw_sample, tidy, without_comment_mark
from .ragged import RaggedRows
from .shape import Shape
from .splitting import ANY, DELIMITERS, guess_delimiter, split

# A block's heading is looked for in this many lines above it.
_HEADING_LINES = 4
# A header that is a comment is looked for in this many lines above the first row.
_COMMENTED_HEADER_LINES = 20
# At most this many of the comments that turn out to be rows join the sample.
_MOST_RESTORED_IN_SAMPLE = 200
# If more than this share of a log's rows have a negative number, only those show its shape.
_LEAST_SHARE_OF_READINGS = 0.25

# A title that ends in a number, such as "Floor 3".
_NUMBERED_TITLE = re.compile(r"[^\d,;\t]{3,} \d+")
# How a number or a time stamp starts.
_NUMBER_START = re.compile(r"[-−\[]?\d")
# A comment mark directly before a letter, as in "#lobby".
_MARKED_NAME = re.compile(r"#[^\W\d]")


class Body:
    """The lines of a table, sorted into its header, its rows, and what is skipped.

    ``keywords``, ``fewest_columns`` and ``has_messages`` are as for `Table`.
    """

    def __init__(
        self,
        source: Source,
        decisions: Decisions,
        keywords: str,
        fewest_columns: int,
        has_messages: bool,
    ) -> None:
        self._source = source
        self._decisions = decisions
        self._has_messages = has_messages
        self.lines = source.lines
        #: Whether the lines were made from a workbook or from JSON, with every cell in its place.
        self.is_tabbed = source.tabbed
        self._comments = {} if source.header else tidy(self.lines)
        head, scattered, tail = draw_sample(self.lines)
        if not head:
            problem = "holds only comments" if self._comments else "is empty"
            raise InputError(f"The file {problem}.")
        #: The indices of the lines by which the table is judged.
        self.sampled = head + scattered

        delimiter = self._choose_delimiter(keywords, fewest_columns)
        # With a column of users or of values, the user has said that the keys are not the users.
        is_long = decisions.answers.get("user_column") or decisions.answers.get("value_column")
        if delimiter in ANY and not is_long:
            give_all_lines_the_same_keys(self.lines, self.sampled)
        rows = self._typical_rows(delimiter, last_of_head=head[-1])
        self.shape = Shape(rows, delimiter)
        self.header = self._find_header(head, keywords)
        self._ragged = RaggedRows(rows, self.header, has_messages) if self.shape.ragged else None

        titles = self._find_titles(head)
        self._restore_marked_rows()
        footer = [] if source.header else self._find_footer(tail)
        self._skipped = {*titles, *footer}

        skipped_count = len(self._comments) + len(titles)
        if self.header.cells and not source.header:
            skipped_count -= 1  # the header's own line is among them
        if skipped_count:
            decisions.notes.append(f"Title and comment lines skipped: {skipped_count:,}.")

    def rows(self, indices: Iterable[int]) -> Iterator[Row]:
        """Yield the data rows on these lines. A header that is repeated is left out."""
        lines = self.lines
        header = self.header.cells
        for i in indices:
            if not lines[i] or i in self._skipped:
                continue
            for text in lines[i].split(ROW_BREAK):
                cells = split(text, "tab") if self._source.tabbed else self.shape.cut(text)
                if not cells or cells == header:
                    continue
                if self._ragged:
                    cells = self._ragged.fitted(i + 1, cells)
                yield i + 1, cells

    def text_above(self, line: int) -> str:
        """Return the nearest of the few lines above that holds words and is not the header.

        The search ends at a row of data, and then gives an empty string.
        """
        index = line - 1
        for i in reversed(range(max(index - _HEADING_LINES, 0), index)):
            text = self._text_or_comment(i)
            cells = self.shape.cut(text)
            if self.shape.is_data(cells):
                break
            if re.search(r"\w", text) and cells != self.header.cells:
                return " ".join(text.strip(" \t,;:=-*#[]").split())
        return ""

    def _text_or_comment(self, index: int) -> str:
        """Return a line's text, or the comment that stood there, without its mark."""
        return self.lines[index] or without_comment_mark(self._comments.get(index, ""))

    def _choose_delimiter(self, keywords: str, fewest_columns: int) -> str:
        if self._source.tabbed:
            return "tab"
        texts = [self.lines[i] for i in self.sampled]
        # A first line of one known word, perhaps with a unit, heads a single column.
        if re.fullmatch(rf"(?i)({keywords})( ?[(\[]\w+[)\]])?\s*", texts[0]):
            fewest_columns = 1
        guess = guess_delimiter(texts, fewest_columns)
        return self._decisions.choose("delimiter", "Cells split by", DELIMITERS | ANY, guess)

    def _typical_rows(self, delimiter: str, last_of_head: int) -> list[list[str]]:
        """Return the sampled rows that show the table's shape. They all hold a number."""
        texts = (self.lines[i].partition(ROW_BREAK)[0] for i in self.sampled)
        all_rows = (split(text, delimiter) for text in texts)
        rows = [cells for cells in all_rows if any(map(is_value, cells))]
        if not rows:
            raise InputError(self._no_numbers_message(delimiter, last_of_head))
        if max(map(len, rows)) > MAX_COLUMNS:
            raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns.")
        if self._has_messages:
            # Messages have numbers too, but seldom negative ones.
            readings = [cells for cells in rows if any(map(is_negative, cells))]
            if len(readings) > _LEAST_SHARE_OF_READINGS * len(rows):
                return readings
        return rows

    def _no_numbers_message(self, delimiter: str, example: int) -> str:
        """Say that no row holds a number, with the line of index ``example`` and a likely cause."""
        source = self._source
        line = self.lines[example]
        text = quoted(" ".join(split(line, delimiter)))
        message = f"No row holds a number. Line {example + 1} reads {text}."
        is_workbook = source.tabbed and not source.header
        if is_workbook:
            return f"{message} Formulas count only if their values were saved."
        if not source.tabbed and delimiter != "any" and re.search(r"\d", line):
            return f"{message} If it has several delimiters, choose the delimiter any."
        return message

    def _find_header(self, head: Sequence[int], keywords: str) -> Header:
        """Return the header that the source gives, or that stands in a row or in a comment."""
        if fields := self._source.header:
            return Header(cells=labels_of(fields), line=0, owners=list(map(list_of, fields)))
        finder = HeaderFinder(self.shape, keywords)
        top = [(i + 1, cells) for i in head if (cells := self.shape.cut(self.lines[i]))]
        header = finder.among_rows(top)
        is_logged = any(is_negative(cell) or looks_like_time(cell) for cell in header.cells)
        if is_logged and self.shape.delimiter in ANY:
            # It is a message, or a reading with more or fewer words than the others.
            return Header(cells=[], line=header.line - 1)
        if header.cells:
            return header
        # Numerical programs write the header as a comment, and not always with the same delimiter.
        above = range(max(header.line - _COMMENTED_HEADER_LINES, 0), header.line)
        texts = [self._text_or_comment(i) for i in above]
        cells = finder.among_comments([text for text in texts if re.search(r"\w", text)])
        return Header(cells=cells, line=header.line)

    def _find_titles(self, head: Sequence[int]) -> list[int]:
        """Return the indices of the lines at the top that are no data, with the header's own."""
        # The header's line number, from 1, is also the index of the line below it.
        below_header = self.header.line
        titles = [
            i
            for i in head
            if i == below_header - 1 or (i < below_header and not self._is_earlier_reading(i))
        ]
        first_rows = [self.lines[i] for i in self.sampled if i >= below_header][:2]
        may_be_title = self._may_start_with_title(first_rows)
        if may_be_title and not self._ask_if_data(below_header, first_rows[0], "a title"):
            titles.append(below_header)
        return titles

    def _may_start_with_title(self, first_rows: list[str]) -> bool:
        """Return whether the first of two rows may be a title, as "Floor 3" above "Door,5" may.

        Such a line is a row like the others only if it is cut at its spaces.
        """
        shape = self.shape
        needs_other_delimiter = [
            shape.cut(line) != split(line, shape.delimiter) for line in first_rows
        ]
        if self.header.cells or needs_other_delimiter != [True, False]:
            return False
        return bool(_NUMBERED_TITLE.fullmatch(first_rows[0]))

    def _is_earlier_reading(self, index: int) -> bool:
        """Return whether a line above the header is a reading, with names that recur below it.

        A log that was started again has such lines.
        """
        cells = self.shape.cut(self.lines[index])
        text_below = "\n".join(self.lines[i] for i in self.sampled if i >= self.header.line)
        names_recur = all(cell in text_below for cell in cells if not _NUMBER_START.match(cell))
        return names_recur and self.shape.resembles(cells) and any(map(is_negative, cells))

    def _restore_marked_rows(self) -> None:
        """Ask about comments like "#lobby,5", and make rows of them if they are data."""
        # Without a header, the line directly above the first row may be one as well.
        first_index = self.header.line if self.header.cells else self.header.line - 1
        marked = [
            i
            for i, comment in self._comments.items()
            if i >= first_index and self._may_be_marked_row(comment)
        ]
        if marked and self._ask_if_data(marked[0], self._comments[marked[0]], "a comment"):
            for i in marked:
                self.lines[i] = self._comments.pop(i)
            self.sampled = sorted(self.sampled + marked[:_MOST_RESTORED_IN_SAMPLE])

    def _may_be_marked_row(self, comment: str) -> bool:
        """Return whether a comment may be the row of a user whose name starts with "#".

        With a name that other rows have, it is a row that was put aside.
        """
        if not _MARKED_NAME.match(comment):
            return False
        cells = split(comment[1:], self.shape.delimiter)
        return self.shape.resembles(cells) and cells[0] in self.shape.unknown_words(cells)

    def _ask_if_data(self, index: int, text: str, otherwise: str) -> bool:
        """Return whether the user takes doubtful lines for data.

        ``otherwise`` says what else the line could be, such as "a title".
        """
        question = f"Line {index + 1}, {quoted(text)}, could be {otherwise} or a row of data."
        return not self._decisions.skips_lines("Doubtful lines", question)

    def _find_footer(self, tail: Sequence[int]) -> list[int]:
        """Return the indices of the last lines that are no data, and note where they start."""
        indices = []
        rows = []
        for previous, i in pairwise(tail):
            if i >= self.header.line:
                indices.append(i)
                cells = self.shape.cut(self.lines[i]) or [""]
                rows.append(LastRow(cells=cells, after_gap=i > previous + 1))
        footer = indices[len(indices) - footer_length(rows, self.shape) :]
        if footer:
            self._decisions.notes.append(f"From line {footer[0] + 1} on, a footer was skipped.")
        return footer
