"""Whether the mark in a number such as 1,250 groups thousands, as its whole column shows."""

from collections.abc import Iterable
from typing import NamedTuple

from .cells import Number, parse_number

# The character of each decimal mark, by the name that `Number` and an answer give it.
_CHARACTERS = {"point": ".", "comma": ","}


class Grouping(NamedTuple):
    """How a column writes its thousands."""

    #: The mark that groups them: "." or ",". Empty if both are decimal marks.
    mark: str = ""
    #: A cell that can be read in two ways, if the column itself does not show which is meant.
    doubtful_cell: str = ""

    def value(self, number: Number) -> float:
        """Return the value of a number in this column."""
        if number.point is None or number.comma is None:
            return number.likely_value
        if self.mark:
            return number.point if self.mark == "," else number.comma
        return min(number.point, number.comma, key=abs)


def shown_marks(numbers: Iterable[Number]) -> set[str]:
    """Return the decimal marks, "point" and "comma", that some number shows beyond doubt."""
    marks = set()
    for number in numbers:
        if number.point is None:
            marks.add("comma")
        elif number.comma is None:
            marks.add("point")
    return marks


def grouping_of(cells: Iterable[str], file_mark: str = "", is_count: bool = False) -> Grouping:
    """Return how a column groups thousands, given a sample of its cells.

    If they do not show it, the decimal mark of the rest of the file decides, which is "point",
    "comma" or unknown. Failing that, a comma groups only a count, such as one of milliseconds.
    """
    numbers = {cell: number for cell in cells if (number := parse_number(cell))}
    doubtful = [cell for cell, number in numbers.items() if _has_two_values(number)]
    if not doubtful:
        return Grouping()
    mark = "," if "," in doubtful[0] else "."

    if shown := {_CHARACTERS[name] for name in shown_marks(numbers.values())}:
        return Grouping("" if mark in shown else mark)
    # Decimals are either padded, as in 750,000 and 1,250, or trimmed, as in 750 and 1,25.
    has_unmarked = any(map(_is_in_the_hundreds, numbers.values()))
    if has_unmarked and any(map(_ends_in_0, doubtful)):
        return Grouping(mark)

    if mark == _CHARACTERS.get(file_mark):
        return Grouping()
    if file_mark or (is_count and mark == ","):
        return Grouping(mark, doubtful_cell=doubtful[0])
    is_usual = mark == "." and not is_count
    return Grouping(doubtful_cell="" if is_usual else doubtful[0])


def _has_two_values(number: Number) -> bool:
    return None not in (number.point, number.comma) and number.point != number.comma


def _is_in_the_hundreds(number: Number) -> bool:
    """Return whether it has no mark, and is a near neighbour of the thousands."""
    return number.point == number.comma and 100 <= abs(number.likely_value) < 1000


def _ends_in_0(cell: str) -> bool:
    """Return whether the last digit of a cell is a 0, whatever unit follows it."""
    return [character for character in cell if character.isdigit()][-1] == "0"
