"""Which column of a log says whose reading a row is: by its header, and by its bearing."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from ...scenario import MAX_USERS
from .. import vocabulary as words
from ..cells import rough
from ..columns import Column
from .signals import is_something_else, says_power

# With fewer rows, it cannot be told whether a column has a bearing on the readings.
_ENOUGH_ROWS = 24


def user_columns(columns: Sequence[Column], values: Column) -> list[Column]:
    """The columns that could say whose reading a row is. Several mean that it is unclear."""
    groups = [c for c in _groupings(columns) if c is not values]
    repeating = list(filter(_repeats, groups))
    named = [c for c in groups if is_named_user(c)]
    ends = [c for c in repeating if c.named(words.LINK_END)]
    unnamed = [c for c in repeating if _could_be_names(c) and not _follows(c, values)]
    if best := _distinct([c for c in named if c in repeating] or named or ends):
        rivals = [c for c in ends + unnamed if c not in best and _is_rival(c, best[0], values)]
        return _distinct(best + rivals)
    # Numbers without a bearing on the readings give way to names that have one. Nor are they users
    # if they are a setting, or so many that they must be a counter that comes round.
    outdone = any(not c.numeric and explains(c, values) for c in unnamed)
    weak = [
        c
        for c in unnamed
        if (c.named(words.SETTING) if c.header else outdone or len(c.distinct) >= 32)
    ]
    unnamed = [c for c in unnamed if not (c in weak and is_idle(c, values))]
    return _distinct(unnamed) or [c for c in groups if len(columns) == 2 and not c.numeric]


def is_named_user(column: Column) -> bool:
    return column.named(f"{words.USER}|name")


def _groupings(columns: Sequence[Column]) -> list[Column]:
    return [
        column
        for column in columns
        if len(column.distinct) > 1
        and 2 * len(column.sample) > len(column.cells)
        and not (column.is_time or column.named(words.GROUPING))
        and not (column.numeric and (says_power(column) or column.named(words.OTHER)))
    ]


def could_sort(column: Column, values: Column) -> bool:
    """Whether the column may part the readings into groups, even if its header names no user."""
    measured = is_something_else(column) or says_power(column)
    return _repeats(column) and not (measured or _follows(column, values))


def _repeats(column: Column) -> bool:
    return 1 < len(column.distinct) <= min(MAX_USERS, 0.7 * len(column.sample))


def _could_be_names(column: Column) -> bool:
    whole = all(map(str.isdigit, column.distinct)) and not is_something_else(column)
    verdicts = any(re.fullmatch(r"(?i)ok|true|false|crc.*|fail(ed)?", c) for c in column.distinct)
    return whole or (len(column.numbers) < len(column.sample) and not verdicts)


def _distinct(columns: Sequence[Column]) -> list[Column]:
    """Without those that sort the rows just as another does, as an address and a name do."""
    kept: list[Column] = []
    for column in sorted(dict.fromkeys(columns), key=lambda c: not c.named(r"\w*name")):
        if len(column.cells) < _ENOUGH_ROWS or not any(_same_groups(column, c) for c in kept):
            kept.append(column)
    return kept


def _same_groups(a: Column, b: Column) -> bool:
    return len(set(zip(a.cells, b.cells, strict=True))) == len(a.distinct) == len(b.distinct)


def _is_rival(column: Column, user: Column, values: Column) -> bool:
    """Whether it holds the same names as the user column, or explains what that leaves open."""
    shared = column.distinct & user.distinct
    if len(shared) > 1 and not shared & {"0", "1", "2"}:
        return True
    if len(values.cells) < _ENOUGH_ROWS or column.named(words.SETTING):
        return False
    left = _scatter(values, user, column) / (_scatter(values, user) or 1)
    return left < 0.6 or (
        column.named(words.LINK_END) and not (left > 0.9 and explains(user, values))
    )


def _follows(column: Column, values: Column) -> bool:
    """Whether its many values rise with the readings, as those of a link quality do."""
    pairs = [(rough(a), rough(b)) for a, b in zip(column.cells, values.cells, strict=True)]
    known = np.array([pair for pair in pairs if None not in pair], float).clip(-1e9, 1e9)
    if len(column.distinct) <= 8 or len(known) < _ENOUGH_ROWS or not known.std(axis=0).all():
        return False
    return bool(known[:, 0].min() > 10 and np.corrcoef(known.T)[0, 1] > 0.85)


def explains(column: Column, values: Column) -> bool:
    """Whether the readings clearly differ from one value of the column to the next."""
    return len(values.cells) >= _ENOUGH_ROWS and _scatter(values, column) < 0.6 * _scatter(values)


def is_idle(column: Column, values: Column) -> bool:
    """Whether a column of numbers, perhaps hexadecimal, has no bearing on the readings."""
    rows, groups = len(values.cells), len(column.distinct)
    digits = r"(?i)(0x)?[\da-f]{1,4}" if groups > 10 else r"\d+"
    numbers = rows >= _ENOUGH_ROWS and all(re.fullmatch(digits, cell) for cell in column.distinct)
    # Four standard deviations of the share that chance alone would explain.
    chance = min(4 * (2 * groups) ** 0.5 / rows, 0.4)
    return numbers and _scatter(values, column) > (1 - chance) * _scatter(values)


def _scatter(values: Column, *by: Column) -> float:
    """The variance within groups, of ranks so that placeholders and units do not matter."""
    known = {cell: value for cell in values.distinct if (value := rough(cell)) is not None}
    ranks = defaultdict(list)
    for rank, value in enumerate(sorted(known[cell] for cell in values.sample if cell in known)):
        ranks[value].append(rank)
    middle = {value: fmean(places) for value, places in ranks.items()}
    groups = defaultdict(list)
    for cell, *key in zip(values.cells, *(column.cells for column in by), strict=True):
        if cell in known:
            groups[tuple(key)].append(middle[known[cell]])
    squares = sum(
        sum(r * r for r in group) - sum(group) ** 2 / len(group) for group in groups.values()
    )
    freedom = sum(map(len, groups.values())) - len(groups)
    return squares / freedom if freedom >= 8 else float("inf")
