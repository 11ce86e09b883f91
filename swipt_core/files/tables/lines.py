"""The lines of a file before they are cut: comments, cells that span lines, and a sample."""

import random
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ...common.errors import InputError
from ..cells import SHEET_ERROR

_COMMENT_MARK = re.compile(
    r"""
    \s* "?
    (?:
          \#+
        | //
        | % (?! [A-Za-z][^,;\t]* [,;\t] \s* [-−]?\d )   # but "%name,5" is a row
        | ```
    )
    """,
    re.VERBOSE,
)
_ERROR_AS_FIRST_CELL = rf'({SHEET_ERROR}|#N/?[AVD])"?\s*([,;\t|]|$)'
# Lines that only start like a comment.
_NOT_COMMENT = re.compile(
    rf'\s*"?(#\d|{_ERROR_AS_FIRST_CELL})'  # a name such as "#3", or a failed formula
    r"|#[,;\t]"  # a column with the header "#"
    r"|#N/A"
    r"|% ?[,;\t]"  # a column with the header "%"
)
# A cell that starts with a quote, which the line does not close.
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_ENDS_IN_VALUE = re.compile(r"[,;\t|]\s*[-−]?\d[\d.e-]*$")
# Lines within a header's cell, such as "Type : Real" and "Unit : dBm".
_PROPERTY = re.compile(r'^[^":]+ ?: [^"]*')
_UNIT_PROPERTY = re.compile(r'(?i)^units? ?: ([^":]+)')

# A quoted cell may span this many lines. Beyond them, its quote counts as not closed.
_MOST_SPANNED_LINES = 400
# It also counts as not closed if more than this many of those lines end as rows of data do.
_MOST_SPANNED_ROWS = 8

# The size of the sample. A larger one shows rarer forms of row, but every guess takes longer.
_HEAD_LINES = 200
_SCATTERED_LINES = 1200
_TAIL_LINES = 10
# Some lines are empty, so this many times as many are drawn as are wanted.
_DRAWS_PER_LINE = 4
# The head and the scattered lines each stop at this many characters, but not before so many lines.
_MOST_SAMPLE_CHARACTERS = 200_000
_FEWEST_SAMPLE_LINES = 20


class Sample(NamedTuple):
    """The indices of lines that are not empty, each list in rising order."""

    head: list[int]
    #: From all over the file below the head.
    scattered: list[int]
    tail: list[int]


def tidy(lines: list[str]) -> dict[int, str]:
    """Leave a whole row or nothing on each line, and return the comment lines by index.

    "#3" starts a name, unless the other rows start with plain numbers and it is one put aside.
    """
    with_digits = [line for line in lines[:_HEAD_LINES] if re.search(r"\d", line)]
    rows_are_numbered = sum(bool(re.match(r"[-−]?\d", line)) for line in with_digits) > 1
    # If every row of a short file starts like "#door", the mark is part of the names.
    all_marked = len(lines) < _HEAD_LINES and all(re.match(r"#\w", line) for line in with_digits)
    comments = {}
    for i, line in enumerate(lines):
        if _COMMENT_MARK.match(line) and not (all_marked and line in with_digits):
            if not _NOT_COMMENT.match(line) or (rows_are_numbered and re.match(r"#\d", line)):
                comments[i] = line
                lines[i] = ""
        elif '"' in line and line.count('"') % 2:
            if _OPEN_QUOTE.search(line):
                _join_quoted(lines, i)
        elif not line.strip(' \t\xa0,;|"'):  # nothing but empty cells
            lines[i] = ""
        elif " # " in line and '"' not in line:
            before_comment = line.partition(" # ")[0].rstrip()
            if before_comment[-1:].isdigit():
                lines[i] = before_comment
    return comments


def without_comment_mark(comment: str) -> str:
    return _COMMENT_MARK.sub("", comment, count=1)


def _join_quoted(lines: list[str], first: int) -> None:
    """Bring a cell that spans lines onto its first, without properties such as "Type : Real".

    A unit among the properties is kept, in brackets.
    """
    spanned_rows = 0
    for i in range(first + 1, min(first + _MOST_SPANNED_LINES, len(lines))):
        if _ENDS_IN_VALUE.search(lines[i]):
            spanned_rows += 1
        text = _UNIT_PROPERTY.sub(r"(\1)", lines[i])
        text = _PROPERTY.sub("", text)
        lines[first] += f" {text}".rstrip()
        lines[i] = ""
        if spanned_rows > _MOST_SPANNED_ROWS:
            break
        if lines[first].count('"') % 2 == 0:
            return
    raise InputError(f"Line {first + 1}: a quote is not closed.")


def draw_sample(lines: list[str]) -> Sample:
    """Choose the first lines, some from all over the file, and the last.

    Emptying other lines does not change the result, so an excerpt is judged as its file is.
    """
    everything = range(len(lines))
    head = list(while_sample_has_room(lines, _first_filled(lines, everything, _HEAD_LINES)))

    below_head = range(head[-1] + 1 if head else 0, len(lines))
    draws = min(_DRAWS_PER_LINE * _SCATTERED_LINES, len(below_head))
    drawn = random.Random(0).sample(below_head, draws)
    scattered = while_sample_has_room(lines, _first_filled(lines, drawn, _SCATTERED_LINES))

    tail = _first_filled(lines, reversed(everything), _TAIL_LINES)
    return Sample(head=head, scattered=sorted(scattered), tail=sorted(tail))


def while_sample_has_room(lines: list[str], indices: Iterable[int]) -> Iterator[int]:
    """Yield the indices until their lines hold too many characters for a sample."""
    characters = 0
    for count, i in enumerate(indices):
        characters += len(lines[i])
        if characters > _MOST_SAMPLE_CHARACTERS and count >= _FEWEST_SAMPLE_LINES:
            return
        yield i


def _first_filled(lines: list[str], indices: Iterable[int], count: int) -> Iterator[int]:
    """Yield the first ``count`` of the indices whose lines are not empty."""
    return islice((i for i in indices if lines[i]), count)
