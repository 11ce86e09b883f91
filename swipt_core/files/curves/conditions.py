"""The rows of one curve, in a table that has curves for several frequencies, loads or voltages."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...common.errors import InputError, quoted
from ..cells import approximate_number
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table

_FREQUENCY = r"f|fc|freq(uency)?|band|carrier"
_CONDITION = (
    r"r|rl|r?load|resist(ance|or)|k?ohms?"  # a load
    r"|target|v\w{0,4}|\w*volt\w*"  # a voltage
    r"|temp\w*"
    r"|curve|dataset"  # a name from a plot digitiser
)
_MEGAHERTZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_ALL = {"all": "All, as one curve"}

# Each curve becomes an option of a question, so their number is limited.
_MOST_CURVES = 1000
# A group of fewer rows than this is not taken for a curve that overlaps another.
_FEWEST_OVERLAPPING_POINTS = 3


class _Inputs(NamedTuple):
    """The input powers of a group of rows, in their column's unit."""

    lowest: float
    middle: float
    points: int


def rows_of_one_curve(
    table: Table, inputs: Column, outputs: Column, decisions: Decisions
) -> list[Row]:
    """Return the rows of the only curve, or of the one that the user chooses.

    ``inputs`` holds the input power, and ``outputs`` the efficiency or the output power.
    """
    others = [column for column in table.columns if column not in (inputs, outputs)]
    rows = list(table.rows())
    frequency = next((column for column in others if _is_frequency(column)), None)
    if frequency:
        rows = _at_one_frequency(table, rows, frequency, decisions)
        others.remove(frequency)
    conditions = _condition_columns(others, rows, inputs, outputs)
    curves = _grouped(rows, conditions)
    if len(curves) == 1:
        return _of_one_block(table, rows, inputs, decisions)
    return _under_one_condition(curves, conditions, decisions)


def _is_frequency(column: Column) -> bool:
    return column.numeric and (column.named(_FREQUENCY) or column.unit in _MEGAHERTZ)


def _at_one_frequency(
    table: Table, rows: Sequence[Row], column: Column, decisions: Decisions
) -> list[Row]:
    """Return the rows at the only frequency, or at the one that the user chooses."""
    # Cells such as "915" and "0.915 GHz" name the same frequency.
    by_megahertz: dict[str, list[Row]] = defaultdict(list)
    for (cell,), group in _grouped(rows, [column]).items():
        line, _ = group[0]
        value, unit = table.number(line, column, cell, may_be_thousands=True)
        megahertz = value * _MEGAHERTZ.get(unit or column.unit, 1)
        by_megahertz[f"{megahertz:.10g}"] += group
        if len(by_megahertz) > _MOST_CURVES:
            raise InputError(f"Line {line}: there are more than {_MOST_CURVES} frequencies.")
    if len(by_megahertz) == 1 and not decisions.answers.get("frequency"):
        return list(rows)
    suffix = " MHz" if column.unit in _MEGAHERTZ else ""
    chosen = decisions.choose(
        key="frequency",
        label="Frequency",
        options={frequency: frequency + suffix for frequency in by_megahertz},
        guess=None,
        question=f"The file holds {len(by_megahertz)} frequencies. Which is wanted?",
    )
    return by_megahertz[chosen]


def _under_one_condition(
    curves: dict[tuple[str, ...], list[Row]], conditions: Sequence[Column], decisions: Decisions
) -> list[Row]:
    """Return the rows of the curve that the user chooses by its cells in the ``conditions``."""
    if len(curves) > _MOST_CURVES:
        raise InputError(f"There are more than {_MOST_CURVES:,} curves.")
    options = {}
    for cells in curves:
        settings = zip(conditions, cells, strict=True)
        label = ", ".join(f"{column.label} = {cell}" for column, cell in settings)
        options["/".join(cells)] = label
    names = " and ".join(quoted(column.label) for column in conditions)
    question = f"The file holds {len(curves)} curves, which differ in {names}. Which is wanted?"
    chosen = decisions.choose("condition", "Curve", options, guess=None, question=question)
    return next(rows for cells, rows in curves.items() if "/".join(cells) == chosen)


def _of_one_block(table: Table, rows: list[Row], inputs: Column, decisions: Decisions) -> list[Row]:
    """Return all rows, or the block of them that the user chooses.

    Blocks under headings or after gaps are curves of their own if their inputs overlap.
    """
    blocks = [rows[:1]]
    for (line_above, _), (line, cells) in pairwise(rows):
        if line > line_above + 1:
            blocks.append([])
        blocks[-1].append((line, cells))
    if not 1 < len(blocks) <= _MOST_CURVES or not _inputs_overlap(blocks, inputs):
        return rows
    options = {}
    for number, block in enumerate(blocks, 1):
        first_line, _ = block[0]
        options[str(number)] = table.heading_of(first_line) or f"From line {first_line}"
    question = f"The file holds {len(blocks)} blocks over the same inputs. Which is wanted?"
    chosen = decisions.choose("condition", "Curve", options | _ALL, guess=None, question=question)
    return rows if chosen in _ALL else blocks[int(chosen) - 1]


def _inputs_overlap(groups: Iterable[Sequence[Row]], inputs: Column) -> bool:
    """Return whether groups of rows are curves over the same inputs, and not parts of one curve.

    They are if the one that starts second does so below the middle of the one that starts first.
    """
    spans = []
    for rows in groups:
        powers = sorted(approximate_number(cells[inputs.index]) or 0 for _, cells in rows)
        spans.append(_Inputs(lowest=powers[0], middle=powers[len(powers) // 2], points=len(powers)))
    if len(spans) < 2 or any(span.points < _FEWEST_OVERLAPPING_POINTS for span in spans):
        return False
    first, second = sorted(spans)[:2]
    return second.lowest < first.middle


def _grouped(rows: Sequence[Row], columns: Sequence[Column]) -> dict[tuple[str, ...], list[Row]]:
    """Group the rows by their cells in these columns.

    An empty cell stands for the one above it, as where cells were merged.
    """
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    key = ("",) * len(columns)
    for row in rows:
        _, cells = row
        key = tuple(
            cells[column.index] or above for column, above in zip(columns, key, strict=True)
        )
        groups[key].append(row)
    return groups


def _condition_columns(
    others: Sequence[Column], rows: Sequence[Row], inputs: Column, outputs: Column
) -> list[Column]:
    """Return the columns that part the rows into curves over the same inputs.

    One does if it settles inputs that have two efficiencies, or if it is named like a condition
    and its curves overlap. A measured voltage does neither: it rises along the one curve.
    """

    def count_curves(columns: Sequence[Column]) -> int:
        return len(_grouped(rows, columns))

    def count_clashes(columns: Sequence[Column]) -> int:
        """Count the points that give an input of their curve a further efficiency."""
        clashes = 0
        for curve in _grouped(rows, columns).values():
            points = {
                (cells[inputs.index], cells[outputs.index])
                for _, cells in curve
                if cells[outputs.index]
            }
            distinct_inputs = {power for power, _ in points}
            clashes += len(points) - len(distinct_inputs)
        return clashes

    def priority(column: Column) -> tuple[bool, int]:
        """Put columns named like a condition first, and then those with the fewest values."""
        return not column.named(_CONDITION), count_curves([column])

    found: list[Column] = []
    for column in sorted(others, key=priority):
        extended = [*found, column]
        # It must part the rows further, and leave two points to a curve on average.
        if not count_curves(found) < count_curves(extended) <= len(rows) / 2:
            continue
        if count_clashes(extended) < count_clashes(found):
            found = extended
        elif not found and column.named(_CONDITION):
            curves = _grouped(rows, [column]).values()
            if _inputs_overlap(curves, inputs):
                found = extended
    return found
