"""Finds the variables in a label or a caption, which a paper sets in italics."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉ₐₙₜᵣ", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

_GREEK = {"Ω": r"\Omega", "σ": r"\sigma", "η": r"\eta", "α": r"\alpha", "ρ": r"\rho"}
_LETTER = rf"(?<![\w'-])[A-Za-z][{_LOWERED}]*(?![\w'-])"
# A Latin letter by itself may be a unit or part of a name, so it counts only within a formula.
_ANYWHERE = (
    rf"(?<!\w)[{''.join(_GREEK)}][{_LOWERED}]*[{_RAISED}]*(?!\w)",
    rf"{_LETTER}(?= = | ∝ |/Ω|/max|·10| from 1 to )",
    r"(?:(?<= = )|(?<= ∝ )|(?<=from 1 to )|(?<=against ))[jnN](?![\w'-])",
    r"\bSₐ",
    f"[{_LOWERED}]+|[{_RAISED}]+",
)
_IN_A_LABEL = re.compile("|".join(_ANYWHERE))
_IN_A_TITLE = re.compile("|".join([*_ANYWHERE, rf"(?<= ){_LETTER}(?= \(|:|$)"]))


class Piece(NamedTuple):
    """Plain text, and then a variable as TeX with its subscripts and superscripts as they were."""

    text: str
    variable: str = ""
    scripts: str = ""


def pieces(text: str, is_title: bool = False) -> Iterator[Piece]:
    """A title may also end in a variable, as "User n" does. An exponent may lack a variable."""
    end = 0
    for found in (_IN_A_TITLE if is_title else _IN_A_LABEL).finditer(text):
        letter = found[0].rstrip(_LOWERED + _RAISED)
        yield Piece(text[end : found.start()], _GREEK.get(letter, letter), found[0][len(letter) :])
        end = found.end()
    yield Piece(text[end:])


def as_tex(scripts: str) -> str:
    runs = re.findall(f"[{_LOWERED}]+|[{_RAISED}]+", scripts)
    plain = (unicodedata.normalize("NFKC", run).replace("−", "-") for run in runs)
    return "".join(
        f"{'_' if run[0] in _LOWERED else '^'}{{{text}}}"
        for run, text in zip(runs, plain, strict=True)
    )
