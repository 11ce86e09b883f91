"""Users given by x, y and perhaps z, as offsets from the access point."""

import re
from collections.abc import Sequence

from ...common.errors import InputError, quoted
from ..cells import fold, parse_number
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table

METRES = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048}
AXES = {
    axis: rf"(pos|coord|loc)?{axis}(pos|coord|loc)?|{others}"
    for axis, others in (("x", "east(ing)?"), ("y", "north(ing)?"), ("z", "height|alt(itude)?"))
}


def axis_columns(table: Table, axis: str) -> list[Column]:
    named = [column for column in table.columns if column.numeric and column.named(AXES[axis])]
    return [column for column in named if not column.named("err(or)?|std|vel(ocity)?|v|acc")]


def read_offsets(
    table: Table, rows: Sequence[Row], names: Sequence[str], decisions: Decisions
) -> list[list[float]]:
    """Each row's x, y and z in metres, less the access point's."""
    columns = _columns(table)
    stated = [column.unit for column in columns if column.unit]
    unknown = any(c.has_unknown_unit or c.unit not in ("", *METRES) for c in columns)
    unit = decisions.choose(
        "unit",
        "Positions in",
        {unit: unit for unit in METRES},
        None if unknown else next(iter(stated), "m"),
        "In which unit of length are the positions?",
    )
    own = not decisions.answers.get("unit")
    places = []
    for line, cells in rows:
        place = [0.0] * 3
        for i, column in enumerate(columns):
            value, in_cell = table.number(line, column, cells[column.index], large=True)
            if in_cell not in ("", *METRES):
                raise InputError(f"Line {line}: {quoted(cells[column.index])} is not a length.")
            place[i] = value * METRES[in_cell or (own and column.unit) or unit]
        places.append(place)
    form = ",".join("xyz"[: len(columns)])
    question = f"The table holds positions. Where is the access point, as {form} in {unit}?"
    answer = decisions.ask("access_point", f"Access point ({form} in {unit})", question)
    if fold(answer) in (folded := list(map(fold, names))):
        origin = places[folded.index(fold(answer))]
    else:
        origin = _coordinates(answer, unit)
        if len(origin) < len(columns):
            decisions.notes.append("The access point was given no z, and is taken to be at z = 0.")
    return [[a - b for a, b in zip(place, [*origin, 0.0], strict=False)] for place in places]


def _columns(table: Table) -> list[Column]:
    x, y = (
        table.column(f"{a}_column", a, axis_columns(table, a), f"Which column holds {a}?")
        for a in "xy"
    )
    heights = axis_columns(table, "z") or None
    z = table.column_or("z_column", "z", {"none": "None"}, heights, "Which column holds z?")
    return [x, y, z] if z else [x, y]


def _coordinates(text: str, unit: str) -> list[float]:
    """Such as "3,4", "3 4 2.5" or "(3,5; 4)", in metres."""
    text = text.strip("()[] ")
    parts = re.split(";" if ";" in text else "," if "," in text else r"\s+", text)
    numbers = [parse_number(part.strip().replace(",", ".")) for part in parts]
    values = [
        n.point * METRES[n.unit or unit]
        for n in numbers
        if n and n.point is not None and n.unit in ("", *METRES)
    ]
    if not 2 <= len(values) == len(parts) <= 3:
        raise InputError(
            f"The access point must be x,y or x,y,z, or the name of a row, not {quoted(text)}."
        )
    return values
