"""Numbers and units as people write them in cells and headers."""

import re
import unicodedata
from functools import lru_cache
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
_MISSING = re.compile(r"-*|\?|#?n/?a|#n/?[vd]|-?nan|null|none|-inf|no signal|timeout|lost")
_PLAIN = str.maketrans("−–—‐‑", "-----")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
    r"(?: ?(?:e|[x×*·] ?10\^?)(?P<exponent>[-+]?\d{1,4}))? ?(?P<unit>[a-z%]*)"
)
# Such as "at 915 MHz" or "@ 2 V", whose unit is not the column's.
_CONDITION = re.compile(r"(?i)\d\s?(?:[kmg]?hz|m?v)(?![a-z])")
_SIMPLE = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?")
_REMARK = re.compile(r"(?<=[\w%])(?: +(?=[^\W\d_]|<-|[-;:|]+ ?[^\W\d_])| *(?=[(\[*!?#]|//))")
# Units that the readers cannot convert. They must not pass for a remark or for a name.
FOREIGN_UNITS = (
    r"in|inch(es)?|yd|yards?|mi|miles?|deg(rees?)?|rad(ians?)?|[mu]?a|k?ohms?|ω|ppm|[un]s|sec"
    r"|volts?|dbuv|dbc|k?bps|mbps|bytes?|c|k"
)
#: What a spreadsheet shows for a formula that has failed, in any language. "#N/A" is an empty cell.
SHEET_ERROR = r"#[¡¿]?[^\Wa-z\d][^\Wa-z]{1,20}(?:[/ ][A-Z0]+)?[!?]|Err:5\d\d"
#: What stands for a formula in a workbook that does not hold its value.
NOT_SAVED = "#NOT SAVED!"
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


@lru_cache(maxsize=4096)
def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(fold(cell)))


def as_unit(text: str) -> str:
    """The unit that a word is, with or without brackets, or an empty string."""
    word = fold(text).strip("()[]")
    word = _SPELLINGS.get(word, word)
    return word if word in UNITS else ""


def parse_number(cell: str) -> Number | None:
    if _SIMPLE.fullmatch(cell) and cell[-4:-3] != ".":  # the usual case, for speed
        return Number(float(cell), None if "." in cell else float(cell), "")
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


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    return bool(_SIMPLE.fullmatch(cell)) or parse_number(cell) is not None


def without_remark(cell: str) -> str:
    """Such as "-90 dBm" for "-90 dBm bad CRC". Any other cell is returned as it is."""
    for gap in _REMARK.finditer(cell[:64]):
        value, word = cell[: gap.start()], re.findall(r"[^\W_]+|$", fold(cell[gap.end() :]))[0]
        if is_number(value) and not (as_unit(word) or re.fullmatch(FOREIGN_UNITS, word)):
            return value
    return cell


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """A number, or one with a remark where that cannot be a name such as "2 north"."""
    marked = cell.startswith(("-", "−", "–")) or cell.endswith((")", "]", "*"))
    return is_number(cell) or (marked and is_number(without_remark(cell)))


def is_negative(cell: str) -> bool:
    return cell.startswith(("-", "−", "–")) and is_value(cell)


def approximate_number(cell: str) -> float | None:
    """A value that is good enough to tell what a column is."""
    number = parse_number(without_remark(cell)) if is_value(cell) else None
    return number and (number.comma if number.point is None else number.point)


def cell_text(value: object) -> str:
    """A value from a workbook or from JSON, as a cell of a tab-separated line."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # An exponent marks the point as a decimal one, which "1.234" alone might not be.
        return f"{text}e0" if text[-4:-3] == "." and "e" not in text else text
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def header_words(header: str) -> list[str]:
    """Such as ["path", "loss", "db"] for "PathLoss [dB]"."""
    spaced = re.sub(
        r"(?<=[a-z]{3})(?=[A-Z])|(?<=[a-zA-Z])(?=dB)", " ", _CONDITION.sub(" ", header[:200])
    )
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", fold(spaced)) if not unicodedata.combining(c)
    )
    return [_SPELLINGS.get(word, word) for word in re.findall(r"[^\W\d_]+|%", bare)]
