"""Where the labels of a scene go, and from what size of scene each has room.

Only the browser knows that size. The style sheet hides a label while the scene is smaller.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats

# All lengths are in rem. These follow assets/16-scene.css, and letters are taken to be wide ones.
_LETTER_WIDTH = 0.55
_LINE_HEIGHT = 0.92
_GAP_TO_DISC = 0.36
# The outer ring's diameter, as a share of the scene's size.
_RING_SHARE = 0.8

# The sizes of scene that are tried. A scene's size is its shorter side.
_SIZES = np.arange(8.0, 44.0)
# However low a scene is, it is taken to be at least this wide.
_NARROWEST_SCENE = 20
# A size that no scene has, for a label that never has room.
_NEVER = 1000.0
# No label may cover the square in the middle of another user's disc, where its number stands.
_NUMBER_SIZE = 1
# From this share of the outer ring's radius to either side, a label is shifted towards the middle
# by a share of its width, so that it stays within the scene.
_NEAR_SIDE = 0.6
_LEAN = 0.3


class Labelled(NamedTuple):
    """A user who has a label."""

    #: From the centre, with the outer ring at 1 and y downwards.
    x: float
    y: float
    #: Its disc's diameter is the larger of a length and of a share of the scene's size.
    least_diameter: float
    diameter_share: float
    lines: Sequence[str]
    #: Lower ones get their room first.
    priority: int

    @property
    def lean(self) -> float:
        """The shift of the label to the right, as a share of its width."""
        if abs(self.x) < _NEAR_SIDE:
            return 0.0
        return -math.copysign(_LEAN, self.x)


class Placement(NamedTuple):
    """Where a label lies, and when it is shown."""

    #: Whether it lies above its user's disc, or below.
    above: bool
    #: The least size of scene in which it has room.
    shown_from: float


class _Obstacle(NamedTuple):
    """Something that a label must not cover."""

    #: As `_box` gives it.
    box: Floats
    #: The least size of scene in which it is shown.
    shown_from: float


def place_labels(users: Sequence[Labelled]) -> list[Placement]:
    """Place each user's label, clear of the other users' numbers and of more important labels."""
    numbers = [
        _Obstacle(box=_box(user, 0, _NUMBER_SIZE, _NUMBER_SIZE), shown_from=0.0) for user in users
    ]
    labels: list[_Obstacle] = []
    placements = {}
    for index in sorted(range(len(users)), key=lambda n: users[n].priority):
        obstacles = [*labels, *numbers[:index], *numbers[index + 1 :]]
        placement = _better_side(users[index], obstacles)
        box = _label_box(users[index], placement.above)
        labels.append(_Obstacle(box=box, shown_from=placement.shown_from))
        placements[index] = placement
    return [placements[index] for index in range(len(users))]


def _better_side(user: Labelled, obstacles: list[_Obstacle]) -> Placement:
    """Place a label away from the centre, unless the other side has room in a smaller scene."""
    outwards = user.y < 0
    inwards = user.y >= 0
    sides = [
        Placement(above=above, shown_from=_least_size(_label_box(user, above), obstacles))
        for above in (outwards, inwards)
    ]
    return min(sides, key=lambda side: side.shown_from)


def _label_box(user: Labelled, above: bool) -> Floats:
    """Return the `_box` of a user's label, above or below its disc."""
    width = _LETTER_WIDTH * max((len(line) for line in user.lines), default=0)
    height = _LINE_HEIGHT * len(user.lines)
    diameter = np.maximum(user.least_diameter, user.diameter_share * _SIZES)
    distance = diameter / 2 + _GAP_TO_DISC + height / 2
    box = _box(user, -distance if above else distance, width, height)
    box[::2] += user.lean * width  # left and right
    return box


def _box(user: Labelled, shift_down: Floats | float, width: float, height: float) -> Floats:
    """Return the edges of a box that is centred on a user, and then shifted down.

    Its rows are left, top, right and bottom, and it has a column for each of the `_SIZES`.
    """
    x = user.x * _RING_SHARE * _SIZES / 2
    y = user.y * _RING_SHARE * _SIZES / 2 + shift_down
    return np.array([x - width / 2, y - height / 2, x + width / 2, y + height / 2])


def _least_size(box: Floats, obstacles: list[_Obstacle]) -> float:
    """Return the size from which a box stays within the scene and covers no obstacle."""
    top_left, bottom_right = box[:2], box[2:]
    half_scene = np.array([np.maximum(_SIZES, _NARROWEST_SCENE), _SIZES]) / 2
    sticks_out = (top_left < -half_scene) | (bottom_right > half_scene)
    has_no_room: Bools = np.asarray(sticks_out.any(axis=0))
    for obstacle in obstacles:
        overlaps = (top_left < obstacle.box[2:]) & (obstacle.box[:2] < bottom_right)
        # Each size that is tried stands for all up to the next one.
        is_shown = obstacle.shown_from <= _SIZES + 1
        has_no_room |= overlaps.all(axis=0) & is_shown
    if has_no_room[-1]:
        return _NEVER
    return float(_SIZES[has_no_room].max(initial=-1) + 1)
