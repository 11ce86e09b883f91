"""The fonts of printed figures and reports. Importing it loads Matplotlib."""

import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ..common.errors import first_few

# Matplotlib ships these.
_FONTS = {True: ["STIXGeneral", "DejaVu Sans"], False: ["DejaVu Sans"]}


def text_style(serif: bool, size_pt: float, text: str) -> dict[Any, Any]:
    """Matplotlib's settings for ``text`` that stays text, whatever a user has configured."""
    return {
        **{key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"},
        "font.family": _covering(serif, text)[0],
        "font.size": size_pt,
        "text.parse_math": False,
        "mathtext.fontset": "custom",
        **dict.fromkeys(("mathtext.rm", "mathtext.bf", "mathtext.cal"), _FONTS[serif][0]),
        **dict.fromkeys(("mathtext.it", "mathtext.bfit"), f"{_FONTS[serif][0]}:italic"),
        # This stands for the font of subscripts and superscripts, which STIX lacks.
        "mathtext.sf": "DejaVu Serif" if serif else "DejaVu Sans",
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }


def missing_letters_warning(serif: bool, text: str) -> str:
    """It is empty if every letter can be printed."""
    if not (missing := _covering(serif, text)[1]):
        return ""
    return (
        f"No font on the computer that prints this has the letters {first_few(sorted(missing))}, "
        "so "
        "boxes stand in for them. Install one that does, such as Noto Sans, or change the names."
    )


def in_main_font(serif: bool, text: str) -> bool:
    return set(text) <= _letters(_shipped(_FONTS[serif][0]))


def _covering(serif: bool, text: str) -> tuple[list[str], set[str]]:
    """The families that ``text`` needs, and the letters that no font has."""
    families, missing = list(_FONTS[serif]), set(filter(str.isprintable, text))
    for family in families:
        missing -= _letters(_shipped(family))
    for path in _installed() if missing else ():
        if found := missing & _letters(path):
            families.append(_registered(path))
            if not (missing := missing - found):
                break
    return families, missing


def _shipped(family: str) -> str:
    return str(font_manager.findfont(font_manager.FontProperties(family=[family], style="normal")))


def _installed() -> Iterator[str]:
    """The folders are searched anew, since Matplotlib's own list misses a font installed later."""
    folders = [*font_manager.X11FontDirectories, *font_manager.OSXFontDirectories]
    paths = font_manager.findSystemFonts(None if sys.platform == "win32" else folders)
    return iter(sorted(paths, key=lambda path: ("regular" not in Path(path).name.lower(), path)))


@lru_cache(maxsize=64)
def _letters(path: str) -> frozenset[str]:
    """A font of pictures, as for coloured emoji, cannot be printed."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    usable = font.scalable and not font.num_fixed_sizes and "last" not in font.family_name.lower()
    return frozenset(map(chr, font.get_charmap())) if usable else frozenset()


@lru_cache(maxsize=64)
def _registered(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name
