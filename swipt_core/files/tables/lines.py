"""The lines of a file before they are cut: comments, cells that span lines, and a sample."""

import random
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ...common.errors import InputError
from ..cells import SHEET_ERROR

_COMMENT = re.compile(r'\s*"?(?:#+|//|%(?![A-Za-z][^,;\t]*[,;\t]\s*[-−]?\d)|```)')
_NOT_COMMENT = re.compile(
    rf'\s*"?(#\d|({SHEET_ERROR}|#N/?[AVD])"?\s*([,;\t|]|$))|#[,;\t]|#N/A|% ?[,;\t]'
)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_ENDS_IN_VALUE = re.compile(r"[,;\t|]\s*[-−]?\d[\d.e-]*$")
_PROPERTY = re.compile(r'^[^":]+ ?: [^"]*')
_UNIT_PROPERTY = re.compile(r'(?i)^units? ?: ([^":]+)')
_MOST_SPANNED = 400
_HEAD_LINES, _DRAWN_LINES, _TAIL_LINES, _DRAWN_CHARACTERS = 200, 1200, 10, 200_000


def tidy(lines: list[str]) -> dict[int, str]:
    """Leave a whole row or nothing on each line, and return the comment lines by index.

    "#3" starts a name, unless the other rows start with plain numbers and it is one put aside.
    """
    with_digits = [line for line in lines[:200] if re.search(r"\d", line)]
    numbered = sum(bool(re.match(r"[-−]?\d", line)) for line in with_digits) > 1
    all_marked = len(lines) < 200 and all(re.match(r"#\w", line) for line in with_digits)
    comments = {}
    for i, line in enumerate(lines):
        if _COMMENT.match(line) and not (all_marked and line in with_digits):
            if not _NOT_COMMENT.match(line) or (numbered and re.match(r"#\d", line)):
                comments[i], lines[i] = line, ""
        elif '"' in line and line.count('"') % 2:
            if _OPEN_QUOTE.search(line):
                _join_quoted(lines, i)
        elif not line.strip(' \t\xa0,;|"'):
            lines[i] = ""
        elif " # " in line and '"' not in line:
            values = line.partition(" # ")[0].rstrip()
            lines[i] = values if values[-1:].isdigit() else line
    return comments


def unmarked(comment: str) -> str:
    return _COMMENT.sub("", comment, count=1)


def _join_quoted(lines: list[str], first: int) -> None:
    """Bring a cell that spans lines onto its first, without properties such as "Type : Real"."""
    rows = 0
    for i in range(first + 1, min(first + _MOST_SPANNED, len(lines))):
        rows += bool(_ENDS_IN_VALUE.search(lines[i]))
        text = _PROPERTY.sub("", _UNIT_PROPERTY.sub(r"(\1)", lines[i]))
        lines[first] += f" {text}".rstrip()
        lines[i] = ""
        if rows > 8:
            break
        if not lines[first].count('"') % 2:
            return
    raise InputError(f"Line {first + 1}: a quote is not closed.")


def draw(lines: list[str]) -> tuple[list[int], list[int], list[int]]:
    """The indices of the first lines, of some from all over the file, and of the last.

    Emptying other lines does not change the result, so an excerpt is judged as its file is.
    """
    head = list(within(lines, islice(_filled(lines, range(len(lines))), _HEAD_LINES)))
    rest = range(head[-1] + 1 if head else 0, len(lines))
    drawn = random.Random(0).sample(rest, min(4 * _DRAWN_LINES, len(rest)))
    others = within(lines, islice(_filled(lines, drawn), _DRAWN_LINES))
    tail = islice(_filled(lines, reversed(range(len(lines)))), _TAIL_LINES)
    return head, sorted(others), sorted(tail)


def within(lines: list[str], indices: Iterable[int]) -> Iterator[int]:
    """As many of the indices as a sample has room for."""
    size = 0
    for count, i in enumerate(indices):
        if (size := size + len(lines[i])) > _DRAWN_CHARACTERS and count >= 20:
            return
        yield i


def _filled(lines: list[str], indices: Iterable[int]) -> Iterator[int]:
    return (i for i in indices if lines[i])
