"""A rectifier's measured curve: efficiency, or output power, against input power.

Throughout this package, ``inputs`` is the column of input power, and ``outputs`` is that of
efficiency or of output power.
"""

import math
from collections.abc import Sequence
from statistics import median

from ...common.errors import InputError, quoted
from ...common.parameters import from_db
from ...models.harvesters import EFFICIENCY, INPUT_POWER, MeasuredHarvester
from .. import plain_layouts
from ..cells import is_missing
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.powers import UNITS, Converter, unit_of
from ..tables.table import Table, on_line
from ..vocabulary import OTHER, RECEIVED, USER
from .conditions import rows_of_one_curve
from .thinning import thinned

# Patterns for one word of a header.
_EFFICIENCY = r"efficiency|eff|eta|η|pce"
_INPUT = r"dbm|level|input|pin|prf|rf|power|pwr|in"
_SURELY_INPUT = r"pin|input|prf"
_OUTPUT = r"out(put)?|pout|po|dc|pdc|p?harv(est(ed)?)?|rectified|p?load|delivered"
_OTHER_QUANTITY = rf"{OTHER}|v|i|i(out|dc|load)"
_DEVIATION = r"std|err(or)?|uncertainty"
#: The words by which the header of a curve is known.
KEYWORDS = f"{_EFFICIENCY}|{_INPUT}"
#: What the column of outputs may hold, with labels.
SCALES = {
    "percent": "Percent",
    "fraction": "Fractions of 1",
    "db": "Efficiency in dB",
    **{unit: f"Output power in {name}" for unit, name in UNITS.items()},
}

# An efficiency is rounded to this many digits, which undoes the rounding error of its conversion.
_EFFICIENCY_DIGITS = 12
# An output may exceed its input by this much, in dB, through rounding alone.
_ROUNDING_DB = 1e-9
# A column without a header is the input if it falls below this. An efficiency may dip just below 0.
_INPUT_BELOW_DBM = -1


def read_curve(data: bytes, decisions: Decisions) -> MeasuredHarvester:
    """Return the harvester whose curve a file holds."""
    with plain_layouts.offering(plain_layouts.CURVE, decisions):
        table = Table(data, decisions, KEYWORDS)
        inputs, outputs = _choose_columns(table, decisions)
        input_unit = _choose_input_unit(inputs, decisions)
        table.refuse_errors([inputs, outputs])
        rows = rows_of_one_curve(table, inputs, outputs, decisions)
        points = _read_points(table, rows, inputs, input_unit, outputs, decisions)
    return thinned(points, decisions)


def is_curve(table: Table) -> bool:
    """Return whether a table's headers name an input power, and an efficiency or an output."""
    inputs, outputs = _likely_columns(table)
    if any(column.named(_EFFICIENCY) for column in outputs):
        return True
    is_like_a_log = any(column.named(f"{RECEIVED}|{USER}") for column in table.columns)
    if is_like_a_log or not outputs:
        return False
    return any(column.named(_INPUT) or _is_swept(column) for column in inputs)


def _is_swept(column: Column) -> bool:
    """Return whether a column rises from below zero, as a sweep of the input in dBm does."""
    return column.values == sorted(column.values) and column.values[0] < 0


def _choose_columns(table: Table, decisions: Decisions) -> tuple[Column, Column]:
    """Return the columns of inputs and of outputs, and ask where the headers leave a doubt."""
    likely_inputs, likely_outputs = _likely_columns(table)

    def choose_outputs(guesses: Sequence[Column]) -> Column:
        question = "Which column holds the efficiency, or the output power?"
        return table.column("efficiency_column", "Efficiency or output", guesses, question)

    # Of curves side by side, each has its input on its left. One answer then settles both.
    side_by_side = len(likely_inputs) == len(likely_outputs) > 1 and all(
        left.index + 1 == right.index
        for left, right in zip(likely_inputs, likely_outputs, strict=True)
    )
    question = "Which column holds the input power?"
    if side_by_side:
        question = f"The file holds {len(likely_outputs)} curves. {question}"
        if decisions.answers.get("efficiency_column"):
            named = choose_outputs(likely_outputs)
            likely_inputs = [column for column in likely_inputs if column.index + 1 == named.index]
    inputs = table.column("input_column", "Input power", likely_inputs, question)

    likely_outputs = [column for column in likely_outputs if column is not inputs]
    if side_by_side:
        likely_outputs = [column for column in likely_outputs if column.index == inputs.index + 1]
    return inputs, choose_outputs(likely_outputs)


def _likely_columns(table: Table) -> tuple[list[Column], list[Column]]:
    """Return the columns that may be the inputs, and those that may be the outputs."""
    numeric = [column for column in table.columns if column.numbers]
    possible_outputs = [column for column in numeric if not _is_something_else(column)]
    outputs = _named_outputs(possible_outputs)
    possible_inputs = [
        column for column in numeric if column not in outputs and not column.named(_OUTPUT)
    ]
    inputs = _named_inputs(possible_inputs)
    if len(numeric) != 2:
        return inputs, outputs

    # Of just two columns, a known output settles the input. Other guesses need a further sign.
    if not inputs and outputs:
        inputs = possible_inputs
    elif not inputs:
        inputs = [
            column
            for column in possible_inputs
            if not column.header and min(column.values) < _INPUT_BELOW_DBM
        ]
    if not outputs:
        rest = [column for column in possible_outputs if column not in inputs]
        outputs = [column for column in rest if not column.header or column.unit in UNITS]
    return inputs, outputs


def _named_outputs(columns: Sequence[Column]) -> list[Column]:
    """Return the columns with the strongest sign of being an efficiency or an output power."""
    if efficiencies := [column for column in columns if column.named(_EFFICIENCY)]:
        return efficiencies
    if percentages := [column for column in columns if column.unit == "%"]:
        return percentages
    powers = [
        column for column in columns if column.named(_OUTPUT) and not column.named(_SURELY_INPUT)
    ]
    return powers or [column for column in columns if column.words == ["y"]]


def _named_inputs(columns: Sequence[Column]) -> list[Column]:
    """Return the columns with the strongest sign of being an input power."""
    if in_dbm := [column for column in columns if column.unit == "dbm"]:
        return in_dbm
    if named := [column for column in columns if column.named(_INPUT)]:
        return named
    return [column for column in columns if column.words == ["x"] or column.unit in UNITS]


def _is_something_else(column: Column) -> bool:
    """Return whether a column's header or unit rules out an efficiency and an output power."""
    if column.named(_DEVIATION):
        return True
    is_other_quantity = column.named(_OTHER_QUANTITY) and not column.named(_EFFICIENCY)
    if is_other_quantity and column.unit not in UNITS:
        return True
    # After "at", a unit is that of a condition.
    return column.has_unit_other_than("%", "lin", "db", *UNITS) and not column.named("at")


def _choose_input_unit(inputs: Column, decisions: Decisions) -> str:
    """Return the unit of the inputs. Negative numbers are in dBm unless they say otherwise."""
    looks_like_dbm = inputs.unit in ("", "db") and min(inputs.values, default=0) < 0
    is_certain = inputs.unit in UNITS or looks_like_dbm
    return decisions.choose(
        key="input_unit",
        label="Input in",
        options=UNITS,
        guess=unit_of(inputs) if is_certain else None,
        question=f"What is the unit of {quoted(inputs.label)}? It must be a power.",
    )


def _read_points(
    table: Table,
    rows: Sequence[Row],
    inputs: Column,
    input_unit: str,
    outputs: Column,
    decisions: Decisions,
) -> dict[float, float]:
    """Return the efficiency at each input in dBm, by rising input, and note what was mended."""
    to_dbm = Converter(table, inputs, input_unit)
    to_efficiency = _EfficiencyConverter(table, outputs, decisions)
    # By input, the first line that has it, and the efficiency there.
    points: dict[float, tuple[int, float]] = {}
    skipped_lines = []
    negative_count = 0
    for line, cells in rows:
        input_cell = cells[inputs.index]
        output_cell = cells[outputs.index]
        if is_missing(output_cell):
            if input_cell:  # or else a longer curve stands beside it
                skipped_lines.append(line)
            continue
        table.number(line, inputs, input_cell)  # raises, since an input may not be missing
        input_dbm = to_dbm(line, input_cell)
        if math.isnan(input_dbm):  # no power at all
            skipped_lines.append(line)
            continue
        measured = to_efficiency(line, output_cell, input_dbm)
        if measured < 0:
            negative_count += 1
        with on_line(line):
            efficiency = EFFICIENCY.check(float(f"{max(measured, 0):.{_EFFICIENCY_DIGITS}g}"))
            first_line, known = points.setdefault(INPUT_POWER.check(input_dbm), (line, efficiency))
            if known != efficiency:
                raise InputError(f"{input_dbm:g} dBm has another efficiency on line {first_line}.")

    if len(points) < 2:
        first_line, _ = rows[0]
        raise InputError(f"From line {first_line} on, a curve needs at least 2 points.")
    if skipped_lines:
        decisions.notes.append(
            f"Rows without an efficiency skipped: {len(skipped_lines)}, "
            f"from line {skipped_lines[0]}."
        )
    if negative_count:
        decisions.notes.append(f"Negative efficiencies taken as zero: {negative_count}.")
    return {input_dbm: efficiency for input_dbm, (_, efficiency) in sorted(points.items())}


class _EfficiencyConverter:
    """A function from a cell of the outputs to an efficiency, as a fraction of 1."""

    def __init__(self, table: Table, outputs: Column, decisions: Decisions) -> None:
        """Settle which of the `SCALES` the column has, and note it if that is a guess."""
        self._table = table
        self._outputs = outputs
        self._decisions = decisions
        label = quoted(outputs.label)
        self._question = f"Does {label} hold an efficiency or an output power, and in what unit?"
        self._scale = decisions.choose(
            "efficiency_unit", "Its unit", SCALES, _likely_scale(outputs), self._question
        )
        if not outputs.unit and not decisions.answers.get("efficiency_unit"):
            reasons = {
                "percent": "percent, as some values exceed 1",
                "fraction": "fractions, as none exceeds 1",
            }
            reading = reasons.get(self._scale, "dBm, as it is negative")
            decisions.notes.append(f"{label} has no unit and was read as {reading}.")
        self._to_dbm = Converter(table, outputs, self._scale)

    def __call__(self, line: int, cell: str, input_dbm: float) -> float:
        """Return the efficiency, which is still to be checked and may be negative."""
        value, cell_unit = self._table.number(line, self._outputs, cell)
        if self._scale == "db":
            # The cap prevents an overflow. At 1 dB, the efficiency is still refused as above 1.
            return from_db(min(value, 1))
        if self._scale not in UNITS:
            is_percent = cell_unit == "%" or self._scale == "percent"
            return value * 0.01 if is_percent else value

        gain_db = self._to_dbm(line, cell) - input_dbm
        if gain_db > _ROUNDING_DB:
            problem = f"Line {line}: the output is {gain_db:.3g} dB above the input."
            self._decisions.doubt("efficiency_unit", f"{problem} {self._question}")
            raise InputError(f"{problem} Check the columns and their units.")
        if math.isnan(gain_db):  # an output of zero watts or less
            return min(value, 0)
        return from_db(gain_db)


def _likely_scale(outputs: Column) -> str | None:
    """Return which of the `SCALES` the outputs have, or None if the user must say."""
    unit = outputs.unit
    named_efficiency = outputs.named(_EFFICIENCY)
    mostly_negative = median(outputs.values or [0]) < 0
    if unit == "%":
        return "percent"
    if unit in UNITS and not named_efficiency:
        return unit
    if unit == "db":
        return "db" if named_efficiency and mostly_negative else None
    if _is_something_else(outputs):
        return None
    if not named_efficiency and outputs.named(f"{_OUTPUT}|power"):
        return "dbm" if mostly_negative else None
    highest = max(outputs.values, default=0)
    if highest <= 0 or (mostly_negative and not named_efficiency):
        return None
    return "percent" if highest > 1 else "fraction"
