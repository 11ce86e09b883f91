"""Where a table starts: its header, among titles, settings and comments."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ..cells import as_unit, header_words, is_negative, is_number, is_value
from .shape import Shape, holds_value
from .splitting import CHARACTERS, DELIMITERS, split

#: A line number, from 1, and the cells on that line.
Row = tuple[int, list[str]]

# Below rows that pass for data, a header is looked for only within this many rows of the top.
_LONGEST_PREAMBLE = 40
# The fewest and the most rows, counting itself, by which a header of numbered users is judged.
_FEWEST_NUMBERING_ROWS = 3
_MOST_NUMBERING_ROWS = 9
# One known word may be chance. This many mark a header, and more do not make it any likelier.
_CONVINCING_KEYWORDS = 2
# What may precede a header in a comment, as in "#Fields: t node rssi".
_HEADER_PREFIX = re.compile(r"(?i)^\s*(fields|columns|format) ?:")


class Header(NamedTuple):
    #: Empty if the table has no header.
    cells: list[str]
    #: The line of the header. Without one, the line before the first row.
    line: int
    #: For each column, the name that a row above gives it and its neighbours.
    groups: Sequence[str] = ()
    #: For each field of JSON, the list of objects that holds it.
    owners: Sequence[str] = ()


class HeaderFinder:
    """The search for the header of a table of a known shape.

    ``keywords`` is a pattern for the words by which this kind of table is known.
    """

    def __init__(self, shape: Shape, keywords: str) -> None:
        self._shape = shape
        self._keywords = keywords

    def among_rows(self, top: Sequence[Row]) -> Header:
        """Return the header among a file's first rows, or else where the data start."""
        merged = _with_unit_rows_merged(top)
        lines = [line for line, _ in merged]
        rows = [cells for _, cells in merged]
        first = next((i for i, cells in enumerate(rows) if self._shape.is_data(cells)), len(rows))
        index = next(self._likely_headers(rows, first), None)
        if index is None:
            while first > 0 and self._is_faulty_data(rows[first - 1]):
                first -= 1
            first_line = lines[min(first, len(rows) - 1)]
            return Header(cells=[], line=first_line - 1)
        above = rows[index - 1] if index > 0 else []
        return Header(cells=rows[index], line=lines[index], groups=_groups(above, rows[index]))

    def among_comments(self, texts: Sequence[str]) -> list[str]:
        """Return the cells of a header in the lines above the table, by any delimiter, or none.

        The last of the ``texts`` is the nearest. Known words count first, and then nearness.
        """
        best: list[str] = []
        best_score = -1
        for distance, text in enumerate(reversed(texts)):
            listing = _HEADER_PREFIX.sub("", text)
            for delimiter in dict.fromkeys([self._shape.delimiter, *DELIMITERS]):
                cells = split(listing, delimiter)
                # Colons part a setting from its value, so known words prove nothing there.
                known = 0 if delimiter == "colon" else self._keyword_count(cells)
                fits = self._comment_fits(cells, delimiter, known, is_nearest=distance == 0)
                score = min(known, _CONVINCING_KEYWORDS)
                if fits and not self._shape.is_data(cells) and score > best_score:
                    best = cells
                    best_score = score
        return best

    def _comment_fits(self, cells: list[str], delimiter: str, known: int, is_nearest: bool) -> bool:
        """Return whether a comment, cut by this delimiter, could be the header.

        ``known`` counts its cells with known words, and ``is_nearest`` says that no other text
        stands between it and the table.
        """
        shape = self._shape
        is_list_above = is_nearest and delimiter in CHARACTERS
        is_convincing = known >= _CONVINCING_KEYWORDS
        if len(cells) < shape.width:
            return False
        if len(cells) > shape.width:  # above rows whose last cells are empty
            return is_list_above and is_convincing
        if is_nearest and delimiter == shape.delimiter:
            return True
        if is_list_above and len(cells) > 2:  # a title may well hold one comma
            return True
        return is_convincing or (known > 0 and self._heads_values(cells))

    def _likely_headers(self, rows: Sequence[list[str]], first: int) -> Iterator[int]:
        """Yield the indices of rows that may be the header, the likeliest first.

        Row ``first`` is the first with numbers in their places.
        """
        shape = self._shape
        known = [i for i, cells in enumerate(rows) if self._has_known_words(cells)]
        known_above = [i for i in known if i < first]
        known_below = [
            i for i in known if first < i < _LONGEST_PREAMBLE and self._ends_preamble(rows, i)
        ]
        several_numeric = len(shape.numeric) > 1
        names_follow = several_numeric and len(rows) > first + 2 and shape.is_text(rows[first + 1])

        # Users that are numbered, not named.
        top_of_data = rows[first : first + _MOST_NUMBERING_ROWS]
        if not known_below and not names_follow and _starts_with_numbering(top_of_data):
            yield first

        # Names directly above several columns of numbers.
        names_precede = several_numeric and first > 0 and shape.is_text(rows[first - 1])
        if names_precede and (known_above or not known_below):
            yield first - 1

        # Known words: best where the numbers belong, and then nearest to the data.
        yield from sorted(known_above, key=lambda i: (self._heads_values(rows[i]), i), reverse=True)

        # Known words under settings that pass for data, such as "Frequency, 915".
        yield from known_below

        # Any words directly above the data.
        if (
            first > 0
            and self._is_wide(rows[first - 1])
            and not self._is_faulty_data(rows[first - 1])
        ):
            yield first - 1

        # Any names under one such setting, or under names of curves such as "900 MHz".
        if names_follow and not self._is_reading(rows[first]):
            yield first + 1

    def _keyword_count(self, cells: Sequence[str]) -> int:
        """Count the cells that hold a word by which this kind of table is known."""
        return sum(
            any(re.fullmatch(self._keywords, word) for word in header_words(cell)) for cell in cells
        )

    def _is_wide(self, cells: Sequence[str]) -> bool:
        """Return whether a row fills most columns, or has the full width and an empty first cell.

        A data frame leaves the cell above its index empty.
        """
        width = self._shape.width
        filled = sum(map(bool, cells))
        return 2 * filled > width or (len(cells) == width and not cells[0])

    def _has_known_words(self, cells: Sequence[str]) -> bool:
        """Return whether a row is wide, is no data, and holds a known word."""
        is_wordy = self._is_wide(cells) and not self._shape.is_data(cells)
        return is_wordy and self._keyword_count(cells) > 0

    def _heads_values(self, cells: Sequence[str]) -> bool:
        """Return whether a known word stands above a column of numbers."""
        return self._keyword_count(self._shape.values(cells)) > 0

    def _is_reading(self, cells: Sequence[str]) -> bool:
        """Return whether a row is like the others and has a negative number, unlike a setting."""
        return self._shape.resembles(cells) and any(map(is_negative, cells))

    def _ends_preamble(self, rows: Sequence[list[str]], index: int) -> bool:
        """Return whether a row with known words is a header, although numbers stand above it.

        A row with a typo is not, nor is a message such as "signal lost" between readings.
        """
        cells = rows[index]
        follows_reading = self._is_reading(rows[index - 1])
        is_convincing = (
            len(cells) == self._shape.width and self._keyword_count(cells) >= _CONVINCING_KEYWORDS
        )
        return self._heads_values(cells) and (is_convincing or not follows_reading)

    def _is_faulty_data(self, cells: Sequence[str]) -> bool:
        """Return whether a row is data all the same, although it has gaps or a typo."""
        values = self._shape.values(cells)
        if not values:
            return False
        has_only_gaps = len(cells) == self._shape.width and all(map(holds_value, values))
        return has_only_gaps or any(map(is_negative, values))


def _starts_with_numbering(rows: Sequence[list[str]]) -> bool:
    """Return whether the first row numbers users 1, 2, 3 above readings that are negative."""
    if len(rows) < _FEWEST_NUMBERING_ROWS:
        return False
    labels = []
    for label, *below in zip_longest(*rows, fillvalue=""):
        if 2 * sum(map(is_negative, below)) > sum(map(is_value, below)):
            labels.append(label)
    if len(labels) < 2 or len(set(labels)) < len(labels):
        return False
    return all(is_value(label) and not is_negative(label) for label in labels)


def _groups(above: list[str], header: list[str]) -> list[str]:
    """Return each column's group, from a row such as "900 MHz, , 2.4 GHz" above "X, Y, X, Y".

    There are groups only if the header repeats a name, and the row above names several.
    """
    names = [cell for cell in header if cell]
    repeats_a_name = len(set(names)) < len(names)
    group_count = sum(map(bool, above))
    if not repeats_a_name or group_count < 2 or len(above) > len(header):
        return []
    groups = []
    group = ""
    for cell, _ in zip_longest(above, header):
        if cell:
            group = cell
        groups.append(group)
    return groups


def _with_unit_rows_merged(rows: Sequence[Row]) -> list[Row]:
    """Join each row of nothing but units to the header above it."""
    merged = list(rows[:1])
    for (_, above), (line, cells) in pairwise(rows):
        if _is_row_of_units(cells) and not any(map(is_number, above)):
            header = [
                f"{name} ({unit.strip('()[]')})" if as_unit(unit) else name
                for name, unit in zip_longest(above, cells, fillvalue="")
            ]
            merged[-1] = (line, header)
        else:
            merged.append((line, cells))
    return merged


def _is_row_of_units(cells: Sequence[str]) -> bool:
    """Return whether each cell is a unit, or a mark such as "-" or "[]" for a column without."""
    stated = [cell for cell in cells if cell.strip("-[]() ")]
    if not stated:
        return len(cells) > 1  # a lone dash is a missing value
    return all(map(as_unit, stated))
