"""The names of files: in one spelling whichever system wrote them, and which can be data."""

import re
import unicodedata
from collections.abc import Iterable

from ...common.errors import first_few
from ..decisions import Decisions

# Numbers in names are padded to this many digits, so that they sort by their size.
_SORTED_DIGITS = 30

_HIDDEN = re.compile(
    r"""
    (^|/)
    (
          \.[^./]                               # a name that starts with a dot
        | ~\$                                   # the lock file of an open Office document
        | __MACOSX/
        | (?i: thumbs\.db | desktop\.ini ) $
    )
    """,
    re.VERBOSE,
)
_NO_DATA = re.compile(
    r"""
      (^|/) (read_?me | licen[cs]e | citation | changelog | notes?) (\.[^/]*)? $
    | \.(
          md | rst | pdf | docx? | pptx? | html?        # documents
        | png | jpe?g | gif | svg | fig                 # pictures
        | py | m | r | sh | ipynb | ya?ml               # scripts and settings
        | bib | tex
    ) $
    """,
    re.VERBOSE | re.IGNORECASE,
)


def decoded_name(stored: bytes, otherwise: str) -> str:
    """Return a name from an archive, which is in UTF-8 or ``otherwise`` in that code page.

    Words in a code page are next to never valid UTF-8, so the two are not confused.
    """
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode(otherwise)


def composed(name: str) -> str:
    """Join each accent to its letter, as a keyboard types it. macOS stores the two apart."""
    return unicodedata.normalize("NFC", name)


def data_names(names: Iterable[str], decisions: Decisions) -> list[str]:
    """Return those names in a folder or an archive that can be data, in natural order."""
    visible = sorted((name for name in names if not _HIDDEN.search(name)), key=_natural_order)
    # WebPlotDigitizer's project is an archive of this file, its picture and a list of both.
    if projects := [name for name in visible if name.rpartition("/")[2] == "wpd.json"]:
        return projects
    if passed_over := [name for name in visible if _NO_DATA.search(name)]:
        note = f"Not taken for data: {first_few(passed_over)}."
        if note not in decisions.notes:  # each of many archives may have the same README
            decisions.notes.append(note)
    return [name for name in visible if not _NO_DATA.search(name)]


def _natural_order(name: str) -> list[str]:
    """Return a key that sorts node2 before node10."""
    parts = re.split(r"(\d+)", name.lower())
    return [part.zfill(_SORTED_DIGITS) if part.isdigit() else part for part in parts]
