"""Which column of a log says whose reading a row is.

A column is taken without asking only if no other could be the answer, and if its header names a
user or the readings differ by it. A log is a single link only if nothing in it could name users.
docs/files.md lists the questions under "Who the users are".
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise, permutations, zip_longest

from ...common.errors import first_few, quoted
from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column, paired
from ..tables.splitting import split
from ..tables.table import Table, either
from .bearing import ENOUGH_ROWS, explains, has_no_bearing, scatter
from .estimates import is_estimate
from .signals import is_sent_power
from .user_candidates import (
    OWNER_WORDS,
    could_be_names,
    could_group,
    header_says_user,
    holds_whole_numbers,
    is_measured,
    is_setting,
    is_sparse,
    names_a_device,
    repeats,
    user_candidates,
)

WHICH_USER_COLUMN = "Which column says whose reading it is?"

# The answers other than a column.
_NO_COLUMN = {"none": "None: a single link", "blocks": "None: each block of rows is a user"}

# These thresholds are judgements, which trade a needless question against users that are pooled.
# A further column matters if it leaves less than this share of the variance that was left.
_MOST_LEFT_BY_A_FURTHER_COLUMN = 0.8
# A value needs about this many rows to be a user's, or an address that was held for a while.
_ROWS_PER_VALUE = 8
# Names take turns if they change more than once in this many rows.
_MOST_ROWS_PER_TURN = 5
# These two bound the work: the columns that are tried in pairs, and the pieces of a cell.
_MOST_PAIRED = 6
_MOST_PIECES = 16


def choose_user_column(table: Table, values: Column, decisions: Decisions) -> Column | None:
    """Return the column or the pair of columns that names the users, or None if there is none.

    ``values`` is the column of readings.
    """
    others = [_filled_down(c) for c in table.columns if c is not values and c.sample]
    guesses = _guesses(others, values)
    pairs = _column_pairs(others, values, decisions.answers.get("user_column", ""))
    options = _NO_COLUMN | {key: pair.label for key, pair in pairs.items()}
    users = table.column_or("user_column", "User", options, guesses, WHICH_USER_COLUMN)
    key = decisions.choices["user_column"].value
    if key in pairs:
        return pairs[key]
    if users:
        # The checks need the column with its names filled down.
        users = next((column for column in others if column.index == users.index), users)
    rest = [column for column in others if column is not users]
    _check_choice(table, users, values, rest, decisions)
    passed_over = [
        column.label
        for column in rest
        if column.named(OWNER_WORDS) and repeats(column) and not is_measured(column)
    ]
    if passed_over:
        decisions.notes.append(f"Not taken as the user: {first_few(passed_over)}.")
    return users


def _guesses(others: list[Column], values: Column) -> list[Column] | None:
    """Return the columns that could name the users, or None for a single link."""
    if candidates := user_candidates([values, *others], values):
        return candidates
    # One name in the sample does not rule out others in the file.
    for column in others:
        if len(column.distinct) == 1 and header_says_user(column):
            return [column]
    return None


def _filled_down(column: Column) -> Column:
    """Return the column with each name repeated on the rows below, if it heads blocks of rows."""
    if not is_sparse(column):
        return column
    cells = list(column.cells)
    for row in range(1, len(cells)):
        if not cells[row]:
            cells[row] = cells[row - 1]
    return Column(column.index, column.header, cells)


def _column_pairs(columns: Sequence[Column], values: Column, answer: str) -> dict[str, Column]:
    """Return the pairs of columns to offer, by their keys.

    They are those by which the readings differ more than by either, and one that the answer names.
    """
    usable = [c for c in columns if repeats(c) and (is_sent_power(c) or not is_measured(c))]
    scatter_by = {column: scatter(values, column) for column in usable[:_MOST_PAIRED]}
    wanted = answer.casefold()
    pairs = {}
    for first, second in permutations(scatter_by, 2):
        by_keys = f"{first.key},{second.key}"
        by_labels = f"{first.label},{second.label}".casefold()
        is_offered = wanted in (by_keys, by_labels)
        if not is_offered and first.index < second.index:
            by_either = min(scatter_by[first], scatter_by[second])
            is_offered = scatter(values, first, second) < _MOST_LEFT_BY_A_FURTHER_COLUMN * by_either
        if is_offered:
            pair = paired(first, second)
            pairs[pair.key] = pair
    return pairs


def _check_choice(
    table: Table, users: Column | None, values: Column, rest: Sequence[Column], decisions: Decisions
) -> None:
    """Ask if the chosen column, or the ``rest``, suggest that the users are others."""
    is_answered = bool(decisions.answers.get("user_column"))
    if users and len(users.distinct) > 1:
        if not repeats(users) and not is_answered:
            _check_names_within_cells([users], values, decisions)
        if doubt := _doubt_about(users, values, rest):
            decisions.doubt("user_column", f"{users.mention} {doubt}. {WHICH_USER_COLUMN}")
    elif not is_answered:
        _check_single_link(table, values, rest, decisions)
    for column in rest:
        if is_sent_power(column) and len(column.distinct) > 1:
            _check_sent_power(column, values, users, decisions)


def _check_sent_power(
    sent: Column, values: Column, users: Column | None, decisions: Decisions
) -> None:
    """Note that the transmit power varies, and ask if the readings differ by it."""
    problem = f"{sent.mention} varies, but all readings are taken as sent at one power."
    decisions.notes.append(problem)
    groups = [users] if users else []
    if scatter(values, *groups, sent) < _MOST_LEFT_BY_A_FURTHER_COLUMN * scatter(values, *groups):
        advice = "Keep only the rows of one power, or name that column together with the user's."
        decisions.doubt("user_column", f"{problem} {advice} {WHICH_USER_COLUMN}")


def _doubt_about(users: Column, values: Column, rest: Sequence[Column]) -> str:
    """Return why the column's values may not be users after all, as a clause, or else nothing."""
    device = next((c for c in rest if len(c.distinct) == 1 and names_a_device(c)), None)
    owner = f"the one {device.mention}" if device else "a single link"
    may_be_temporary = users.named(words.ADDRESS) and _never_comes_back(users)
    if may_be_temporary and (device or not explains(users, values)):
        return f"changes and never comes back, so it may be a temporary address of {owner}"
    if users.named(OWNER_WORDS) or not rest or len(values.cells) < ENOUGH_ROWS:
        return ""
    if device and not explains(users, values):
        return f"has little bearing on the readings, so it may be a setting of {owner}"
    if (users.header or holds_whole_numbers(users)) and has_no_bearing(users, values):
        return "has no bearing on the readings, so it may be a counter in the log of a single link"
    return ""


def _never_comes_back(column: Column) -> bool:
    """Return whether each value fills one long run of rows, and occurs nowhere else."""
    runs = len(list(groupby(column.sample)))
    return runs == len(column.distinct) and runs < len(column.sample) / _ROWS_PER_VALUE


def _check_single_link(
    table: Table, values: Column, rest: Sequence[Column], decisions: Decisions
) -> None:
    """Ask if anything in a log without a column of users suggests that it has several."""
    if separating := [column for column in rest if _separates_readings(column, values)]:
        problem = f"The readings differ by {either(separating)}."
        decisions.doubt("user_column", f"{problem} {WHICH_USER_COLUMN}")
    if sparse := [column for column in rest if is_sparse(table.columns[column.index])]:
        problem = f"{either(sparse)} may name blocks of rows."
        decisions.doubt("user_column", f"{problem} {WHICH_USER_COLUMN}")
    _check_names_within_cells(rest, values, decisions)


def _separates_readings(column: Column, values: Column) -> bool:
    """Return whether the readings differ by the column so much that its values may be users.

    A setting of the link must have much bearing on the readings, and any other column some.
    """
    if not repeats(column) or is_measured(column) or is_estimate(column, values):
        return False
    if explains(column, values):
        return True
    if column.named("ch|channel|status|crc") or is_setting(column):
        return False
    rows = len(values.cells)
    has_few_values = _ROWS_PER_VALUE * len(column.distinct) <= rows
    return has_few_values and rows >= ENOUGH_ROWS and not has_no_bearing(column, values)


def _check_names_within_cells(
    columns: Sequence[Column], values: Column, decisions: Decisions
) -> None:
    """Ask if users are named within cells that hold several things, as in "node=2 rssi=-70"."""
    for column in columns:
        if column.numeric or len(column.cells) < ENOUGH_ROWS:
            continue
        if names := _names_within(column, values):
            problem = f"The cells of {column.mention} hold several things, such as {names}."
            if "delimiter" in decisions.choices:
                decisions.doubt("delimiter", f"{problem} What parts the cells?", "any")
            decisions.doubt("user_column", f"{problem} {WHICH_USER_COLUMN}")


def _names_within(column: Column, values: Column) -> str:
    """Return a few words that could name users if the cells were cut further, or else nothing."""
    cut_cells = [split(cell, "any") for cell in column.cells]
    pieces_by_place = list(zip_longest(*cut_cells, fillvalue=""))
    if len(pieces_by_place) <= 1:
        return ""
    for pieces in pieces_by_place[:_MOST_PIECES]:
        inner = Column(index=0, header="", cells=pieces)
        if not (could_group(inner) and repeats(inner) and could_be_names(inner)):
            continue
        changes = sum(above != below for above, below in pairwise(pieces))
        takes_turns = not inner.numeric and _MOST_ROWS_PER_TURN * changes > len(pieces)
        if takes_turns or explains(inner, values):
            commonest = Counter(inner.sample).most_common(3)
            return first_few([quoted(name) for name, _ in commonest])
    return ""
