"""Plotly's marker symbols as CSS shapes, for the legends."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

# Corners are complex numbers, and lie within the unit square.
Corners = NDArray[np.complex128]

# The size of an open marker's hole, as a share of the marker's.
_HOLE = 0.65


def _regular(count: int, radius: float, degrees: float = 0) -> Corners:
    """Return the corners of a regular polygon, turned clockwise by so many ``degrees``.

    If it is not turned, its first corner is at the top.
    """
    angles = np.radians(90 - degrees + np.arange(count) * 360 / count)
    return np.asarray(radius * np.exp(1j * angles))


# Three corners of one arm, turned four ways.
_CROSS = np.outer(_regular(4, 0.8), [1 - 0.33j, 1 + 0.33j, 0.33 + 0.33j]).ravel()
# The radii make the shapes look alike in size, and the shifts centre the triangles.
_CORNERS: dict[str, Corners] = {
    "circle": _regular(24, 0.78),
    "square": _regular(4, 1.08, 45),
    "diamond": _regular(4, 0.95),
    "triangle-up": _regular(3, 1) - 0.2j,
    "triangle-right": _regular(3, 1, 90) - 0.2,
    "triangle-down": _regular(3, 1, 180) + 0.2j,
    "triangle-left": _regular(3, 1, 270) + 0.2,
    "pentagon": _regular(5, 0.88),
    "hexagon": _regular(6, 0.86),
    "star": _regular(10, 1) * np.tile([1, 0.45], 5),  # every second corner is drawn inwards
    "cross": _CROSS,
    "x": _CROSS * np.sqrt(1j),  # turned by 45°
}


@cache
def clip_path(symbol: str) -> str:
    """Return the CSS clip path of a symbol such as "star" or "star-open"."""
    shape, open_suffix, _ = symbol.partition("-open")
    corners = _CORNERS.get(shape, _CORNERS["circle"])
    if open_suffix:
        # The path goes once around the edge, and then the other way around the hole.
        edge = np.append(corners, corners[0])
        middle = corners.mean()
        hole = middle + _HOLE * (edge[::-1] - middle)
        corners = np.append(edge, hole)
    points = (f"{50 + 50 * z.real:.0f}% {50 - 50 * z.imag:.0f}%" for z in corners)
    return f"polygon({','.join(points)})"
