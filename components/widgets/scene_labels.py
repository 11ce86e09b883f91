"""Where the labels of a scene go, and from what size of scene each has room.

Only the browser knows that size. The style sheet hides a label while the scene is smaller.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats

# All lengths are in rem, and follow assets/15-scene.css. Letters are taken to be wide ones.
_SIZES = np.arange(8.0, 44.0)
_LETTER, _LINE, _GAP, _ZOOM = 0.55, 0.92, 0.36, 0.8
_NARROWEST = 20


class Labelled(NamedTuple):
    #: From the centre, with the outer ring at 1 and y downwards.
    x: float
    y: float
    #: Its disc's least diameter, and its diameter as a share of the scene's size.
    least: float
    share: float
    lines: Sequence[str]
    #: Lower ones get their room first.
    priority: int

    @property
    def lean(self) -> float:
        """A label near a side moves inwards, by this share of its width."""
        return 0.0 if abs(self.x) < 0.6 else -math.copysign(0.3, self.x)


def placed(users: Sequence[Labelled]) -> list[tuple[bool, float]]:
    """For each user, whether its label lies above it, and the least size of scene for that."""
    numbers = [_box(user, 0, 1, 1) for user in users]
    taken, found = list[tuple[Floats, float]](), {}
    for index in sorted(range(len(users)), key=lambda n: users[n].priority):
        user, options = users[index], []
        others = [*taken, *((box, 0.0) for n, box in enumerate(numbers) if n != index)]
        width, height = _LETTER * max(map(len, user.lines), default=0), _LINE * len(user.lines)
        away = np.maximum(user.least, user.share * _SIZES) / 2 + _GAP + height / 2
        for above in (user.y < 0, user.y >= 0):  # outwards, unless inwards has more room
            box = _box(user, -away if above else away, width, height)
            box[::2] += user.lean * width
            options.append((_least_size(box, others), above, box))
        size, above, box = min(options, key=lambda option: option[0])
        taken.append((box, size))
        found[index] = above, size
    return [found[index] for index in range(len(users))]


def _box(user: Labelled, lower: Floats | float, width: float, height: float) -> Floats:
    """Its left, top, right and bottom, at each size."""
    x, y = user.x * _ZOOM * _SIZES / 2, user.y * _ZOOM * _SIZES / 2 + lower
    return np.array([x - width / 2, y - height / 2, x + width / 2, y + height / 2])


def _least_size(box: Floats, others: list[tuple[Floats, float]]) -> float:
    frame = np.array([np.maximum(_SIZES, _NARROWEST), _SIZES]) / 2
    crowded: Bools = np.asarray(((box[:2] < -frame) | (box[2:] > frame)).any(axis=0))
    for other, shown_from in others:
        crowded |= ((box[:2] < other[2:]) & (other[:2] < box[2:])).all(axis=0) & (
            shown_from <= _SIZES + 1
        )
    return float(_SIZES[crowded].max(initial=-1) + 1) if not crowded[-1] else 1000.0
