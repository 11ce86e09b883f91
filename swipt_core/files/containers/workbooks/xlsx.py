"""An .xlsx file, whose size, errors and percentages are looked up in its XML.

Patterns do that, since a parser would take several times as long as calamine does. They expect
cells to be spelt as Excel spells them, so `xlsx_spelling` rewrites any that are not.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from zipfile import ZipFile

from ...cells import NOT_SAVED
from .survey import Survey, column_number
from .xlsx_spelling import in_usual_spelling
from .zipped_book import ZippedWorkbook

# A larger sheet is not opened just to learn whether it holds numbers.
_SMALL_SHEET_BYTES = 2**20
# Cells are looked for in so much XML at once. One by one would be slow, and all at once too large.
_BATCH_BYTES = 2**16

# The ids of the built-in number formats "0%" and "0.00%".
_PERCENT_FORMATS = {"9", "10"}
# What a number format shows as it is: text in quotes, or an escaped character.
_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')

# A cell that is not empty, with its column's letters and its row's number.
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><(?!/)')
# The same with its style.
_STYLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*? s="(\d+)"[^>/]*>')
_CELL_WITHOUT_VALUE = re.compile(
    rb"""
    <c[ ]r="(?P<letters>[A-Z]+)(?P<row>\d+)"
    (?:
        [^>]*? [ ]t="e" [^>]* >                 # a cell of the type "error",
        (?: <f[^>]* (?: /> | >[^<]*</f> ) )?    # perhaps with a formula,
        <v> (?P<error>[^<]+)                    # and the error's text
    |
        (?! [^>]* [ ]t="str" ) [^>/]* >         # or a cell that is not text,
        <f[^>]* (?: /> | >[^<]*</f> )           # with a formula
        (?: <v[ ]?/> | <v></v> )? </c>          # and no value
    )
    """,
    re.VERBOSE,
)
# The start of a text that cells share, and a cell's use of one by its index.
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s/>]")
_USE_OF_SHARED_TEXT = re.compile(rb' t="s"[^>/]*><v>(\d+)')


class Xlsx(ZippedWorkbook):
    def __init__(self, data: bytes, archive: ZipFile) -> None:
        super().__init__(data, archive)
        paths_by_id = self._paths_by_id("xl/_rels/workbook.xml.rels")
        self._sheet_paths = {}
        for sheet in self._attributes("xl/workbook.xml", "{*}sheets/{*}sheet"):
            # The attribute is r:id, whose namespace differs between the kinds of .xlsx.
            link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
            self._sheet_paths[sheet["name"]] = paths_by_id[link_id]

    def rows(self, name: str) -> Iterator[list]:
        """Yield a sheet's rows, with percentages too as the text that they show."""
        percentages = self._percent_cells(name)
        for index, row in enumerate(super().rows(name)):
            for column in percentages.get(index, ()):
                if column < len(row) and type(row[column]) in (int, float):
                    row[column] = f"{row[column] * 100:.15g}%"
            yield row

    def _has_numbers(self, name: str) -> bool:
        is_large = self._entries[self._sheet_paths[name].lower()].file_size > _SMALL_SHEET_BYTES
        return is_large or super()._has_numbers(name)

    def _make_survey(self, name: str) -> Survey:
        xml = self._sheet_xml(name)
        survey = Survey(number=self._number_of(name))
        for places in _filled_places(xml):
            letters, numbers = zip(*places, strict=True)
            last_row = max(map(int, set(numbers)))
            last_column = max(map(column_number, set(letters)))
            survey.add(last_row - 1, last_column - 1, cells=len(places))
        if b't="e"' in xml or b"<f" in xml:  # far quicker than the pattern
            for cell in _CELL_WITHOUT_VALUE.finditer(xml):
                row, column = _indices(cell)
                survey.errors[row][column] = cell["error"].decode() if cell["error"] else NOT_SAVED
        uses = _USE_OF_SHARED_TEXT.finditer(xml)
        survey.copied_bytes = sum(self._shared_sizes.get(int(use[1]), 0) for use in uses)
        return survey

    def _sheet_xml(self, name: str) -> bytes:
        return in_usual_spelling(self._read(self._sheet_paths[name]))

    @cached_property
    def _shared_sizes(self) -> dict[int, int]:
        """The size of each text that cells share, by its index."""
        _, *texts = _SHARED_TEXT.split(self._read("xl/sharedStrings.xml"))
        return {index: len(text) for index, text in enumerate(texts)}

    def _percent_cells(self, name: str) -> dict[int, list[int]]:
        """Return, by the index of a row, the indices of its cells that show as a percentage."""
        found = defaultdict(list)
        if percent_styles := self._percent_styles():
            for cell in _STYLED_CELL.finditer(self._sheet_xml(name)):
                if cell[3] in percent_styles:
                    row, column = _indices(cell)
                    found[row].append(column)
        return found

    def _percent_styles(self) -> set[bytes]:
        """Return the indices of the styles that show a percentage, as a cell's XML spells them."""
        formats = _PERCENT_FORMATS | {
            form["numFmtId"]
            for form in self._attributes("xl/styles.xml", "{*}numFmts/{*}numFmt")
            if "%" in _FORMAT_LITERAL.sub("", form["formatCode"])
        }
        styles = self._attributes("xl/styles.xml", "{*}cellXfs/{*}xf")
        return {b"%d" % i for i, style in enumerate(styles) if style.get("numFmtId") in formats}


def _filled_places(xml: bytes) -> Iterator[list[tuple[bytes, bytes]]]:
    """Yield the letters and the number of each filled cell, in batches."""
    start = 0
    while start < len(xml):
        next_cell = xml.find(b"<c ", start + _BATCH_BYTES)
        end = next_cell if next_cell > 0 else len(xml)
        if places := _FILLED_CELL.findall(xml, start, end):
            yield places
        start = end


def _indices(cell: re.Match[bytes]) -> tuple[int, int]:
    """Return the row and the column, from 0, of a match that starts with letters and a number."""
    return int(cell[2]) - 1, column_number(cell[1]) - 1
