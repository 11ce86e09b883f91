"""A sheet of a workbook (.xlsx, .xls, .xlsb or .ods) as lines of tab-separated cells.

Calamine reads the values, in `book`. But it gives an empty cell for an error, and ends the process
if a sheet does not fit into memory. So the module of each format first makes a `survey` of the
sheet, which finds its size and its errors. `compound_files` opens the container of an .xls file.
"""

import io
from zipfile import ZipFile

from ....common.errors import InputError
from ...cells import cell_text
from ...decisions import Decisions
from .. import zips
from .book import Workbook
from .ods import Ods
from .survey import MOST_UNPACKED_BYTES, TOO_MUCH
from .xls import Xls
from .xlsb import Xlsb
from .xlsx import Xlsx

# The endings of the members that calamine may read.
_READ_MEMBERS = (".xml", ".rels", ".bin")


def sheet_lines(data: bytes, decisions: Decisions, most_bytes: int) -> list[str]:
    """Return a line for each row of the chosen sheet. ``most_bytes`` limits their text."""
    try:
        book = _open(data)
        lines = []
        size = 0
        for row in book.rows(book.chosen_sheet(decisions)):
            line = "\t".join(map(cell_text, row)).rstrip("\t")
            lines.append(line)
            size += len(line) + 1
            if size > most_bytes:
                raise InputError(TOO_MUCH)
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


def _open(data: bytes) -> Workbook:
    """Open a workbook with the class that suits its format."""
    if not data.startswith(b"PK"):
        return Xls(data)
    archive = ZipFile(io.BytesIO(data))
    if zips.stated_size(archive) > MOST_UNPACKED_BYTES:
        raise InputError("The workbook is too large once unpacked. Save it as CSV.")
    if "content.xml" in archive.namelist():
        return Ods(archive)
    # Calamine unpacks a member whatever size it states, so each is first held to that.
    for entry in archive.infolist():
        if entry.filename.lower().endswith(_READ_MEMBERS):
            zips.read_member(archive, entry)
    if "xl/workbook.xml" in archive.namelist():
        return Xlsx(data, archive)
    return Xlsb(data, archive)
