"""The cells of an .xlsx sheet as Excel spells them, such as ``<c r="B7" t="e"><v>#REF!</v></c>``.

Other programs may leave out a cell's place, put it last, indent the XML or give each tag a prefix.
"""

import io
import re
from collections.abc import Iterator
from string import digits
from xml.etree.ElementTree import Element, iterparse

from .survey import column_letters, column_number

_UNUSUAL_SPELLINGS = (
    re.compile(rb'<c(?=[\s/>])(?! r="[A-Z]+\d+"(?: \w+="\w*")* ?(?:/>|><))'),
    re.compile(rb":sheetData"),
)


def in_usual_spelling(xml: bytes) -> bytes:
    """Return a sheet's XML or, if any cell is spelt otherwise, only its cells as Excel would."""
    if not any(pattern.search(xml) for pattern in _UNUSUAL_SPELLINGS):
        return xml
    rewritten = io.BytesIO()
    for row in _rows(xml):
        rewritten.write(row.encode())
    return rewritten.getvalue()


def _rows(xml: bytes) -> Iterator[str]:
    """Yield the cells of each row. A row or a cell without a place follows the one before it."""
    number = 0
    for _, element in iterparse(io.BytesIO(xml)):
        element.tag = element.tag.rpartition("}")[2]  # without its namespace
        if element.tag == "row":
            number = int(element.get("r", number + 1))
            yield "".join(_cells(element, number))
            element.clear()  # to free its memory


def _cells(row: Element, number: int) -> Iterator[str]:
    """Yield the XML of each cell in a row, without its formula's text or a text of its own."""
    column = 0
    for cell in row:
        place = cell.get("r", "").upper()
        if place:
            column = column_number(place.rstrip(digits).encode())
        else:
            column += 1
            place = f"{column_letters(column)}{number}"
        yield f'<c r="{place}" s="{cell.get("s", 0)}" t="{cell.get("t", "n")}">'
        for part in cell:
            yield f"<v>{part.text or ''}</v>" if part.tag == "v" else f"<{part.tag}/>"
        yield "</c>"
