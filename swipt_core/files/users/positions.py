"""Users given by x, y and perhaps z, as offsets from the access point."""

import re
from collections.abc import Sequence

from ...common.errors import InputError, quoted
from ..cells import fold, parse_number
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table

#: The metres in each unit of length.
METRES = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048}
_AFFIX = r"(pos|coord|loc)?"
#: For each axis, a pattern for the word that heads its column.
AXES = {
    "x": rf"{_AFFIX}x{_AFFIX}|east(ing)?",
    "y": rf"{_AFFIX}y{_AFFIX}|north(ing)?",
    "z": rf"{_AFFIX}z{_AFFIX}|height|alt(itude)?",
}
# Beside an axis, these words head its error, speed or acceleration.
_NO_POSITION = r"err(or)?|std|vel(ocity)?|v|acc"


def axis_columns(table: Table, axis: str) -> list[Column]:
    """Return the columns whose headers say that they hold the coordinate x, y or z."""
    named = [column for column in table.columns if column.numeric and column.named(AXES[axis])]
    return [column for column in named if not column.named(_NO_POSITION)]


def choose_heights(table: Table, place: Column, label: str, decisions: Decisions) -> Column | None:
    """Return the column of heights that goes with another coordinate, or None if there is none.

    In JSON, the height of another object, such as a room, is not the users'.
    """
    named = axis_columns(table, "z")
    possible = [column for column in named if not column.is_of_another_object(place)]
    own = [column for column in possible if column.owner == place.owner]
    question = "Which column holds the users' heights, z?"
    heights = table.column_or(
        "z_column", label, {"none": "None"}, own or possible or None, question
    )
    if heights and len(heights.owner) < len(place.owner):
        decisions.doubt("z_column", f"{heights.mention} is given for groups of users. {question}")
    if named and not possible and not heights:
        decisions.notes.append(f"{named[0].mention} is of another object, and is not taken as z.")
    return heights


def is_length_or_bare(unit: str) -> bool:
    """Return whether a unit is one of length, or is not stated."""
    return unit == "" or unit in METRES


def row_named(answer: str, names: Sequence[str]) -> int | None:
    """Return the index of the first row with this name, in any letter case, or None."""
    wanted = fold(answer)
    return next((i for i, name in enumerate(names) if fold(name) == wanted), None)


def split_coordinates(text: str) -> list[str]:
    """Split typed coordinates at semicolons, or else at commas, or else at spaces."""
    if ";" in text:
        return text.split(";")
    if "," in text:
        return text.split(",")
    return re.split(r"\s+", text)


def read_offsets(
    table: Table, rows: Sequence[Row], names: Sequence[str], decisions: Decisions
) -> list[list[float]]:
    """Return each row's x, y and z in metres, less the access point's."""
    columns = _choose_columns(table, decisions)
    unit = _choose_unit(columns, decisions)
    # The user's answer holds for all columns. Without one, each keeps the unit that it states.
    if decisions.answers.get("unit"):
        column_units = [unit for _ in columns]
    else:
        column_units = [column.unit or unit for column in columns]
    places = [_read_place(table, row, columns, column_units) for row in rows]

    form = "x,y,z" if len(columns) == 3 else "x,y"
    question = f"The table holds positions. Where is the access point, as {form} in {unit}?"
    answer = decisions.ask("access_point", f"Access point ({form} in {unit})", question)
    origin_row = row_named(answer, names)
    with decisions.checking_an_answer():
        origin = _typed_place(answer, unit) if origin_row is None else places[origin_row]
    if len(origin) < len(columns):
        decisions.notes.append("The access point was given no z, and is taken to be at z = 0.")
    if len(origin) == 2:
        origin = [*origin, 0.0]
    return [[place[axis] - origin[axis] for axis in range(3)] for place in places]


def _choose_columns(table: Table, decisions: Decisions) -> list[Column]:
    """Return the columns of x and y, and that of z if there is one."""
    x = table.column("x_column", "x", axis_columns(table, "x"), "Which column holds x?")
    y = table.column("y_column", "y", axis_columns(table, "y"), "Which column holds y?")
    z = choose_heights(table, x, "z", decisions)
    return [x, y, z] if z else [x, y]


def _choose_unit(columns: Sequence[Column], decisions: Decisions) -> str:
    """Return the first unit that the columns state, or else metres. Ask if one is no length."""
    if any(column.has_unknown_unit or not is_length_or_bare(column.unit) for column in columns):
        guess = None
    else:
        guess = next((column.unit for column in columns if column.unit), "m")
    return decisions.choose(
        key="unit",
        label="Positions in",
        options={unit: unit for unit in METRES},
        guess=guess,
        question="In which unit of length are the positions?",
    )


def _read_place(
    table: Table, row: Row, columns: Sequence[Column], column_units: Sequence[str]
) -> list[float]:
    """Return a row's x, y and z in metres. A missing z is 0, and a cell's own unit goes first."""
    line, cells = row
    place = [0.0, 0.0, 0.0]
    for axis, column in enumerate(columns):
        cell = cells[column.index]
        value, cell_unit = table.number(line, column, cell, may_be_thousands=True)
        if not is_length_or_bare(cell_unit):
            raise InputError(f"Line {line}: {quoted(cell)} is not a length.")
        place[axis] = value * METRES[cell_unit or column_units[axis]]
    return place


def _typed_place(text: str, unit: str) -> list[float]:
    """Return the two or three coordinates in "3,4", "3 4 2.5" or "(3,5; 4)", in metres."""
    text = text.strip("()[] ")
    parts = split_coordinates(text)
    coordinates = []
    for part in parts:
        number = parse_number(part.strip().replace(",", "."))
        if number and number.point is not None and is_length_or_bare(number.unit):
            coordinates.append(number.point * METRES[number.unit or unit])
    if len(parts) not in (2, 3) or len(coordinates) < len(parts):
        raise InputError(
            f"The access point must be x,y or x,y,z, or the name of a row, not {quoted(text)}."
        )
    return coordinates
