"""Which columns of a wide log are its users."""

import re
from itertools import combinations
from statistics import median

from ...common.errors import InputError, first_few
from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.powers import UNITS
from ..tables.table import Table, either
from . import signals

# Only the first so many columns are compared in pairs, since the work grows with the square.
_MOST_COMPARED = 8
# Beside a column whose median is below this, in dBm, another is doubted if more than this share
# of its values is positive. Both are judgements, which decide only whether to ask.
_WEAK_DBM = -20
_MOST_POSITIVE_SHARE = 0.2
# Values from here up do not count as positive, since 100 and 127 are usual placeholders.
_LOWEST_POSITIVE_CODE = 100


def choose_wide_columns(table: Table, powers: list[Column], decisions: Decisions) -> list[Column]:
    """Return the users' columns, and ask if some of them may hold something else."""
    unheard = [column for column in table.columns if _may_be_an_unheard_user(column, table)]
    guess = [column.key for column in table.columns if column in powers or column in unheard]
    keys = decisions.choose_many("columns", "Columns of users", table.labels, guess)
    columns = [table.columns[int(key) - 1] for key in keys]
    if odd := _odd_columns(columns):
        decisions.doubt(
            "columns",
            f"Unlike the other columns, {either(odd)} may hold something other than a power in "
            "dBm. Which columns are the users?",
            ",".join(column.key for column in columns if column not in odd),
        )
    if not columns:
        raise InputError("Choose at least one column as a user.")
    _check_separate_links(columns, decisions)
    not_taken = [c.label for c in table.columns if c not in columns and (c.sample or c.header)]
    if not_taken:
        decisions.notes.append(f"Not taken as users: {first_few(not_taken)}.")
    return columns


def _may_be_an_unheard_user(column: Column, table: Table) -> bool:
    """Return whether a column that shows no readings could still be a user's."""
    # A user who is seldom heard may have no reading in the sample.
    missed_by_sample = table.is_large and bool(column.header) and not column.sample
    only_placeholders = not column.sample and any(column.cells)
    shows_no_readings = missed_by_sample or column.has_failed or only_placeholders
    return shows_no_readings and not signals.is_something_else(column)


def _check_separate_links(columns: list[Column], decisions: Decisions) -> None:
    """Ask if two columns may be two measures of one link, unless their headers tell users apart.

    Users can rise and fall together too, as with the weather, so that alone gives only a note.
    """
    for first, second in combinations(columns[:_MOST_COMPARED], 2):
        is_pair = len(columns) == 2 and first.named(words.RECEIVED) and second.named(words.RECEIVED)
        own_words = set(first.words) ^ set(second.words)
        differ_by_words = is_pair and any(len(word) > 1 for word in own_words)
        if not (differ_by_words or signals.move_together(first, second)):
            continue
        both = f"{first.mention} and {second.mention}"
        are_nameless = len(columns) == 2 and not first.header
        if are_nameless or _names_a_measure(first, second) or _names_a_measure(second, first):
            question = f"{both} may be two measures of one link. Which columns are the users?"
            decisions.doubt("columns", question)
        elif not decisions.answers.get("columns"):
            decisions.notes.append(f"{both} are taken as two users, not two measures of one link.")
            return


def _names_a_measure(column: Column, other: Column) -> bool:
    """Return whether a header differs from the other only by words such as "remote" or "raw"."""
    own_words = set(column.words) - set(other.words) - set(UNITS)
    measure = f"{words.DIRECTION}|{words.VARIANT}|{words.QUALIFIER}|{words.POWER}"
    same_numbers = re.findall(r"\d+", column.header) == re.findall(r"\d+", other.header)
    return same_numbers and bool(own_words) and all(re.fullmatch(measure, w) for w in own_words)


def _odd_columns(columns: list[Column]) -> list[Column]:
    """Return the columns that lack the unit, the word for power or the sign that others have."""
    heard = [c for c in columns if c.values and signals.median_level(c) is not None]
    without_unit = [column for column in heard if column.unit not in UNITS]
    if 2 * len(without_unit) <= len(heard):
        return without_unit
    without_word = [column for column in without_unit if not column.named(words.RECEIVED)]
    if 0 < len(without_word) < len(without_unit):
        return without_word
    if not any(median(column.values) < _WEAK_DBM for column in heard):
        return []
    return [column for column in without_unit if _is_often_positive(column)]


def _is_often_positive(column: Column) -> bool:
    """Return whether its values swing above zero, as those of a shift or an angle do."""
    positive = sum(0 < value < _LOWEST_POSITIVE_CODE for value in column.values)
    return positive > _MOST_POSITIVE_SHARE * len(column.values)
