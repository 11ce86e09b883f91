"""What is known about a column from its header and a sample of its cells."""

import re
from collections.abc import Sequence
from itertools import groupby

from ..cells import (
    FOREIGN_UNITS,
    SHEET_ERROR,
    as_unit,
    header_words,
    is_missing,
    is_value,
    parse_number,
    without_remark,
)
from ..vocabulary import TIME

CLOCK = re.compile(
    r"\[?(?:\d{1,2}:\d\d(:\d\d)?([.,]\d+)?\b(?!:)|\d{1,4}([-/.])\d{1,2}\3\d{2,4}(T.*| .*)?$)"
)


class Column:
    def __init__(self, index: int, header: str, cells: Sequence[str], group: str = "") -> None:
        """``cells`` come from all over the file. ``group`` stands above the header."""
        self.index, self.header, self.cells = index, header, cells
        #: Where its cells lie in a row: in several places if it was `paired`.
        self.indices: tuple[int, ...] = (index,)
        self.key = str(index + 1)
        self.label = f"{group} {header}".strip()[:80] or f"Column {self.key}"
        self.words = header_words(header)
        self._brackets = " ".join(re.findall(r"[(\[]([^)\]]*)", header[:200]))
        self._bracketed = header_words(self._brackets)
        self.sample = [cell for cell in cells if not is_missing(cell)]
        self.distinct = set(self.sample)
        parsed = {c: parse_number(without_remark(c)) for c in self.distinct if is_value(c)}
        self.numbers = [number for cell in self.sample if (number := parsed.get(cell))]
        self.numeric = 2 * len(self.numbers) >= len(self.sample) > 0
        #: Rough values, good enough to tell what the column is.
        self.values = [(n.comma or 0.0) if n.point is None else n.point for n in self.numbers]

    @property
    def unit(self) -> str:
        """The unit in the header's brackets, or elsewhere in it, or else in the cells."""
        for words in (self._bracketed, self.words[::-1]):
            if stated := [word for word in words if as_unit(word)]:
                return stated[0]
        return next((n.unit for n in self.numbers if n.unit), "")

    @property
    def has_unknown_unit(self) -> bool:
        """Such as "(yd)" or "(x1e-5)", which must not be passed over."""
        return bool(self._bracketed) and not any(map(as_unit, self._bracketed))

    def has_unit_other_than(self, *units: str) -> bool:
        """Only where it is surely a unit: "2 m", "Lab MS" and "Door (A)" can be users."""
        last = self.words[-1] if len(self.words) > 1 and len(self.words[-1]) > 1 else ""
        if last != "hz" and self.header.endswith(last.upper()) and not self.header.isupper():
            last = ""
        words = [*self._bracketed, last] if not re.search(r"\d", self.header) else []
        stated = [
            *(w for w in words if as_unit(w) or (len(w) > 1 and re.fullmatch(FOREIGN_UNITS, w))),
            *(number.unit for number in self.numbers[:1] if number.unit),
            *re.findall("°", self._brackets),
        ]
        return bool(set(stated) - {"in"}) and not {*stated, self.unit} & set(units)

    @property
    def is_time(self) -> bool:
        """By its header, or by cells like "10:32". Short addresses are such too, but come back."""
        if self.named(TIME):
            return True
        clocks = bool(self.sample) and all(map(CLOCK.match, self.sample))
        return clocks and sum(1 for _ in groupby(self.sample)) <= 5 * len(self.distinct)

    @property
    def has_failed(self) -> bool:
        """Whether formulas that have failed leave it without numbers."""
        return not self.numeric and any(re.fullmatch(SHEET_ERROR, cell) for cell in self.distinct)

    def named(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in self.words)


def paired(one: Column, other: Column) -> Column:
    """Two columns that name something together, as a beacon's major and minor do."""
    cells = list(map("/".join, zip(one.cells, other.cells, strict=True)))
    both = Column(one.index, f"{one.label},{other.label}", cells)
    both.indices, both.key = (one.index, other.index), f"{one.key},{other.key}"
    return both
