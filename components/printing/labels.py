"""Finds each label a place beside its point where it covers the least."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from swipt_core.common.arrays import Floats

# The directions from a point in which its label may lie, as (right, up), with the preferred first.
_SIDES = ((1, 0), (0, 1), (0, -1), (-1, 0), (1, 1), (-1, -1), (1, -1), (-1, 1))
# A label is anchored by the edge that faces its point.
_HORIZONTAL_ANCHORS = {-1: "right", 0: "center", 1: "left"}
_VERTICAL_ANCHORS = {-1: "top", 0: "center", 1: "bottom"}

# So many points stand for each stretch of a line that a label could cover.
_POINTS_ON_A_STRETCH = 16
# Covering another label, or leaving the axes, is as bad as covering so many points.
_CLASH_COST = 1000


def place(axes: Axes, labels: Sequence[Annotation], gap_pt: float) -> None:
    """Move each label in turn to the best side of its point. The layout must be final."""
    ink = _ink(axes)
    taken: list[Bbox] = []
    for label in labels:
        costs = []
        for side in _SIDES:
            box = _move(label, side, gap_pt)
            clashes = box.count_overlaps(taken)
            if not all(axes.bbox.contains(*corner) for corner in box.corners()):
                clashes += 1
            costs.append(box.count_contains(ink) + _CLASH_COST * clashes)
        best_side = _SIDES[int(np.argmin(costs))]
        taken.append(_move(label, best_side, gap_pt))


def _move(label: Annotation, side: tuple[int, int], gap_pt: float) -> Bbox:
    """Move a label to one side of its point, and return the box that it then covers."""
    right, up = side
    step_pt = gap_pt / np.hypot(right, up)
    label.set(
        position=(step_pt * right, step_pt * up),
        ha=_HORIZONTAL_ANCHORS[right],
        va=_VERTICAL_ANCHORS[up],
    )
    return label.get_window_extent().padded(1)


def _ink(axes: Axes) -> Floats:
    """Return points, in the display's coordinates, that lie on a marker or along a line."""
    parts = [np.empty((0, 2))]
    for line in axes.lines:
        points = line.get_transform().transform(line.get_xydata())
        parts.append(points)
        if line.get_linestyle() != "None":
            in_between = np.linspace(points[:-1], points[1:], _POINTS_ON_A_STRETCH)
            parts.append(in_between.reshape(-1, 2))
    return np.concatenate(parts)
