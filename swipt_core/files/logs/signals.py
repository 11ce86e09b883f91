"""Which columns of a log could hold the received power.

A header outweighs the values. The values decide only where the headers say nothing.
"""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from .. import vocabulary as words
from ..cells import approximate_number
from ..tables.columns import Column
from ..tables.powers import UNITS
from .placeholders import HIGHEST_DBM, LOWEST_DBM


def power_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns with the best evidence of being a received power."""
    possible = [c for c in columns if c.numeric and not is_something_else(c)]
    direct = [c for c in possible if not _is_summary(c)]
    direct = [c for c in direct if not any(_is_variant(c, plain) for plain in direct[:64])]
    alike = _like_dbm(direct)
    # A "level" of 1, 2, 3 beside readings in dBm is a storey, not a signal.
    stated = [
        c for c in direct if _is_surely_power(c) or (says_power(c) and (c in alike or not alike))
    ]
    means = [c for c in possible if c.named(words.SUMMARY)]
    means = list(filter(says_power, means)) or ([] if alike else _like_dbm(means))
    if means and not stated and len(means) >= len(alike):
        return means
    named = [c for c in stated if c.named(words.RECEIVED)]
    plain = [c for c in stated if is_the_power(c) and _is_surely_power(c)]
    if plain and not any(re.search(r"\d", c.header) for c in named):
        return [c for c in plain if c in alike or c.unit] or plain
    either = [c for c in direct if c in stated or c in alike]
    return (named if 2 * len(named) >= len(either) else either) or list(filter(_like_raw, direct))


def _is_variant(column: Column, plain: Column) -> bool:
    """Such as "rssi_fp" beside "rssi": another measure of the same link."""
    if not (plain.named(words.RECEIVED) and set(plain.words) < set(column.words)):
        return False
    numbers = [re.findall(r"\d+", c.label) for c in (column, plain)]
    added = {word for word in set(column.words) - set(plain.words) if word not in UNITS}
    known = all(re.fullmatch(f"{words.QUALIFIER}|{words.VARIANT}", word) for word in added)
    return bool(added) and numbers[0] == numbers[1] and (known or move_together(column, plain))


def move_together(one: Column, other: Column) -> bool:
    """Whether their first rows rise and fall in step. Users fade each in their own way."""
    pairs = [
        (approximate_number(a), approximate_number(b))
        for a, b in zip(one.cells[:200], other.cells, strict=False)
    ]
    known = np.array([pair for pair in pairs if None not in pair], float).reshape(-1, 2)
    # The lowest and the highest may be codes, which users share.
    inner = (known > known.min(axis=0, initial=np.inf)) & (known < known.max(axis=0, initial=-1e9))
    steps = np.diff(known[inner.all(axis=1)].clip(-1e9, 1e9), axis=0)
    if len(steps) < 20 or not steps.std(axis=0).all():
        return False
    return bool(np.corrcoef(steps.T)[0, 1] > max(0.55, 4 / len(steps) ** 0.5))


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
    other = (
        column.named(words.NOT_RECEIVED)
        or column.words[:1] in (["x"], ["y"], ["z"])
        or (column.named(words.SIGNED) and column.unit not in UNITS)
        or (column.named(words.MAGNITUDE) and (level(column) or 0) > -10)
    )
    # "Temp sensor" is a user, but "sensor temp" is not.
    owner = re.fullmatch(words.USER, "".join([w for w in column.words if w != "dbm"][-1:]))
    a_user = owner or (column.unit == "dbm" and column.named("[xyz]"))
    return (
        column.is_time
        or (is_sent_power(column) and len(column.distinct) < 3)
        or (other and not a_user)
        or column.has_unit_other_than("db", *UNITS)
    )


def is_sent_power(column: Column) -> bool:
    """Such as "tx_power", which is the transmitter's own, but not "tx1", which can be a user."""
    sent = column.named("tx|transmit(ted)?") and column.named("power|pwr|dbm")
    return column.numeric and (sent or column.named("tx(power|pwr)|ptx"))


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
