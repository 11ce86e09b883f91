"""Each user's readings in dBm, from the rows of a log. Messages between them are counted."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...common.errors import InputError, quoted
from ...models.scenario import check_names
from ..cells import fold, is_missing, is_negative, is_number, without_remark
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.powers import Converter
from ..tables.table import Table, on_line
from . import blocks
from .origins import Readings, RowRecorder
from .plan import Plan
from .signals import is_the_power
from .user_column import QUESTION, is_sparse

#: The name of a user whom the file does not name.
UNNAMED = "Link"

_MOST_NAMES = 50_000
_SKIP = {"skip": "Are skipped"}
_UNIT_SUFFIX = re.compile(r"(?i)[\s_,/]*[(\[]?\bdBm[)\]]?$|_dBm$")
# Such as "-5O", "(50)" or "about -50".
_TYPO = re.compile(
    r"[-−+] ?\d.*|[-−+]\w*\d\S*|[(<>~]?\d[\w.]*[-)]?|(about|approx\.?|ca\.|[<>~≈]) ?[-−]\d\S*"
)


class _Series:
    """One user's readings, each with the number of its row."""

    def __init__(self) -> None:
        self.dbm, self.rows = array("d"), array("i")


def collect(
    plan: Plan, table: Table, recorder: RowRecorder, decisions: Decisions, sample: bool
) -> dict[str, Readings]:
    """NaN stands for an empty reading. A ``sample`` has gaps, and so shows no blocks."""
    sieve, rows = _Sieve(table, list(plan.units)), table.rows(sample)
    converters = {c.index: Converter(table, c, unit) for c, unit in plan.units.items()}
    lines = array("q")
    if plan.users:
        found = _by_row(sieve, rows, plan.users, converters, recorder, decisions)
    else:
        found = {name: _Series() for name in _column_names(list(plan.units))}
        targets = list(zip(converters.items(), found.values(), strict=True))
        for line, cells in sieve.readings(rows):
            lines.append(line)
            targets[0][1].rows.append(recorder.add(cells))
            for (index, dbm), series in targets:
                series.dbm.append(dbm(line, cells[index]))
        for series in found.values():
            series.rows = targets[0][1].rows
    for what, where in (
        ("Lines without a reading skipped", sieve.messages),
        ("Readings without a user skipped", sieve.nameless),
        ("Readings kept without the remark after them", sieve.remarks),
    ):
        if where:
            decisions.notes.append(f"{what}: {len(where):,}, from line {min(where)}.")
    if not any(series.dbm for series in found.values()):
        raise InputError("No line holds a reading.")
    readings = {
        name: Readings(np.asarray(series.dbm) + plan.offset_db, np.asarray(series.rows))
        for name, series in found.items()
    }
    if not (plan.wide or plan.users or sample):
        [link] = readings.values()
        if plan.blocks:
            return blocks.as_users(table, np.asarray(lines), link)
        blocks.check_alike(np.asarray(lines), link.dbm, decisions)
    return _without_repeats(readings, np.asarray(recorder.moments), decisions)


def _without_repeats(
    readings: dict[str, Readings], moments: np.ndarray, decisions: Decisions
) -> dict[str, Readings]:
    """Leave out a reading that is reported again with the same time.

    With a coarse clock, new readings share a time too. But then they often differ within it.
    """
    same_time = [np.diff(moments[own.rows]) == 0 for own in readings.values()]
    steps = [np.diff(own.dbm) for own in readings.values()]
    together, step = np.concatenate(same_time), np.concatenate(steps)
    repeats, changes = together & (step == 0), np.abs(step) > 0
    if repeats.sum() < 5 or 10 * (together & changes).sum() >= min(repeats.sum(), changes.sum()):
        return readings
    decisions.notes.append(f"Left out {repeats.sum():,} repeats of a reading with the same time.")
    new = (np.append(True, ~same | (own != 0)) for same, own in zip(same_time, steps, strict=True))
    return {
        name: Readings(own.dbm[kept], own.rows[kept])
        for (name, own), kept in zip(readings.items(), new, strict=True)
    }


class _Sieve:
    """Tells readings from messages. A row with a mistyped number passes, to be refused."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        self.table, self._indices = table, [column.index for column in columns]
        self.messages: list[int] = []
        self.nameless: list[int] = []
        self.remarks: list[int] = []

    def readings(self, rows: Iterable[Row]) -> Iterator[Row]:
        first, last = self._indices[0], self._indices[-1]
        for row in rows:
            if (is_number(row[1][first]) and is_number(row[1][last])) or self._passes(*row):
                yield row
            else:
                self.messages.append(row[0])

    def _passes(self, line: int, cells: list[str]) -> bool:
        shape = self.table.shape
        filled = [cells[i] for i in self._indices if not is_missing(cells[i])]
        if not filled:
            return not (shape.strangers(cells) and self.table.is_short(line))
        texts = [cell for cell in filled if not is_number(cell)]
        # "3 devices found" is a message, but "-90 bad CRC" a reading.
        remarked = [c for c in texts if is_number(without_remark(c)) and self._is_like_others(c)]
        if len(remarked) == len(texts):
            self.remarks += [line] if remarked else []
            return True
        # Text in a full row of numbers, or readings that a gap has shifted.
        damaged = (
            any(map(is_negative, cells)) if self.table.is_short(line) else len(texts) < len(filled)
        )
        return damaged or any(map(_TYPO.fullmatch, texts))

    def _is_like_others(self, cell: str) -> bool:
        values = self.table.columns[self._indices[0]].values
        return not cell[0].isdigit() or 2 * sum(value < 0 for value in values[:20]) < len(
            values[:20]
        )


def _by_row(
    sieve: _Sieve, rows: Iterable[Row], users: Column, converters: dict[int, Converter],
    recorder: RowRecorder, decisions: Decisions,
) -> dict[str, _Series]:  # fmt: skip
    [(index, dbm)] = converters.items()
    found: dict[str, _Series] = {}
    spellings: dict[str, _Series] = {}
    known: dict[str, str] = {}
    sparse, above = is_sparse(sieve.table.columns[users.index]), ""
    for line, cells in sieve.readings(rows):
        cell = cells[users.index] or above
        for other in users.indices[1:]:
            cell += f"/{cells[other]}"
        if (series := spellings.get(cell)) is None:
            stranger = cell not in users.distinct
            if stranger and (sieve.table.shape.is_misplaced(cells) or not (cell or cells[index])):
                sieve.messages.append(line)
                continue
            if not cell:
                question = f"Line {line}: the reading has no user. Are such lines to be skipped?"
                decisions.choose("doubtful_lines", "Lines without a user", _SKIP, None, question)
                sieve.nameless.append(line)
                continue
            if len(known) == _MOST_NAMES:
                problem = f"{quoted(users.label)} has more than {_MOST_NAMES:,} values"
                decisions.require("user_column", f"{problem}, so it may be a counter. {QUESTION}")
            series = spellings[cell] = found.setdefault(_user_name(line, cell, known), _Series())
        above = (cells[users.index] or above) if sparse else ""
        series.dbm.append(dbm(line, cells[index]))
        series.rows.append(recorder.add(cells))
    return found


def _user_name(line: int, cell: str, known: dict[str, str]) -> str:
    """A name that differs from a known one only in case, spacing or Unicode form is that one."""
    name = " ".join(cell.split())
    with on_line(line):
        return check_names([known.setdefault(fold(name), name)])[0]


def _column_names(columns: list[Column]) -> list[str]:
    """Headers without their unit, and with their number if two are alike."""
    if len(columns) == 1 and (is_the_power(columns[0]) or not columns[0].header):
        return [UNNAMED]
    names = [" ".join(_UNIT_SUFFIX.sub("", c.label).split())[:56] or c.label for c in columns]
    return [
        name if names.count(name) == 1 else f"{name} ({column.key})"
        for name, column in zip(names, columns, strict=True)
    ]
