"""The number of users and their mean gains."""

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
from ...widgets.inputs import (
    Scale,
    error_line,
    number_field,
    remark,
    select,
    slider,
    slider_name,
    text_box,
)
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

#: With more users than this, one row serves whichever user is picked.
_ROWS = 8
_LIST = "List of all users' values"
_NEAREST_AND_FARTHEST = 0.5, 50


def layout(state: ViewState) -> Component:
    editor = [
        group("map", "Map of the users", className="scene", hidden=True),
        *map(part, ("gains-picture", "picked-user", "gain-rows")),
        part("field-all", className="field"),
    ]
    profile = [part("profile-choice"), part("profile-numbers"), part("gain-editor", editor)]
    return section(
        "users",
        "Users",
        number_field(state, USERS),
        part("profile", profile, className="not-presented"),
    )


def draw(state: ViewState) -> Drawn:
    mapped = per_user(state) is DISTANCE
    few = state.n <= _ROWS and not mapped
    picture, scale = scene(state, _looks(state)) if mapped else ([], {})
    rows = {f"each:{n}": n for n in range(1, state.n + 1)} if few else {"each": state.user}
    return {
        "profile": _profiles(state),
        "profile numbers": number_fields(state, PROFILES[state.profile].parameters),
        "map": picture,
        "map scale": scale,
        "no map": not mapped,
        "gains picture": [] if few or mapped else _picture(state),
        "picked user": [] if few or mapped else number_fields(state, [PICKED_USER]),
        "gain rows": [_row(state, name, user) for name, user in rows.items()],
        "gain list": [] if few else [text_box(state, "all", _LIST), error_line("all")],
    }


def _profiles(state: ViewState) -> Component:
    labels = {key: profile.label for key, profile in PROFILES.items()}
    parts = [
        html.Span("Mean gains", className="name"),
        select("Profile of mean gains", labels, state.profile, name="profile"),
        help_line(PROFILES[state.profile].help),
    ]
    return part("field-profile", parts, className="field")


def pictured(state: ViewState) -> object:
    """What the map or the bars show, if either is there."""
    if per_user(state) is DISTANCE:
        return _looks(state), sensitivity_distance(state)
    return state.scenario.mean_gains if state.n > _ROWS else None


def _looks(state: ViewState) -> list[Look]:
    gains, looks = np.array(state.scenario.mean_gains), []
    for n, gain in enumerate(gains, 1):
        dark = state.scenario.tx_power_w * gain < state.scenario.harvester.threshold_w
        role = f"{'picked' if n == state.user else ''} {'dark' if dark else ''}"
        looks.append(Look((gain / gains.max()) ** 0.5, 0.1, role=role))
    return looks


def _picture(state: ViewState) -> Component:
    decibels = np.array([to_db(gain) for gain in state.scenario.mean_gains])
    low, high = min(decibels) - 3, max(decibels)
    bars = html.Div(style=silhouette((decibels - low) / (high - low), steps=True))
    aria = attributes(aria_label="Every user's mean gain in dB")
    return html.Div(bars, className="picture", role="img", **aria)


def _row(state: ViewState, name: str, user: int) -> Component:
    parameter = per_user(state)
    label = f"{parameter.label} of {user_names(state.scenario)[user - 1]} in {parameter.unit}"
    low, high = _NEAREST_AND_FARTHEST if parameter is DISTANCE else (parameter.low, parameter.high)
    parts = [
        slider_name(name, label, parameter.symbol + subscript(user)),
        slider(state, name, Scale(low, high, parameter.step)),
        text_box(state, name, f"{label}, typed", parameter.unit),
        remark(state, name, className="received") if parameter is DISTANCE else None,
        error_line(name),
    ]
    return html.Div(parts, className="user-row")
