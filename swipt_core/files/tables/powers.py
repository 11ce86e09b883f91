"""Cells that hold a power, in any unit, as dBm."""

import math
from statistics import median

from ...common.errors import InputError, quoted
from ...common.parameters import to_db
from ..cells import is_missing
from .columns import Column
from .table import Table

# The divisor and the offset that turn a level into dBm.
_LEVELS = {
    "dbm": (1, 0),
    "dbw": (1, 30),
    "negated": (-1, 0),
    "dbm/10": (10, 0),
    "dbm/100": (100, 0),
}
_DBM_OF_ONE = {"w": 30, "mw": 0, "uw": -30, "nw": -60, "pw": -90}
UNITS = {"dbm": "dBm", "dbw": "dBW", "w": "W", "mw": "mW", "uw": "µW", "nw": "nW", "pw": "pW"}
#: With the ways in which loggers store dBm.
LOG_UNITS = UNITS | {
    "negated": "dBm without the minus sign",
    "dbm/10": "Tenths of a dBm",
    "dbm/100": "Hundredths of a dBm",
}


class Converter:
    """From a cell to dBm, or to NaN for no reading. Logs repeat few values, so they are kept."""

    def __init__(self, table: Table, column: Column, unit: str) -> None:
        self._table, self._column, self._unit = table, column, unit
        self._known: dict[str, float] = {}

    def __call__(self, line: int, cell: str) -> float:
        if (dbm := self._known.get(cell)) is None:
            dbm = math.nan if is_missing(cell) else self._convert(line, cell)
            if len(self._known) < 20_000:
                self._known[cell] = dbm
        return dbm

    def _convert(self, line: int, cell: str) -> float:
        value, unit = self._table.number(line, self._column, cell)
        if unit in ("", "db") or (unit == "dbm" and self._unit not in UNITS):
            unit = self._unit
        if unit in _LEVELS:
            return value / _LEVELS[unit][0] + _LEVELS[unit][1]
        if unit not in _DBM_OF_ONE:
            raise InputError(f"Line {line}: {quoted(cell)} is not a power.")
        return to_db(value) + _DBM_OF_ONE[unit] if value > 0 else math.nan


def unit_of(column: Column) -> str:
    """The stated unit, or else dBm. No power in watts is negative, so "NW" is then a name."""
    negative = bool(column.values) and median(column.values) < 0
    stated = column.unit in UNITS and not (negative and column.unit in _DBM_OF_ONE)
    return column.unit if stated else "dbm"
