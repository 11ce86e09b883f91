"""The number of users and their mean gains."""

from dataclasses import replace

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common.formatting import subscript
from swipt_core.common.parameters import to_db
from swipt_core.models.path_loss import DISTANCE
from swipt_core.models.scenario import USERS
from swipt_core.reporting.naming import user_names

from ...state.fields import PICKED_USER
from ...state.gains import per_user
from ...state.places import sensitivity_distance
from ...state.profiles import PROFILES
from ...state.view_state import ViewState
from ...widgets.basics import attributes, group, help_line, part, silhouette
from ...widgets.inputs import error_line, number_field, remark, select, slider, text_box
from ...widgets.scene import Look, scene
from ..drawing import Drawn
from .common import number_fields, section

OUTPUTS = {
    "profile": Output("profile-choice", "children"),
    "profile numbers": Output("profile-numbers", "children"),
    "map": Output("map", "children"),
    "map scale": Output("map", "style"),
    "no map": Output("map", "hidden"),
    "gains picture": Output("gains-picture", "children"),
    "picked user": Output("picked-user", "children"),
    "gain rows": Output("gain-rows", "children"),
    "gain list": Output("field-all", "children"),
}

# With more users than this, one row serves whichever user is picked.
_MOST_ROWS = 8
_LIST_LABEL = "List of all users' values"
# The area of a disc on the map, as a share of a full one.
_MAP_FILL = 0.1
# The bars of the mean gains start this far below the weakest, so that it has a bar too.
_WEAKEST_BAR_DB = 3


def layout(state: ViewState) -> Component:
    editor = [
        group("map", "Map of the users", className="scene", hidden=True),
        part("gains-picture"),
        part("picked-user"),
        part("gain-rows"),
        part("field-all", className="field not-presented"),
    ]
    profile = [
        part("profile-choice", className="not-presented"),
        part("profile-numbers", className="not-presented"),
        part("gain-editor", editor),
    ]
    return section("users", "Users", number_field(state, USERS), part("profile", profile))


def draw(state: ViewState) -> Drawn:
    """Draw the profile of gains, and one of three editors for single users.

    Users at distances get a map, a few others a row each, and many others a picture of bars.
    """
    has_map = per_user(state) is DISTANCE
    drawn: Drawn = {
        "profile": _profile_field(state),
        "profile numbers": number_fields(state, PROFILES[state.profile].parameters),
        "map": [],
        "map scale": {},
        "no map": not has_map,
        "gains picture": [],
        "picked user": [],
        "gain rows": [],
        "gain list": [],
    }
    if not has_map and state.n <= _MOST_ROWS:
        drawn["gain rows"] = [_row(state, f"each:{n}", n) for n in range(1, state.n + 1)]
        return drawn

    if has_map:
        drawn["map"], drawn["map scale"] = scene(state, _map_looks(state))
    else:
        drawn["gains picture"] = _gain_bars(state)
        drawn["picked user"] = number_fields(state, [PICKED_USER])
    drawn["gain rows"] = [_row(state, "each", state.user)]
    drawn["gain list"] = [text_box(state, "all", _LIST_LABEL), error_line("all")]
    return drawn


def pictured(state: ViewState) -> object:
    """Return what the map or the bars show, or None if neither is there."""
    if per_user(state) is DISTANCE:
        return _map_looks(state), sensitivity_distance(state)
    return state.scenario.mean_gains if state.n > _MOST_ROWS else None


def _profile_field(state: ViewState) -> Component:
    labels = {key: profile.label for key, profile in PROFILES.items()}
    parts = [
        html.Span("Mean gains", className="name"),
        select("Profile of mean gains", labels, state.profile, name="profile"),
        help_line(PROFILES[state.profile].help),
    ]
    return part("field-profile", parts, className="field")


def _map_looks(state: ViewState) -> list[Look]:
    """Return how each user looks on the map. Those below the sensitivity on average are dark."""
    scenario = state.scenario
    gains = np.array(scenario.mean_gains)
    looks = []
    for user, gain in enumerate(gains, 1):
        picked = "picked" if user == state.user else ""
        dark = "dark" if scenario.tx_power_w * gain < scenario.harvester.threshold_w else ""
        strength = (gain / gains.max()) ** 0.5
        looks.append(Look(strength=strength, fill=_MAP_FILL, role=f"{picked} {dark}"))
    return looks


def _gain_bars(state: ViewState) -> Component:
    """Return a picture of every user's mean gain in dB."""
    decibels = np.array([to_db(gain) for gain in state.scenario.mean_gains])
    bottom = min(decibels) - _WEAKEST_BAR_DB
    top = max(decibels)
    bars = html.Div(style=silhouette((decibels - bottom) / (top - bottom), steps=True))
    aria = attributes(aria_label="Every user's mean gain in dB")
    return html.Div(bars, className="picture", role="img", **aria)


def _row(state: ViewState, name: str, user: int) -> Component:
    """Return the slider and the box for the mean gain or the distance of a user, counted from 1."""
    parameter = per_user(state)
    label = f"{parameter.label} of {user_names(state.scenario)[user - 1]}"
    shown = parameter.symbol + subscript(user)
    parts = [
        *slider(state, name, replace(parameter, label=label), shown),
        text_box(state, name, f"{label} in {parameter.unit}, typed", parameter.unit),
        remark(state, name, className="received") if parameter is DISTANCE else None,
        error_line(name),
    ]
    return html.Div(parts, className="user-row")
