"""What is known about a column from its header and a sample of its cells."""

import re
from collections.abc import Sequence

from .cells import as_unit, header_words, parse_number

#: Header words that mark a column of users' names beyond doubt, and all that may.
USER_WORDS = (
    r"(user|node|device|sensor|receiver|station|terminal|tag|beacon|mote|anchor)(s|name|id)?"
    r"|src|source|mac|address|b?ssid|ap|ue|ut"
)
NAME_WORDS = rf"{USER_WORDS}|names?|id|label|rx(id)?"

_TIME_WORDS = r"time(stamp)?|date(time)?|ts|day|epoch"
_TIME = re.compile(
    r"\d{1,2}:\d\d(:\d\d)?([.,]\d+)?\b(?!:)|\d{1,4}([-/.])\d{1,2}\3\d{2,4}(T.*| .*)?$"
)


class Column:
    def __init__(self, index: int, header: str, sample: Sequence[str]) -> None:
        """``sample`` has cells from all over the file, without the missing ones."""
        self.index, self.header, self.sample = index, header, sample
        self.key = str(index + 1)
        self.label = header[:80] or f"Column {self.key}"
        self.words = header_words(header)
        self._bracketed = header_words(" ".join(re.findall(r"[(\[]([^)\]]*)", header[:200])))
        parsed = {cell: parse_number(cell) for cell in set(sample)}
        self.numbers = [number for cell in sample if (number := parsed[cell])]
        self.numeric = 2 * len(self.numbers) >= len(sample) > 0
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

    @property
    def is_time(self) -> bool:
        return self.named(_TIME_WORDS) or (bool(self.sample) and all(map(_TIME.match, self.sample)))

    def named(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in self.words)
