"""An .ods file, whose errors and percentages become text cells before calamine sees them."""

import io
import re
from zipfile import ZipFile

from ...cells import NOT_SAVED, SHEET_ERROR
from .. import zips
from .book import Workbook
from .survey import Survey, check_size

# The start of a sheet, of a row, or of a cell, which may be covered by a merged one.
_START_TAG = re.compile(
    rb"<table:(?P<element> table | table-row | (?:covered-)?table-cell ) (?=[\s/>]) [^>]* >",
    re.VERBOSE,
)
_REPEATS = re.compile(rb"""-repeated\s*=\s*["']\+?(\d+)""")
_IS_FILLED = re.compile(rb"value(?:-type)?\s*=|table:formula")

# A cell that holds an error, a percentage or a formula.
_SPECIAL_CELL = re.compile(
    rb"""
    <table:table-cell
    (?= [^>]* (?: value-type=["'](?:error|percentage) | table:formula= ) )
    (?P<attributes> [^>]*? )
    (?: /> | > (?P<content> .*? ) (?: </table:table-cell> | \Z ) )
    """,
    re.VERBOSE | re.DOTALL,
)
_IS_ERROR = re.compile(rb"""value-type=["']error""")
_IS_PERCENTAGE = re.compile(rb"""value-type=["']percentage""")
_VALUE = re.compile(rb"""office:value=["']([^"']+)""")
# The tags within a cell, and a comment on it.
_NOT_SHOWN = re.compile(rb"<office:annotation.*</office:annotation>|<[^>]*>", re.DOTALL)
_SHOWN_ERROR = re.compile(f"{SHEET_ERROR}|#N/A")
# An attribute by which a cell is repeated or merged.
_SPAN = re.compile(rb"""\stable:number-[\w-]+=["']\d+["']""")


class Ods(Workbook):
    def __init__(self, archive: ZipFile) -> None:
        def read(name: str) -> bytes:
            return zips.read_member(archive, archive.getinfo(name))

        content = _SPECIAL_CELL.sub(_as_text_cell, read("content.xml"))
        self._surveys = _surveys(content)
        check_size(self._surveys)
        copy = io.BytesIO()
        with ZipFile(copy, "w") as changed:
            for name in ("mimetype", "META-INF/manifest.xml"):
                changed.writestr(name, read(name))
            changed.writestr("content.xml", content)
        super().__init__(copy.getvalue())

    def _survey(self, name: str) -> Survey:
        return self._surveys[self._number_of(name) - 1]


def _as_text_cell(cell: re.Match[bytes]) -> bytes:
    """Return the XML of a cell, as a text cell if calamine would not read what it shows."""
    text = _special_text(cell["attributes"], cell["content"] or b"")
    if text is None:
        return cell[0]
    spans = b"".join(_SPAN.findall(cell["attributes"]))
    start = b'<table:table-cell office:value-type="string"%s>' % spans
    return b"%s<text:p>%s</text:p></table:table-cell>" % (start, text)


def _special_text(attributes: bytes, content: bytes) -> bytes | None:
    """Return the error or the percentage that a cell shows, or None for any other cell."""
    shown = _NOT_SHOWN.sub(b"", content).strip()
    # Only LibreOffice marks an error. Other programs give its cell the value 0.
    if _IS_ERROR.search(attributes) or _SHOWN_ERROR.fullmatch(shown.decode(errors="replace")):
        return shown or NOT_SAVED.encode()
    value = _VALUE.search(attributes)
    if value and _IS_PERCENTAGE.search(attributes):
        return b"%.15g%%" % (100 * float(value[1]))
    # A formula that gives an empty text has no value either, but it has an empty paragraph.
    if not content and b"office:value" not in attributes:
        return NOT_SAVED.encode()
    return None


def _surveys(content: bytes) -> list[Survey]:
    """Survey all sheets. A cell's place follows from the rows and cells before it, with repeats."""
    surveys: list[Survey] = []
    rows = 0
    row_repeats = 1
    columns = 0
    for tag in _START_TAG.finditer(content):
        repeated = _REPEATS.search(tag[0])
        repeats = int(repeated[1]) if repeated else 1
        if tag["element"] == b"table":
            surveys.append(Survey(number=len(surveys) + 1))
            rows = 0
        elif tag["element"] == b"table-row":
            rows += repeats
            row_repeats = repeats
            columns = 0
        else:
            columns += repeats
            if _IS_FILLED.search(tag[0]):
                surveys[-1].add(row=rows - 1, column=columns - 1)
                copies = repeats * row_repeats - 1
                if copies:
                    surveys[-1].copied_bytes += copies * _size_of_cell(content, tag)
    return surveys


def _size_of_cell(content: bytes, tag: re.Match[bytes]) -> int:
    """Return the bytes from a cell's start to that of whatever follows it."""
    following = _START_TAG.search(content, tag.end())
    end = following.start() if following else len(content)
    return end - tag.start()
