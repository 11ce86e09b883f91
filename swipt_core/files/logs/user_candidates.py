"""Which columns of a log could say whose reading a row is, by their headers and their cells.

The thresholds are judgements. Each trades a needless question against users that are pooled, or
a single link that is cut up.
"""

import re
from collections import Counter
from collections.abc import Sequence

from ...models.scenario import MAX_USERS
from .. import vocabulary as words
from ..tables.columns import Column
from .bearing import (
    ENOUGH_ROWS,
    MOST_VARIANCE_LEFT,
    explains,
    has_no_bearing,
    scatter,
)
from .estimates import is_estimate
from .signals import is_something_else, says_power

#: A word of a header that speaks of whom or what a reading belongs to.
OWNER_WORDS = f"{words.NAME}|{words.LINK_END}|link|port|ant(enna)?"

# What a receiver says of a packet. Such words repeat as names do.
_PACKET_STATUS = re.compile(r"(?i)ok|true|false|crc.*|fail(ed)?")
# Carriers in MHz, and the channels on which Bluetooth advertises.
_BANDS = ((37, 39), (433, 435), (779, 960), (2400, 2500), (5150, 5925))
# A carrier may be written in MHz, kHz or Hz.
_UNITS_IN_A_MHZ = (1, 1e3, 1e6)

# A column's values repeat if the distinct ones number at most this share of its filled cells.
_MOST_DISTINCT_SHARE = 0.7
# Among passers-by, a name that occurs this often may be a user's.
_OFTEN = 10
# Numbers without a header that take this many values may be a counter that comes round.
_FEWEST_COUNTER_VALUES = 32
# Cells are read as hexadecimal only if there are more values than the decimal digits give.
_DECIMAL_DIGITS = 10
# Under a word for power, up to this many whole numbers are labels, such as storeys.
_MOST_LABELS = 8
# Values that any two columns of small numbers share by chance.
_SMALL_NUMBERS = frozenset({"0", "1", "2"})
# A second column adds nothing if it leaves more than this share of what the first leaves.
_NEARLY_ALL_VARIANCE = 0.9


def user_candidates(columns: Sequence[Column], values: Column) -> list[Column]:
    """Return the columns that could say whose reading a row is. Several mean that it is unclear."""
    grouping = [column for column in columns if column is not values and could_group(column)]
    # A header such as "distance to tag" names no user, if what stands below it is an estimate.
    grouping = [c for c in grouping if not (c.named(words.PLACE) and is_estimate(c, values))]
    repeating = [column for column in grouping if repeats(column)]
    link_ends = [column for column in repeating if column.named(words.LINK_END)]
    like_names = [c for c in repeating if could_be_names(c) and not is_estimate(c, values)]

    by_header = [column for column in repeating if header_says_user(column)]
    if not by_header:
        by_header = [c for c in grouping if header_says_user(c) and could_be_names(c)]
    if not by_header:
        by_header = link_ends
    if by_header:
        best = _without_equivalents(by_header)
        rivals = [
            column
            for column in link_ends + like_names
            if column not in best and _is_rival(column, best[0], values)
        ]
        return _without_equivalents(best + rivals)

    if by_cells := _without_unlikely_numbers(like_names, values):
        return _without_equivalents(by_cells)
    # Of only two columns, one of text names the users even if no name comes twice.
    return [column for column in grouping if len(columns) == 2 and not column.numeric]


def _without_unlikely_numbers(columns: list[Column], values: Column) -> list[Column]:
    """Leave out columns of whole numbers that have no bearing on the readings, and seem no users.

    Such numbers give way to names that have a bearing. Nor are they users if they are places, or so
    many that they must be a counter that comes round.
    """
    names_explain = any(not column.numeric and explains(column, values) for column in columns)
    kept = []
    for column in columns:
        if column.header:
            is_unlikely = column.named(words.PLACE)
        else:
            is_unlikely = names_explain or len(column.distinct) >= _FEWEST_COUNTER_VALUES
        if not (is_unlikely and holds_whole_numbers(column) and has_no_bearing(column, values)):
            kept.append(column)
    return kept


def _without_equivalents(columns: Sequence[Column]) -> list[Column]:
    """Leave out those that group the rows just as another does, as an address and a name do.

    Of such columns, one that is called a name is kept.
    """
    names_first = sorted(dict.fromkeys(columns), key=lambda column: not column.named(r"\w*name"))
    kept: list[Column] = []
    for column in names_first:
        if len(column.cells) < ENOUGH_ROWS or not any(_group_alike(column, c) for c in kept):
            kept.append(column)
    return kept


def _group_alike(first: Column, second: Column) -> bool:
    """Return whether each value of one column always goes with the same value of the other."""
    combinations = set(zip(first.cells, second.cells, strict=True))
    return len(combinations) == len(first.distinct) == len(second.distinct)


def _is_rival(column: Column, users: Column, values: Column) -> bool:
    """Return whether it holds the same names as ``users``, or explains what those leave open."""
    shared = column.distinct & users.distinct
    if len(shared) > 1 and not shared & _SMALL_NUMBERS:
        return True
    if len(values.cells) < ENOUGH_ROWS or column.named(words.PLACE):
        return False
    share_left = scatter(values, users, column) / (scatter(values, users) or 1)
    if share_left < MOST_VARIANCE_LEFT:
        return True
    if not column.named(words.LINK_END):
        return False
    # The other end of a link is a rival, unless it adds nothing to users that explain the readings.
    return not (share_left > _NEARLY_ALL_VARIANCE and explains(users, values))


def could_group(column: Column) -> bool:
    """Return whether it varies, is mostly filled, and is not known to be anything but users."""
    if len(column.distinct) <= 1 or 2 * len(column.sample) <= len(column.cells):
        return False
    if column.is_time or column.named(words.GROUPING) or is_setting(column):
        return False
    if not column.numeric:
        return True
    is_counter = len(column.words) == 1 and column.named(words.COUNTER)
    return not (is_counter or says_power(column) or column.named(words.OTHER))


def repeats(column: Column) -> bool:
    """Return whether it has few values, or names of which some come often among passers-by."""
    if 1 < len(column.distinct) <= min(MAX_USERS, _MOST_DISTINCT_SHARE * len(column.sample)):
        return True
    frequent = [count for count in Counter(column.sample).values() if count >= _OFTEN]
    return not column.numeric and len(frequent) > 1


def could_be_names(column: Column) -> bool:
    """Return whether its cells are plain whole numbers, or text other than a packet's status."""
    if all(cell.isdigit() for cell in column.distinct) and not is_something_else(column):
        return True
    has_text = len(column.numbers) < len(column.sample)
    return has_text and not any(_PACKET_STATUS.fullmatch(cell) for cell in column.distinct)


def holds_whole_numbers(column: Column) -> bool:
    """Return whether it holds whole numbers. If they are many, they may be hexadecimal."""
    is_many = len(column.distinct) > _DECIMAL_DIGITS
    digits = r"(?i)(0x)?[\da-f]{1,4}" if is_many else r"\d+"
    return all(re.fullmatch(digits, cell) for cell in column.distinct)


def is_sparse(column: Column) -> bool:
    """Return whether names stand only on the first row of their blocks, as in merged cells."""
    holds_names = not (column.numeric or column.is_time) or column.named(OWNER_WORDS)
    mostly_empty = column.cells[0] != "" and 2 * column.cells.count("") > len(column.cells)
    holds_remarks = column.named("notes?|remarks?|comments?|event|status")
    return holds_names and mostly_empty and not holds_remarks


def header_says_user(column: Column) -> bool:
    """Return whether the header says beyond doubt that the column names users."""
    return column.named(f"{words.USER}|name")


def names_a_device(column: Column) -> bool:
    """Return whether the header says that it names a device, other than the one that listens."""
    listens = column.named("(receiver|station|anchor|ap|rx)(name|id)?")
    return column.named(f"{words.NAME}|epc|(dev)?eui|imsi") and not listens


def is_measured(column: Column) -> bool:
    """Return whether it is a time, or a figure that came with the reading. A place is neither."""
    if column.is_time:
        return True
    if not column.numeric:
        return False
    if is_something_else(column) and not column.named(words.COORDINATE):
        return True
    holds_labels = holds_whole_numbers(column) and len(column.distinct) <= _MOST_LABELS
    return says_power(column) and not holds_labels


def is_setting(column: Column) -> bool:
    """Return whether it says how the link was set up, by its header or by holding frequencies."""
    if column.named(words.SETTING) and not header_says_user(column):
        return True
    if not column.numeric or column.named(OWNER_WORDS):
        return False
    return any(
        all(low <= value / unit <= high for value in column.values)
        for low, high in _BANDS
        for unit in _UNITS_IN_A_MHZ
    )
