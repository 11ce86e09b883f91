"""Users given by latitude and longitude, as offsets from the access point.

A *place* here is a latitude and a longitude in degrees, and a height in metres.
"""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from ..cells import fold
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table, on_line
from .positions import METRES, choose_heights, row_named, split_coordinates

LATITUDE = r"(gps)?lat(itude)?"
_LONGITUDE = r"(gps)?(lon(g|gitude)?|lng)"

# The ellipsoid of WGS 84, which GPS uses.
_EQUATORIAL_RADIUS_M = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.69437999014e-3
# The largest sizes in degrees. Longitudes may be counted eastwards all the way round.
_LARGEST_LATITUDE = 90
_LARGEST_LONGITUDE = 360

_UNSIGNED = r"\d+(?:[.,]\d+)?(?:e[-+]\d\d?)?"
# An angle after `fold`, which turns a double prime into two primes.
_ANGLE = re.compile(
    rf"""
    (?P<compass_before> [nsew]? ) [ ]?
    (?P<sign> [-+]? ) (?P<degrees> {_UNSIGNED} ) [ ]?
    (?:
        (?: ° | deg )
        (?:
            [ ]? (?P<minutes> {_UNSIGNED} ) [ ]? ['′’]
            (?: [ ]? (?P<seconds> {_UNSIGNED} ) [ ]? [\"'′”]* )?
        )?
    )?
    [ ]? (?P<compass_after> [nsew]? )
    """,
    re.VERBOSE,
)


def angle_columns(table: Table) -> list[Column]:
    """Return the columns of latitudes and of longitudes, or nothing unless there are both."""
    latitudes = [column for column in table.columns if column.named(LATITUDE)]
    longitudes = [column for column in table.columns if column.named(_LONGITUDE)]
    return latitudes + longitudes if latitudes and longitudes else []


def read_offsets(
    table: Table, rows: Sequence[Row], names: Sequence[str], decisions: Decisions
) -> list[list[float]]:
    """Return each row's metres to the east, to the north and up from the access point."""
    latitudes = _choose_column(table, "y_column", "Latitude", LATITUDE)
    longitudes = _choose_column(table, "x_column", "Longitude", _LONGITUDE)
    heights = choose_heights(table, latitudes, "Height", decisions)
    places = []
    for line, cells in rows:
        with on_line(line):
            angles = _angles(cells[latitudes.index], cells[longitudes.index])
        height = 0.0
        if heights:
            value, unit = table.number(line, heights, cells[heights.index], may_be_thousands=True)
            height = value * METRES.get(unit or heights.unit, 1)
        places.append([*angles, height])

    question = "The table holds latitudes and longitudes. Where is the access point, or which row?"
    answer = decisions.ask("access_point", "Access point (latitude,longitude or a name)", question)
    origin_row = row_named(answer, names)
    with decisions.checking_an_answer():
        origin = _typed_place(answer) if origin_row is None else places[origin_row]
    if len(origin) == 2:  # heights are above the sea as a rule, so 0 would be far off
        if heights:
            decisions.notes.append("The access point was given no height, so heights are ignored.")
        origin = [*origin, 0.0]
        places = [[latitude, longitude, 0.0] for latitude, longitude, _ in places]
    return [_seen_from(origin, place).tolist() for place in places]


def _choose_column(table: Table, key: str, label: str, pattern: str) -> Column:
    """Return the column of latitudes or of longitudes, whose header the pattern matches."""
    guesses = [column for column in angle_columns(table) if column.named(pattern)]
    return table.column(key, label, guesses, f"Which is it: {label}?")


def _typed_place(text: str) -> list[float]:
    """Return the latitude and the longitude that the user typed, and the height if there is one."""
    text = text.strip("()[] ")
    parts = split_coordinates(text)
    if len(parts) in (2, 3):
        latitude, longitude, *heights = parts
        with suppress(ValueError):
            angles = _angles(latitude, longitude)
            return angles + [float(height.replace(",", ".")) for height in heights]
    raise InputError(
        "The access point must be latitude,longitude in degrees, perhaps with a height in metres, "
        f"or the name of a row, not {quoted(text)}."
    )


def _angles(latitude: str, longitude: str) -> list[float]:
    """Return a latitude and a longitude in degrees."""
    return [
        _degrees(latitude, "latitude", _LARGEST_LATITUDE),
        _degrees(longitude, "longitude", _LARGEST_LONGITUDE),
    ]


def _degrees(cell: str, name: str, largest: int) -> float:
    """Return an angle such as -33.86, 151.2° E or 33°51'36"S. South and west are negative."""
    match = _ANGLE.fullmatch(fold(cell))
    if not match:
        raise InputError(f"the {name} should be an angle, but is {quoted(cell)}.")
    parts = [match["degrees"], match["minutes"] or "0", match["seconds"] or "0"]
    size = sum(float(part.replace(",", ".")) / 60**i for i, part in enumerate(parts))
    if size > largest:
        raise InputError(f"the {name} must be in degrees, up to {largest}, not {quoted(cell)}.")
    compass = match["compass_before"] or match["compass_after"]
    if match["sign"] == "-" or compass in ("s", "w"):
        return -size
    return size


def _seen_from(origin: Sequence[float], place: Sequence[float]) -> Floats:
    """Return how many metres a place lies to the east of the origin, to its north and above it."""
    latitude, longitude = np.radians(origin[:2])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    up = _upwards(latitude, longitude)
    north = np.cross(up, east)
    offset = _from_earth_centre(place) - _from_earth_centre(origin)
    return np.array([east, north, up]) @ offset


def _upwards(latitude: float, longitude: float) -> Floats:
    """Return the unit vector normal to the ellipsoid, at angles in radians."""
    across = np.cos(latitude)
    return np.array([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


def _from_earth_centre(place: Sequence[float]) -> Floats:
    """Return a place's Cartesian coordinates, in metres from the centre of the earth."""
    latitude, longitude = np.radians(place[:2])
    height = place[2]
    up = _upwards(latitude, longitude)
    # The radius of curvature in the prime vertical, a / √(1 − e² sin² latitude).
    radius = _EQUATORIAL_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * up[2] ** 2)
    return (radius * np.array([1, 1, 1 - _ECCENTRICITY_SQUARED]) + height) * up
