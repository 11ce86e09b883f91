"""Cells that hold a power, in any unit, as dBm."""

import math
from statistics import median

from ..errors import InputError, shown
from ..parameters import to_db
from .cells import is_missing
from .columns import Column
from .table import Table

_DB_ABOVE_DBM = {"dbm": 0, "dbw": 30}
_DBM_OF_ONE = {"w": 30, "mw": 0, "uw": -30, "nw": -60, "pw": -90}
UNITS = {"dbm": "dBm", "dbw": "dBW", "w": "W", "mw": "mW", "uw": "µW", "nw": "nW", "pw": "pW"}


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
        unit = self._unit if unit in ("", "db") else unit
        if unit in _DB_ABOVE_DBM:
            return value + _DB_ABOVE_DBM[unit]
        if unit not in _DBM_OF_ONE:
            raise InputError(f"Line {line}: {shown(cell)} is not a power.")
        return to_db(value) + _DBM_OF_ONE[unit] if value > 0 else math.nan


def unit_of(column: Column) -> str:
    """The stated unit, or else dBm. No power in watts is negative, so "NW" is then a name."""
    negative = bool(column.values) and median(column.values) < 0
    stated = column.unit in UNITS and not (negative and column.unit in _DBM_OF_ONE)
    return column.unit if stated else "dbm"
