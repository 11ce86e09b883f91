"""Finds the variables in a label or a caption, which a paper sets in italics."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_LOWERED = "₀₁₂₃₄₅₆₇₈₉ₐₙₜᵣ"
_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_GREEK = {"Ω": r"\Omega", "σ": r"\sigma", "η": r"\eta", "α": r"\alpha", "ρ": r"\rho"}

# A run of subscripts, or of superscripts.
_SCRIPTS = f"[{_LOWERED}]+|[{_RAISED}]+"
# A Latin letter by itself, with any subscripts. It may be a unit or part of a name, so it counts
# as a variable only in certain places.
_LETTER = rf"(?<![\w'-])[A-Za-z][{_LOWERED}]*(?![\w'-])"
_ANYWHERE = (
    # A Greek letter with its scripts, as in "σ²".
    rf"(?<!\w)[{''.join(_GREEK)}][{_LOWERED}]*[{_RAISED}]*(?!\w)",
    # A letter that begins a formula, as in "m = 3" and "h/Ω".
    rf"{_LETTER}(?= = | ∝ |/Ω|/max|·10| from 1 to )",
    # An order or a count that ends one, as in "j = N" and "against N".
    r"(?:(?<= = )|(?<= ∝ )|(?<=from 1 to )|(?<=against ))[jnN](?![\w'-])",
    r"\bSₐ",
    # Scripts without a variable, as in "10⁻⁵".
    _SCRIPTS,
)
# A letter that ends a title, or stands before its unit or a colon, as in "User n".
_ENDING_A_TITLE = rf"(?<= ){_LETTER}(?= \(|:|$)"

_IN_A_LABEL = re.compile("|".join(_ANYWHERE))
_IN_A_TITLE = re.compile("|".join([*_ANYWHERE, _ENDING_A_TITLE]))


class Piece(NamedTuple):
    """A stretch of plain text, and the variable that follows it."""

    text: str
    #: As TeX. It is empty at the end of the text, and before a number's exponent.
    variable: str = ""
    #: The variable's subscripts and superscripts, as Unicode.
    scripts: str = ""


def pieces(text: str, is_title: bool = False) -> Iterator[Piece]:
    """Split a text after each variable. A title may also end in one, as "User n" does."""
    pattern = _IN_A_TITLE if is_title else _IN_A_LABEL
    start = 0
    for match in pattern.finditer(text):
        letter = match[0].rstrip(_LOWERED + _RAISED)
        yield Piece(
            text=text[start : match.start()],
            variable=_GREEK.get(letter, letter),
            scripts=match[0].removeprefix(letter),
        )
        start = match.end()
    yield Piece(text=text[start:])


def as_tex(scripts: str) -> str:
    """Write Unicode subscripts and superscripts as TeX: "ₙ²" becomes ``_{n}^{2}``."""
    tex = ""
    for run in re.findall(_SCRIPTS, scripts):
        sign = "_" if run[0] in _LOWERED else "^"
        on_the_line = unicodedata.normalize("NFKC", run).replace("−", "-")
        tex += f"{sign}{{{on_the_line}}}"
    return tex
