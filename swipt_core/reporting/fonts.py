"""The fonts of printed figures and reports. Importing it loads Matplotlib."""

import sys
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ..common.errors import first_few

# Matplotlib ships these. The first is the main font, and the next fills its gaps.
_SERIF_FAMILIES = ("STIXGeneral", "DejaVu Sans")
_SANS_FAMILIES = ("DejaVu Sans",)
# Matplotlib's setting that embeds fonts in a PDF as TrueType, in place of Type 3.
_TRUETYPE = 42
# So many font files are remembered. A computer can have far more, each with thousands of letters.
_CACHED_FONTS = 64


class _Coverage(NamedTuple):
    """How a text can be printed."""

    #: The font families that it needs, in the order in which they are tried.
    families: list[str]
    #: The letters that no font has.
    missing: set[str]


def text_style(serif: bool, size_pt: float, text: str) -> dict[Any, Any]:
    """Return Matplotlib's settings for printing ``text`` so that it stays text in the file.

    They start from Matplotlib's defaults, whatever a user has configured.
    """
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    upright = _shipped_families(serif)[0]
    italic = f"{upright}:italic"
    return {
        **defaults,
        "font.family": _coverage(serif, text).families,
        "font.size": size_pt,
        "text.parse_math": False,
        "mathtext.fontset": "custom",
        "mathtext.rm": upright,
        "mathtext.bf": upright,
        "mathtext.cal": upright,
        "mathtext.it": italic,
        "mathtext.bfit": italic,
        # This stands for the font of subscripts and superscripts, which STIX lacks.
        "mathtext.sf": "DejaVu Serif" if serif else "DejaVu Sans",
        "pdf.fonttype": _TRUETYPE,
        "svg.fonttype": "none",
    }


def missing_letters_warning(serif: bool, text: str) -> str:
    """Return a warning about the letters that no font has, or "" if all can be printed."""
    missing = _coverage(serif, text).missing
    if not missing:
        return ""
    return (
        f"No font on the computer that prints this has the letters {first_few(sorted(missing))}, "
        "so boxes stand in for them. Install one that does, such as Noto Sans, or change the names."
    )


def in_main_font(serif: bool, text: str) -> bool:
    """Return whether the main font has every letter of ``text``."""
    main_family = _shipped_families(serif)[0]
    return set(text) <= _letters_in(_path_of(main_family))


def _shipped_families(serif: bool) -> tuple[str, ...]:
    return _SERIF_FAMILIES if serif else _SANS_FAMILIES


def _coverage(serif: bool, text: str) -> _Coverage:
    """Find fonts for the letters of ``text``: Matplotlib's own, and then any that are installed."""
    families = list(_shipped_families(serif))
    missing = {letter for letter in text if letter.isprintable()}
    for family in families:
        missing -= _letters_in(_path_of(family))
    if not missing:
        return _Coverage(families=families, missing=missing)

    for path in _installed_fonts():
        found = missing & _letters_in(path)
        if found:
            families.append(_register(path))
            missing -= found
        if not missing:
            break
    return _Coverage(families=families, missing=missing)


def _path_of(family: str) -> str:
    """Return the file of a family's upright font."""
    properties = font_manager.FontProperties(family=[family], style="normal")
    return str(font_manager.findfont(properties))


def _installed_fonts() -> list[str]:
    """List the computer's font files, with those of regular weight first.

    The folders are searched anew, since Matplotlib's own list misses a font installed later.
    """
    folders = [*font_manager.X11FontDirectories, *font_manager.OSXFontDirectories]
    paths = font_manager.findSystemFonts(None if sys.platform == "win32" else folders)
    return sorted(paths, key=_regular_first)


def _regular_first(path: str) -> tuple[bool, str]:
    is_regular = "regular" in Path(path).name.lower()
    return not is_regular, path


@lru_cache(maxsize=_CACHED_FONTS)
def _letters_in(path: str) -> frozenset[str]:
    """Return the letters that can be printed with a font file."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    if not font.scalable or font.num_fixed_sizes:  # a font of pictures, as for coloured emoji
        return frozenset()
    if "last" in font.family_name.lower():  # Last Resort, which has a box for every letter
        return frozenset()
    return frozenset(chr(code) for code in font.get_charmap())


@lru_cache(maxsize=_CACHED_FONTS)
def _register(path: str) -> str:
    """Make a font file known to Matplotlib, and return the name of its family."""
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name
