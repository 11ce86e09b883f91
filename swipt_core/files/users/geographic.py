"""Users given by latitude and longitude, as offsets from the access point."""

import re
from collections.abc import Sequence

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from ..cells import fold
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table, on_line
from .positions import METRES, axis_columns

LATITUDE, _LONGITUDE = r"(gps)?lat(itude)?", r"(gps)?(lon(g|gitude)?|lng)"

# The ellipsoid of WGS 84, which GPS uses.
_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3
_PART = r"(\d+(?:[.,]\d+)?(?:e[-+]\d\d?)?)"
_MINUTES_AND_SECONDS = rf"(?: ?{_PART} ?['′’](?: ?{_PART} ?[\"'′”]*)?)?"
_ANGLE = re.compile(rf"([nsew]?) ?([-+]?){_PART} ?(?:(?:°|deg){_MINUTES_AND_SECONDS})? ?([nsew]?)")


def columns(table: Table) -> list[Column]:
    """The latitudes and the longitudes, or nothing."""
    found = [[c for c in table.columns if c.named(name)] for name in (LATITUDE, _LONGITUDE)]
    return [*found[0], *found[1]] if all(found) else []


def read_offsets(
    table: Table, rows: Sequence[Row], names: Sequence[str], decisions: Decisions
) -> list[list[float]]:
    """Each row's metres to the east, to the north and up from the access point."""
    named = [
        table.column(
            key, label, [c for c in columns(table) if c.named(name)], f"Which is it: {label}?"
        )
        for key, label, name in (
            ("y_column", "Latitude", LATITUDE),
            ("x_column", "Longitude", _LONGITUDE),
        )
    ]
    guess = axis_columns(table, "z") or None
    heights = table.column_or("z_column", "Height", {"none": "None"}, guess, "Which is the height?")
    places = []
    for line, cells in rows:
        with on_line(line):
            places.append([*_angles([cells[column.index] for column in named]), 0.0])
        if heights:
            value, unit = table.number(line, heights, cells[heights.index], large=True)
            places[-1][2] = value * METRES.get(unit or heights.unit, 1)
    question = "The table holds latitudes and longitudes. Where is the access point, or which row?"
    answer = decisions.ask("access_point", "Access point (latitude,longitude or a name)", question)
    if fold(answer) in (folded := list(map(fold, names))):
        origin = places[folded.index(fold(answer))]
    else:
        origin = _typed(answer)
    if len(origin) == 2:  # heights are above the sea as a rule, so 0 would be far off
        if heights:
            decisions.notes.append("The access point was given no height, so heights are ignored.")
        origin, places = [*origin, 0.0], [[*place[:2], 0.0] for place in places]
    return [_seen_from(origin, place).tolist() for place in places]


def _typed(text: str) -> list[float]:
    text = text.strip("()[] ")
    parts = re.split(";" if ";" in text else "," if "," in text else r"\s+", text)
    try:
        if len(parts) in (2, 3):
            return [*_angles(parts[:2]), *(float(part.replace(",", ".")) for part in parts[2:])]
    except ValueError:
        pass
    raise InputError(
        "The access point must be latitude,longitude in degrees, perhaps with a height in metres, "
        f"or the name of a row, not {quoted(text)}."
    )


def _angles(cells: Sequence[str]) -> list[float]:
    """A latitude and a longitude, such as -33.86, 151.2° E or 33°51'36"S."""
    angles = []
    for cell, name, limit in zip(cells, ("latitude", "longitude"), (90, 360), strict=True):
        if not (match := _ANGLE.fullmatch(fold(cell))):
            raise InputError(f"the {name} should be an angle, but is {quoted(cell)}.")
        before, sign, *parts, after = match.groups("")
        size = sum(float(part.replace(",", ".") or 0) / 60**i for i, part in enumerate(parts))
        if size > limit:
            raise InputError(f"the {name} must be in degrees, up to {limit}, not {quoted(cell)}.")
        angles.append(-size if sign == "-" or (before or after) in ("s", "w") else size)
    return angles


def _seen_from(origin: Sequence[float], place: Sequence[float]) -> Floats:
    latitude, longitude = np.radians(origin[:2])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    up = _direction(latitude, longitude)
    return np.array([east, np.cross(up, east), up]) @ (_in_space(place) - _in_space(origin))


def _direction(latitude: float, longitude: float) -> Floats:
    across = np.cos(latitude)
    return np.array([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


def _in_space(place: Sequence[float]) -> Floats:
    """In metres from the centre of the earth."""
    up = _direction(*np.radians(place[:2]))
    radius = _RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * up[2] ** 2)
    return (radius * np.array([1, 1, 1 - _ECCENTRICITY_SQUARED]) + place[2]) * up
