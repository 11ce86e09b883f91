"""A sheet of a workbook (.xlsx, .xls, .xlsb or .ods) as lines of tab-separated cells."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...common.errors import InputError
from ..cells import NOT_SAVED, cell_text
from ..decisions import Decisions

# Calamine reserves memory for the whole rectangle of a sheet, so its area is limited.
_MOST_CELLS = 30_000_000
# The XML of a workbook may be this many times as large as the limit on its text.
_XML_LIMIT_FACTOR = 4
# The search for sheets with numbers opens at most this many, and reads so many rows of each.
_MOST_SHEETS = 64
_SEARCHED_ROWS = 60
# A larger sheet is not opened just to learn whether it holds numbers.
_SMALL_SHEET_BYTES = 2**20
_TOO_MUCH = "The sheet holds too much once unpacked. Save the table alone as CSV."

# A cell of an .ods file that holds an error or a percentage.
_ODS_SPECIAL_CELL = re.compile(
    rb"""
    <table:table-cell (?P<attributes> [^>]* value-type="(?:error|percentage)" [^>]* ) (?<!/) >
    (?P<content> .*? )
    </table:table-cell>
    """,
    re.VERBOSE,
)
_ODS_PERCENTAGE = re.compile(rb'"percentage"[^>]*? office:value="([^"]+)"')
# An attribute by which a cell is repeated or merged.
_ODS_SPAN = re.compile(rb' table:number-[\w-]+="\d+"')

# The ids of the built-in number formats "0%" and "0.00%" of an .xlsx file.
_XLSX_PERCENT_FORMATS = {"9", "10"}
# What a number format shows as it is: text in quotes, or an escaped character.
_XLSX_FORMAT_LITERAL = re.compile(r'"[^"]*"|\\.')
# A cell that is not empty, with its column's letters, its row's number and its style.
_XLSX_STYLED_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*? s="(\d+)"[^>/]*>')
_XLSX_CELL_WITHOUT_VALUE = re.compile(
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
# A filled cell to the right of column H. Most sheets have none, which keeps the search quick.
_XLSX_CELL_BEYOND_H = re.compile(rb'c r="([I-Z]|[A-Z]{2,3})\d+"[^>/]*><(?!/)')
_XLSX_ROW = re.compile(rb'row r="(\d+)"')


def sheet_lines(data: bytes, decisions: Decisions, most_bytes: int) -> list[str]:
    """Return a line for each row of the chosen sheet. ``most_bytes`` limits their text."""
    try:
        book = _open(data, most_bytes)
        lines = []
        size = 0
        for row in book.rows(book.chosen_sheet(decisions)):
            line = "\t".join(map(cell_text, row)).rstrip("\t")
            lines.append(line)
            size += len(line) + 1
            if size > most_bytes:
                raise InputError(_TOO_MUCH)
        return lines
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(
            "This is not a readable workbook, or it has a password. Save it as .xlsx or CSV."
        ) from error
    except BaseException as panic:  # of calamine's Rust code, whose class cannot be imported
        raise InputError(
            "A cell of this workbook cannot be read, as happens with an impossible date "
            f"({panic}). Correct the cell, or save the table as CSV."
        ) from None


def _open(data: bytes, most_bytes: int) -> "_Workbook":
    """Open a workbook with the class that suits its format."""
    if not data.startswith(b"PK"):
        return _Workbook(data)
    archive = ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > _XML_LIMIT_FACTOR * most_bytes:
        raise InputError("The workbook is too large once unpacked. Save it as CSV.")
    if "content.xml" in archive.namelist():
        return _OpenDocument(data, archive)
    if "xl/workbook.xml" in archive.namelist():
        return _Xlsx(data, archive)
    return _Workbook(data)


class _Workbook:
    """A workbook as calamine reads it, which is all that .xls and .xlsb get.

    Calamine gives the values, but an empty cell for an error, and no number formats.
    """

    #: What stands for an empty cell of the only column. It may be an error, and would otherwise
    #: pass for no row at all. The formats whose errors are found need no such mark.
    _gap_in_only_column = "#N/A"

    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def chosen_sheet(self, decisions: Decisions) -> str:
        """Return the name of the visible sheet with numbers. If there are several, ask."""
        sheets = [
            sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ][:_MOST_SHEETS]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        with_numbers = [name for name in visible if self._has_numbers(name)]
        if not with_numbers:
            return sheets[0].name
        if len(with_numbers) == 1:
            return with_numbers[0]
        return decisions.choose(
            key="sheet",
            label="Sheet",
            options={name: name for name in with_numbers},
            guess=None,
            question="Several sheets hold numbers. Which is to be read?",
        )

    def rows(self, name: str) -> Iterator[list]:
        """Yield a sheet's rows from its very first, so that lines are numbered as the rows are.

        A name in a cell that is merged downwards belongs to all of that cell's rows.
        """
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        first_row, first_column = sheet.start
        merges_by_top = defaultdict(list)
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            if bottom > top:
                merges_by_top[top].append((column, bottom))
        # By column, the last row and the value of a merged cell that started further up.
        open_merges: dict[int, tuple[int, Any]] = {}
        for index, cells in enumerate(sheet.iter_rows()):
            row: list = [""] * first_column + cells
            # A row without numbers may be the second row of a header, and is left as it is.
            is_data = any(type(cell) in (int, float) for cell in row)
            for column, (bottom, value) in list(open_merges.items()):
                if bottom < index:
                    del open_merges[column]
                elif is_data:
                    row[column] = value
            for column, bottom in merges_by_top.get(index, ()):
                if column < len(row):
                    open_merges[column] = (bottom, row[column])
            if sheet.width == 1 and row[-1] == "" and index >= first_row:
                row[-1] = self._gap_in_only_column
            yield row

    def _has_numbers(self, name: str) -> bool:
        """Return whether two of a sheet's first rows have a cell that starts like a number."""
        rows = islice(self.rows(name), _SEARCHED_ROWS)
        numeric_rows = sum(any(re.match(r"[-−+]?\d", str(cell)) for cell in row) for row in rows)
        return numeric_rows >= 2


class _OpenDocument(_Workbook):
    """An .ods file, whose errors and percentages become text cells before calamine sees them."""

    _gap_in_only_column = ""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        content = _ODS_SPECIAL_CELL.sub(_as_text_cell, archive.read("content.xml"))
        copy = io.BytesIO()
        with ZipFile(copy, "w") as changed:
            for name in ("mimetype", "META-INF/manifest.xml"):
                changed.writestr(name, archive.read(name))
            changed.writestr("content.xml", content)
        super().__init__(copy.getvalue())


def _as_text_cell(cell: re.Match[bytes]) -> bytes:
    """Return the XML of a text cell that shows the error or the percentage of an .ods cell."""
    attributes = cell["attributes"]
    if percentage := _ODS_PERCENTAGE.search(attributes):
        shown = b"%.15g%%" % (100 * float(percentage[1]))
    else:
        shown = re.sub(rb"<[^>]*>", b"", cell["content"])
    spans = b"".join(_ODS_SPAN.findall(attributes))
    start = b'<table:table-cell office:value-type="string"%s>' % spans
    return b"%s<text:p>%s</text:p></table:table-cell>" % (start, shown)


class _Xlsx(_Workbook):
    """An .xlsx file, whose errors and percentages are looked up in its XML."""

    _gap_in_only_column = ""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        super().__init__(data)
        self._archive = archive
        paths_by_id = {
            link["Id"]: "xl/" + link["Target"].removeprefix("/xl/")
            for link in self._attributes("xl/_rels/workbook.xml.rels", "{*}Relationship")
        }
        self._sheet_paths = {}
        for sheet in self._attributes("xl/workbook.xml", "{*}sheets/{*}sheet"):
            # The attribute is r:id, whose namespace differs between the kinds of .xlsx.
            link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
            self._sheet_paths[sheet["name"]] = paths_by_id[link_id]

    def rows(self, name: str) -> Iterator[list]:
        """Yield a sheet's rows, with percentages and errors as the text that they show."""
        xml = self._archive.read(self._sheet_paths[name])
        if _sheet_area(xml) > _MOST_CELLS:
            raise InputError(_TOO_MUCH)
        percentages = self._percent_cells(xml)
        errors = _error_cells(xml)
        del xml  # to free its memory before calamine reads the sheet
        # Errors may stand below the last row that calamine finds filled.
        last_error_row = max(errors, default=0)
        padded_rows = zip_longest(super().rows(name), range(last_error_row))
        for number, (cells, _) in enumerate(padded_rows, 1):
            row = cells or []
            for column in percentages.get(number, ()):
                if column < len(row) and type(row[column]) in (int, float):
                    row[column] = f"{row[column] * 100:.15g}%"
            for column, error in errors.get(number, ()):
                row += [""] * (column + 1 - len(row))
                row[column] = error
            yield row

    def _has_numbers(self, name: str) -> bool:
        is_large = self._archive.getinfo(self._sheet_paths[name]).file_size > _SMALL_SHEET_BYTES
        return is_large or super()._has_numbers(name)

    def _percent_cells(self, xml: bytes) -> dict[int, list[int]]:
        """Return, by the number of a row, the indices of its cells that show as a percentage."""
        found = defaultdict(list)
        if percent_styles := self._percent_styles():
            for cell in _XLSX_STYLED_CELL.finditer(xml):
                letters, row, style = cell.groups()
                if style in percent_styles:
                    found[int(row)].append(_column_number(letters) - 1)
        return found

    def _percent_styles(self) -> set[bytes]:
        """Return the indices of the styles that show a percentage, as a cell's XML spells them."""
        formats = _XLSX_PERCENT_FORMATS | {
            form["numFmtId"]
            for form in self._attributes("xl/styles.xml", "{*}numFmts/{*}numFmt")
            if "%" in _XLSX_FORMAT_LITERAL.sub("", form["formatCode"])
        }
        styles = self._attributes("xl/styles.xml", "{*}cellXfs/{*}xf")
        return {b"%d" % i for i, style in enumerate(styles) if style.get("numFmtId") in formats}

    def _attributes(self, path: str, query: str) -> list[dict[str, str]]:
        """Return the attributes of each element that a query finds in a member of the archive."""
        if path not in self._archive.namelist():
            return []
        root = ElementTree.fromstring(self._archive.read(path))
        return [element.attrib for element in root.findall(query)]


def _error_cells(xml: bytes) -> dict[int, list[tuple[int, str]]]:
    """Return, by the number of a row, the index and the text of each formula without a value."""
    found = defaultdict(list)
    if b't="e"' in xml or b"<f" in xml:  # far quicker than the pattern
        for cell in _XLSX_CELL_WITHOUT_VALUE.finditer(xml):
            column = _column_number(cell["letters"]) - 1
            text = cell["error"].decode() if cell["error"] else NOT_SAVED
            found[int(cell["row"])].append((column, text))
    return found


def _sheet_area(xml: bytes) -> int:
    """Count the cells from A1 to the last filled row and column, or to column H at least.

    A cell that has only a format is not filled.
    """
    columns = {b"H", *_XLSX_CELL_BEYOND_H.findall(xml)}
    width = max(_column_number(letters) for letters in columns)
    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"))  # a value or an inline string
    last_row = _XLSX_ROW.match(xml, xml.rfind(b'row r="', 0, last_value))
    height = int(last_row[1]) if last_row else 0
    return height * width


def _column_number(letters: bytes) -> int:
    """Return 1 for column A, 26 for Z, 27 for AA, and so on."""
    number = 0
    for letter in letters:
        number = 26 * number + (letter - ord("A") + 1)
    return number
