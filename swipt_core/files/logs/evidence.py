"""Which columns of a log could hold the received power, and which the users.

A header outweighs the values. The values decide only where the headers say nothing.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean, median

from ...scenario import MAX_USERS
from .. import vocabulary as words
from ..cells import rough
from ..columns import Column
from ..powers import UNITS
from .placeholders import HIGHEST_DBM, LOWEST_DBM

# With fewer rows, it cannot be told whether a column has a bearing on the readings.
_ENOUGH_ROWS = 24


def power_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns with the best evidence of being a received power."""
    possible = [c for c in columns if c.numeric and not is_something_else(c)]
    direct = [c for c in possible if not _is_summary(c)]
    alike = _like_dbm(direct)
    # A "level" of 1, 2, 3 beside readings in dBm is a storey, not a signal.
    stated = [
        c for c in direct if _is_surely_power(c) or (says_power(c) and (c in alike or not alike))
    ]
    means = [c for c in possible if c.named(words.SUMMARY)]
    means = list(filter(says_power, means)) or _like_dbm(means) * (not alike)
    if means and not stated and len(means) >= len(alike):
        return means
    named = [c for c in stated if c.named(words.RECEIVED)]
    plain = [c for c in stated if is_the_power(c) and _is_surely_power(c)]
    if plain and not any(re.search(r"\d", c.header) for c in named):
        return plain
    either = [c for c in direct if c in stated or c in alike]
    return named or either or list(filter(_like_raw, direct))


def _is_surely_power(column: Column) -> bool:
    return column.unit in UNITS or column.named(words.RECEIVED)


def says_power(column: Column) -> bool:
    return column.unit in UNITS or column.named(words.POWER)


def is_the_power(column: Column) -> bool:
    """A header such as "Peak RSSI (dBm)", which names the quantity and no user."""
    general = all(re.fullmatch(f"{words.POWER}|{words.QUALIFIER}", w) for w in column.words)
    bare = not re.search(r"\d", column.header)
    return general and bare and column.named(rf"(?!dbm|dbw)({words.POWER})")


def is_something_else(column: Column) -> bool:
    """Whether the header or the unit says that the column is no received power."""
    other = column.named(words.OTHER) or column.words[:1] in (["x"], ["y"], ["z"])
    # "Temp sensor" is a user, but "sensor temp" is not.
    owner = re.fullmatch(words.USER, "".join([w for w in column.words if w != "dbm"][-1:]))
    a_user = owner or (column.unit == "dbm" and column.named("[xyz]"))
    # "tx_power" is the transmitter's own, but "tx1" can be a user.
    sent = column.named("tx|transmit(ted)?") and column.named("power|pwr|dbm")
    return (
        column.is_time
        or (sent and len(column.distinct) < 3)
        or (other and not a_user)
        or column.has_unit_other_than("db", *UNITS)
    )


def _is_summary(column: Column) -> bool:
    extreme = column.named("min|max") and column.named(words.RECEIVED)
    return (column.named(words.SUMMARY) or extreme) and not column.named(words.USER)


def _like_dbm(columns: Sequence[Column]) -> list[Column]:
    levels = {column: level(column) for column in columns}
    # Beside readings near −60, a column near −5 is more likely a coordinate.
    weak = [value for value in levels.values() if value is not None and value < -30]
    ceiling = -10 if len(weak) > 1 else -3
    return [c for c, value in levels.items() if value is None or -140 < value < ceiling]


def level(column: Column) -> float | None:
    """The median reading, or None for a user who was never heard."""
    if set(column.values) in ({100}, {-200}):
        return None
    return median([v for v in column.values if LOWEST_DBM < v < HIGHEST_DBM and v] or [0])


def _like_raw(column: Column) -> bool:
    """Watts, or unsigned bytes. The checks then ask which."""
    middle, steps = median(column.values), column.values[:50]
    unordered = steps != sorted(steps)
    return unordered and (0 < middle < 0.01 or (middle > 128 and max(column.values) < 256))


def user_columns(columns: Sequence[Column], values: Column) -> list[Column]:
    """The columns that could say whose reading a row is. Several mean that it is unclear."""
    groups = [c for c in _groupings(columns) if c is not values]
    repeating = list(filter(_repeats, groups))
    named = [c for c in groups if is_named_user(c)]
    ends = [c for c in repeating if c.named(words.LINK_END)]
    unnamed = [c for c in repeating if _could_be_names(c)]
    if best := _distinct([c for c in named if c in repeating] or named or ends):
        rivals = [c for c in unnamed if c not in best and _is_rival(c, best[0], values)]
        return _distinct([*best, *ends, *rivals])
    # Many values that come round again, with no bearing on the readings, are a counter.
    unnamed = [c for c in unnamed if len(c.distinct) < 32 or c.header or not is_idle(c, values)]
    if any(not c.numeric and explains(c, values) for c in unnamed):
        unnamed = [c for c in unnamed if c.header or not is_idle(c, values)]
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


def could_sort(column: Column) -> bool:
    """Whether the column may part the readings into groups, even if its header names no user."""
    return _repeats(column) and not (is_something_else(column) or says_power(column))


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
    setting = column.named(r"dist(ance)?|position|location|point|run|trial|freq(uency)?|sf")
    enough = len(values.cells) >= _ENOUGH_ROWS and not setting
    return enough and _scatter(values, user, column) < 0.6 * _scatter(values, user)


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
