"""Which columns of a log could hold the received power.

A header outweighs the values. The values decide only where the headers say nothing. The thresholds
are judgements, which trade a user that is overlooked against another quantity that passes for one.
"""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from .. import vocabulary as words
from ..tables.columns import Column
from ..tables.powers import UNITS
from .bearing import LARGEST_NUMBER, number_pairs
from .placeholders import HIGHEST_DBM, LOWEST_DBM

#: A column whose median lies below this is clearly in dBm.
CLEARLY_DBM = -30
#: Where headers say nothing, a power's median lies between these (docs/files.md, "Signal logs").
LOWEST_MEDIAN_DBM = -140
HIGHEST_MEDIAN_DBM = -3
# Beside readings near −60, a column near −5 is more likely a coordinate, so this limit holds.
_HIGHEST_MEDIAN_BESIDE_WEAK_DBM = -10
# Below this median, a header such as "Counter" is a name, since a magnitude is never negative.
_LOWEST_MAGNITUDE = -10
# A column that holds nothing but one of these codes is a user who was never heard.
_NEVER_HEARD = ({100}, {-200})
# A transmit power with fewer values than this is a setting. With more it may be a reading.
_FEWEST_LEVELS_OF_A_READING = 3
# A variant is looked for beside only this many columns, since the work grows with the square.
_MOST_COMPARED = 64

# Whether two columns move together is judged from this many rows, if they give this many steps.
_ROWS_JUDGED = 200
_FEWEST_STEPS = 20
# Their steps must have this correlation, and lie this many standard deviations above chance.
_LEAST_CORRELATION = 0.55
_CHANCE_DEVIATIONS = 4

# Received powers in watts lie below this, which is 10 dBm.
_HIGHEST_WATTS = 0.01
# Negative numbers that are stored as unsigned bytes lie between these.
_LOWEST_BYTE = 128
_BYTE_VALUES = 256
# A column is a counter or a time if this many of its first values never fall.
_VALUES_JUDGED = 50


def power_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns with the best evidence of being a received power."""
    numeric = [column for column in columns if column.numeric and not is_something_else(column)]
    direct = _without_variants([column for column in numeric if not _is_summary(column)])
    like_dbm = _columns_like_dbm(direct)
    stated = [column for column in direct if _is_stated_power(column, like_dbm)]

    # Means stand in for the readings only if the file has nothing better.
    means = _mean_columns(numeric, like_dbm)
    if means and not stated and len(means) >= len(like_dbm):
        return means

    # Beside a column called RSSI, other negative numbers are no users. Beside "RSSI 2" they may be.
    received = [column for column in stated if column.named(words.RECEIVED)]
    plain = [c for c in stated if names_only_the_quantity(c) and _is_surely_power(c)]
    if plain and not any(re.search(r"\d", column.header) for column in received):
        confirmed = [column for column in plain if column in like_dbm or column.unit]
        return confirmed if confirmed else plain

    plausible = [column for column in direct if column in stated or column in like_dbm]
    if not plausible:
        return [column for column in direct if _is_like_watts_or_bytes(column)]
    return received if 2 * len(received) >= len(plausible) else plausible


def _is_stated_power(column: Column, like_dbm: list[Column]) -> bool:
    """Return whether the header says that it is a power, and the values do not speak against it."""
    if _is_surely_power(column):
        return True
    # A "level" of 1, 2, 3 beside readings in dBm is a storey, not a signal.
    return says_power(column) and (column in like_dbm or not like_dbm)


def _mean_columns(numeric: list[Column], like_dbm: list[Column]) -> list[Column]:
    """Return the columns that hold a mean or a median of received powers."""
    means = [column for column in numeric if column.named(words.SUMMARY)]
    stated = [column for column in means if says_power(column)]
    if stated or like_dbm:
        return stated
    return _columns_like_dbm(means)


def _without_variants(columns: list[Column]) -> list[Column]:
    """Return the columns that are not a second measure of another column's link."""
    compared = columns[:_MOST_COMPARED]
    return [c for c in columns if not any(_is_variant(c, plain) for plain in compared)]


def _is_variant(column: Column, plain: Column) -> bool:
    """Return whether it is another measure of the same link, as "rssi_fp" is beside "rssi"."""
    if not (plain.named(words.RECEIVED) and set(plain.words) < set(column.words)):
        return False
    added = {word for word in set(column.words) - set(plain.words) if word not in UNITS}
    same_numbers = re.findall(r"\d+", column.label) == re.findall(r"\d+", plain.label)
    if not added or not same_numbers:
        return False
    if all(re.fullmatch(f"{words.QUALIFIER}|{words.VARIANT}", word) for word in added):
        return True
    return move_together(column, plain)


def move_together(first: Column, second: Column) -> bool:
    """Return whether their first rows rise and fall in step. Users fade each in their own way."""
    pairs = number_pairs(first.cells[:_ROWS_JUDGED], second.cells)
    # The lowest and the highest may be codes, which users share.
    lowest = pairs.min(axis=0, initial=np.inf)
    highest = pairs.max(axis=0, initial=-LARGEST_NUMBER)
    is_inner = ((pairs > lowest) & (pairs < highest)).all(axis=1)
    steps = np.diff(pairs[is_inner].clip(-LARGEST_NUMBER, LARGEST_NUMBER), axis=0)
    if len(steps) < _FEWEST_STEPS or not steps.std(axis=0).all():
        return False
    # The correlation of n unrelated steps has a standard deviation of about 1 / √n.
    beyond_chance = _CHANCE_DEVIATIONS / len(steps) ** 0.5
    return bool(np.corrcoef(steps.T)[0, 1] > max(_LEAST_CORRELATION, beyond_chance))


def _is_surely_power(column: Column) -> bool:
    """Return whether it has a unit of power, or a header such as "RSSI" that means nothing else."""
    return column.unit in UNITS or column.named(words.RECEIVED)


def says_power(column: Column) -> bool:
    """Return whether it has a unit of power, or any word for a power, such as "level"."""
    return column.unit in UNITS or column.named(words.POWER)


def names_only_the_quantity(column: Column) -> bool:
    """Return whether the header names the quantity and no user, as "Peak RSSI (dBm)" does."""
    general_word = f"{words.POWER}|{words.QUALIFIER}"
    is_general = all(re.fullmatch(general_word, word) for word in column.words)
    has_number = re.search(r"\d", column.header)
    return is_general and not has_number and column.named(rf"(?!dbm|dbw)({words.POWER})")


def is_something_else(column: Column) -> bool:
    """Return whether the header or the unit says that the column is no received power."""
    return (
        column.is_time
        or (is_sent_power(column) and len(column.distinct) < _FEWEST_LEVELS_OF_A_READING)
        or (_names_another_quantity(column) and not _names_a_user(column))
        or column.has_unit_other_than("db", *UNITS)
    )


def _names_another_quantity(column: Column) -> bool:
    """Return whether a word of the header is a quantity other than power, which the values fit."""
    if column.named(words.NOT_RECEIVED):
        return True
    says_dbm = column.unit == "dbm" or (column.named(words.RECEIVED) and is_clearly_dbm(column))
    if column.named(words.STATE) or column.words[:1] in (["x"], ["y"], ["z"]):
        return not says_dbm
    if column.named(words.SIGNED):
        return not (says_dbm or column.unit in UNITS)
    if not column.named(words.MAGNITUDE):
        return False
    level = median_level(column)
    return level is None or level > _LOWEST_MAGNITUDE


def _names_a_user(column: Column) -> bool:
    """Return whether the header is a user's name: "Temp sensor" is, but "sensor temp" is not."""
    name_words = [word for word in column.words if word != "dbm"]
    return bool(name_words and re.fullmatch(words.USER, name_words[-1]))


def is_sent_power(column: Column) -> bool:
    """Return whether it is the transmitter's own power, as "tx_power" is. "tx1" can be a user."""
    in_two_words = column.named("tx|transmit(ted)?") and column.named("power|pwr|dbm")
    return column.numeric and (in_two_words or column.named("tx(power|pwr)|ptx"))


def _is_summary(column: Column) -> bool:
    """Return whether it is made from readings, as their mean or their maximum is."""
    is_extreme = column.named("min|max") and column.named(words.RECEIVED)
    return (column.named(words.SUMMARY) or is_extreme) and not column.named(words.USER)


def _columns_like_dbm(columns: Sequence[Column]) -> list[Column]:
    """Return the columns whose values lie where received powers in dBm do."""
    levels = {column: median_level(column) for column in columns}
    weak = [level for level in levels.values() if level is not None and level < CLEARLY_DBM]
    highest = _HIGHEST_MEDIAN_BESIDE_WEAK_DBM if len(weak) > 1 else HIGHEST_MEDIAN_DBM
    return [
        column
        for column, level in levels.items()
        if level is None or LOWEST_MEDIAN_DBM < level < highest
    ]


def median_level(column: Column) -> float | None:
    """Return the median of the values that could be readings in dBm, or 0 if there are none.

    Return None for a user who was never heard.
    """
    if set(column.values) in _NEVER_HEARD:
        return None
    readings = [value for value in column.values if LOWEST_DBM < value < HIGHEST_DBM and value != 0]
    return median(readings) if readings else 0


def is_clearly_dbm(column: Column) -> bool:
    """Return whether its values are so far below zero that they are likely readings in dBm."""
    level = median_level(column)
    return level is not None and level < CLEARLY_DBM


def _is_like_watts_or_bytes(column: Column) -> bool:
    """Return whether its values could be watts or unsigned bytes. The checks then ask which."""
    first_values = column.values[:_VALUES_JUDGED]
    if first_values == sorted(first_values):
        return False
    middle = median(column.values)
    like_watts = 0 < middle < _HIGHEST_WATTS
    return like_watts or (middle > _LOWEST_BYTE and max(column.values) < _BYTE_VALUES)
