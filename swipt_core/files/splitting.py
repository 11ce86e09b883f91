"""From lines to cells: which delimiter a file uses, and how each one splits."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from ..errors import InputError
from .cells import as_unit, parse_number

DELIMITERS = {
    "tab": "Tabs",
    "semicolon": "Semicolons",
    "bar": "Vertical bars",
    "comma": "Commas",
    "colon": "Colons",
    "space": "Spaces",
}
_CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_COLON = re.compile(r"[:=](?=\s|[-−+][\d.,]+\s*(?:dBm)?$)")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# Words of a header that belong with the word before.
_SECOND_WORDS = re.compile(r"(?i)loss|gain|power|name|id|level|in|/|[(\[].*|.*[)\]]")
_FIRST_WORDS = re.compile(r"(?i)path|mean|channel|input|received|rx|tx|user|node|antenna|linear")

is_number = lru_cache(maxsize=4096)(lambda cell: parse_number(cell) is not None)


def split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number, from 1, and its cells."""
    if delimiter not in _CHARACTERS:
        cut = _split_spaces if delimiter == "space" else _COLON.split
        yield from enumerate(map(cut, lines), 1)
        return
    ended = (line + "\n" for line in lines)
    reader, start = csv.reader(ended, delimiter=_CHARACTERS[delimiter], skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num - start > 8:
                raise csv.Error
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"Line {start}: a quote is not closed, or a cell is far too long."
        ) from None


def _split_spaces(line: str) -> list[str]:
    """Split at spaces, but keep a unit with its number, and "path loss (dB)" in one piece."""
    cells: list[str] = []
    for quoted, word in _WORD.findall(line):
        if cells and word and not is_number(word) and _continues(cells[-1], word):
            cells[-1] += f" {word}"
        else:
            cells.append(quoted or word)
    return cells


def _continues(cell: str, word: str) -> bool:
    if is_number(cell):
        return is_number(f"{cell} {word}")
    if not _SECOND_WORDS.fullmatch(word):
        return len(as_unit(word)) > 1 or (bool(as_unit(word)) and word.islower())
    named = word.lower() in ("name", "id")
    owner = cell.lower() in ("user", "node")
    return (
        not word.isalpha()
        or word == "in"
        or (bool(_FIRST_WORDS.fullmatch(cell)) and named == owner)
    )


def guess_delimiter(lines: Sequence[str]) -> str:
    """The first delimiter that cuts most lines with digits into cells with a number among them."""
    rows = [line for line in lines if re.search(r"\d", line)]
    scores = {}
    for name in DELIMITERS:
        cut = [row for line in rows for _, row in split([line], name)]
        scores[name] = sum(len(row) > 1 and any(map(is_number, row)) for row in cut)
    if scores["comma"] and _commas_are_decimal(lines, rows):
        scores["comma"] = 0
    best = max(scores.values())
    single = sum(map(is_number, rows))
    if best <= single and not scores["comma"]:
        return "tab"  # one column, which no delimiter must cut
    return next(name for name, score in scores.items() if score >= 0.6 * best and score)


def _commas_are_decimal(lines: Sequence[str], rows: Sequence[str]) -> bool:
    """Whether commas only ever sit inside numbers, with no header cut alike by commas."""
    words = [word for row in rows for word in re.split(r"[\s;|]+", row) if "," in word]
    if sum(map(is_number, words)) < 0.6 * len(words):
        return False
    usual = Counter(row.count(",") for row in rows).most_common(1)[0][0]
    texts = (a for a, b in pairwise(lines) if not re.search(r"\d", a) and b.count(",") == usual)
    return not (usual and next(texts, "").count(",") == usual)
