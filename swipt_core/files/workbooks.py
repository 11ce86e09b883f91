"""A sheet of an .xlsx workbook as lines of tab-separated cells."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..errors import InputError
from .cells import cell_text
from .decisions import Decisions

_MOST_CELLS = 30_000_000
# A larger sheet is not opened just to learn whether it holds numbers.
_SMALL_SHEET_BYTES = 2**20
_TOO_MUCH = "The sheet holds too much once unpacked. Save the table alone as CSV."


def sheet_lines(data: bytes, decisions: Decisions, most_bytes: int) -> list[str]:
    """``most_bytes`` limits the text. The XML behind it may be four times as large."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 4 * most_bytes:
                raise InputError("The workbook is too large once unpacked. Save it as CSV.")
            book, lines, size = _Workbook(data, archive), [], 0
            for row in book.rows(book.chosen_sheet(decisions)):
                lines.append("\t".join(map(cell_text, row)).rstrip("\t"))
                if (size := size + len(lines[-1]) + 1) > most_bytes:
                    raise InputError(_TOO_MUCH)
            return lines
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(
            "This is not a readable .xlsx workbook. Save it as .xlsx or CSV."
        ) from error
    except BaseException as panic:  # of calamine's Rust code, whose class cannot be imported
        raise InputError(
            "A cell of this workbook cannot be read, as happens with an impossible date "
            f"({panic}). Correct the cell, or save the table as CSV."
        ) from None


class _Workbook:
    """Calamine gives the values. It does not tell number formats, so these come from the XML."""

    def __init__(self, data: bytes, archive: ZipFile) -> None:
        self._archive, self._book = archive, CalamineWorkbook.from_filelike(io.BytesIO(data))
        targets = {
            link["Id"]: "xl/" + link["Target"].removeprefix("/xl/")
            for link in self._elements("xl/_rels/workbook.xml.rels", "{*}Relationship")
        }
        self._paths = {
            sheet["name"]: targets[next(v for k, v in sheet.items() if k.endswith("}id"))]
            for sheet in self._elements("xl/workbook.xml", "{*}sheets/{*}sheet")
        }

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
        xml = self._archive.read(self._paths[name])
        if _area(xml) > _MOST_CELLS:  # calamine reserves memory for the whole rectangle
            raise InputError(_TOO_MUCH)
        percent = self._percent_cells(xml)
        del xml
        sheet = self._book.get_sheet_by_name(name)
        if sheet.start is None:
            return
        margin = [""] * sheet.start[1]
        for number, cells in enumerate(sheet.iter_rows(), 1):
            row: list = margin + cells
            for i in percent.get(number, ()):
                if i < len(row) and type(row[i]) in (int, float):
                    row[i] = f"{row[i] * 100:.15g}%"
            yield row

    def _has_numbers(self, name: str) -> bool:
        """Whether two of the first rows have a cell that starts like a number."""
        if self._archive.getinfo(self._paths[name]).file_size > _SMALL_SHEET_BYTES:
            return True
        rows = islice(self.rows(name), 60)
        return sum(any(re.match(r"[-−+]?\d", str(cell)) for cell in row) for row in rows) >= 2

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


def _area(xml: bytes) -> int:
    """The cells from A1 to the last row and the last filled column, or a little more."""
    far = re.findall(rb'c r="([I-Z]|[A-Z]{2,3})\d+"[^>/]*>', xml)
    height = max(map(int, re.findall(rb'row r="(\d+)"', xml)), default=0)
    return height * max(map(_column_number, {b"H", *far}))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))
