"""Numbers and units as people write them in cells and headers."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

#: The units that are recognised, as `as_unit` spells them.
UNITS = frozenset(
    [
        *("db", "dbm", "dbw", "dbi"),
        *("w", "mw", "uw", "nw", "pw"),
        *("m", "cm", "mm", "km", "ft"),
        *("hz", "khz", "mhz", "ghz"),
        *("%", "lin"),
        *("s", "ms"),
        *("v", "mv"),
    ]
)
#: Units that the readers cannot convert. They must not pass for a remark or for a name.
FOREIGN_UNITS = (
    r"in|inch(es)?|yd|yards?|mi|miles?"
    r"|deg(rees?)?|rad(ians?)?"
    r"|[mu]?a|k?ohms?|ω|ppm|[un]s|sec|volts?|dbuv|dbc"
    r"|k?bps|mbps|bytes?|c|k"
)

# Such as "#REF!", "#DIV/0!" or "#¡VALOR!": capitals of any alphabet, between "#" and "!" or "?".
_EXCEL_ERROR = r"#[¡¿]?[^\Wa-z\d][^\Wa-z]{1,20}(?:[/ ][A-Z0]+)?[!?]"
_LIBREOFFICE_ERROR = r"Err:5\d\d"
#: What a spreadsheet shows for a formula that has failed, in any language. "#N/A" is an empty cell.
SHEET_ERROR = f"{_EXCEL_ERROR}|{_LIBREOFFICE_ERROR}"
#: What stands for a formula in a workbook that does not hold its value.
NOT_SAVED = "#NOT SAVED!"

#: Only so many characters are searched for a number or a time, so that a long cell stays quick.
LONGEST_VALUE = 64
#: Only so many characters of a header are searched for words and units, for the same reason.
LONGEST_HEADER = 200
# A log repeats a few cells very often, so the verdicts on this many are remembered.
_CACHED_CELLS = 4096

_PREFIXES = {"kilo": "k", "centi": "c", "milli": "m", "micro": "u", "nano": "n"}
_METRES = ("meter", "meters", "metre", "metres")
_WATTS = ("watt", "watts")
# The symbol of each unit that may be written out.
_SPELLINGS = {
    **dict.fromkeys(("linear", "ratio"), "lin"),
    **dict.fromkeys(("percent", "pct"), "%"),
    **dict.fromkeys(("feet", "foot"), "ft"),
    **dict.fromkeys(("decibel", "decibels"), "db"),
    **dict.fromkeys(_METRES, "m"),
    **dict.fromkeys(_WATTS, "w"),
    **{prefix + word: f"{letter}m" for prefix, letter in _PREFIXES.items() for word in _METRES},
    **{prefix + word: f"{letter}w" for prefix, letter in _PREFIXES.items() for word in _WATTS},
}
_DASHES_TO_HYPHENS = str.maketrans("−–—‐‑", "-----")
_MINUS_SIGNS = ("-", "−", "–")

_MISSING = re.compile(
    r"""
      -* | \?                               # nothing, dashes or a question mark
    | \#?n/?a | \#n/?[vd]                   # "not available", also from translated spreadsheets
    | -?nan | null | none | -inf            # from programs
    | no[ ]signal | timeout | lost          # from loggers
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(
    r"""
    (?P<sign> [-+]? ) [ ]?
    (?P<digits>
          \d{1,3} (?:[ '’]\d{3})+ (?:[.,]\d+)?      # 1 234.5 or 1'234,5
        | \d[\d.,]*                                 # with points and commas, which are judged later
        | [.,]\d+                                   # .5
    )
    (?:
        [ ]? (?: e | [x×*·][ ]?10\^? )              # e-5 or ×10^-5
        (?P<exponent> [-+]?\d{1,4} )
    )?
    [ ]? (?P<unit> [a-z%]* )
    """,
    re.VERBOSE,
)
# The usual number, which `float` reads as it is.
_SIMPLE_NUMBER = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?")
# Thousands that are grouped by one mark throughout, as in "1,234,567".
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
# The gap between a value and what may be a remark. [^\W\d_] is a letter.
_GAP_BEFORE_REMARK = re.compile(
    r"""
    (?<=[\w%])
    (?:
          [ ]+ (?= [^\W\d_] | <- | [-;:|]+[ ]?[^\W\d_] )    # before "weak", "<-" or "- weak"
        | [ ]* (?= [(\[*!?\#] | // )                        # before a bracket, a mark or a comment
    )
    """,
    re.VERBOSE,
)
# Such as "at 915 MHz" or "@ 2 V" in a header, whose unit is not the column's.
_CONDITION = re.compile(r"(?i)\d\s?(?:[kmg]?hz|m?v)(?![a-z])")
# Where two words meet without a space, as in "PathLoss" and "RSSIdBm".
_WORD_JOINT = re.compile(r"(?<=[a-z]{3})(?=[A-Z])|(?<=[a-zA-Z])(?=dB)")


class Number(NamedTuple):
    """A cell's value under each decimal mark, and its unit.

    A value is None if the cell cannot be read with that mark. The two are different numbers only
    for the likes of 1,234.
    """

    point: float | None
    comma: float | None
    unit: str

    @property
    def likely_value(self) -> float:
        """The value with a decimal point if the cell allows that, and otherwise with a comma."""
        if self.point is not None:
            return self.point
        return self.comma or 0.0


def fold(text: str) -> str:
    """Return one spelling for all texts that differ only in case or in Unicode form."""
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_DASHES_TO_HYPHENS)
    return folded.replace("μ", "u").replace("\u200b", "").strip()


def as_name(text: str) -> str:
    """Return a text with single spaces, and with "ü" as one character, though macOS writes two."""
    return " ".join(unicodedata.normalize("NFC", text).split())


@lru_cache(maxsize=_CACHED_CELLS)
def is_missing(cell: str) -> bool:
    """Return whether a cell is empty, or says that there is no value, as "n/a" does."""
    return bool(_MISSING.fullmatch(fold(cell)))


def as_unit(text: str) -> str:
    """Return the unit that a word is, with or without brackets, or else an empty string."""
    word = fold(text).strip("()[]")
    symbol = _SPELLINGS.get(word, word)
    return symbol if symbol in UNITS else ""


def parse_number(cell: str) -> Number | None:
    """Return the number in a cell, or None if it holds anything but a number and a known unit."""
    # The usual case, for speed. A point before the last three digits may group thousands.
    if _SIMPLE_NUMBER.fullmatch(cell) and cell[-4:-3] != ".":
        value = float(cell)
        return Number(point=value, comma=None if "." in cell else value, unit="")
    if len(cell) >= LONGEST_VALUE:
        return None
    # A spreadsheet marks a number that is stored as text by an apostrophe.
    match = _NUMBER.fullmatch(fold(cell).removeprefix("'"))
    if not match:
        return None
    unit = as_unit(match["unit"])
    if match["unit"] and not unit:
        return None
    digits = re.sub("[ '’]", "", match["digits"])
    point = _read_digits(match, digits, decimal=".", thousands=",")
    comma = _read_digits(match, digits, decimal=",", thousands=".")
    if point is None and comma is None:
        return None
    return Number(point=point, comma=comma, unit=unit)


def _read_digits(number: re.Match[str], digits: str, decimal: str, thousands: str) -> float | None:
    """Return the value of a match of `_NUMBER` under these marks, or None if they do not fit."""
    whole, _, fraction = digits.partition(decimal)
    if thousands in whole and (number["exponent"] or not _GROUPED.fullmatch(whole)):
        return None
    if fraction and not fraction.isdigit():
        return None
    ungrouped = whole.replace(thousands, "")
    exponent = number["exponent"] or 0
    return float(f"{number['sign']}0{ungrouped}.{fraction}e{exponent}")


@lru_cache(maxsize=_CACHED_CELLS)
def is_number(cell: str) -> bool:
    """Return whether a cell is a number, perhaps with a unit, and nothing more."""
    return bool(_SIMPLE_NUMBER.fullmatch(cell)) or parse_number(cell) is not None


def without_remark(cell: str) -> str:
    """Return the number before a remark, such as "-90 dBm" for "-90 dBm bad CRC".

    Any other cell is returned as it is.
    """
    for gap in _GAP_BEFORE_REMARK.finditer(cell[:LONGEST_VALUE]):
        value = cell[: gap.start()]
        if not is_number(value):
            continue
        words = re.findall(r"[^\W_]+", fold(cell[gap.end() :]))
        next_word = words[0] if words else ""
        if not (as_unit(next_word) or re.fullmatch(FOREIGN_UNITS, next_word)):
            return value
    return cell


@lru_cache(maxsize=_CACHED_CELLS)
def is_value(cell: str) -> bool:
    """Return whether a cell is a number, with or without a remark.

    A remark counts only where the cell cannot be a name such as "2 north".
    """
    cannot_be_name = cell.startswith(_MINUS_SIGNS) or cell.endswith((")", "]", "*"))
    return is_number(cell) or (cannot_be_name and is_number(without_remark(cell)))


def is_negative(cell: str) -> bool:
    """Return whether a cell is a value with a minus sign."""
    return cell.startswith(_MINUS_SIGNS) and is_value(cell)


def approximate_number(cell: str) -> float | None:
    """Return a cell's value, or None, without asking which its decimal mark is.

    That is good enough to tell what a column is.
    """
    if not is_value(cell):
        return None
    number = parse_number(without_remark(cell))
    if number is None:
        return None
    return number.comma if number.point is None else number.point


def cell_text(value: object) -> str:
    """Return a value from a workbook or from JSON as a cell of a tab-separated line."""
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # An exponent marks the point as a decimal one, which "1.234" alone might not be.
        if text[-4:-3] == "." and "e" not in text:
            return f"{text}e0"
        return text
    text = " ".join(str(value).split())
    if '"' in text:
        escaped = text.replace('"', '""')
        return f'"{escaped}"'
    return text


def header_words(header: str) -> list[str]:
    """Return the words of a header, such as ["path", "loss", "db"] for "PathLoss [dB]"."""
    without_conditions = _CONDITION.sub(" ", header[:LONGEST_HEADER])
    spaced = _WORD_JOINT.sub(" ", without_conditions)
    decomposed = unicodedata.normalize("NFKD", fold(spaced))
    without_accents = "".join(c for c in decomposed if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+|%", without_accents)
    return [_SPELLINGS.get(word, word) for word in words]
