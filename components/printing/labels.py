"""Finds each label a place beside its point where it covers the least."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from swipt_core.common.arrays import Floats

_SIDES = ((1, 0), (0, 1), (0, -1), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1))
_POINTS_ON_A_STROKE = 16


def place(axes: Axes, labels: Sequence[Annotation], gap_pt: float) -> None:
    """Call this once the layout is final."""
    ink, taken = _ink(axes), list[Bbox]()
    for label in labels:
        costs = []
        for side in _SIDES:
            box = _put(label, side, gap_pt)
            outside = not all(axes.bbox.contains(*corner) for corner in box.corners())
            costs.append(box.count_contains(ink) + 1000 * (outside + box.count_overlaps(taken)))
        taken.append(_put(label, _SIDES[int(np.argmin(costs))], gap_pt))


def _put(label: Annotation, side: tuple[int, int], gap_pt: float) -> Bbox:
    across, up = side
    gap = gap_pt / np.hypot(across, up)
    label.set(
        position=(gap * across, gap * up),
        ha=("center", "left", "right")[across],
        va=("center", "bottom", "top")[up],
    )
    return label.get_window_extent().padded(1)


def _ink(axes: Axes) -> Floats:
    """Points of the display that lie on a marker or along a line."""
    parts = [np.empty((0, 2))]
    for line in axes.lines:
        points = line.get_transform().transform(line.get_xydata())
        parts.append(points)
        if line.get_linestyle() != "None":
            parts.append(np.linspace(points[:-1], points[1:], _POINTS_ON_A_STROKE).reshape(-1, 2))
    return np.concatenate(parts)
