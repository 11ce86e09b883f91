"""Cells that hold a power, in any unit, as dBm."""

import math
from statistics import median
from typing import NamedTuple

from ...common.errors import InputError, quoted
from ...common.parameters import to_db
from ..cells import is_missing
from ..thousands import Grouping, grouping_of
from .columns import Column
from .table import Table, read_number

#: The units of power, with their labels.
UNITS = {"dbm": "dBm", "dbw": "dBW", "w": "W", "mw": "mW", "uw": "µW", "nw": "nW", "pw": "pW"}
#: Those, and the ways in which loggers store dBm.
LOG_UNITS = UNITS | {
    "negated": "dBm without the minus sign",
    "dbm/10": "Tenths of a dBm",
    "dbm/100": "Hundredths of a dBm",
}


class _Scale(NamedTuple):
    """How a level becomes dBm: value / divisor + offset."""

    divisor: int
    offset_db: int


_LOGARITHMIC_UNITS = {
    "dbm": _Scale(divisor=1, offset_db=0),
    "dbw": _Scale(divisor=1, offset_db=30),
    "negated": _Scale(divisor=-1, offset_db=0),
    "dbm/10": _Scale(divisor=10, offset_db=0),
    "dbm/100": _Scale(divisor=100, offset_db=0),
}
# One of each linear unit, in dBm.
_LINEAR_UNITS = {"w": 30, "mw": 0, "uw": -30, "nw": -60, "pw": -90}
# A converter remembers this many cells. That bounds its memory where values seldom repeat.
_MOST_REMEMBERED_CELLS = 20_000


class Converter:
    """A function from a cell of one column to dBm, or to NaN for no reading.

    Logs repeat a few values, so the results are remembered.
    """

    def __init__(self, table: Table, column: Column, unit: str) -> None:
        self._column = column
        self._unit = unit
        # No power in decibels reaches 1,000, but one in nW or in hundredths of a dBm does.
        is_count = unit.startswith("dbm/")
        self._grouping = Grouping()
        if is_count or unit in _LINEAR_UNITS:
            self._grouping = grouping_of(column.sample, table.decimal_mark, is_count)
        self._remembered: dict[str, float] = {}

    def __call__(self, line: int, cell: str) -> float:
        dbm = self._remembered.get(cell)
        if dbm is None:
            dbm = math.nan if is_missing(cell) else self._convert(line, cell)
            if len(self._remembered) < _MOST_REMEMBERED_CELLS:
                self._remembered[cell] = dbm
        return dbm

    def _convert(self, line: int, cell: str) -> float:
        """Return a cell in dBm. A unit of power in the cell overrules the column's."""
        number = read_number(line, self._column, cell)
        value = self._grouping.value(number)
        unit = number.unit
        # "dBm" in a cell does not undo a logger's way of storing it, such as in tenths.
        if unit in ("", "db") or (unit == "dbm" and self._unit not in UNITS):
            unit = self._unit
        if unit in _LOGARITHMIC_UNITS:
            scale = _LOGARITHMIC_UNITS[unit]
            return value / scale.divisor + scale.offset_db
        if unit not in _LINEAR_UNITS:
            raise InputError(f"Line {line}: {quoted(cell)} is not a power.")
        if value > 0:
            return to_db(value) + _LINEAR_UNITS[unit]
        return math.nan


def unit_of(column: Column) -> str:
    """Return the unit of power that a column states, or else dBm.

    No power in watts is negative, so above negative numbers a word such as "NW" is a name.
    """
    unit = column.unit
    if unit not in UNITS:
        return "dbm"
    if unit in _LINEAR_UNITS and column.values and median(column.values) < 0:
        return "dbm"
    return unit
