"""The rows of one curve, in a table that has curves for several frequencies, loads or voltages."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...common.errors import InputError, quoted
from ..cells import approximate_number
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table

_FREQUENCY = r"f|fc|freq(uency)?|band|carrier"
_CONDITION = r"r|rl|r?load|resist(ance|or)|k?ohms?|target|v\w{0,4}|\w*volt\w*|temp\w*|curve|dataset"
_MEGAHERTZ = {"hz": 1e-6, "khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
_MOST_CURVES = 1000
_ALL = {"all": "All, as one curve"}


def rows_of_one_curve(
    table: Table, levels: Column, shares: Column, decisions: Decisions
) -> list[Row]:
    others = [column for column in table.columns if column not in (levels, shares)]
    rows = list(table.rows())
    numeric = (column for column in others if column.numeric)
    frequency = next((c for c in numeric if c.named(_FREQUENCY) or c.unit in _MEGAHERTZ), None)
    if frequency:
        rows = _at_one_frequency(table, rows, frequency, decisions)
    columns = _conditions([c for c in others if c is not frequency], rows, levels, shares)
    groups = _grouped(rows, columns)
    if len(groups) == 1:
        return _of_one_block(table, rows, levels, decisions)
    if len(groups) > _MOST_CURVES:
        raise InputError(f"There are more than {_MOST_CURVES:,} curves.")
    options = {
        "/".join(key): ", ".join(
            f"{c.label} = {cell}" for c, cell in zip(columns, key, strict=True)
        )
        for key in groups
    }
    names = " and ".join(quoted(column.label) for column in columns)
    question = f"The file holds {len(groups)} curves, which differ in {names}. Which is wanted?"
    chosen = decisions.choose("condition", "Curve", options, None, question)
    return next(own for key, own in groups.items() if "/".join(key) == chosen)


def _of_one_block(table: Table, rows: list[Row], levels: Column, decisions: Decisions) -> list[Row]:
    """Blocks under headings or after gaps are curves of their own if their inputs overlap."""
    blocks = [rows[:1]]
    for above, row in pairwise(rows):
        if row[0] > above[0] + 1:
            blocks.append([])
        blocks[-1].append(row)
    if not 1 < len(blocks) <= _MOST_CURVES or not _overlap(blocks, levels):
        return rows
    options = {
        str(number): table.heading_of(own[0][0]) or f"From line {own[0][0]}"
        for number, own in enumerate(blocks, 1)
    }
    question = f"The file holds {len(blocks)} blocks over the same inputs. Which is wanted?"
    chosen = decisions.choose("condition", "Curve", options | _ALL, None, question)
    return rows if chosen in _ALL else blocks[int(chosen) - 1]


def _overlap(curves: Iterable[Sequence[Row]], levels: Column) -> bool:
    inputs = (
        sorted(approximate_number(cells[levels.index]) or 0 for _, cells in own) for own in curves
    )
    spans = sorted((own[0], own[len(own) // 2], len(own)) for own in inputs)
    long = all(count >= 3 for *_, count in spans)
    return long and len(spans) > 1 and spans[1][0] < spans[0][1]


def _at_one_frequency(
    table: Table, rows: Sequence[Row], column: Column, decisions: Decisions
) -> list[Row]:
    groups: dict[str, list[Row]] = defaultdict(list)
    for (cell,), own in _grouped(rows, [column]).items():
        value, unit = table.number(own[0][0], column, cell, large=True)
        groups[f"{value * _MEGAHERTZ.get(unit or column.unit, 1):.10g}"] += own
        if len(groups) > _MOST_CURVES:
            raise InputError(f"Line {own[0][0]}: there are more than {_MOST_CURVES} frequencies.")
    if len(groups) == 1 and not decisions.answers.get("frequency"):
        return list(rows)
    suffix = " MHz" if column.unit in _MEGAHERTZ else ""
    question = f"The file holds {len(groups)} frequencies. Which is wanted?"
    options = {key: key + suffix for key in groups}
    return groups[decisions.choose("frequency", "Frequency", options, None, question)]


def _grouped(rows: Sequence[Row], columns: Sequence[Column]) -> dict[tuple[str, ...], list[Row]]:
    """An empty cell stands for the one above it, as where cells were merged."""
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    key = ("",) * len(columns)
    for row in rows:
        key = tuple(row[1][c.index] or above for c, above in zip(columns, key, strict=True))
        groups[key].append(row)
    return groups


def _conditions(
    others: Sequence[Column], rows: Sequence[Row], levels: Column, shares: Column
) -> list[Column]:
    """The columns that part the rows into curves over the same inputs.

    One does if it settles inputs that have two efficiencies, or if it is named like a condition
    and its curves overlap. A measured voltage does neither: it rises along the one curve.
    """

    def clashes(columns: Sequence[Column]) -> int:
        points = [
            {(cells[levels.index], cells[shares.index]) for _, cells in own if cells[shares.index]}
            for own in _grouped(rows, columns).values()
        ]
        return sum(len(own) - len(dict(own)) for own in points)

    def overlap(column: Column) -> bool:
        return _overlap(_grouped(rows, [column]).values(), levels)

    found: list[Column] = []
    sizes = {column: len(_grouped(rows, [column])) for column in others}
    for column in sorted(others, key=lambda c: (not c.named(_CONDITION), sizes[c])):
        count = len(_grouped(rows, [*found, column]))
        if len(_grouped(rows, found)) < count <= len(rows) / 2 and (
            clashes([*found, column]) < clashes(found)
            or (column.named(_CONDITION) and not found and overlap(column))
        ):
            found.append(column)
    return found
