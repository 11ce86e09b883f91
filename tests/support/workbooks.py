"""Small workbooks of each format, written from the formats' specifications.

Each function takes sheets. A sheet maps the row and the column of a cell, from 0, to its value.
"""

import struct
from itertools import groupby
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from tests.support.archives import zipped

ERROR_CODES = {
    "#NULL!": 0,
    "#DIV/0!": 7,
    "#VALUE!": 15,
    "#REF!": 23,
    "#NAME?": 29,
    "#NUM!": 36,
    "#N/A": 42,
}


class Error(NamedTuple):
    text: str
    #: Whether it is the result of a formula, and not a value of its own.
    computed: bool = True


def sheet_of(rows):
    return {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}


def by_row(sheet):
    """Yield the index of each row that has cells, with their columns and values."""
    for row, places in groupby(sorted(sheet), key=lambda place: place[0]):
        yield row, [(column, sheet[row, column]) for _, column in places]


def texts_in(sheets):
    return sorted({value for sheet in sheets for value in sheet.values() if isinstance(value, str)})


def links(ending, count):
    """Return the XML that links a workbook to its sheets."""
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    items = "".join(
        f'<Relationship Id="id{n}" Type="{kind}" Target="worksheets/sheet{n}.{ending}"/>'
        for n in range(count)
    )
    return f"<Relationships>{items}</Relationships>"


def package(ending, book, texts, sheets):
    """Return an .xlsx or .xlsb file with these members."""
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    link = f'<Relationship Id="id" Type="{kind}" Target="xl/workbook.{ending}"/>'
    members = {
        "_rels/.rels": f"<Relationships>{link}</Relationships>",
        f"xl/workbook.{ending}": book,
        f"xl/_rels/workbook.{ending}.rels": links(ending, len(sheets)),
        f"xl/sharedStrings.{ending}": texts,
    }
    for n, sheet in enumerate(sheets):
        members[f"xl/worksheets/sheet{n}.{ending}"] = sheet
    return zipped(members)


def xlsx(*sheets, respelt=str):
    """Return an .xlsx file. ``respelt`` may change the XML of each sheet."""
    texts = texts_in(sheets)

    def cell(row, column, value):
        start = f'<c r="{get_column_letter(column + 1)}{row + 1}"'
        if isinstance(value, Error):
            return f'{start} t="e">{"<f>1/0</f>" * value.computed}<v>{value.text}</v></c>'
        if isinstance(value, str):
            return f'{start} t="s"><v>{texts.index(value)}</v></c>'
        return f"{start}><v>{value}</v></c>"

    def sheet_xml(sheet):
        rows = "".join(
            f'<row r="{row + 1}">{"".join(cell(row, *each) for each in cells)}</row>'
            for row, cells in by_row(sheet)
        )
        return respelt(f'<worksheet xmlns="main"><sheetData>{rows}</sheetData></worksheet>')

    listed = "".join(f'<sheet name="S{n}" r:id="id{n}"/>' for n in range(len(sheets)))
    namespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    book = f'<workbook xmlns:r="{namespace}"><sheets>{listed}</sheets></workbook>'
    shared = "".join(f"<si><t>{text}</t></si>" for text in texts)
    return package("xml", book, f"<sst>{shared}</sst>", [sheet_xml(sheet) for sheet in sheets])


def xlsb(*sheets):
    texts = texts_in(sheets)

    def short(number):
        return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + short(number >> 7)

    def record(kind, content=b""):
        return short(kind) + short(len(content)) + content

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if isinstance(value, Error):
            start += bytes([ERROR_CODES[value.text]])
            return record(11, start + bytes(10)) if value.computed else record(3, start)
        if isinstance(value, str):
            return record(7, start + struct.pack("<I", texts.index(value)))
        return record(5, start + struct.pack("<d", value))

    def sheet_records(sheet):
        records = [record(129), record(148, bytes(16)), record(145)]
        for row, cells in by_row(sheet):
            records.append(record(0, struct.pack("<I21x", row)))
            records += [cell(*each) for each in cells]
        return b"".join([*records, record(146), record(130)])

    listed = [record(156, bytes(8) + wide(f"id{n}") + wide(f"S{n}")) for n in range(len(sheets))]
    book = b"".join([record(131), record(143), *listed, record(144), record(132)])
    shared = [record(159, struct.pack("<II", len(texts), len(texts)))]
    shared += [record(19, b"\0" + wide(text)) for text in texts]
    return package("bin", book, b"".join(shared), [sheet_records(sheet) for sheet in sheets])


def xls(*sheets):
    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def part(kind, records):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + b"".join(records) + record(10)

    def cell(row, column, value):
        start = struct.pack("<HHH", row, column, 0)
        if isinstance(value, Error) and value.computed:
            code = ERROR_CODES[value.text]
            return record(6, start + struct.pack("<BxB3xH6xHBB", 2, code, 0xFFFF, 2, 0x1C, code))
        if isinstance(value, Error):
            return record(0x205, start + bytes([ERROR_CODES[value.text], 1]))
        if isinstance(value, str):
            text = struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            return record(0x204, start + text)
        return record(0x203, start + struct.pack("<d", value))

    def list_of_sheets(starts):
        entries = [struct.pack("<I2xBx", at, 2) + b"S%d" % n for n, at in enumerate(starts)]
        return part(0x05, [record(0x85, entry) for entry in entries])

    # A chart keeps copies of the values that it shows, in records like those of cells.
    chart = part(0x20, [cell(1, 0, Error("#REF!", computed=False))])
    parts = [
        part(0x10, [chart, *(cell(*place, value) for place, value in sorted(sheet.items()))])
        for sheet in sheets
    ]
    first = len(list_of_sheets([0] * len(sheets)))
    starts = [first + sum(map(len, parts[:n])) for n in range(len(parts))]
    return compound_file(list_of_sheets(starts) + b"".join(parts))


def compound_file(stream):
    """Return a compound file with the stream "Workbook", whose sectors lie in reverse order."""
    end = 0xFFFFFFFE
    free = 0xFFFFFFFF
    sectors = []
    table = []

    def numbers(values, length):
        return struct.pack(f"<{len(values)}I", *values).ljust(length, b"\xff")

    def store(data):
        """Add the sectors of some data, and return the number of its first."""
        following = end
        for start in reversed(range(0, len(data), 512)):
            sectors.append(data[start : start + 512].ljust(512, b"\0"))
            table.append(following)
            following = len(sectors) - 1
        return following

    def entry(name, kind, child, first, size):
        encoded = f"{name}\0".encode("utf-16-le")
        fields = (encoded, len(encoded), kind, 1, free, free, child, first, size)
        return struct.pack("<64sHBB3I36xIQ", *fields)

    is_short = len(stream) < 4096
    short_count = -(-len(stream) // 64) if is_short else 0
    first = store(stream)
    short_table = store(numbers([*range(1, short_count), end], 512)) if is_short else end
    root = entry("Root Entry", 5, 1, first if is_short else end, 64 * short_count)
    book = entry("Workbook", 2, free, 0 if is_short else first, len(stream))
    directory = store(root + book + 2 * entry("", 0, free, 0, 0))

    # The header lists 109 of the table's sectors, and one more sector any others.
    table_count = len(sectors) // 127 + 2
    listed = list(range(len(sectors), len(sectors) + table_count))
    has_list = table_count > 109
    list_start = listed[-1] + 1 if has_list else end
    table += [0xFFFFFFFD] * table_count + [0xFFFFFFFC] * has_list
    sectors.append(numbers(table, 512 * table_count))
    if has_list:
        sectors.append(numbers(listed[109:], 508) + numbers([end], 4))
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    fields = [table_count, directory, 0, 4096, short_table, is_short, list_start, has_list]
    return b"".join([header, numbers(fields, 32), numbers(listed[:109], 436), *sectors])


def ods(*sheets, respelt=str):
    """Return an .ods file as LibreOffice writes it. ``respelt`` may change its XML."""

    def cell(value):
        kind = f'"float" office:value="{value}"'
        if isinstance(value, Error):
            formula = ' table:formula="of:=1/0"' * value.computed
            kind = f'"string" office:string-value="" calcext:value-type="error"{formula}'
            value = value.text
        elif isinstance(value, str):
            kind = '"string"'
        return (
            f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p>"
            "</table:table-cell>"
        )

    def empty_cells(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>' if count else ""

    def empty_rows(count):
        start = f'<table:table-row table:number-rows-repeated="{count}">'
        return f"{start}{empty_cells(2**14)}</table:table-row>" if count else ""

    def table(number, sheet):
        xml = [f'<table:table table:name="S{number}">']
        next_row = 0
        for row, cells in by_row(sheet):
            xml += [empty_rows(row - next_row), "<table:table-row>"]
            next_row = row + 1
            next_column = 0
            for column, value in cells:
                xml += [empty_cells(column - next_column), cell(value)]
                next_column = column + 1
            xml += [empty_cells(2**14 - next_column), "</table:table-row>"]
        return "".join([*xml, empty_rows(2**20 - next_row), "</table:table>"])

    tables = "".join(table(number, sheet) for number, sheet in enumerate(sheets))
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": respelt(f"<office:spreadsheet>{tables}</office:spreadsheet>"),
    }
    return zipped(members)
