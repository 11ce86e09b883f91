"""Each user's readings in dBm, from the rows of a log. Messages between them are counted."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...arrays import Floats
from ...errors import InputError, quoted
from ...scenario import MAX_USERS, check_names
from ..cells import fold, is_missing, is_negative, is_number, without_remark
from ..columns import Column
from ..decisions import Decisions
from ..layout import Row
from ..powers import Converter
from ..table import Table, on_line
from .plan import Plan
from .signals import is_the_power

_UNIT_SUFFIX = re.compile(r"(?i)[\s_,/]*[(\[]?\bdBm[)\]]?$|_dBm$")
# Such as "-5O", "(50)" or "about -50".
_TYPO = re.compile(
    r"[-−+] ?\d.*|[-−+]\w*\d\S*|[(<>~]?\d[\w.]*[-)]?|(about|approx\.?|ca\.|[<>~≈]) ?[-−]\d\S*"
)


def collect(
    plan: Plan, table: Table, rows: Iterable[Row], decisions: Decisions
) -> dict[str, Floats]:
    """NaN stands for an empty reading."""
    sieve = _Sieve(table, list(plan.units))
    converters = {c.index: Converter(table, c, unit) for c, unit in plan.units.items()}
    if plan.users:
        readings = _by_row(sieve, rows, plan.users, converters, decisions)
    else:
        readings = {name: array("d") for name in _column_names(list(plan.units))}
        targets = list(zip(converters.items(), readings.values(), strict=True))
        for line, cells in sieve.readings(rows):
            for (index, dbm), values in targets:
                values.append(dbm(line, cells[index]))
    for what, lines in (
        ("Lines without a reading skipped", sieve.messages),
        ("Readings kept without the remark after them", sieve.remarks),
    ):
        if lines:
            decisions.notes.append(f"{what}: {len(lines):,}, from line {min(lines)}.")
    if not any(readings.values()):
        raise InputError("No line holds a reading.")
    return {name: np.asarray(values) + plan.offset_db for name, values in readings.items()}


class _Sieve:
    """Tells readings from messages. A row with a mistyped number passes, to be refused."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        self.table, self._indices = table, [column.index for column in columns]
        self.messages: list[int] = []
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
    decisions: Decisions,
) -> dict[str, "array[float]"]:  # fmt: skip
    [(index, dbm)] = converters.items()
    readings: dict[str, array[float]] = {}
    spellings: dict[str, array[float]] = {}
    known: dict[str, str] = {}
    for line, cells in sieve.readings(rows):
        cell = cells[users.index]
        if (values := spellings.get(cell)) is None:
            stranger = cell not in users.distinct
            if stranger and (sieve.table.shape.is_misplaced(cells) or not (cell or cells[index])):
                sieve.messages.append(line)
                continue
            if len(known) == MAX_USERS and fold(cell) not in known:
                decisions.doubt(
                    "user_column",
                    f"{quoted(users.label)} has more values than the limit of {MAX_USERS} users, "
                    "so it may be a counter. Which column says whose reading it is?",
                )
            values = readings.setdefault(_user_name(line, cell, known), array("d"))
            spellings[cell] = values
        values.append(dbm(line, cells[index]))
    return readings


def _user_name(line: int, cell: str, known: dict[str, str]) -> str:
    """A name that differs from a known one only in case, spacing or Unicode form is that one."""
    name = " ".join(cell.split())
    with on_line(line):
        if not name:
            raise InputError("the reading has no user.")
        name = known.setdefault(fold(name), name)
        if len(known) > MAX_USERS:
            raise InputError(f"{quoted(name)} is one more than the limit of {MAX_USERS} users.")
        return check_names([name])[0]


def _column_names(columns: list[Column]) -> list[str]:
    """Headers without their unit, and with their number if two are alike."""
    if len(columns) == 1 and (is_the_power(columns[0]) or not columns[0].header):
        return ["Link"]
    names = [" ".join(_UNIT_SUFFIX.sub("", c.label).split())[:56] or c.label for c in columns]
    return [
        name if names.count(name) == 1 else f"{name} ({column.key})"
        for name, column in zip(names, columns, strict=True)
    ]
