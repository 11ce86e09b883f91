"""Where the users are: at a distance from the access point, and in a direction."""

import math
from collections.abc import Sequence
from dataclasses import replace

from swipt_core.common.parameters import Parameter, as_list
from swipt_core.models.path_loss import DISTANCE

from .fields import PICKED_USER
from .profiles import path_loss
from .view_state import ViewState

# Users without a direction of their own go round by this angle, which spreads any number evenly.
_GOLDEN_DEGREES = 137.5
_FIRST_DEGREES = 20
_COORDINATE = Parameter(
    name="x",
    key="x",
    label="A coordinate",
    symbol="",
    low=-1e7,
    high=1e7,
    default=0,
    help="",
    unit="m",
)


def distances(state: ViewState) -> Sequence[float]:
    """Return the given distances in metres, or else those that would give the mean gains."""
    if state.profile == "distance":
        return state.distances[: state.n]
    model = path_loss(state.numbers)
    return [model.distance(gain) for gain in state.scenario.mean_gains]


def bearings(state: ViewState) -> list[float]:
    """Return each user's direction in degrees, anticlockwise from the x-axis."""
    usual = [(_FIRST_DEGREES + _GOLDEN_DEGREES * index) % 360 for index in range(state.n)]
    return [*state.bearings[: state.n], *usual[len(state.bearings) :]]


def bearing_of(x: float, y: float) -> float:
    """Return the direction of a point, to a tenth of a degree."""
    return round(math.degrees(math.atan2(y, x)) % 360, 1)


def sensitivity_distance(state: ViewState) -> float | None:
    """Return the metres beyond which the mean received power is too little for the harvester."""
    threshold_w = state.scenario.harvester.threshold_w
    if not threshold_w:
        return None
    return path_loss(state.numbers).distance(threshold_w / state.scenario.tx_power_w)


def move(state: ViewState, user: str, text: str, relative: bool) -> ViewState:
    """Put a user at x,y in metres, or shift it by that much."""
    index = replace(PICKED_USER, high=state.n).parse(user) - 1
    x_text, y_text = as_list("A position", text.split(","), 2, 2)
    x = _COORDINATE.parse(x_text)
    y = _COORDINATE.parse(y_text)
    lengths = list(distances(state))
    angles = bearings(state)
    if relative:
        x += lengths[index] * math.cos(math.radians(angles[index]))
        y += lengths[index] * math.sin(math.radians(angles[index]))
    length = max(math.hypot(x, y), DISTANCE.low)
    lengths[index] = DISTANCE.check(float(f"{length:.3g}"))
    angles[index] = bearing_of(x, y)
    return replace(
        state,
        profile="distance",
        user=index + 1,
        distances=(*lengths, *state.distances[state.n :]),
        bearings=(*angles, *state.bearings[state.n :]),
    )
