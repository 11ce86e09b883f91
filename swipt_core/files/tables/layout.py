"""Where a table starts and ends among titles, settings and footers."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ..cells import as_unit, header_words, is_missing, is_negative, is_number, is_value
from .shape import Shape, holds_value
from .splitting import CHARACTERS, DELIMITERS, split

#: A line number, from 1, and the cells on that line.
Row = tuple[int, list[str]]

_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|avg|median|std|st\.? ?dev|count):?")
_EXTREME = re.compile(r"(?i)(min|max)(imum)?:?")
_LONGEST_PREAMBLE = 40


class Header(NamedTuple):
    cells: list[str]
    #: The line of the header. Without one, the line before the first row.
    line: int
    #: For each column, the name that a row above gives it and its neighbours.
    groups: Sequence[str] = ()


class Layout:
    """``keywords`` is a pattern for the words by which this kind of table is known."""

    def __init__(self, shape: Shape, keywords: str) -> None:
        self._shape, self._keywords = shape, keywords

    def find_header(self, top: Sequence[Row]) -> Header:
        rows = _with_unit_rows_merged(top)
        table = [cells for _, cells in rows]
        first = next((i for i, cells in enumerate(table) if self._shape.is_data(cells)), len(rows))
        index = next(self._likely_headers(table, first), None)
        if index is None:
            while first and self._has_values(table[first - 1]):
                first -= 1
            return Header([], rows[min(first, len(rows) - 1)][0] - 1)
        line, cells = rows[index]
        return Header(cells, line, _groups(table[index - 1] if index else [], cells))

    def header_in(self, texts: Sequence[str]) -> list[str]:
        """A header among lines above the table, by any delimiter. The last line is the nearest."""
        shape, found = self._shape, []
        for distance, text in enumerate(reversed(texts)):
            text = re.sub(r"(?i)^\s*(fields|columns|format) ?:", "", text)
            for delimiter in dict.fromkeys([shape.delimiter, *DELIMITERS]):
                cells = split(text, delimiter)
                known = self._keyword_count(cells) if delimiter != "colon" else 0
                listed = distance == 0 and delimiter in CHARACTERS
                if len(cells) == shape.width:
                    nearest = (distance, delimiter) == (0, shape.delimiter) or (
                        listed and len(cells) > 2
                    )
                    likely = nearest or known > 1 or (known and self._heads_values(cells))
                else:  # above rows whose last cells are empty
                    likely = len(cells) > shape.width and listed and known > 1
                if likely and not shape.is_data(cells):
                    found.append((min(known, 2), cells))
        return max(found, key=lambda pair: pair[0], default=(0, []))[1]

    def _likely_headers(self, rows: Sequence[list[str]], first: int) -> Iterator[int]:
        """Indices of rows, best first. Row ``first`` is the first with numbers in their places."""
        shape = self._shape
        known = [i for i, cells in enumerate(rows) if self._is_known(cells)]
        above = [i for i in known if i < first]
        below = [i for i in known if first < i < _LONGEST_PREAMBLE and self._ends_preamble(rows, i)]
        several = len(shape.numeric) > 1
        # Users that are numbered, not named.
        named = several and len(rows) > first + 2 and shape.is_text(rows[first + 1])
        if not (below or named) and _is_numbering(rows[first : first + 9]):
            yield first
        # Names directly above several columns of numbers.
        if several and first and shape.is_text(rows[first - 1]) and (above or not below):
            yield first - 1
        # Known words: best where the numbers belong, and then nearest to the data.
        yield from sorted(above, key=lambda i: (self._heads_values(rows[i]), i), reverse=True)
        # Known words under settings that pass for data, such as "Frequency, 915".
        yield from below
        # Any words directly above the data.
        if first and self._is_wide(rows[first - 1]) and not self._has_values(rows[first - 1]):
            yield first - 1
        # Any names under one such setting, or under names of curves such as "900 MHz".
        if named and not (shape.resembles(rows[first]) and any(map(is_negative, rows[first]))):
            yield first + 1

    def _keyword_count(self, cells: Sequence[str]) -> int:
        return sum(any(re.fullmatch(self._keywords, w) for w in header_words(c)) for c in cells)

    def _is_wide(self, cells: Sequence[str]) -> bool:
        """Most cells are filled, or all but the first, as above a data frame's index."""
        width = self._shape.width
        return 2 * sum(map(bool, cells)) > width or (len(cells) == width and not cells[0])

    def _is_known(self, cells: Sequence[str]) -> bool:
        wordy = self._is_wide(cells) and not self._shape.is_data(cells)
        return wordy and self._keyword_count(cells) > 0

    def _heads_values(self, cells: Sequence[str]) -> bool:
        return self._keyword_count(self._shape.values(cells)) > 0

    def _ends_preamble(self, rows: Sequence[list[str]], i: int) -> bool:
        """Not so a row with a typo, nor a message such as "signal lost" between readings."""
        shape = self._shape
        among_data = shape.resembles(rows[i - 1]) and any(map(is_negative, rows[i - 1]))
        full = len(rows[i]) == shape.width and self._keyword_count(rows[i]) > 1
        return self._heads_values(rows[i]) and (full or not among_data)

    def _has_values(self, cells: Sequence[str]) -> bool:
        """A row with gaps or with a typo, which is data all the same."""
        values = self._shape.values(cells)
        gaps = len(cells) == self._shape.width and all(map(holds_value, values))
        return bool(values) and (gaps or any(map(is_negative, values)))

    def footer_length(self, last: Sequence[tuple[list[str], bool]]) -> int:
        """How many of the last rows, each with whether a gap precedes it, are no data."""
        shape = self._shape
        # Max can be a user, but not beside Min or a mean.
        several = (
            sum(bool(_SUMMARY.fullmatch(c[0]) or _EXTREME.fullmatch(c[0])) for c, _ in last) > 1
        )
        count = 0
        for cells, after_gap in reversed(last):
            summary = _SUMMARY.fullmatch(cells[0]) or (several and _EXTREME.fullmatch(cells[0]))
            setting = after_gap and re.search(r"(\([a-zA-Z]+\)|:)$", cells[0]) and len(cells) == 2
            prose = len(" ".join(cells).split()) > 2 and (len(cells) == 1 or shape.ragged)
            remark = not (shape.is_data(cells) or is_missing(cells[-1])) and (
                prose or (after_gap and len(cells) < shape.width)
            )
            if not (summary or (setting and not last[0][1]) or remark):
                break
            count += 1
        return count


def _is_numbering(rows: Sequence[list[str]]) -> bool:
    """Users numbered 1, 2, 3 in a header, above columns of readings that are negative."""
    if len(rows) < 3:
        return False
    columns = zip_longest(*rows, fillvalue="")
    labels = [c[0] for c in columns if 2 * sum(map(is_negative, c[1:])) > sum(map(is_value, c[1:]))]
    distinct = len(set(labels)) == len(labels) > 1
    return distinct and all(is_value(cell) and not is_negative(cell) for cell in labels)


def _groups(above: list[str], header: list[str]) -> list[str]:
    """Such as "900 MHz, , 2.4 GHz" above "X, Y, X, Y"."""
    names = [cell for cell in header if cell]
    if len(set(names)) == len(names) or not 1 < sum(map(bool, above)) <= len(above) <= len(header):
        return []
    groups = [""]
    for cell, _ in zip_longest(above, header):
        groups.append(cell or groups[-1])
    return groups[1:]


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
