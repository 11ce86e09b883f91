"""Lines that give each value after its key, as "node=2 rssi=-70" and printed dictionaries do."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from ...common.errors import InputError
from ..cells import header_words, is_negative, is_value
from ..containers.source import MAX_COLUMNS
from ..times import looks_like_time
from ..vocabulary import OTHER, RECEIVED
from .shape import holds_value
from .splitting import split

# A word is the key of the next column if more than this share of the rows have it.
_LEAST_SHARE_OF_KEY = 0.8
# Every row gets every key. This bounds the memory that they take, at twice that of a file.
_MOST_CHARACTERS = 50_000_000


def headers_from_keys(rows: Sequence[list[str]]) -> list[str]:
    """Return a header for each column: the word that nearly all rows have before its cell.

    A column of such words gets no header itself.
    """
    keys = []
    for cells, next_cell in zip(zip(*rows, strict=True), [*rows[0][1:], ""], strict=True):
        usual, count = Counter(cells).most_common(1)[0]
        is_key = usual[:1].isalpha() or (_may_be_key(usual) and is_negative(next_cell))
        is_usual = count > _LEAST_SHARE_OF_KEY * len(rows)
        keys.append(usual.removesuffix(":") if is_key and is_usual else "")
    return ["" if key else key_before for key_before, key in pairwise(["", *keys])]


def give_all_lines_the_same_keys(lines: list[str], sampled: Sequence[int]) -> None:
    """Rewrite lines that list different users, or in another order, so that columns are users.

    Otherwise a user who is missing from a line would get the reading of the next.
    """
    if not _users_vary([split(lines[i], "any") for i in sampled]):
        return
    rows = {i: _start_and_values(split(line, "any")) for i, line in enumerate(lines) if line}
    rows = {i: row for i, row in rows.items() if any(map(is_negative, row[1].values()))}
    keys = dict.fromkeys(key for _, values in rows.values() for key in values)
    row_length = sum(len(f'"{key}" "n/a" ') for key in keys)
    if 2 * len(keys) > MAX_COLUMNS or row_length * len(rows) > _MOST_CHARACTERS:
        raise InputError(f"The lines have too many different keys for a table: {len(keys):,}.")
    for i, (start, values) in rows.items():
        pairs = [f'"{key}" "{values.get(key, "n/a")}"' for key in keys]
        lines[i] = " ".join([*(f'"{cell}"' for cell in start), *pairs])


def _users_vary(rows: Sequence[list[str]]) -> bool:
    """Return whether rows usually list several users' readings, but not always the same users'."""
    listings = []
    for cells in rows:
        _, values = _start_and_values(cells)
        keys = [key for key, cell in values.items() if is_negative(cell)]
        if keys:
            listings.append(tuple(key for key in keys if not _names_a_quantity(key)))
    return len(set(listings)) > 1 and median_low(map(len, listings)) > 1


def _start_and_values(cells: list[str]) -> tuple[list[str], dict[str, str]]:
    """Return the cells before the first key of a row, and the value after each key."""
    places = [
        i for i, (key, cell) in enumerate(pairwise(cells)) if _may_be_key(key) and holds_value(cell)
    ]
    start = cells[: places[0]] if places else cells
    return start, {cells[i]: cells[i + 1] for i in places}


def _may_be_key(cell: str) -> bool:
    return not (holds_value(cell) or is_value(cell.strip("[]()")) or looks_like_time(cell))


def _names_a_quantity(key: str) -> bool:
    """Return whether a key is "rssi", "noise" or the like, and nothing more."""
    words = header_words(key)
    is_one_word = len(words) == 1 and not re.search(r"\d", key)
    return is_one_word and bool(re.fullmatch(f"{RECEIVED}|{OTHER}", words[0]))
