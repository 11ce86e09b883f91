"""Whether a log is long, with a user and a value in each row, or wide, with a column per user."""

from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.table import Table
from . import signals
from .bearing import explains, has_no_bearing
from .user_candidates import holds_whole_numbers, user_candidates

_LAYOUTS = {"long": "Long: user and value", "wide": "Wide: a column per user"}
# A long log has few columns that look like powers, so only this many are compared with each
# column that could name users. That bounds the work on a log that is very wide.
_MOST_POWERS_IF_LONG = 4


def choose_layout(table: Table, powers: list[Column], decisions: Decisions) -> str:
    """Return "long" or "wide". ``powers`` are the columns that look like received powers."""
    question = "Does one column name the users (long), or is each column a user (wide)?"
    guess = _guess_layout(table, powers, decisions)
    return decisions.choose("layout", "Layout", _LAYOUTS, guess, question)


def _guess_layout(table: Table, powers: list[Column], decisions: Decisions) -> str | None:
    """Return the layout that other answers or the columns imply, or None if it is unclear."""
    answers = decisions.answers
    if "columns" in answers:
        return "wide"
    if "user_column" in answers or "value_column" in answers or len(powers) <= 1:
        return "long"
    all_name_the_quantity = all(signals.names_only_the_quantity(power) for power in powers)
    if all_name_the_quantity and len({power.header for power in powers}) > 1:
        # These are several measures of one link, such as RSSI and RSRP.
        return "long"
    return _guess_by_other_columns(table, powers)


def _guess_by_other_columns(table: Table, powers: list[Column]) -> str | None:
    """Return the layout of a table with several powers, by whether a column names their users."""
    others = [column for column in table.columns if column not in powers]
    candidates = []
    for power in powers[:_MOST_POWERS_IF_LONG]:
        candidates += user_candidates(others, power)
    stated = [power for power in powers if power.named(words.POWER)]
    with_names = [
        column
        for column in candidates
        if column.named(f"{words.USER}|{words.LINK_END}") or not column.numeric
    ]
    has_users = bool(with_names)
    if not has_users and len(stated) == 1:
        has_users = any(explains(column, stated[0]) for column in candidates)
    if has_users and 0 < len(stated) < len(powers):
        return "long"
    for column in with_names:
        if not column.header or column.named(f"{words.NAME}|{words.LINK_END}"):
            return None
    if any(_bears_on_one_power(column, powers) for column in candidates):
        return None
    return "wide"


def _bears_on_one_power(column: Column, powers: list[Column]) -> bool:
    """Return whether the column's numbers bear on one power only, as those of users would.

    A wide log's label, such as the room, bears on all of them.
    """
    if len(powers) > _MOST_POWERS_IF_LONG:
        return False
    explained = sum(explains(column, power) for power in powers)
    return (
        explained == 1
        and holds_whole_numbers(column)
        and any(has_no_bearing(column, power) for power in powers)
    )
