"""From one file of any type to its lines."""

import gzip
import json
import re
import zlib
from dataclasses import dataclass, field

from ...common.errors import InputError
from ..cells import cell_text
from ..decisions import Decisions
from .array_files import as_table
from .decoding import CODE_PAGES, decode, decode_code_page
from .formats import GZIP_WBITS, MAX_BYTES, PACKED, TOO_LARGE, format_of
from .records import json_table
from .workbooks import sheet_lines

#: The limit on a table's width, which bounds the work that is done for each column.
MAX_COLUMNS = 1024

# A workbook is compressed, so its text may be larger than a file may be.
_MOST_TEXT_BYTES = 2 * MAX_BYTES
# Packed lines may have this much more, for the description that precedes them.
_MOST_DESCRIPTION_BYTES = 2**20
# This bounds the time that patterns spend on one line. It allows 32 characters for each column.
_LONGEST_LINE = 32_768
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]*m")


@dataclass
class Source:
    """A file of any type, as lines."""

    lines: list[str]
    #: Whether the lines were made here, from a workbook, JSON or arrays, with tabs between cells.
    tabbed: bool = False
    #: The fields of JSON or the names of arrays, which stand on no line.
    header: list[str] = field(default_factory=list)

    def packed(self, lines: list[str], code_page: str = "") -> bytes:
        """Return some or all of the lines in a compact form that `open_source` accepts.

        With a ``code_page``, the lines hold the file's own bytes as Latin-1, still to be decoded.
        """
        description = json.dumps([self.tabbed, self.header, code_page]).encode()
        body = "\n".join(lines).encode("latin-1" if code_page else "utf-8", "replace")
        return gzip.compress(b"%s%s\n%s" % (PACKED, description, body), compresslevel=1, mtime=0)


def open_source(data: bytes, decisions: Decisions) -> Source:
    """Return the lines of a text, of JSON, of a workbook, of arrays, or of `Source.packed`."""
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    kind = format_of(data)
    if kind == "packed":
        return _open_packed(data, decisions)
    if kind == "workbook":
        return Source(lines=sheet_lines(data, decisions, _MOST_TEXT_BYTES), tabbed=True)
    if kind == "arrays":
        header, rows = as_table(data, decisions)
        lines = ["\t".join(map(cell_text, row)) for row in rows]
        return Source(lines=lines, tabbed=True, header=header)
    text = decode(data, decisions)
    if table := json_table(text):
        header, lines = table
        return Source(lines=lines, tabbed=True, header=header)
    return Source(lines=split_lines(text))


def size_of_lines(packed: bytes) -> int:
    """Return the bytes that `Source.packed` was given, as the end of any gzip file states them."""
    return int.from_bytes(packed[-4:], "little")


def _open_packed(data: bytes, decisions: Decisions) -> Source:
    """Undo `Source.packed`."""
    most_bytes = _MOST_TEXT_BYTES + _MOST_DESCRIPTION_BYTES
    try:
        description, _, body = (
            zlib.decompressobj(GZIP_WBITS).decompress(data, most_bytes).partition(b"\n")
        )
        tabbed, header, code_page = json.loads(description.removeprefix(PACKED))
        header = [str(label) for label in header]
        if code_page in CODE_PAGES:
            text = decode_code_page(body, decisions, guess=code_page)
        else:
            text = body.decode()
    except (zlib.error, ValueError, TypeError, RecursionError):
        raise InputError("The file is damaged.") from None
    lines = text.split("\n") if tabbed else split_lines(text)
    return Source(lines=lines, tabbed=bool(tabbed), header=header)


def split_lines(text: str) -> list[str]:
    """Split a text at line ends of any kind, and drop the codes for a terminal's colours."""
    text = _TERMINAL_COLOUR.sub("", text)
    # A file that went through a text-mode transfer ends its lines in CR CR LF.
    lines = re.split(r"\r\r\n|\r\n|\r|\n", text) if "\r" in text else text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        number = next(i for i, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise InputError(f"Line {number} is longer than the limit of {_LONGEST_LINE:,} characters.")
    return lines
