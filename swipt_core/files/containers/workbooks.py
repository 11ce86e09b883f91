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

_MOST_CELLS = 30_000_000
# A larger sheet is not opened just to learn whether it holds numbers.
_SMALL_SHEET_BYTES = 2**20
_TOO_MUCH = "The sheet holds too much once unpacked. Save the table alone as CSV."


def sheet_lines(data: bytes, decisions: Decisions, most_bytes: int) -> list[str]:
    """``most_bytes`` limits the text. The XML behind it may be four times as large."""
    try:
        book, lines, size = _open(data, most_bytes), [], 0
        for row in book.rows(book.chosen_sheet(decisions)):
            lines.append("\t".join(map(cell_text, row)).rstrip("\t"))
            if (size := size + len(lines[-1]) + 1) > most_bytes:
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
    if not data.startswith(b"PK"):
        return _Workbook(data)
    archive = ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > 4 * most_bytes:
        raise InputError("The workbook is too large once unpacked. Save it as CSV.")
    if "content.xml" in archive.namelist():
        return _OpenDocument(data, archive)
    return _Xlsx(data, archive) if "xl/workbook.xml" in archive.namelist() else _Workbook(data)


class _Workbook:
    """Calamine gives the values, but an empty cell for an error, and no number formats."""

    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def chosen_sheet(self, decisions: Decisions) -> str:
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet][:64]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        tables = list(filter(self._has_numbers, visible))
        if len(tables) < 2:
            return tables[0] if tables else sheets[0].name
        question = "Several sheets hold numbers. Which is to be read?"
        return decisions.choose("sheet", "Sheet", {name: name for name in tables}, None, question)

    def rows(self, name: str) -> Iterator[list]:
        """From the sheet's first row, so that the lines are numbered as the rows are."""
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        # A name in a cell that is merged downwards belongs to all of its rows.
        merged = defaultdict(list)
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            if bottom > top:
                merged[top].append((column, bottom))
        above: dict[int, tuple[int, Any]] = {}
        for index, cells in enumerate(sheet.iter_rows()):
            row: list = [""] * sheet.start[1] + cells
            above = {column: held for column, held in above.items() if held[0] >= index}
            is_data = any(type(cell) in (int, float) for cell in row)  # and no header in two rows
            for column, (_, value) in above.items():
                row[column] = value if is_data else row[column]
            above |= {c: (last, row[c]) for c, last in merged.get(index, ()) if c < len(row)}
            if sheet.width == 1 and row[-1] == "" and index >= sheet.start[0]:
                row[-1] = self._lone_gap
            yield row

    #: For an empty cell of the only column, which may be an error, and would pass for no row.
    _lone_gap = "#N/A"

    def _has_numbers(self, name: str) -> bool:
        """Whether two of the first rows have a cell that starts like a number."""
        rows = islice(self.rows(name), 60)
        return sum(any(re.match(r"[-−+]?\d", str(cell)) for cell in row) for row in rows) >= 2


class _OpenDocument(_Workbook):
    """Errors and percentages are turned into text cells before calamine sees them."""

    _lone_gap = ""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        def as_text(cell: re.Match[bytes]) -> bytes:
            attributes, shown = cell[1], re.sub(rb"<[^>]*>", b"", cell[2])
            if share := re.search(rb'"percentage"[^>]*? office:value="([^"]+)"', attributes):
                shown = b"%.15g%%" % (100 * float(share[1]))
            spans = b"".join(re.findall(rb' table:number-[\w-]+="\d+"', attributes))
            start = b'<table:table-cell office:value-type="string"%s>' % spans
            return b"%s<text:p>%s</text:p></table:table-cell>" % (start, shown)

        special = rb'<table:table-cell([^>]*value-type="(?:error|percentage)"[^>]*)(?<!/)>'
        content = re.sub(
            special + rb"(.*?)</table:table-cell>", as_text, archive.read("content.xml")
        )
        with ZipFile(copy := io.BytesIO(), "w") as changed:
            for name in ("mimetype", "META-INF/manifest.xml"):
                changed.writestr(name, archive.read(name))
            changed.writestr("content.xml", content)
        super().__init__(copy.getvalue())


class _Xlsx(_Workbook):
    """Errors and percentages come from the XML."""

    _lone_gap = ""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        super().__init__(data)
        self._archive = archive
        targets = {
            link["Id"]: "xl/" + link["Target"].removeprefix("/xl/")
            for link in self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        }
        self._paths = {
            sheet["name"]: targets[next(v for k, v in sheet.items() if k.endswith("}id"))]
            for sheet in self._elements("xl/workbook.xml", "{*}sheets/{*}sheet")
        }

    def rows(self, name: str) -> Iterator[list]:
        xml = self._archive.read(self._paths[name])
        if _area(xml) > _MOST_CELLS:  # calamine reserves memory for the whole rectangle
            raise InputError(_TOO_MUCH)
        percent, errors = self._percent_cells(xml), _error_cells(xml)
        del xml
        rows = zip_longest(super().rows(name), range(max(errors, default=0)))
        for number, (cells, _) in enumerate(rows, 1):
            row = cells or []
            for i in percent.get(number, ()):
                if i < len(row) and type(row[i]) in (int, float):
                    row[i] = f"{row[i] * 100:.15g}%"
            for i, error in errors.get(number, ()):
                row += [""] * (i + 1 - len(row))
                row[i] = error
            yield row

    def _has_numbers(self, name: str) -> bool:
        large = self._archive.getinfo(self._paths[name]).file_size > _SMALL_SHEET_BYTES
        return large or super()._has_numbers(name)

    def _percent_cells(self, xml: bytes) -> dict[int, list[int]]:
        """By the number of a row, the indices of its cells that show as a percentage."""
        found = defaultdict(list)
        formats = {"9", "10"} | {
            form["numFmtId"]
            for form in self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
            if "%" in re.sub(r'"[^"]*"|\\.', "", form["formatCode"])
        }
        styles = enumerate(self._elements("xl/styles.xml", "{*}cellXfs/{*}xf"))
        if percent := {b"%d" % i for i, style in styles if style.get("numFmtId") in formats}:
            cells = rb'c r="([A-Z]+)(\d+)"[^>/]*? s="(\d+)"[^>/]*>'
            for letters, row, style in (cell.groups() for cell in re.finditer(cells, xml)):
                if style in percent:
                    found[int(row)].append(_column_number(letters) - 1)
        return found

    def _elements(self, path: str, query: str) -> list[dict[str, str]]:
        if path not in self._archive.namelist():
            return []
        return [e.attrib for e in ElementTree.fromstring(self._archive.read(path)).findall(query)]


def _error_cells(xml: bytes) -> dict[int, list[tuple[int, str]]]:
    """By the number of a row, the index and the text of each formula that has no value."""
    found = defaultdict(list)
    formula = rb"<f[^>]*(?:/>|>[^<]*</f>)"
    failed = rb'[^>]*? t="e"[^>]*>(?:%s)?<v>([^<]+)' % formula
    unsaved = rb'(?![^>]* t="str")[^>/]*>%s(?:<v ?/>|<v></v>)?</c>' % formula
    if b't="e"' in xml or b"<f" in xml:
        for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"(?:%s|%s)' % (failed, unsaved), xml):
            text = cell[3].decode() if cell[3] else NOT_SAVED
            found[int(cell[2])].append((_column_number(cell[1]) - 1, text))
    return found


def _area(xml: bytes) -> int:
    """From A1 to the last filled row and column, or a little more. Formats fill no cell."""
    far = re.findall(rb'c r="([I-Z]|[A-Z]{2,3})\d+"[^>/]*><(?!/)', xml)
    last_value = max(map(xml.rfind, (b"v>", b"is>")))
    last_row = re.compile(rb'row r="(\d+)"').match(xml, xml.rfind(b'row r="', 0, last_value))
    return (int(last_row[1]) if last_row else 0) * max(map(_column_number, {b"H", *far}))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))
