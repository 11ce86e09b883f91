"""Where a table starts and ends among titles, comments and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from .cells import as_unit, header_words, is_missing
from .splitting import is_number

#: A line number, from 1, and the cells on that line.
Row = tuple[int, list[str]]

_COMMENT = re.compile(r'\s*"?(?:#+|//|%(?![A-Za-z][^,;\t]*[,;\t]\s*[-−]?\d)|```)')
_NUMBERED = re.compile(r'\s*"?#\d|#[,;\t]|#N/A|% ?[,;\t]')
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|avg|median|std|st\.? ?dev|count):?")
_EXTREME = re.compile(r"(?i)(min|max)(imum)?:?")


def blank_comments(lines: list[str]) -> dict[int, str]:
    """Empty the comment lines, and return their text by line number.

    "#3" starts a name, unless the other rows start with plain numbers and it is one put aside.
    """
    marked = [i for i, line in enumerate(lines) if _COMMENT.match(line)]
    numbered = sum(bool(re.match(r"[-−]?\d", line)) for line in lines[:200]) > 1
    comments = {}
    for i in (i for i, line in enumerate(lines) if " # " in line and '"' not in line):
        if (values := lines[i].partition(" # ")[0].rstrip())[-1:].isdigit():
            lines[i] = values
    for i in marked:
        if not _NUMBERED.match(lines[i]) or (numbered and re.match(r"#\d", lines[i])):
            comments[i + 1], lines[i] = _COMMENT.sub("", lines[i], count=1), ""
    return comments


class Layout:
    """Tells data rows from others by where most rows have their numbers."""

    def __init__(self, rows: Sequence[list[str]], keywords: str, ragged: bool) -> None:
        """``rows`` all hold a number. They are ``ragged`` if spaces in names shift the cells."""
        self._keywords, self._ragged = keywords, ragged
        self.width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
        usual = [cells for cells in rows if len(cells) == self.width]
        self._numeric = [
            i for i in range(self.width) if 2 * sum(is_number(c[i]) for c in usual) > len(usual)
        ]

    def is_data(self, cells: Sequence[str]) -> bool:
        if self._ragged:
            return any(map(is_number, cells))
        present = [cells[i] for i in self._numeric if i < len(cells) and not is_missing(cells[i])]
        return 2 * sum(map(is_number, present)) > len(present)

    def is_header(self, cells: Sequence[str]) -> bool:
        """Whether the cells have a word that this kind of table is known by."""
        words = (word for cell in cells for word in header_words(cell))
        return not self.is_data(cells) and any(re.fullmatch(self._keywords, w) for w in words)

    def find_header(self, top: Sequence[Row]) -> tuple[list[str], int]:
        """The header, which may be empty, and the line after it.

        Rows with numbers above it are dropped as a preamble only if its words are recognised.
        """
        rows = _with_unit_rows_merged(top)
        data = [self.is_data(cells) for _, cells in rows]
        first = data.index(True) if any(data) else len(rows)
        wide = [
            2 * sum(map(bool, cells)) > self.width or self._is_index(cells) for _, cells in rows
        ]
        known = [i for i, (_, cells) in enumerate(rows) if wide[i] and self.is_header(cells)]
        above = [i for i in known if i < first]
        # A data row with a typo can hold a keyword too, but it has no keyword where numbers belong.
        below = [i for i in known if first < i < 40 and self.is_header(self._values(rows[i][1]))]
        if self._is_numbering(rows[first:]) and not below:
            index = first
        elif (
            len(self._numeric) > 1
            and first
            and self._is_all_text(rows[first - 1][1])
            and not (below and not above)
        ):
            index = first - 1
        elif above and self.width > 1:
            index = max(above, key=lambda i: (self.is_header(self._values(rows[i][1])), i))
        elif above or below:
            index = above[-1] if above else below[0]
        elif first and wide[first - 1]:
            index = first - 1
        elif (
            len(rows) > first + 2
            and self._is_all_text(rows[first + 1][1])
            and len(self._numeric) > 1
        ):
            index = first + 1  # one line of settings, such as "Tx power, 0, dBm", above names
        else:
            return [], rows[min(first, len(rows) - 1)][0]
        return rows[index][1], rows[index][0] + 1

    def _values(self, cells: Sequence[str]) -> Sequence[str]:
        return cells if self._ragged else [cells[i] for i in self._numeric if i < len(cells)]

    def _is_index(self, cells: Sequence[str]) -> bool:
        """A header with an empty first cell, as above a data frame's index."""
        return len(cells) == self.width and not cells[0]

    def _is_all_text(self, cells: Sequence[str]) -> bool:
        values = self._values(cells)
        return len(cells) >= self.width and not any(is_number(c) or is_missing(c) for c in values)

    def _is_numbering(self, rows: Sequence[Row]) -> bool:
        """Users numbered 1, 2, 3 in a header, above columns of readings that are negative."""
        if len(rows) < 3:
            return False
        labels = [
            cell
            for i, cell in enumerate(rows[0][1])
            if 2 * sum(_is_negative(cells[i : i + 1]) for _, cells in rows[1:9]) > len(rows[1:9])
        ]
        distinct = len(set(labels)) == len(labels) > 1
        return distinct and all(is_number(cell) and not _is_negative([cell]) for cell in labels)

    def footer_length(self, last: Sequence[tuple[list[str], bool]]) -> int:
        """How many of the last rows, each with whether a gap precedes it, are no data."""
        # Max can be a user, but not beside Min or a mean.
        several = (
            sum(bool(_SUMMARY.fullmatch(c[0]) or _EXTREME.fullmatch(c[0])) for c, _ in last) > 1
        )
        count = 0
        for cells, after_gap in reversed(last):
            summary = _SUMMARY.fullmatch(cells[0]) or (several and _EXTREME.fullmatch(cells[0]))
            setting = after_gap and re.search(r"(\([a-zA-Z]+\)|:)$", cells[0]) and len(cells) == 2
            prose = len(" ".join(cells).split()) > 2 and (len(cells) == 1 or self._ragged)
            remark = not (self.is_data(cells) or is_missing(cells[-1])) and (
                prose or (after_gap and len(cells) < self.width)
            )
            if not (summary or (setting and not last[0][1]) or remark):
                break
            count += 1
        return count


def _is_negative(cells: Sequence[str]) -> bool:
    return any(cell.startswith(("-", "−", "–")) and is_number(cell) for cell in cells)


def _with_unit_rows_merged(rows: Sequence[Row]) -> list[Row]:
    """Join a row of nothing but units to the header above it."""
    merged = list(rows[:1])
    for (_, above), (line, cells) in pairwise(rows):
        units = [cell for cell in cells if cell.strip("-[]() ")]
        if all(map(as_unit, units)) and len(cells) > (not units) and not any(map(is_number, above)):
            pairs = zip_longest(above, cells, fillvalue="")
            merged[-1] = line, [f"{a} ({u.strip('()[]')})" if as_unit(u) else a for a, u in pairs]
        else:
            merged.append((line, cells))
    return merged
