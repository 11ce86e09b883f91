"""A rectifier's measured curve: efficiency, or output power, against input power."""

import math
from collections.abc import Callable
from statistics import median

from ...common.errors import InputError, quoted
from ...common.parameters import from_db
from ...models.harvesters import EFFICIENCY, INPUT_POWER, MeasuredHarvester
from ..cells import is_missing
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.powers import UNITS, Converter, unit_of
from ..tables.table import Table, on_line
from ..vocabulary import OTHER, RECEIVED, USER
from .conditions import rows_of_one_curve
from .thinning import thinned

_EFFICIENCY = r"efficiency|eff|eta|η|pce"
_INPUT = r"dbm|level|input|pin|prf|rf|power|pwr|in"
_OUTPUT = r"out(put)?|pout|po|dc|pdc|p?harv(est(ed)?)?|rectified|p?load|delivered"
KEYWORDS = f"{_EFFICIENCY}|{_INPUT}"
SCALES = {
    "percent": "Percent",
    "fraction": "Fractions of 1",
    "db": "Efficiency in dB",
    **{unit: f"Output power in {name}" for unit, name in UNITS.items()},
}


def read_curve(data: bytes, decisions: Decisions) -> MeasuredHarvester:
    table = Table(data, decisions, KEYWORDS)
    levels, shares = _columns(table, decisions)
    certain = levels.unit in UNITS or (
        levels.unit in ("", "db") and min(levels.values, default=0) < 0
    )
    question = f"What is the unit of {quoted(levels.label)}? It must be a power."
    unit = decisions.choose(
        "input_unit", "Input in", UNITS, unit_of(levels) if certain else None, question
    )
    table.refuse_errors([levels, shares])
    rows = rows_of_one_curve(table, levels, shares, decisions)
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
    return thinned({level: share for level, (_, share) in sorted(points.items())}, decisions)


def is_curve(table: Table) -> bool:
    """Whether its headers name an input power, and an efficiency or an output."""
    levels, shares = _candidates([column for column in table.columns if column.numbers])
    if any(column.named(_EFFICIENCY) for column in shares):
        return True
    if any(column.named(f"{RECEIVED}|{USER}") for column in table.columns):
        return False
    swept = [c for c in levels if c.values == sorted(c.values) and c.values[0] < 0]
    return bool(shares and (swept or any(c.named(_INPUT) for c in levels)))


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
