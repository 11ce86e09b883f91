"""No column that looks like readings is left out without a question, unless its header says why."""

import re
from collections.abc import Sequence

import numpy as np

from ...common.errors import quoted
from .. import vocabulary as words
from ..cells import is_value
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.powers import UNITS
from ..tables.table import Table, either
from .lookalikes import NO_READING, UsedReadings, is_another_quantity, levels_of, names_no_reading
from .signals import says_power

# What goes with the name of a quantity without making it a user's, as in "noise floor".
_COMPANION = rf"{NO_READING}|{words.POWER}|{words.QUALIFIER}|floor|shift|freq(uency)?|of|all|\w"
# A place on a map does not fade, so above numbers that do, such a word is a name.
_PLACE = r"[xyz]|pos|lat|lon"


def check_cells_are_cut(table: Table, powers: Sequence[Column], decisions: Decisions) -> None:
    """Ask for another delimiter if readings are stuck to other text, as in "-61}" or "b=-61".

    ``powers`` are the columns that look like received powers as they are.
    """
    if "delimiter" not in decisions.choices or decisions.answers.get("delimiter"):
        return
    used = UsedReadings.of(powers, users=None)
    for column in table.columns:
        stuck = ["" if is_value(cell) else cell for cell in column.cells]
        levels = levels_of(stuck)
        if column.numeric or not used.are_rivalled_by(levels):
            continue
        example = stuck[np.flatnonzero(~np.isnan(levels))[0]]
        is_payload = bool(powers) and _is_free_text(column, example)
        if not (is_payload or (used.are_stated and used.go_with(levels))):
            question = (
                f"Cells such as {quoted(example)} hold what looks like a reading, beside other "
                "text. What parts the cells?"
            )
            decisions.doubt("delimiter", question, "any")


def check_unused_columns(
    table: Table, taken: Sequence[Column], users: Column | None, decisions: Decisions
) -> None:
    """Ask about columns that are not ``taken`` as readings, although they look like those."""
    answers = decisions.answers
    if answers.get("columns") or answers.get("value_column"):
        return
    used = UsedReadings.of(taken, users)
    used_indices = {column.index for column in taken} | set(users.indices if users else ())
    overlooked = [
        column
        for column in table.columns
        if column.index not in used_indices and _is_overlooked(column, taken, used, users)
    ]
    if not overlooked:
        return
    problem = f"{either(overlooked)} may hold readings too, but would not be used."
    is_long = users or answers.get("user_column") or answers.get("layout")
    if is_long and "value_column" in decisions.choices:
        question = f"{problem} Which column holds the received power?"
        decisions.require("value_column", question, taken[0].key)
    keys = [column.key for column in table.columns if column in taken or column in overlooked]
    decisions.choose_many("columns", "Columns of users", table.labels, keys)
    decisions.require("columns", f"{problem} Which columns are the users?", ",".join(keys))


def _is_overlooked(
    column: Column, taken: Sequence[Column], used: UsedReadings, users: Column | None
) -> bool:
    """Return whether a column looks like readings, and nothing explains it as something else."""
    if column.has_unit_other_than("db", *UNITS):
        return False
    levels = levels_of(column.cells)
    if used.are_stated and len(taken) == 1:
        # The rows without any reading have been looked at as lines.
        levels[np.isnan(used.levels).all(axis=0)] = np.nan
    if not used.are_rivalled_by(levels, users):
        return False
    if _is_free_text(column, column.cells[np.flatnonzero(~np.isnan(levels))[0]]):
        return False
    if not used.are_stated:
        return not _names_only_another_quantity(column, taken)
    if is_another_quantity(column):
        return False
    # Users may well share the weather, but another measure of one link goes with it for certain.
    may_measure_the_same = len(taken) == 1 or says_power(column)
    return not (may_measure_the_same and used.go_with(levels))


def _is_free_text(column: Column, example: str) -> bool:
    """Return whether a cell with a level in it is a payload or a remark, by its words or header."""
    if is_value(example) or not re.search(r"[^\W\d]| ", example):
        return False
    if column.header:
        return not says_power(column)
    return names_no_reading(example)


def _names_only_another_quantity(column: Column, taken: Sequence[Column]) -> bool:
    """Return whether the header is a quantity's, as "freq offset" is, and no name like "Noise lab".

    It may say whose quantity it is, by words from the headers of the users that are ``taken``.
    """
    quantities = [
        word
        for word in column.words
        if re.fullmatch(NO_READING, word) and not re.fullmatch(_PLACE, word)
    ]
    if not quantities:
        return False
    users_words = {word for user in taken for word in user.words}
    own_words = [word for word in column.words if word not in users_words]
    ends_in_quantity = column.words[-1] in quantities
    return ends_in_quantity or all(re.fullmatch(_COMPANION, word) for word in own_words)
