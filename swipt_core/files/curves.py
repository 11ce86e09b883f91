"""A rectifier's measured curve: efficiency against input power."""

from ..errors import InputError, shown
from ..harvesters import EFFICIENCY, INPUT_POWER, MAX_CURVE_POINTS, MeasuredHarvester
from .cells import is_missing
from .columns import Column
from .interview import Interview
from .layout import Row
from .powers import UNITS, Converter, unit_of
from .table import Table, on_line

_EFFICIENCY = r"efficiency|eff|eta|η|pce"
_INPUT = r"dbm|level|input|pin|prf|rf|power|pwr|in"
_FREQUENCY = r"f|fc|freq(uency)?|band|carrier"
_SCALES = {"percent": "Percent", "fraction": "Fractions of 1"}
_MEGAHERTZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_MOST_FREQUENCIES = 1000


def read_curve(data: bytes, interview: Interview) -> MeasuredHarvester:
    table = Table(data, interview, f"{_EFFICIENCY}|{_INPUT}")
    levels, shares = _columns(table)
    certain = levels.unit in UNITS or (
        levels.unit in ("", "db") and min(levels.values, default=0) < 0
    )
    question = f"What is the unit of {shown(levels.label)}? It must be a power."
    unit = interview.choose(
        "input_unit", "Input in", UNITS, unit_of(levels) if certain else None, question
    )
    rows, dbm = (
        _at_one_frequency(table, (levels, shares), interview),
        Converter(table, levels, unit),
    )
    if gaps := [line for line, cells in rows if is_missing(cells[shares.index])]:
        interview.notes.append(
            f"Rows without an efficiency skipped: {len(gaps)}, from line {gaps[0]}."
        )
    scale = 0.01 if _scale(shares, interview) == "percent" else 1.0
    points: dict[float, tuple[int, float]] = {}
    negative = 0
    for line, cells in (row for row in rows if row[0] not in gaps):
        table.number(line, levels, cells[levels.index])  # unlike in a log, it may not be missing
        level, (share, own) = (
            dbm(line, cells[levels.index]),
            table.number(line, shares, cells[shares.index]),
        )
        negative += share < 0
        with on_line(line):
            share = EFFICIENCY.check(
                float(f"{max(share, 0) * (0.01 if own == '%' else scale):.12g}")
            )
            first, known = points.setdefault(INPUT_POWER.check(level), (line, share))
            if known != share:
                raise InputError(f"{level:g} dBm has another efficiency on line {first}.")
    if len(points) < 2:
        raise InputError(f"From line {rows[0][0]} on, a curve needs at least 2 points.")
    if negative:
        interview.notes.append(f"Negative efficiencies taken as zero: {negative}.")
    return MeasuredHarvester(list(points), [share for _, share in points.values()])


def _columns(table: Table) -> tuple[Column, Column]:
    numeric = [column for column in table.columns if column.numbers]
    shares = [c for c in numeric if c.named(_EFFICIENCY)] or [c for c in numeric if c.unit == "%"]
    inputs = [
        c
        for c in numeric
        if c not in shares and not c.named("out(put)?|pout|dc|pdc|harvest(ed)?|rectified")
    ]
    levels = [c for c in inputs if c.unit == "dbm"] or [c for c in inputs if c.named(_INPUT)]
    if len(numeric) == 2 and not (levels and shares):
        levels = levels or [c for c in inputs if shares or (not c.header and min(c.values) < -1)]
        shares = shares or [c for c in numeric if c not in levels and not c.header]
    return (
        table.column("input_column", "Input power", levels, "Which column holds the input power?"),
        table.column(
            "efficiency_column", "Efficiency", shares, "Which column holds the efficiency?"
        ),
    )


def _scale(shares: Column, interview: Interview) -> str:
    stated = shares.unit == "%"
    guess = "percent" if stated or max(shares.values, default=0) > 1 else "fraction"
    scale = interview.choose("efficiency_unit", "Efficiency in", _SCALES, guess)
    if not stated and "efficiency_unit" not in interview.answers:
        why = (
            "percent, as some values exceed 1"
            if scale == "percent"
            else "fractions, as none exceeds 1"
        )
        interview.notes.append(f"{shown(shares.label)} has no unit and was read as {why}.")
    return scale


def _at_one_frequency(table: Table, used: tuple[Column, Column], interview: Interview) -> list[Row]:
    others = (c for c in table.columns if c.numeric and c not in used)
    column = next((c for c in others if c.named(_FREQUENCY) or c.unit in _MEGAHERTZ), None)
    groups: dict[str, list[Row]] = {}
    keys: dict[str, str] = {}
    for line, cells in table.rows():
        cell = cells[column.index] if column else ""
        if cell not in keys:
            value, unit = table.number(line, column, cell, large=True) if column else (0, "")
            keys[cell] = (
                f"{value * _MEGAHERTZ.get(unit or (column.unit if column else ''), 1):.10g}"
            )
        rows = groups.setdefault(keys[cell], [])
        if len(rows) <= MAX_CURVE_POINTS:
            rows.append((line, cells))
        if len(keys) > _MOST_FREQUENCIES:
            raise InputError(f"Line {line}: there are more than {_MOST_FREQUENCIES} frequencies.")
    chosen = next(iter(groups))
    if column and (len(groups) > 1 or interview.answers.get("frequency")):
        suffix = " MHz" if column.unit in _MEGAHERTZ else ""
        question = f"The file holds {len(groups)} frequencies. Which is wanted?"
        options = {key: key + suffix for key in groups}
        chosen = interview.choose("frequency", "Frequency", options, None, question)
    if len(rows := groups[chosen]) > MAX_CURVE_POINTS:
        raise InputError(f"Line {rows[-1][0]}: a curve may have at most {MAX_CURVE_POINTS} points.")
    return rows
