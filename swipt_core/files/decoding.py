"""From the bytes of a file to its text."""

import codecs
import io
import re
import warnings
import zipfile
from typing import Any

import charset_normalizer

from ..errors import InputError
from .interview import Interview

MAX_MEGABYTES = 25
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_COLUMNS = 1024
TOO_LARGE = f"The file is larger than the limit of {MAX_MEGABYTES} MB."

_MAX_UNPACKED_BYTES = 8 * MAX_BYTES
_MAX_SHEET_ROWS = 2**20
# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_SCRIPTS = {
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    **_OTHER_SCRIPTS,
    "cp850": "DOS",
    "mac_roman": "Classic Mac",
    "utf-8": "UTF-8",
}
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")


def read_bytes(path: str | int) -> bytes:
    """A file's content, but no more of it than `decode` needs to refuse one that is too large."""
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes, interview: Interview) -> str:
    """The text of a text file, or a sheet of a workbook as tab-separated text."""
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    if is_workbook(data):
        return _sheet_text(data, interview)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a protected workbook. Save it as .xlsx or CSV.")
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or data.startswith(codecs.BOM_UTF8):
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            raise InputError(f"Line {line}: the text is not valid {encoding.upper()}.") from None
        text = _code_page_text(data, interview)
    text = _TERMINAL_COLOUR.sub("", text).replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"Line {line} holds binary data. The file must be text or an .xlsx workbook."
        )
    return text


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = (data[start:400:2].count(0) for start in (0, 1))
    if max(even, odd) > len(data[:400]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page_text(data: bytes, interview: Interview) -> str:
    """A code page leaves no mark, so it is guessed, said, and open to correction."""
    lenient = data.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    guess = "cp1252"
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * damaged:
        guess = "utf-8"  # with a stray byte or two
    elif words := re.findall(rb"[^\n]{0,8}[\x80-\xff]{4,}[^\n]{0,8}", data[:100_000]):
        # Western words have a few accents; whole runs of them mean another script.
        match = charset_normalizer.from_bytes(
            b"\n".join(words), cp_isolation=list(_OTHER_SCRIPTS)
        ).best()
        guess = match.encoding if match else guess
    page = interview.choose("encoding", "Text encoding", _CODE_PAGES, guess)
    if "encoding" not in interview.answers:
        interview.notes.append(
            f"The file is not clean Unicode, and was read as {_CODE_PAGES[page]} ({page}). "
            "If letters look wrong, choose another encoding."
        )
    return data.decode(page, errors="replace")


def _sheet_text(data: bytes, interview: Interview) -> str:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise InputError("The workbook is too large once unpacked. Save it as CSV.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return _rows_text(_chosen_sheet(book, interview))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise nearly anything
        raise InputError(
            "This is not a readable .xlsx workbook. Save it as .xlsx or CSV."
        ) from error


def _chosen_sheet(book: Any, interview: Interview) -> Any:
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
    sheets = {
        sheet.title: sheet for sheet in book.worksheets[:64] if sheet.sheet_state == "visible"
    }
    tables = [title for title, sheet in sheets.items() if _has_numbers(sheet)]
    if len(tables) < 2:
        return sheets[tables[0]] if tables else book.worksheets[0]
    question = "Several sheets hold numbers. Which is to be read?"
    return sheets[interview.choose("sheet", "Sheet", {t: t for t in tables}, None, question)]


def _has_numbers(sheet: Any) -> bool:
    """Whether two of the first rows have a cell that starts like a number."""
    rows = sheet.iter_rows(max_row=60, max_col=64, values_only=True)
    return sum(any(re.match(r"[-−+]?\d", str(cell)) for cell in row) for row in rows) >= 2


def _rows_text(sheet: Any) -> str:
    lines, size = [], 0
    for row in sheet.iter_rows():
        lines.append("\t".join(map(_cell_text, row[:MAX_COLUMNS])))
        size += len(lines[-1]) + 1
        if size > 2 * MAX_BYTES or len(lines) > _MAX_SHEET_ROWS:
            raise InputError("The sheet holds too much once unpacked. Save the table alone as CSV.")
    return "\n".join(lines)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if re.search(r'%(?=(?:[^"]*"[^"]*")*[^"]*$)', cell.number_format[:64].replace("\\%", "")):
            return f"{value * 100:.15g}%"
        # An exponent marks the point as a decimal one, which "1.234" alone might not be.
        return f"{value!r}e0" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
