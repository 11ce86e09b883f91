"""Which column of a log says whose reading a row is.

A column is taken without asking only if no other could be the answer, and if its header names a
user or the readings differ by it. A log is a single link only if nothing in it could name users.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise, permutations, zip_longest

from ...common.errors import first_few, quoted
from ...models.scenario import MAX_USERS
from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column, paired
from ..tables.splitting import split
from ..tables.table import Table, either
from .bearing import ENOUGH_ROWS, explains, follows, is_idle, scatter
from .signals import is_sent_power, is_something_else, says_power

QUESTION = "Which column says whose reading it is?"
#: The answers other than a column.
OTHERS = {"none": "None: a single link", "blocks": "None: each block of rows is a user"}

_OWNER = f"{words.NAME}|{words.LINK_END}|link|port|ant(enna)?"
_VERDICT = re.compile(r"(?i)ok|true|false|crc.*|fail(ed)?")
# Carriers in MHz, and the channels on which Bluetooth advertises.
_BANDS = ((37, 39), (433, 435), (779, 960), (2400, 2500), (5150, 5925))


def choose(table: Table, values: Column, decisions: Decisions) -> Column | None:
    others = [_filled_down(c) for c in table.columns if c is not values and c.sample]
    # One name in the sample does not rule out others in the file.
    devices = [c for c in others if len(c.distinct) == 1 and _is_named_user(c)]
    guesses = candidates([values, *others], values) or devices[:1]
    pairs = _pairs(others, values, decisions.answers.get("user_column", ""))
    options = OTHERS | {key: pair.label for key, pair in pairs.items()}
    chosen = table.column_or("user_column", "User", options, guesses or None, QUESTION)
    if pair := pairs.get(decisions.choices["user_column"].value or ""):
        return pair
    users = next((c for c in others if chosen and c.index == chosen.index), chosen)
    rest = [c for c in others if c is not users]
    if users and len(users.distinct) > 1:
        if not (_repeats(users) or decisions.answers.get("user_column")):
            _check_cut([users], values, decisions)
        if doubt := _doubt_about(users, values, rest):
            decisions.doubt("user_column", f"{quoted(users.label)} {doubt}. {QUESTION}")
    elif not decisions.answers.get("user_column"):
        _check_single_link(table, values, rest, decisions)
    for sent in (c for c in rest if is_sent_power(c) and len(c.distinct) > 1):
        _check_sent_power(sent, values, [users] if users else [], decisions)
    if ends := [c.label for c in rest if c.named(_OWNER) and _repeats(c) and not _is_measured(c)]:
        decisions.notes.append(f"Not taken as the user: {first_few(ends)}.")
    return users


def candidates(columns: Sequence[Column], values: Column) -> list[Column]:
    """The columns that could say whose reading a row is. Several mean that it is unclear."""
    groups = [c for c in columns if c is not values and _could_group(c)]
    repeating = list(filter(_repeats, groups))
    named = [c for c in groups if _is_named_user(c) and (c in repeating or _could_be_names(c))]
    ends = [c for c in repeating if c.named(words.LINK_END)]
    unnamed = [c for c in repeating if _could_be_names(c) and not follows(c, values)]
    if best := _distinct([c for c in named if c in repeating] or named or ends):
        rivals = [c for c in ends + unnamed if c not in best and _is_rival(c, best[0], values)]
        return _distinct(best + rivals)
    # Numbers without a bearing on the readings give way to names that have one. Nor are they users
    # if they are places, or so many that they must be a counter that comes round.
    outdone = any(not c.numeric and explains(c, values) for c in unnamed)
    weak = [
        c
        for c in filter(is_count, unnamed)
        if (c.named(words.PLACE) if c.header else outdone or len(c.distinct) >= 32)
    ]
    unnamed = [c for c in unnamed if not (c in weak and is_idle(c, values))]
    return _distinct(unnamed) or [c for c in groups if len(columns) == 2 and not c.numeric]


def is_count(column: Column) -> bool:
    """Whether it holds whole numbers, which many are also in hexadecimal."""
    digits = r"(?i)(0x)?[\da-f]{1,4}" if len(column.distinct) > 10 else r"\d+"
    return all(re.fullmatch(digits, cell) for cell in column.distinct)


def is_sparse(column: Column) -> bool:
    """Whether names stand only on the first row of their blocks, as where cells were merged."""
    names = not (column.numeric or column.is_time) or column.named(_OWNER)
    sparse = column.cells[0] != "" and 2 * column.cells.count("") > len(column.cells)
    return names and sparse and not column.named("notes?|remarks?|comments?|event|status")


def _filled_down(column: Column) -> Column:
    if not is_sparse(column):
        return column
    cells = list(column.cells)
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return Column(column.index, column.header, cells)


def _pairs(columns: Sequence[Column], values: Column, answer: str) -> dict[str, Column]:
    """Two columns by which the readings differ more than by either, or which the answer names."""
    groups = [c for c in columns if _repeats(c) and (is_sent_power(c) or not _is_measured(c))][:6]
    alone = {column: scatter(values, column) for column in groups}
    wanted, pairs = answer.casefold(), {}
    for one, other in permutations(groups, 2):
        named = wanted in (f"{one.key},{other.key}", f"{one.label},{other.label}".casefold())
        if named or (
            one.index < other.index
            and scatter(values, one, other) < 0.8 * min(alone[one], alone[other])
        ):
            pair = paired(one, other)
            pairs[pair.key] = pair
    return pairs


def _check_sent_power(
    sent: Column, values: Column, users: Sequence[Column], decisions: Decisions
) -> None:
    problem = f"{quoted(sent.label)} varies, but all readings are taken as sent at one power."
    decisions.notes.append(problem)
    if scatter(values, *users, sent) < 0.8 * scatter(values, *users):
        advice = "Keep only the rows of one power, or name that column together with the user's."
        decisions.doubt("user_column", f"{problem} {advice} {QUESTION}")


def _doubt_about(users: Column, values: Column, rest: Sequence[Column]) -> str:
    """Why its values may not be users after all."""
    device = next((c for c in rest if len(c.distinct) == 1 and _names_a_device(c)), None)
    beside = f"the one {quoted(device.label)}" if device else "a single link"
    in_sequence = len(list(groupby(users.sample))) == len(users.distinct) < len(users.sample) / 8
    if users.named(words.ADDRESS) and in_sequence and (device or not explains(users, values)):
        return f"changes and never comes back, so it may be a temporary address of {beside}"
    if users.named(_OWNER) or not rest or len(values.cells) < ENOUGH_ROWS:
        return ""
    if device and not explains(users, values):
        return f"has little bearing on the readings, so it may be a setting of {beside}"
    if (users.header or is_count(users)) and is_idle(users, values):
        return "has no bearing on the readings, so it may be a counter in the log of a single link"
    return ""


def _check_single_link(
    table: Table, values: Column, rest: Sequence[Column], decisions: Decisions
) -> None:
    def sorts(column: Column) -> bool:
        """A setting of the link must have much bearing on the readings, and any other some."""
        known = column.named("ch|channel|status|crc") or _is_setting(column)
        if not _repeats(column) or _is_measured(column) or follows(column, values):
            return False
        few = 8 * len(column.distinct) <= len(values.cells) and len(values.cells) >= ENOUGH_ROWS
        return explains(column, values) or (few and not known and not is_idle(column, values))

    if sorting := list(filter(sorts, rest)):
        decisions.doubt("user_column", f"The readings differ by {either(sorting)}. {QUESTION}")
    if sparse := [c for c in rest if is_sparse(table.columns[c.index])]:
        decisions.doubt("user_column", f"{either(sparse)} may name blocks of rows. {QUESTION}")
    _check_cut(rest, values, decisions)


def _check_cut(columns: Sequence[Column], values: Column, decisions: Decisions) -> None:
    for column in (c for c in columns if not c.numeric and len(c.cells) >= ENOUGH_ROWS):
        if names := _names_within(column, values):
            problem = f"The cells of {quoted(column.label)} hold several things, such as {names}."
            if "delimiter" in decisions.choices:
                decisions.doubt("delimiter", f"{problem} What parts the cells?", "any")
            decisions.doubt("user_column", f"{problem} {QUESTION}")


def _names_within(column: Column, values: Column) -> str:
    """A few of the words that could name users, if its cells should have been cut further."""
    parts = list(zip_longest(*(split(cell, "any") for cell in column.cells), fillvalue=""))
    for part in (Column(0, "", cells) for cells in parts[:16] if len(parts) > 1):
        changes = sum(a != b for a, b in pairwise(part.cells))
        takes_turns = not part.numeric and 5 * changes > len(part.cells)
        likely = _could_group(part) and _repeats(part) and _could_be_names(part)
        if likely and (takes_turns or explains(part, values)):
            return first_few([quoted(name) for name, _ in Counter(part.sample).most_common(3)])
    return ""


def _is_named_user(column: Column) -> bool:
    return column.named(f"{words.USER}|name")


def _names_a_device(column: Column) -> bool:
    listens = column.named("(receiver|station|anchor|ap|rx)(name|id)?")
    return column.named(f"{words.NAME}|epc|(dev)?eui|imsi") and not listens


def _is_measured(column: Column) -> bool:
    """Whether it is a time, or a figure that came with the reading. A place is neither."""
    labels = is_count(column) and len(column.distinct) <= 8
    other = is_something_else(column) and not column.named(words.COORDINATE)
    return column.is_time or (column.numeric and (other or (says_power(column) and not labels)))


def _is_setting(column: Column) -> bool:
    in_band = any(
        all(low <= value / unit <= high for value in column.values)
        for low, high in _BANDS
        for unit in (1, 1e3, 1e6)
    )
    unnamed = column.numeric and not column.named(_OWNER)
    return (column.named(words.SETTING) and not _is_named_user(column)) or (unnamed and in_band)


def _could_group(column: Column) -> bool:
    return (
        len(column.distinct) > 1
        and 2 * len(column.sample) > len(column.cells)
        and not (column.is_time or column.named(words.GROUPING) or _is_setting(column))
        and not (column.numeric and len(column.words) == 1 and column.named(words.COUNTER))
        and not (column.numeric and (says_power(column) or column.named(words.OTHER)))
    )


def _repeats(column: Column) -> bool:
    """Few values, or names of which some come often among any number of passers-by."""
    if 1 < len(column.distinct) <= min(MAX_USERS, 0.7 * len(column.sample)):
        return True
    often = [count for count in Counter(column.sample).values() if count >= 10]
    return not column.numeric and len(often) > 1


def _could_be_names(column: Column) -> bool:
    whole = all(map(str.isdigit, column.distinct)) and not is_something_else(column)
    verdicts = any(map(_VERDICT.fullmatch, column.distinct))
    return whole or (len(column.numbers) < len(column.sample) and not verdicts)


def _distinct(columns: Sequence[Column]) -> list[Column]:
    """Without those that sort the rows just as another does, as an address and a name do."""
    kept: list[Column] = []
    for column in sorted(dict.fromkeys(columns), key=lambda c: not c.named(r"\w*name")):
        if len(column.cells) < ENOUGH_ROWS or not any(_same_groups(column, c) for c in kept):
            kept.append(column)
    return kept


def _same_groups(a: Column, b: Column) -> bool:
    return len(set(zip(a.cells, b.cells, strict=True))) == len(a.distinct) == len(b.distinct)


def _is_rival(column: Column, user: Column, values: Column) -> bool:
    """Whether it holds the same names as the user column, or explains what that leaves open."""
    shared = column.distinct & user.distinct
    if len(shared) > 1 and not shared & {"0", "1", "2"}:
        return True
    if len(values.cells) < ENOUGH_ROWS or column.named(words.PLACE):
        return False
    left = scatter(values, user, column) / (scatter(values, user) or 1)
    return left < 0.6 or (
        column.named(words.LINK_END) and not (left > 0.9 and explains(user, values))
    )
