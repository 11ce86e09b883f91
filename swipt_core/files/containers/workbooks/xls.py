"""An .xls file, whose sheets are surveyed from their records ([MS-XLS])."""

import struct
from collections.abc import Iterator

from ...cells import NOT_SAVED
from .book import Workbook
from .compound_files import read_stream
from .survey import ERROR_TEXTS, Survey, check_size

# Excel 97 and later use the first name, and Excel 95 the second.
_STREAM_NAMES = ("workbook", "book")
# A record starts with its type and its length, and that of a cell goes on with its row and column.
_TWO_NUMBERS = struct.Struct("<HH")

# The types of records.
_START = 0x0809
_END = 0x000A
_SHEET = 0x0085
_FORMULA = 0x0006
_BOOLEAN_OR_ERROR = 0x0205
_ROW_OF_NUMBERS = 0x00BD
_NUMBERS = (0x0203, 0x027E)
_TEXTS = (0x0204, 0x00D6, 0x00FD)
_SINGLE_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, *_NUMBERS, *_TEXTS}

# A cell's value follows its row, its column and its style.
_VALUE = slice(6, 14)
# A formula's value is a number, unless it has this end. Its first byte then tells what it is.
_NO_NUMBER = b"\xff\xff"
_ERROR_RESULT = 2


class Xls(Workbook):
    def __init__(self, data: bytes) -> None:
        stream = read_stream(data, _STREAM_NAMES)
        starts = [
            int.from_bytes(record[:4], "little")
            for kind, record in _records(stream, start=0)
            if kind == _SHEET
        ]
        if len(set(starts)) < len(starts):
            raise ValueError("Two sheets are one and the same.")
        self._surveys = [_survey(stream, start, number) for number, start in enumerate(starts, 1)]
        check_size(self._surveys)
        super().__init__(data)

    def _survey(self, name: str) -> Survey:
        return self._surveys[self._number_of(name) - 1]


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the content of each record of one part, such as a sheet.

    The parts within it, such as its charts, are left out.
    """
    depth = 0
    position = start
    while position + _TWO_NUMBERS.size <= len(stream):
        kind, length = _TWO_NUMBERS.unpack_from(stream, position)
        content_start = position + _TWO_NUMBERS.size
        position = content_start + length
        if kind == _START:
            depth += 1
        elif kind == _END and depth <= 1:
            return
        elif kind == _END:
            depth -= 1
        elif depth <= 1:
            yield kind, stream[content_start:position]


def _survey(stream: bytes, start: int, number: int) -> Survey:
    survey = Survey(number=number)
    for kind, record in _records(stream, start):
        if kind == _ROW_OF_NUMBERS:
            row, first_column = _TWO_NUMBERS.unpack_from(record)
            last_column = int.from_bytes(record[-2:], "little")
            survey.add(row, last_column, cells=last_column - first_column + 1)
        elif kind in _SINGLE_CELLS:
            row, column = _TWO_NUMBERS.unpack_from(record)
            survey.add(row, column)
            code = _error_code(kind, record[_VALUE])
            if code is not None:
                survey.errors[row][column] = ERROR_TEXTS.get(code, NOT_SAVED)
    return survey


def _error_code(kind: int, value: bytes) -> int | None:
    """Return the code of the error that a cell's value is, or None if it is no error."""
    if kind == _BOOLEAN_OR_ERROR:
        code, is_error = value[:2]
        return code if is_error else None
    if kind == _FORMULA and value.endswith(_NO_NUMBER):
        result, _, code = value[:3]
        return code if result == _ERROR_RESULT else None
    return None
