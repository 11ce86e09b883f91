"""From the bytes of a file to its lines."""

import codecs
import gzip
import json
import re
import zlib
from dataclasses import dataclass, field

import charset_normalizer

from ...common.errors import InputError
from ..cells import cell_text
from ..decisions import Decisions
from .array_files import as_table
from .formats import MAX_BYTES, PACKED, TOO_LARGE, format_of
from .records import json_table
from .workbooks import sheet_lines

MAX_COLUMNS = 1024

_MOST_TEXT = 2 * MAX_BYTES
_LONGEST_LINE = 32_768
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


@dataclass
class Source:
    """A file of any type, as lines."""

    lines: list[str]
    #: Whether the lines were made here, from a workbook or from JSON, with tabs between cells.
    tabbed: bool = False
    #: The fields of JSON, which stand on no line.
    header: list[str] = field(default_factory=list)

    def packed(self, lines: list[str], page: str = "") -> bytes:
        """Some or all of the lines, in a compact form that `open_source` accepts."""
        about = json.dumps([self.tabbed, self.header, page]).encode()
        body = "\n".join(lines).encode("latin-1" if page else "utf-8", "replace")
        return gzip.compress(b"%s%s\n%s" % (PACKED, about, body), 1, mtime=0)


def open_source(data: bytes, decisions: Decisions) -> Source:
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    kind = format_of(data)
    if kind == "packed":
        return _unpacked(data, decisions)
    if kind == "workbook":
        return Source(sheet_lines(data, decisions, _MOST_TEXT), tabbed=True)
    if kind == "arrays":
        header, rows = as_table(data, decisions)
        return Source(["\t".join(map(cell_text, row)) for row in rows], True, header)
    text = decode(data, decisions)
    if table := json_table(text):
        return Source(table[1], tabbed=True, header=table[0])
    return Source(split_lines(text))


def _unpacked(data: bytes, decisions: Decisions) -> Source:
    try:
        about, _, body = (
            zlib.decompressobj(31).decompress(data, _MOST_TEXT + 2**20).partition(b"\n")
        )
        tabbed, header, page = json.loads(about.removeprefix(PACKED))
        header = list(map(str, header))
        text = _code_page_text(body, decisions, page) if page in _CODE_PAGES else body.decode()
    except (zlib.error, ValueError, TypeError, RecursionError):
        raise InputError("The file is damaged.") from None
    return Source(text.split("\n") if tabbed else split_lines(text), bool(tabbed), header)


def split_lines(text: str) -> list[str]:
    text = _TERMINAL_COLOUR.sub("", text)
    # A file that went through a text-mode transfer ends its lines in CR CR LF.
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text) if "\r" in text else text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        line = next(i for i, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise InputError(f"Line {line} is longer than the limit of {_LONGEST_LINE:,} characters.")
    return lines


def decode(data: bytes, decisions: Decisions) -> str:
    """The text of a text file."""
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or data.startswith(codecs.BOM_UTF8):
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            raise InputError(f"Line {line}: the text is not valid {encoding.upper()}.") from None
        text = _code_page_text(data, decisions, _likely_page(data))
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"Line {line} holds binary data. The file must be text, a workbook or an array."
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


def _likely_page(data: bytes) -> str:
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
    return guess


def _code_page_text(data: bytes, decisions: Decisions, guess: str) -> str:
    """A code page leaves no mark, so it is guessed, said, and open to correction."""
    page = decisions.choose("encoding", "Text encoding", _CODE_PAGES, guess)
    if "encoding" not in decisions.answers:
        decisions.notes.append(
            f"The file is not clean Unicode, and was read as {_CODE_PAGES[page]} ({page}). "
            "If letters look wrong, choose another encoding."
        )
    return data.decode(page, errors="replace")
