"""A rectifier's measured curve: efficiency, or output power, against input power."""

import math
from collections.abc import Callable
from statistics import median

import numpy as np

from ..errors import InputError, quoted
from ..harvesters import EFFICIENCY, INPUT_POWER, MAX_CURVE_POINTS, MeasuredHarvester
from ..parameters import from_db
from .cells import is_missing
from .columns import Column
from .decisions import Decisions
from .layout import Row
from .powers import UNITS, Converter, unit_of
from .table import Table, on_line
from .vocabulary import OTHER

_EFFICIENCY = r"efficiency|eff|eta|η|pce"
_INPUT = r"dbm|level|input|pin|prf|rf|power|pwr|in"
_OUTPUT = r"out(put)?|pout|po|dc|pdc|p?harv(est(ed)?)?|rectified|p?load|delivered"
_FREQUENCY = r"f|fc|freq(uency)?|band|carrier"
SCALES = {
    "percent": "Percent",
    "fraction": "Fractions of 1",
    "db": "Efficiency in dB",
    **{unit: f"Output power in {name}" for unit, name in UNITS.items()},
}
_MEGAHERTZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_MOST_FREQUENCIES = 1000


def read_curve(data: bytes, decisions: Decisions) -> MeasuredHarvester:
    table = Table(data, decisions, f"{_EFFICIENCY}|{_INPUT}")
    levels, shares = _columns(table, decisions)
    certain = levels.unit in UNITS or (
        levels.unit in ("", "db") and min(levels.values, default=0) < 0
    )
    question = f"What is the unit of {quoted(levels.label)}? It must be a power."
    unit = decisions.choose(
        "input_unit", "Input in", UNITS, unit_of(levels) if certain else None, question
    )
    rows = _at_one_frequency(table, (levels, shares), decisions)
    dbm, efficiency = Converter(table, levels, unit), _efficiency(table, shares, decisions)
    points: dict[float, tuple[int, float]] = {}
    gaps, negative = [], 0
    for line, cells in rows:
        if is_missing(cells[shares.index]):
            if cells[levels.index]:  # or else a longer curve stands beside it
                gaps.append(line)
            continue
        table.number(line, levels, cells[levels.index])  # unlike in a log, it may not be missing
        if math.isnan(level := dbm(line, cells[levels.index])):
            gaps.append(line)  # no input at all
            continue
        share = efficiency(line, cells[shares.index], level)
        negative += share < 0
        with on_line(line):
            share = EFFICIENCY.check(float(f"{max(share, 0):.12g}"))
            first, known = points.setdefault(INPUT_POWER.check(level), (line, share))
            if known != share:
                raise InputError(f"{level:g} dBm has another efficiency on line {first}.")
    if len(points) < 2:
        raise InputError(f"From line {rows[0][0]} on, a curve needs at least 2 points.")
    if gaps:
        decisions.notes.append(
            f"Rows without an efficiency skipped: {len(gaps)}, from line {gaps[0]}."
        )
    if negative:
        decisions.notes.append(f"Negative efficiencies taken as zero: {negative}.")
    return _thinned({level: share for level, (_, share) in sorted(points.items())}, decisions)


def _columns(table: Table, decisions: Decisions) -> tuple[Column, Column]:
    levels, shares = _candidates([column for column in table.columns if column.numbers])
    asked = "efficiency_column", "Efficiency or output"
    question = "Which column holds the efficiency, or the output power?"
    # Of curves side by side, each has its input on its left. One answer then settles both.
    paired = len(levels) == len(shares) > 1 and all(
        a.index + 1 == b.index for a, b in zip(levels, shares, strict=True)
    )
    if paired and decisions.answers.get("efficiency_column"):
        chosen = table.column(*asked, shares, question)
        levels = [column for column in levels if column.index + 1 == chosen.index]
    several = f"The file holds {len(shares)} curves. " if paired else ""
    inputs = table.column(
        "input_column", "Input power", levels, f"{several}Which column holds the input power?"
    )
    shares = [c for c in shares if c is not inputs and (not paired or c.index == inputs.index + 1)]
    return inputs, table.column(*asked, shares, question)


def _candidates(numeric: list[Column]) -> tuple[list[Column], list[Column]]:
    """The likely columns of input power, and those of efficiency or output power."""
    fitting = [c for c in numeric if not _is_something_else(c)]
    outputs = [c for c in fitting if c.named(_OUTPUT) and not c.named("pin|input|prf")]
    shares = (
        [c for c in fitting if c.named(_EFFICIENCY)]
        or [c for c in fitting if c.unit == "%"]
        or outputs
        or [c for c in fitting if c.words == ["y"]]
    )
    inputs = [c for c in numeric if c not in shares and not c.named(_OUTPUT)]
    levels = (
        [c for c in inputs if c.unit == "dbm"]
        or [c for c in inputs if c.named(_INPUT)]
        or [c for c in inputs if c.words == ["x"] or c.unit in UNITS]
    )
    if len(numeric) == 2 and not (levels and shares):
        levels = levels or [c for c in inputs if shares or (not c.header and min(c.values) < -1)]
        rest = [c for c in fitting if c not in levels]
        shares = shares or [c for c in rest if not c.header or c.unit in UNITS]
    return levels, shares


def _is_something_else(column: Column) -> bool:
    other = column.named(f"{OTHER}|v|i|i(out|dc|load)") and not column.named(_EFFICIENCY)
    deviation = column.named("std|err(or)?|uncertainty")
    return (
        deviation
        or (other and column.unit not in UNITS)
        or (column.has_unit_other_than("%", "lin", "db", *UNITS) and not column.named("at"))
    )


def _efficiency(
    table: Table, shares: Column, decisions: Decisions
) -> Callable[[int, str, float], float]:
    """A function from a line, its cell and its input in dBm to the efficiency."""
    question = (
        f"Does {quoted(shares.label)} hold an efficiency or an output power, and in what unit?"
    )
    scale = decisions.choose("efficiency_unit", "Its unit", SCALES, _scale(shares), question)
    if not shares.unit and not decisions.answers.get("efficiency_unit"):
        why = {
            "percent": "percent, as some values exceed 1",
            "fraction": "fractions, as none exceeds 1",
        }.get(scale, "dBm, as it is negative")
        decisions.notes.append(f"{quoted(shares.label)} has no unit and was read as {why}.")
    output = Converter(table, shares, scale)

    def efficiency(line: int, cell: str, input_dbm: float) -> float:
        value, own = table.number(line, shares, cell)
        if scale not in UNITS:
            percent = own == "%" or scale == "percent"
            return from_db(min(value, 1)) if scale == "db" else value * (0.01 if percent else 1)
        if (gain_db := output(line, cell) - input_dbm) > 1e-9:
            problem = f"Line {line}: the output is {gain_db:.3g} dB above the input."
            decisions.doubt("efficiency_unit", f"{problem} {question}")
            raise InputError(f"{problem} Check the columns and their units.")
        return min(value, 0) if math.isnan(gain_db) else from_db(gain_db)

    return efficiency


def _scale(shares: Column) -> str | None:
    named, negative = shares.named(_EFFICIENCY), median(shares.values or [0]) < 0
    if shares.unit == "%":
        return "percent"
    if shares.unit in UNITS and not named:
        return shares.unit
    if shares.unit == "db" or _is_something_else(shares):
        return "db" if named and negative and shares.unit == "db" else None
    if not named and shares.named(f"{_OUTPUT}|power"):
        return "dbm" if negative else None
    if max(shares.values, default=0) <= 0 or (negative and not named):
        return None
    return "percent" if max(shares.values) > 1 else "fraction"


def _at_one_frequency(table: Table, used: tuple[Column, Column], decisions: Decisions) -> list[Row]:
    others = (c for c in table.columns if c.numeric and c not in used)
    column = next((c for c in others if c.named(_FREQUENCY) or c.unit in _MEGAHERTZ), None)
    if column is None:
        return list(table.rows())
    groups: dict[str, list[Row]] = {}
    keys: dict[str, str] = {}
    for line, cells in table.rows():
        if (cell := cells[column.index]) not in keys:
            value, unit = table.number(line, column, cell, large=True)
            keys[cell] = f"{value * _MEGAHERTZ.get(unit or column.unit, 1):.10g}"
        groups.setdefault(keys[cell], []).append((line, cells))
        if len(keys) > _MOST_FREQUENCIES:
            raise InputError(f"Line {line}: there are more than {_MOST_FREQUENCIES} frequencies.")
    if len(groups) == 1 and not decisions.answers.get("frequency"):
        return next(iter(groups.values()))
    suffix = " MHz" if column.unit in _MEGAHERTZ else ""
    question = f"The file holds {len(groups)} frequencies. Which is wanted?"
    options = {key: key + suffix for key in groups}
    return groups[decisions.choose("frequency", "Frequency", options, None, question)]


def _thinned(points: dict[float, float], decisions: Decisions) -> MeasuredHarvester:
    """Of too many points, keep the ends, and then always the one that is missed the most."""
    if len(points) <= MAX_CURVE_POINTS:
        return MeasuredHarvester(list(points), list(points.values()))
    levels, shares = np.array(list(points)), np.array(list(points.values()))
    kept = np.array([0, len(levels) - 1])
    while True:
        errors = np.abs(np.interp(levels, levels[kept], shares[kept]) - shares)
        if len(kept) == MAX_CURVE_POINTS or not errors.any():
            break
        kept = np.union1d(kept, [errors.argmax()])
    decisions.notes.append(
        f"The curve was thinned from {len(levels):,} points to {len(kept)}. That changes its "
        f"efficiency by at most {100 * errors.max():.2g} percentage points."
    )
    return MeasuredHarvester(levels[kept].tolist(), shares[kept].tolist())
