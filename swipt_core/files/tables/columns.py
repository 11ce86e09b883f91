"""What is known about a column from its header and a sample of its cells."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from ...common.errors import quoted
from ..cells import (
    FOREIGN_UNITS,
    LONGEST_HEADER,
    SHEET_ERROR,
    as_unit,
    header_words,
    is_missing,
    is_value,
    parse_number,
    without_remark,
)
from ..vocabulary import TIME

#: The start of a cell that holds a time of day or a date.
CLOCK = re.compile(
    r"""
    \[?
    (?:
          \d{1,2}:\d\d (:\d\d)? ([.,]\d+)? \b (?!:)             # 10:32 or 10:32:05.25
        | \d{1,4} ([-/.]) \d{1,2} \3 \d{2,4} (T.*|[ ].*)? $     # 2024-03-01, perhaps with a time
    )
    """,
    re.VERBOSE,
)
_IN_BRACKETS = re.compile(r"[(\[]([^)\]]*)")

# A label is cut off here, to fit into messages and menus.
_LONGEST_LABEL = 80
# A time stands in one run of rows, or in a few if the log restarts. An address has more than this.
_MOST_RUNS_PER_TIME = 5
# A difference of times may waver about zero, but hardly stays below this as a reading in dBm does.
_LOWEST_WAVERING_TIME = -10


class Column:
    """A column's header and sample, and the numbers and the unit that they show."""

    def __init__(
        self, index: int, header: str, cells: Sequence[str], group: str = "", owner: str = ""
    ) -> None:
        """Examine ``cells`` from all over the file. ``group`` stands above the header."""
        #: In JSON, the list of objects whose field it is. In any other table it is empty.
        self.owner = owner
        self.index = index
        self.header = header
        self.cells = cells
        #: Where its cells lie in a row: in several places if it was `paired`.
        self.indices: tuple[int, ...] = (index,)
        #: What names it in an answer: its number from 1.
        self.key = str(index + 1)
        self.label = f"{group} {header}".strip()[:_LONGEST_LABEL] or f"Column {self.key}"
        self.words = header_words(header)
        self._bracketed_text = " ".join(_IN_BRACKETS.findall(header[:LONGEST_HEADER]))
        self._bracketed_words = header_words(self._bracketed_text)
        #: The cells that are not missing.
        self.sample = [cell for cell in cells if not is_missing(cell)]
        self.distinct = set(self.sample)
        parsed = {
            cell: parse_number(without_remark(cell)) for cell in self.distinct if is_value(cell)
        }
        self.numbers = [number for cell in self.sample if (number := parsed.get(cell))]
        #: Whether at least half of the sample are numbers.
        self.numeric = bool(self.sample) and 2 * len(self.numbers) >= len(self.sample)
        #: The numbers under their likely decimal mark, good enough to tell what the column is.
        self.values = [number.likely_value for number in self.numbers]

    @property
    def mention(self) -> str:
        """How a question names it. A header such as "2" must not pass for a column's number."""
        if self.label.isdigit() and self.label != self.key:
            return f"column {self.key} (called {quoted(self.label)})"
        return quoted(self.label)

    @property
    def unit(self) -> str:
        """The unit in the header's brackets, or else its last unit, or else the cells' first."""
        for word in [*self._bracketed_words, *reversed(self.words)]:
            if as_unit(word):
                return word
        return next((number.unit for number in self.numbers if number.unit), "")

    @property
    def has_unknown_unit(self) -> bool:
        """Whether brackets hold the likes of "(yd)" or "(x1e-5)", which must not be passed over."""
        return bool(self._bracketed_words) and not any(map(as_unit, self._bracketed_words))

    def has_unit_other_than(self, *units: str) -> bool:
        """Return whether the column surely has a unit, and none of these."""
        stated = self._sure_units()
        # Alone, "in" is more likely a word than inches.
        if not stated - {"in"}:
            return False
        return stated.isdisjoint(units) and self.unit not in units

    def _sure_units(self) -> set[str]:
        """Return the units that cannot be part of a name.

        "2 m", "Lab MS" and "Door (A)" can be users, so they state none.
        """
        units = set()
        if not re.search(r"\d", self.header):
            for word in [*self._bracketed_words, self._word_that_may_be_unit()]:
                if as_unit(word) or (len(word) > 1 and re.fullmatch(FOREIGN_UNITS, word)):
                    units.add(word)
        if self.numbers and self.numbers[0].unit:
            units.add(self.numbers[0].unit)
        if "°" in self._bracketed_text:
            units.add("°")
        return units

    def _word_that_may_be_unit(self) -> str:
        """Return the last of several words, unless it is one letter or looks like initials."""
        if len(self.words) < 2 or len(self.words[-1]) < 2:
            return ""
        last = self.words[-1]
        is_initials = self.header.endswith(last.upper()) and not self.header.isupper()
        return "" if is_initials and last != "hz" else last

    @property
    def is_time(self) -> bool:
        """Whether it holds times, by its header or by cells like "10:32".

        Short addresses look like that too, but they keep coming back.
        """
        if self.named(TIME):
            return not self._wavers_far_below_zero
        if not self.sample or not all(map(CLOCK.match, self.sample)):
            return False
        runs = sum(1 for _ in groupby(self.sample))
        return runs <= _MOST_RUNS_PER_TIME * len(self.distinct)

    @cached_property
    def _wavers_far_below_zero(self) -> bool:
        """Whether its numbers go up and down as readings in dBm do, which no times can."""
        low = [value for value in self.values if value < _LOWEST_WAVERING_TIME]
        runs_one_way = low in (sorted(low), sorted(low, reverse=True))
        return not runs_one_way and len(set(low)) > len(set(self.values)) / 2

    @property
    def has_failed(self) -> bool:
        """Whether formulas that have failed leave it without numbers."""
        return not self.numeric and any(re.fullmatch(SHEET_ERROR, cell) for cell in self.distinct)

    def is_of_another_object(self, other: "Column") -> bool:
        """Return whether it is a field of JSON that does not describe the same things as the other.

        That of a list beside the other's does not, nor does one value that stands above its list.
        """
        if self.owner == other.owner:
            return False
        is_nested = other.owner.startswith(self.owner) or self.owner.startswith(other.owner)
        return not is_nested or (len(self.distinct) == 1 and len(other.owner) > len(self.owner))

    def named(self, pattern: str) -> bool:
        """Return whether a whole word of the header matches the pattern."""
        return any(re.fullmatch(pattern, word) for word in self.words)


def paired(first: Column, second: Column) -> Column:
    """Join two columns that name something together, as a beacon's major and minor do."""
    cells = ["/".join(pair) for pair in zip(first.cells, second.cells, strict=True)]
    both = Column(index=first.index, header=f"{first.label},{second.label}", cells=cells)
    both.indices = (first.index, second.index)
    both.key = f"{first.key},{second.key}"
    return both
