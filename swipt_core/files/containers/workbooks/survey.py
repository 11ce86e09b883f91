"""What is found out about a sheet before calamine reads it: its size, and its errors."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from string import ascii_uppercase

from ....common.errors import InputError
from ..formats import MAX_BYTES, XML_BYTES_PER_TEXT_BYTE

#: The limit on a workbook's XML, and on a sheet's texts with each of their repeats.
MOST_UNPACKED_BYTES = XML_BYTES_PER_TEXT_BYTE * MAX_BYTES
TOO_MUCH = "The sheet holds too much once unpacked. Save the table alone as CSV."
#: What a cell shows, by the code of its error in an .xls or .xlsb file ([MS-XLS] 2.5.10).
ERROR_TEXTS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}

# Calamine takes 32 or 64 bytes for each place in a sheet's rectangle, be it filled or not. Any
# sheet may have as many places as columns A to H have down to the last possible row.
_FREE_PLACES = 8 * 2**20
# A larger one needs a cell for so many places, as a log of users who are seldom heard still has.
_MOST_PLACES_PER_CELL = 20
_MOST_PLACES = 30_000_000
# As many as Excel allows.
_MOST_COLUMNS = 2**14


@dataclass
class Survey:
    """The filled cells of one sheet. A cell that has only a format is not filled."""

    #: The sheet's place in its workbook, from 1.
    number: int
    #: The size of the rectangle from A1 that holds all filled cells.
    height: int = 0
    width: int = 0
    #: How many filled cells the file stores. Repeats of a cell do not count.
    cells: int = 0
    #: The size of the texts that are stored once, but that calamine copies for each cell.
    copied_bytes: int = 0
    #: By the index of a row and of a column, what a cell shows that calamine would leave empty.
    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))

    def add(self, row: int, column: int, cells: int = 1) -> None:
        """Count filled cells that reach to the row and the column with these indices."""
        self.cells += cells
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1

    @property
    def places(self) -> int:
        return self.height * self.width


def refusal_of(surveys: Sequence[Survey]) -> str | None:
    """Return why these sheets cannot be in memory together, or None if they can."""
    places = sum(survey.places for survey in surveys)
    cells = sum(survey.cells for survey in surveys)
    if places > max(_FREE_PLACES, _MOST_PLACES_PER_CELL * cells):
        largest = max(surveys, key=lambda survey: survey.places)
        return (
            f"Sheet {largest.number} reaches to row {largest.height:,} and column "
            f"{column_letters(largest.width)}, which is too far for the {largest.cells:,} cells "
            "that it stores. Delete any stray cell, or save the table alone as CSV."
        )
    copied_bytes = sum(survey.copied_bytes for survey in surveys)
    if places > _MOST_PLACES or copied_bytes > MOST_UNPACKED_BYTES:
        return TOO_MUCH
    return None


def check_size(surveys: Sequence[Survey]) -> None:
    """Raise an `InputError` if these sheets cannot be in memory together."""
    refusal = refusal_of(surveys)
    if refusal:
        raise InputError(refusal)


@lru_cache(maxsize=_MOST_COLUMNS)
def column_letters(number: int) -> str:
    """Return A for column 1, Z for 26, AA for 27, and so on."""
    letters = ""
    while number:
        number, last = divmod(number - 1, len(ascii_uppercase))
        letters = ascii_uppercase[last] + letters
    return letters


@lru_cache(maxsize=_MOST_COLUMNS)
def column_number(letters: bytes) -> int:
    """Undo `column_letters`, for letters from XML."""
    number = 0
    for letter in letters.decode():
        number = len(ascii_uppercase) * number + ascii_uppercase.index(letter) + 1
    return number
