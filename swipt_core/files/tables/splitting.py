"""From lines to cells: which delimiter a file uses, and how each one splits."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..cells import as_unit, is_number, is_value
from ..vocabulary import USER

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
CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
# A colon counts after a word or before a sign, and so not within a time or an address.
_ANY = re.compile(r"[,;|=]|(?<=[A-Za-z]{3}):|:(?=[-−+])")
_COLON = re.compile(r"[:=](?=\s|[-−+][\d.,]+\s*(?:dBm)?$)")
_LEADING_TIME = re.compile(r"(\[?(?:[\d/.-]{8,10}[ T])?\d\d?:\d\d[\d:.,+Z]*\]?) +(?:-> )?(?=\w)")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# Words of a header that belong with the word before.
_SECOND_WORDS = re.compile(r"(?i)loss|gain|power|name|id|level|in|/|[(\[].*|[^(\[]*[)\]]")
_FIRST_WORDS = re.compile(r"(?i)path|mean|channel|input|received|rx|tx|rf|antenna|linear")


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, trimmed, without the empty ones at its end."""
    if delimiter in ANY:
        raw = _split_spaces(_ANY.sub(" ", line))
    elif (character := CHARACTERS.get(delimiter)) is None:
        raw = {"space": _split_spaces, "aligned": _split_aligned}.get(delimiter, _split_colons)(
            line
        )
    elif '"' in line:
        raw = next(csv.reader([line[:100_000]], delimiter=character, skipinitialspace=True))
    else:
        raw = line.split(character)
    cells = list(map(str.strip, raw))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _split_colons(line: str) -> list[str]:
    """Split "name: value", and part a time from the name that follows it."""
    time = _LEADING_TIME.match(line)
    return [time[1], *_COLON.split(line[time.end() :])] if time else _COLON.split(line)


def _split_spaces(line: str) -> list[str]:
    """Split at spaces, but keep a unit with its number, and "path loss (dB)" in one piece."""
    cells: list[str] = []
    for quoted, word in _WORD.findall(line):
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
        cells += words if len(words) == 1 or all(map(is_number, words)) else [chunk]
    return cells


def _continues(cell: str, word: str) -> bool:
    if is_number(cell):
        return is_number(f"{cell} {word}")
    if word.endswith((")", "]")) and _FIRST_WORDS.fullmatch(cell):
        return True
    if not _SECOND_WORDS.fullmatch(word):
        return len(as_unit(word)) > 1 or (bool(as_unit(word)) and word.islower())
    named = word.lower() in ("name", "id")
    owner = bool(re.fullmatch(USER, cell.lower()))
    return (
        not word.isalpha()
        or word == "in"
        or (owner if named else bool(_FIRST_WORDS.fullmatch(cell)))
    )


def guess_delimiter(lines: Sequence[str], fewest_columns: int) -> str:
    """The first delimiter that cuts most lines with digits into cells with a number among them."""
    rows = [line for line in lines if re.search(r"\d", line)]
    scores = {}
    for name in DELIMITERS:
        ends = CHARACTERS.get(name, "\n")
        cut = ((split(line, name), line.endswith(ends)) for line in rows)
        scores[name] = sum((len(row) > 1 or gap) and any(map(is_value, row)) for row, gap in cut)
    if not _is_aligned(lines):
        scores["aligned"] = 0
    other_cut = max(score for name, score in scores.items() if name != "comma") > len(rows) / 2
    if (other_cut or fewest_columns < 2) and scores["comma"] and _commas_are_decimal(lines, rows):
        scores["comma"] = 0
    best = max(scores.values())
    single = sum(map(is_number, rows))
    if not scores["comma"] and best <= single:
        return "tab"  # one column, which no delimiter must cut
    return next(name for name, score in scores.items() if score >= 0.6 * best and score)


def _is_text(cells: Sequence[str]) -> bool:
    return not any(map(is_number, cells))


def _is_aligned(lines: Sequence[str]) -> bool:
    """Whether wide gaps cut a header and nearly all rows below it into equally many cells."""
    rows = [_split_aligned(line) for line in lines]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    first = next(i for i, cells in enumerate(rows) if len(cells) == width)
    headed = _is_text(rows[first]) or first == 0
    gaps = any("  " in line.strip() for line in lines[first:])
    return (
        gaps and headed and sum(len(cells) == width for cells in rows) >= 0.75 * len(rows[first:])
    )


def _commas_are_decimal(lines: Sequence[str], rows: Sequence[str]) -> bool:
    """Whether commas only ever sit inside numbers, with no header cut alike by commas."""
    words = [word for row in rows for word in re.split(r"[\s;|]+", row) if "," in word]
    if sum(is_number(word) and not word.endswith(",") for word in words) < 0.6 * len(words):
        return False
    usual = Counter(row.count(",") for row in rows).most_common(1)[0][0]
    texts = (
        a
        for a, b in pairwise(lines)
        if _is_text(a.split(",")) and b.count(",") == usual and not _is_text(b.split(","))
    )
    return not (usual and next(texts, "").count(",") == usual)
