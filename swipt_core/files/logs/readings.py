"""Each user's readings in dBm, from the rows of a log. Messages between them are counted."""

import re
from array import array
from collections.abc import Iterable

import numpy as np

from ...common.errors import InputError
from ...models.scenario import check_names
from ..cells import as_name, fold
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.powers import Converter
from ..tables.table import Table, on_line
from . import blocks
from .copies import without_repeats, without_weaker_copies
from .origins import Readings, RowRecorder
from .plan import Plan
from .sieve import Sieve
from .signals import names_only_the_quantity
from .user_candidates import is_sparse
from .user_column import WHICH_USER_COLUMN

#: The name of a user whom the file does not name.
UNNAMED = "Link"

# A column with more names than this is likely a counter, and each name takes memory.
_MOST_NAMES = 50_000
# A header is cut to this length, which leaves room within a user's name for the column's number.
_LONGEST_HEADER = 56
_UNIT_SUFFIX = re.compile(r"(?i)[\s_,/]*[(\[]?\bdBm[)\]]?$|_dBm$")


class _Series:
    """One user's readings as they are collected, each with the number of its row."""

    def __init__(self) -> None:
        self.dbm = array("d")
        self.rows = array("i")


def collect_readings(
    plan: Plan, table: Table, recorder: RowRecorder, decisions: Decisions, sample: bool
) -> dict[str, Readings]:
    """Return each user's readings in dBm, with NaN for an empty one.

    A ``sample`` has gaps of its own, and so shows no blocks.
    """
    sieve = Sieve(table, list(plan.units), plan.other_rows)
    rows = sieve.rows_with_readings(table.rows(sample))
    converters = {
        column.index: Converter(table, column, unit) for column, unit in plan.units.items()
    }
    if plan.users:
        found = _collect_by_name(rows, plan.users, converters, sieve, recorder, decisions)
        lines = array("q")
    else:
        found, lines = _collect_by_column(rows, list(plan.units), converters, recorder)
    decisions.notes.extend(sieve.notes())
    if not any(series.dbm for series in found.values()):
        raise InputError("No line holds a reading.")
    readings = {
        name: Readings(dbm=np.asarray(series.dbm) + plan.offset_db, rows=np.asarray(series.rows))
        for name, series in found.items()
    }
    is_single_link = not plan.wide and not plan.users
    if is_single_link and not sample:
        [link] = readings.values()
        if plan.blocks:
            return blocks.split_into_users(table, np.asarray(lines), link)
        blocks.check_alike(np.asarray(lines), link.dbm, decisions)
    readings = without_repeats(readings, np.asarray(recorder.moments), decisions)
    frames = np.asarray(recorder.frames)
    return without_weaker_copies(readings, frames, recorder.counts_packets, decisions)


def _collect_by_column(
    rows: Iterable[Row],
    columns: list[Column],
    converters: dict[int, Converter],
    recorder: RowRecorder,
) -> tuple[dict[str, _Series], "array[int]"]:
    """Return the readings of a log with a column for each user, and the line of each row."""
    found = {name: _Series() for name in _column_names(columns)}
    targets = list(zip(converters.items(), found.values(), strict=True))
    lines = array("q")
    row_numbers = array("i")
    for line, cells in rows:
        lines.append(line)
        row_numbers.append(recorder.add(cells))
        for (index, to_dbm), series in targets:
            series.dbm.append(to_dbm(line, cells[index]))
    for series in found.values():
        series.rows = row_numbers
    return found, lines


def _collect_by_name(
    rows: Iterable[Row],
    users: Column,
    converters: dict[int, Converter],
    sieve: Sieve,
    recorder: RowRecorder,
    decisions: Decisions,
) -> dict[str, _Series]:
    """Return the readings of a long log, whose column ``users`` says whose each one is."""
    [(value_index, to_dbm)] = converters.items()
    found: dict[str, _Series] = {}
    # The same series under each spelling of its name, so that most rows need one look-up.
    series_by_cell: dict[str, _Series] = {}
    known_names: dict[str, str] = {}
    names_hold_below = is_sparse(sieve.table.columns[users.index])
    name_above = ""
    for line, cells in rows:
        cell = cells[users.index] or name_above
        for index in users.indices[1:]:
            cell += f"/{cells[index]}"
        series = series_by_cell.get(cell)
        if series is None:
            is_empty = not cell and not cells[value_index]
            if cell not in users.distinct and (sieve.table.shape.is_misplaced(cells) or is_empty):
                sieve.message_lines.append(line)
                continue
            if not cell:
                problem = f"Line {line}: the reading has no user."
                decisions.confirm_skipping("Lines without a user", problem)
                sieve.nameless_lines.append(line)
                continue
            if len(known_names) == _MOST_NAMES:
                problem = f"{users.mention} has more than {_MOST_NAMES:,} values"
                question = f"{problem}, so it may be a counter. {WHICH_USER_COLUMN}"
                decisions.require("user_column", question)
            series = found.setdefault(_user_name(line, cell, known_names), _Series())
            series_by_cell[cell] = series
        if names_hold_below and cells[users.index]:
            name_above = cells[users.index]
        series.dbm.append(to_dbm(line, cells[value_index]))
        series.rows.append(recorder.add(cells))
    return found


def _user_name(line: int, cell: str, known_names: dict[str, str]) -> str:
    """Return the name in a cell, and add it to the known ones.

    A name that differs from a known one only in case, spacing or Unicode form is that one.
    """
    name = as_name(cell)
    first_spelling = known_names.setdefault(fold(name), name)
    with on_line(line):
        return check_names([first_spelling])[0]


def _column_names(columns: list[Column]) -> list[str]:
    """Return the users' names: the headers without their unit, and numbered if two are alike."""
    if len(columns) == 1 and (names_only_the_quantity(columns[0]) or not columns[0].header):
        return [UNNAMED]
    names = []
    for column in columns:
        without_unit = as_name(_UNIT_SUFFIX.sub("", column.label))
        names.append(without_unit[:_LONGEST_HEADER] if without_unit else column.label)
    return [
        name if names.count(name) == 1 else f"{name} ({column.key})"
        for name, column in zip(names, columns, strict=True)
    ]
