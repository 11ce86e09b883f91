"""An .xlsb file, whose sheets are surveyed from their records ([MS-XLSB])."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from ...cells import NOT_SAVED
from .survey import ERROR_TEXTS, Survey
from .zipped_book import ZippedWorkbook

# The types of records.
_SHEET = 156
_SHARED_TEXT = 19
_ROW = 0
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)  # as a value, and as the result of a formula
_CELL_WITH_SHARED_TEXT = 7
_END_OF_CELLS = 146

# A cell's value follows its column and its style, and a sheet's link its state and its number.
_VALUE_START = 8
_LINK_START = 8
_NUMBER = struct.Struct("<I")
_NO_LINK = b"\xff" * 4  # as a module of macros has
# The type and the length of a record have 7 bits in each byte. The eighth says that more follow.
_BITS_PER_BYTE = 7
_MORE = 0x80


class Xlsb(ZippedWorkbook):
    def __init__(self, data: bytes, archive: ZipFile) -> None:
        super().__init__(data, archive)
        paths_by_id = self._paths_by_id("xl/_rels/workbook.bin.rels")
        self._sheet_paths = {}
        for kind, record in _records(self._read("xl/workbook.bin")):
            if kind == _SHEET and not record.startswith(_NO_LINK, _LINK_START):
                link_id, end = _text(record, _LINK_START)
                name, _ = _text(record, end)
                self._sheet_paths[name] = paths_by_id.get(link_id, "")
        shared = _records(self._read("xl/sharedStrings.bin"))
        self._shared_sizes = [len(record) for kind, record in shared if kind == _SHARED_TEXT]

    def _make_survey(self, name: str) -> Survey:
        survey = Survey(number=self._number_of(name))
        row = 0
        for kind, record in _records(self._read(self._sheet_paths[name])):
            if kind == _END_OF_CELLS:
                break
            if kind == _ROW:
                [row] = _NUMBER.unpack_from(record)
            elif kind in _FILLED_CELLS:
                [column] = _NUMBER.unpack_from(record)
                survey.add(row, column)
                if kind in _ERROR_CELLS:
                    survey.errors[row][column] = ERROR_TEXTS.get(record[_VALUE_START], NOT_SAVED)
                elif kind == _CELL_WITH_SHARED_TEXT:
                    [index] = _NUMBER.unpack_from(record, _VALUE_START)
                    survey.copied_bytes += self._shared_sizes[index]
        return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the content of each record."""
    position = 0
    while position < len(data):
        kind = data[position]
        length = data[position + 1]
        if kind < _MORE and length < _MORE:  # the usual case, for speed
            position += 2
        else:
            kind, position = _short_number(data, position)
            length, position = _short_number(data, position)
        yield kind, data[position : position + length]
        position += length


def _short_number(data: bytes, start: int) -> tuple[int, int]:
    """Return a record's type or length, and the position after it."""
    number = 0
    for index, byte in enumerate(data[start : start + _NUMBER.size]):
        number += (byte % _MORE) << (_BITS_PER_BYTE * index)
        if byte < _MORE:
            return number, start + index + 1
    raise ValueError("A record is damaged.")


def _text(record: bytes, start: int) -> tuple[str, int]:
    """Return a text in UTF-16 that follows its length, and the position after it."""
    [length] = _NUMBER.unpack_from(record, start)
    text_start = start + _NUMBER.size
    end = text_start + 2 * length
    return record[text_start:end].decode("utf-16-le", "replace"), end
