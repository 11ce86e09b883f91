"""Finds the variables in a label or a caption, which a paper sets in italics."""

import re
import unicodedata
from collections.abc import Iterator

LOWERED, RAISED = "₀₁₂₃₄₅₆₇₈₉ₐₙₜᵣ", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"

_GREEK = {"Ω": r"\Omega", "σ": r"\sigma", "η": r"\eta", "α": r"\alpha", "ρ": r"\rho"}
_LETTER = rf"(?<![\w'-])[A-Za-z][{LOWERED}]*(?![\w'-])"
# A Latin letter by itself may be a unit or part of a name, so it counts only within a formula.
_ANYWHERE = (
    rf"(?<!\w)[{''.join(_GREEK)}][{LOWERED}]*[{RAISED}]*(?!\w)",
    rf"{_LETTER}(?= = | ∝ |/Ω|/max|·10| from 1 to )",
    r"(?:(?<= = )|(?<= ∝ )|(?<=from 1 to )|(?<=against ))[jnN](?![\w'-])",
    r"\bSₐ",
)
_IN_A_LABEL = re.compile("|".join(_ANYWHERE))
_IN_A_TITLE = re.compile("|".join([*_ANYWHERE, rf"(?<= ){_LETTER}(?= \(|$)"]))


def pieces(text: str, is_title: bool = False) -> Iterator[tuple[str, bool]]:
    """Plain text, and variables as TeX. An axis's title may also end in one, as "User n" does."""
    end = 0
    for found in (_IN_A_TITLE if is_title else _IN_A_LABEL).finditer(text):
        yield text[end : found.start()], False
        letter, marks, end = found[0][0], found[0][1:], found.end()
        yield _GREEK.get(letter, letter) + "".join(map(script, scripts(marks))), True
    yield text[end:], False


def scripts(text: str) -> list[str]:
    return re.findall(f"[{LOWERED}]+|[{RAISED}]+", text)


def script(signs: str) -> str:
    """A subscript or a superscript as TeX."""
    plain = unicodedata.normalize("NFKC", signs).replace("−", "-")
    return f"{'_' if signs[0] in LOWERED else '^'}{{{plain}}}"
