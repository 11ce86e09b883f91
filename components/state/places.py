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
_GOLDEN_DEGREES, _FIRST_DEGREES = 137.5, 20
_COORDINATE = Parameter("x", "x", "A coordinate", "", -1e7, 1e7, 0, "", unit="m")


def distances(state: ViewState) -> Sequence[float]:
    """Those that are given, or else those at which the users would have their mean gains."""
    if state.profile == "distance":
        return state.distances[: state.n]
    return list(map(path_loss(state.numbers).distance, state.scenario.mean_gains))


def bearings(state: ViewState) -> list[float]:
    """In degrees, anticlockwise from the x-axis."""
    usual = [(_FIRST_DEGREES + _GOLDEN_DEGREES * n) % 360 for n in range(state.n)]
    return [*state.bearings[: state.n], *usual[len(state.bearings) :]]


def bearing_of(x: float, y: float) -> float:
    return round(math.degrees(math.atan2(y, x)) % 360, 1)


def sensitivity_distance(state: ViewState) -> float | None:
    """Beyond it, a user's mean received power is too little for the harvester."""
    scenario = state.scenario
    threshold = scenario.harvester.threshold_w
    return path_loss(state.numbers).distance(threshold / scenario.tx_power_w) if threshold else None


def move(state: ViewState, user: str, text: str, relative: bool) -> ViewState:
    """Put a user at x,y in metres, or shift it by that much."""
    index = replace(PICKED_USER, high=state.n).parse(user) - 1
    x, y = map(_COORDINATE.parse, as_list("A position", text.split(","), 2, 2))
    lengths, angles = list(distances(state)), bearings(state)
    if relative:
        x += lengths[index] * math.cos(math.radians(angles[index]))
        y += lengths[index] * math.sin(math.radians(angles[index]))
    lengths[index] = DISTANCE.check(float(f"{max(math.hypot(x, y), DISTANCE.low):.3g}"))
    angles[index] = bearing_of(x, y)
    return replace(
        state,
        profile="distance",
        user=index + 1,
        distances=(*lengths, *state.distances[state.n :]),
        bearings=(*angles, *state.bearings[state.n :]),
    )
