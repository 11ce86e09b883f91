"""From lines to cells: which delimiter a file uses, and how each one splits."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..cells import as_unit, is_number, is_value
from ..vocabulary import USER

#: The delimiters that can be guessed, with their labels, in the order in which they are preferred.
DELIMITERS = {
    "tab": "Tabs",
    "semicolon": "Semicolons",
    "bar": "Vertical bars",
    "comma": "Commas",
    "colon": "Colons",
    "aligned": "Two or more spaces",
    "space": "Spaces",
}
#: For a line with several delimiters. It is offered, and never guessed.
ANY = {"any": "Tabs, commas, spaces and the like"}
#: The delimiters that are one character.
CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}

# A line with quotes is cut off here, below the 131,072 characters that `csv` allows in a cell.
_LONGEST_QUOTED_LINE = 100_000
# A delimiter is preferred to a later one if it cuts at least this share as many rows as the best.
_LEAST_SHARE_OF_BEST = 0.6
# Columns count as aligned if wide gaps cut at least this share of the rows alike.
_LEAST_ALIGNED_SHARE = 0.75
# Commas can be decimal marks only if at least this share of the words with one are numbers.
_LEAST_DECIMAL_SHARE = 0.6

# A colon counts after a word or before a sign, and so not within a time or an address. A bracket
# counts between a word and a key, as in "Scan(door=".
_ANY_DELIMITER = re.compile(r"[,;|={}]|(?<=[A-Za-z]{3}):|:(?=[-−+])|(?<=\w)[(\[](?=\w+[=:])")
# A text in quotes, with the brackets around it and the colon after a key: "('door'" or "'door':".
_PRINTED_TEXT = re.compile(r"""(?<!\w)[\[(]{0,4}(['"])(?P<text>[^'"]{1,200})\1(?!\w)[\])]*:?""")
# A negative number with what encloses it, as in "[-60", "-60)]" or "-60/".
_PRINTED_READING = re.compile(
    r"""
    (?: [\[(<]{1,4} | (?<![\w.-]) )
    (?P<reading> [-−]\d{1,3} (?:\.\d+)? (?:[ ]?dBm)? )
    (?: [\])>/]+ | (?=[\s,;]|$) )
    """,
    re.VERBOSE,
)
# A colon or an equals sign, before a space or before a signed number that ends the line.
_COLON = re.compile(r"[:=](?=\s|[-−+][\d.,]+\s*(?:dBm)?$)")
_LEADING_TIME = re.compile(
    r"""
    (?P<time>
        \[?
        (?: [\d/.-]{8,10} [ T] )?       # a date
        \d\d?:\d\d [\d:.,+Z]*           # a clock
        \]?
    )
    [ ]+ (?: ->[ ] )? (?=\w)
    """,
    re.VERBOSE,
)
_QUOTED_OR_WORD = re.compile(r'"([^"]*)"|(\S+)')
# Words of a header that belong with the word after them.
_FIRST_WORDS = re.compile(r"(?i)path|mean|channel|input|received|rx|tx|rf|antenna|linear")
# Words of a header that belong with the word before them.
_SECOND_WORDS = re.compile(
    r"""
      loss | gain | power | name | id | level | in | /
    | [(\[] .*              # one that opens a bracket
    | [^(\[]* [)\]]         # one that closes a bracket
    """,
    re.VERBOSE | re.IGNORECASE,
)


def split(line: str, delimiter: str) -> list[str]:
    """Return a line's cells, trimmed, without the empty ones at its end."""
    character = CHARACTERS.get(delimiter)
    if character and '"' in line:
        shortened = line[:_LONGEST_QUOTED_LINE]
        untrimmed = next(csv.reader([shortened], delimiter=character, skipinitialspace=True))
    elif character:
        untrimmed = line.split(character)
    elif delimiter in ANY:
        untrimmed = _split_any(line)
    elif delimiter == "space":
        untrimmed = _split_spaces(line)
    elif delimiter == "aligned":
        untrimmed = _split_aligned(line)
    else:
        untrimmed = _split_colons(line)
    cells = list(map(str.strip, untrimmed))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _split_any(line: str) -> list[str]:
    """Split at every delimiter, and free keys and readings of their quotes and brackets."""
    line = _PRINTED_TEXT.sub(r' "\g<text>" ', line)
    line = _PRINTED_READING.sub(r" \g<reading> ", line)
    return _split_spaces(_ANY_DELIMITER.sub(" ", line))


def _split_colons(line: str) -> list[str]:
    """Split "name: value", and part a time from the name that follows it."""
    if match := _LEADING_TIME.match(line):
        return [match["time"], *_COLON.split(line[match.end() :])]
    return _COLON.split(line)


def _split_spaces(line: str) -> list[str]:
    """Split at spaces, but keep a unit with its number, and "path loss (dB)" in one piece."""
    cells: list[str] = []
    for quoted, word in _QUOTED_OR_WORD.findall(line):
        if cells and word and not is_number(word) and _continues(cells[-1], word):
            cells[-1] += f" {word}"
        else:
            cells.append(quoted or word)
    return cells


def _split_aligned(line: str) -> list[str]:
    """Split at wide gaps, and between numbers that a single space parts."""
    cells: list[str] = []
    for chunk in re.split(r"\s{2,}", line.strip()):
        words = _split_spaces(chunk)
        if len(words) == 1 or all(map(is_number, words)):
            cells += words
        else:
            cells.append(chunk)
    return cells


def _continues(cell: str, word: str) -> bool:
    """Return whether a word belongs to the cell before it, as a unit or as part of a header."""
    if is_number(cell):
        return is_number(f"{cell} {word}")
    if word.endswith((")", "]")) and _FIRST_WORDS.fullmatch(cell):  # "Rx Power(dBm)"
        return True
    if not _SECOND_WORDS.fullmatch(word):
        # A single capital, such as "W", may as well be a name.
        unit = as_unit(word)
        return len(unit) > 1 or (bool(unit) and word.islower())
    if not word.isalpha() or word == "in":  # "RSSI (dBm)", "RSSI / dBm" or "RSSI in dBm"
        return True
    if word.lower() in ("name", "id"):  # "Node ID"
        return bool(re.fullmatch(USER, cell.lower()))
    return bool(_FIRST_WORDS.fullmatch(cell))  # "Path loss"


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """Return the most common number of cells in a row. In a tie, the first to occur wins."""
    return Counter(map(len, rows)).most_common(1)[0][0]


def guess_delimiter(lines: Sequence[str], fewest_columns: int) -> str:
    """Return the first delimiter that cuts most lines with digits into cells with a number.

    With ``fewest_columns`` of 1, a line such as "2,5" may be one number.
    """
    rows = [line for line in lines if re.search(r"\d", line)]
    scores = {name: _count_cut_rows(rows, name) for name in DELIMITERS}
    if not _is_aligned(lines):
        scores["aligned"] = 0

    best_without_commas = max(score for name, score in scores.items() if name != "comma")
    can_do_without_commas = best_without_commas > len(rows) / 2 or fewest_columns < 2
    if can_do_without_commas and scores["comma"] and _commas_are_decimal(lines, rows):
        scores["comma"] = 0

    best = max(scores.values())
    lone_numbers = sum(map(is_number, rows))
    if not scores["comma"] and best <= lone_numbers:
        return "tab"  # one column, which no delimiter must cut
    good_enough = _LEAST_SHARE_OF_BEST * best
    return next(name for name, score in scores.items() if score and score >= good_enough)


def _count_cut_rows(rows: Sequence[str], delimiter: str) -> int:
    """Count the rows that a delimiter cuts into several cells, with a value among them."""
    ending = CHARACTERS.get(delimiter, "\n")
    count = 0
    for row in rows:
        cells = split(row, delimiter)
        is_cut = len(cells) > 1 or row.endswith(ending)  # the second cell may be empty
        if is_cut and any(map(is_value, cells)):
            count += 1
    return count


def _is_text(cells: Sequence[str]) -> bool:
    return not any(map(is_number, cells))


def _is_aligned(lines: Sequence[str]) -> bool:
    """Return whether wide gaps cut a header and nearly all rows below into equally many cells."""
    rows = [_split_aligned(line) for line in lines]
    width = usual_width(rows)
    full_rows = [i for i, cells in enumerate(rows) if len(cells) == width]
    first = full_rows[0]
    starts_at_top = first == 0 or _is_text(rows[first])
    has_wide_gaps = any("  " in line.strip() for line in lines[first:])
    mostly_full = len(full_rows) >= _LEAST_ALIGNED_SHARE * (len(rows) - first)
    return has_wide_gaps and starts_at_top and mostly_full


def _commas_are_decimal(lines: Sequence[str], rows: Sequence[str]) -> bool:
    """Return whether commas sit inside numbers, and no header has as many as the rows have.

    ``rows`` are those of the lines that hold a digit.
    """
    words = [word for row in rows for word in re.split(r"[\s;|]+", row) if "," in word]
    numbers = sum(is_number(word) and not word.endswith(",") for word in words)
    if numbers < _LEAST_DECIMAL_SHARE * len(words):
        return False
    usual_commas = Counter(row.count(",") for row in rows).most_common(1)[0][0]
    if not usual_commas:
        return True
    for above, below in pairwise(lines):
        is_header = (
            _is_text(above.split(","))
            and below.count(",") == usual_commas
            and not _is_text(below.split(","))
        )
        if is_header:
            return above.count(",") != usual_commas
    return True
