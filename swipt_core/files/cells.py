"""Numbers and units as people write them in cells and headers."""

import re
import unicodedata
from typing import NamedTuple

UNITS = frozenset(
    "db dbm dbw dbi w mw uw nw pw m cm mm km ft hz khz mhz ghz % lin s ms v mv".split()  # noqa: SIM905
)
_PREFIXES = [("kilo", "k"), ("centi", "c"), ("milli", "m"), ("micro", "u"), ("nano", "n")]
_METRES = ("meter", "meters", "metre", "metres")
_SPELLINGS = {
    "linear": "lin", "ratio": "lin", "percent": "%", "pct": "%", "feet": "ft", "foot": "ft",
    "meter": "m", "meters": "m", "metre": "m", "metres": "m", "watt": "w", "watts": "w",
    "decibel": "db", "decibels": "db",
    **{f"{long}watt{s}": f"{short}w" for long, short in _PREFIXES for s in ("", "s")},
    **{f"{long}{m}": f"{short}m" for long, short in _PREFIXES for m in _METRES},
}  # fmt: skip
_MISSING = re.compile(r"-*|\?|#?n/?a|-?nan|null|none|-inf|no signal|timeout|lost")
_PLAIN = str.maketrans("−–—‐‑", "-----")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
    r"(?: ?(?:e|[x×*·] ?10\^?)(?P<exponent>[-+]?\d{1,4}))? ?(?P<unit>[a-z%]*)"
)
# Such as "at 915 MHz" or "@ 2 V", whose unit is not the column's.
_CONDITION = re.compile(r"(?i)\d\s?(?:[kmg]?hz|m?v)(?![a-z])")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")


class Number(NamedTuple):
    #: Readings by decimal mark. There are two only for the likes of 1,234.
    point: float | None
    comma: float | None
    unit: str


def fold(text: str) -> str:
    """One spelling for text that differs only in case or Unicode form."""
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN)
    return folded.replace("μ", "u").replace("\u200b", "").strip()


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(fold(cell)))


def as_unit(text: str) -> str:
    """The unit that a word is, with or without brackets, or an empty string."""
    word = fold(text).strip("()[]")
    word = _SPELLINGS.get(word, word)
    return word if word in UNITS else ""


def parse_number(cell: str) -> Number | None:
    match = _NUMBER.fullmatch(fold(cell).removeprefix("'")) if len(cell) < 64 else None
    if not match or (match["unit"] and not as_unit(match["unit"])):
        return None
    digits = re.sub("[ '’]", "", match["digits"])

    def reading(decimal: str, thousands: str) -> float | None:
        whole, _, fraction = digits.partition(decimal)
        if thousands in whole and (match["exponent"] or not _GROUPED.fullmatch(whole)):
            return None
        if fraction and not fraction.isdigit():
            return None
        return float(
            f"{match['sign']}0{whole.replace(thousands, '')}.{fraction}e{match['exponent'] or 0}"
        )

    number = Number(reading(".", ","), reading(",", "."), as_unit(match["unit"]))
    return None if number.point is None and number.comma is None else number


def header_words(header: str) -> list[str]:
    """Such as ["path", "loss", "db"] for "PathLoss [dB]"."""
    spaced = re.sub(
        r"(?<=[a-z]{3})(?=[A-Z])|(?<=[a-zA-Z])(?=dB)", " ", _CONDITION.sub(" ", header[:200])
    )
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", fold(spaced)) if not unicodedata.combining(c)
    )
    return [_SPELLINGS.get(word, word) for word in re.findall(r"[^\W\d_]+|%", bare)]
