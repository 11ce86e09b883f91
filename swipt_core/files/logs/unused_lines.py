"""No kind of line that holds readings is skipped without a question, unless its words say why."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import quoted
from .. import vocabulary as words
from ..cells import header_words, is_negative, is_value
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table
from ..times import looks_like_time
from .lookalikes import UsedReadings, is_another_quantity, level_in, names_no_reading
from .signals import is_clearly_dbm


class _Skipped(NamedTuple):
    """A line without a reading in its place, which holds the like of one elsewhere."""

    line: int
    cells: list[str]
    #: The index of the cell that holds it.
    place: int
    dbm: float


def check_unused_lines(
    table: Table, taken: Sequence[Column], users: Column | None, decisions: Decisions
) -> None:
    """Ask about lines that would be skipped, although they hold about as many readings as a user.

    ``taken`` are the columns of readings, and ``users`` is that of the users of a long log.
    """
    used_rows = []
    other_rows = []
    for line, cells in table.rows(sample=True):
        if any(is_value(cells[column.index]) for column in taken):
            used_rows.append((line, cells))
        else:
            other_rows.append((line, cells))
    is_long = "value_column" in decisions.choices
    skipped = _unexplained(_with_levels(other_rows, table, taken, is_long), used_rows)
    if not skipped or _repeat_their_neighbours(skipped, used_rows, taken[0]):
        return
    used = UsedReadings.of(taken, users)
    if not any(used.are_rivalled_by(levels) for levels in _levels_by_kind(skipped)):
        return

    first = skipped[0]
    problem = (
        f"Lines such as line {first.line}, {_as_text(first.cells)}, hold what looks like a "
        "reading, but would not be used."
    )
    is_in_a_column = is_value(first.cells[first.place]) and first.place < len(table.columns)
    is_known_user = users is None or first.cells[users.index] in _names(used_rows, users)
    is_in_its_place = not table.may_have_slipped(first.line)
    if is_long and is_in_a_column and (is_known_user or is_in_its_place):
        question = (
            f"{problem} Those like {_as_text(used_rows[0][1])} would be used. There are several "
            "kinds of line, so which column holds the received power?"
        )
        is_plainer = first.place < taken[0].index
        decisions.doubt("value_column", question, str(first.place + 1) if is_plainer else "")
    else:
        problem += " They are not laid out like the others."
        decisions.confirm_skipping("Lines of another layout", problem)


def _with_levels(
    rows: Sequence[Row], table: Table, taken: Sequence[Column], is_long: bool
) -> list[_Skipped]:
    """Return the rows that hold a level in dBm that its column does not explain."""
    if not rows:
        return []
    filled_anyway = {c.index for c in table.columns if _holds_another_level(c, taken)}
    if not is_long:
        # These are users who were not chosen, or are left to the check on unused columns.
        filled_anyway |= {c.index for c in table.columns if c.numeric and is_clearly_dbm(c)}
    other_quantities = {c.index for c in table.columns if is_another_quantity(c)}
    found = []
    for line, cells in rows:
        explained = filled_anyway
        if not table.may_have_slipped(line):
            explained = filled_anyway | other_quantities
        for place, cell in enumerate(cells):
            dbm = np.nan if place in explained and is_value(cell) else level_in(cell)
            if not np.isnan(dbm):
                found.append(_Skipped(line=line, cells=cells, place=place, dbm=dbm))
                break
    return found


def _holds_another_level(column: Column, taken: Sequence[Column]) -> bool:
    """Return whether a column has negative numbers of its own, in rows that have a reading."""
    return any(
        is_negative(cell) and is_value(reading)
        for cell, reading in zip(column.cells, taken[0].cells, strict=True)
    )


def _unexplained(skipped: Sequence[_Skipped], used_rows: Sequence[Row]) -> list[_Skipped]:
    """Leave out lines of another quantity, and those that only add to a used line's "RSSI"."""
    if not skipped or not used_rows:
        return []
    used_labels = {_labels(cells) for _, cells in used_rows}
    common_words = set.intersection(*map(_words, used_labels))
    says_received = any(re.fullmatch(words.RECEIVED, word) for word in common_words)

    def is_explained(labels: frozenset[str]) -> bool:
        if any(names_no_reading(label, common_words) for label in labels):
            return True
        return says_received and any(used < labels for used in used_labels)

    explained = set(filter(is_explained, {_labels(row.cells) for row in skipped}))
    return [row for row in skipped if _labels(row.cells) not in explained]


def _repeat_their_neighbours(
    skipped: Sequence[_Skipped], used_rows: Sequence[Row], values: Column
) -> bool:
    """Return whether the lines only print a reading again that stands just above or below."""
    dbm_by_line = {line: level_in(cells[values.index]) for line, cells in used_rows}
    verdicts: Counter[bool] = Counter()
    for row in skipped:
        neighbours = [dbm_by_line.get(row.line - 1), dbm_by_line.get(row.line + 1)]
        if None not in neighbours:
            verdicts[row.dbm in neighbours] += 1
    return verdicts[True] > verdicts[False]


def _levels_by_kind(skipped: Sequence[_Skipped]) -> list[Floats]:
    """Return the levels of all the lines, and of those with the commonest words by themselves."""
    labels = [_labels(row.cells) for row in skipped]
    [(commonest, _)] = Counter(labels).most_common(1)
    levels = np.array([row.dbm for row in skipped])
    return [levels, levels[[own == commonest for own in labels]]]


def _labels(cells: Sequence[str]) -> frozenset[str]:
    """Return the cells that are neither a value nor a time, and so tell the kinds of line apart."""
    return frozenset(
        cell for cell in cells if cell and not (is_value(cell) or looks_like_time(cell))
    )


def _words(labels: frozenset[str]) -> set[str]:
    return {word for label in labels for word in header_words(label)}


def _names(rows: Sequence[Row], users: Column) -> set[str]:
    return {cells[users.index] for _, cells in rows}


def _as_text(cells: Sequence[str]) -> str:
    return quoted(" ".join(filter(None, cells)))
