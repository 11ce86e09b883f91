"""The number of users and their mean gains."""

from collections.abc import Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.parameters import to_db
from swipt_core.path_loss import DISTANCE
from swipt_core.scenario import USERS

from ..figures.scene import Look, scene
from ..frame import Frame
from ..state.fields import PICKED_USER
from ..state.gains import per_user
from ..state.profiles import PROFILES
from ..state.view_state import ViewState
from ..widgets.basics import attributes, error_line, silhouette
from ..widgets.inputs import number_field, slider, text_box
from ..wording import subscript, user_names
from .common import model_controls, section, show_field, show_model

#: With more users than this, one row serves whichever user is picked.
_ROWS = 8
_FARTHEST_SLIDE_M = 50


def layout() -> Component:
    picture = html.Div(
        html.Div(id="gains-picture"),
        id="gains-box",
        className="picture",
        role="img",
        **attributes(aria_label="Every user's mean gain in dB"),
    )
    listed = [text_box("all", "List of all users' values"), error_line("all")]
    compact = [
        picture,
        number_field(PICKED_USER),
        _row("each"),
        html.Div(listed, id="field-all", className="field"),
    ]
    rows = [
        html.Div(
            id="map", className="scene", role="group", **attributes(aria_label="Map of the users")
        ),
        html.Div([_row(f"each:{n}") for n in range(1, _ROWS + 1)], id="gain-rows"),
        html.Div(compact, id="gain-compact"),
    ]
    chooser, *numbers = model_controls("profile", "Profile of mean gains", PROFILES, "thirds")
    editor = [chooser, html.Div(numbers, id="profile-numbers"), html.Div(rows, id="gain-editor")]
    return section(
        "users",
        "Users",
        number_field(USERS),
        html.Div(editor, id="profile", className="not-presented"),
    )


def _row(name: str) -> Component:
    return html.Div(
        [
            html.Span(id=f"{name}-symbol", className="name"),
            slider(name, "Mean gain"),
            text_box(name, "Mean gain", "dB"),
            html.Span(id=f"{name}-received", className="received"),
            error_line(name),
        ],
        id=f"field-{name}",
        className="user-row",
    )


def render(frame: Frame, state: ViewState) -> None:
    show_field(frame, state, USERS)
    show_model(frame, state, "profile", PROFILES)
    decibels = [to_db(gain) for gain in state.scenario.mean_gains]
    values = state.distances[: state.n] if per_user(state) is DISTANCE else decibels
    mapped = per_user(state) is DISTANCE
    few = state.n <= _ROWS and not mapped
    frame.show("map", mapped)
    frame.show("gains-box", not mapped)
    if mapped:
        frame.set("map", **scene(state, _looks(state), named=bool(state.names)))
    frame.show("gain-rows", few)
    frame.show("gain-compact", not few)
    if few:
        for n in range(1, _ROWS + 1):
            frame.show(f"field-each:{n}", n <= state.n)
        for n in range(1, state.n + 1):
            _show_row(frame, state, f"each:{n}", n, values)
        return
    show_field(frame, state, PICKED_USER, visible=not mapped)
    _show_row(frame, state, "each", state.user, values)
    frame.set("type:all", value=" ".join(map(_text, values)))
    low, high = min(decibels) - 3, max(decibels)
    heights = [(value - low) / (high - low) for value in decibels]
    frame.set("gains-picture", style=silhouette(heights, steps=True))


def _looks(state: ViewState) -> list[Look]:
    gains = np.array(state.scenario.mean_gains)
    dark = state.scenario.tx_power_w * gains < state.scenario.harvester.threshold_w
    return [
        Look(
            share**0.5, 0.1, str(n), role="picked" * (n == state.user) + " dark" * bool(dark[n - 1])
        )
        for n, share in enumerate(gains / gains.max(), 1)
    ]


def _show_row(
    frame: Frame, state: ViewState, name: str, user: int, values: Sequence[float]
) -> None:
    parameter, value = per_user(state), values[user - 1]
    label = f"{parameter.label} of {user_names(state.scenario)[user - 1]} in {parameter.unit}"
    limits, received = (parameter.low, parameter.high), ""
    if parameter is DISTANCE:
        limits = (0.5, _FARTHEST_SLIDE_M)
        dbm = to_db(state.scenario.tx_power_w * state.scenario.mean_gains[user - 1]) + 30
        received = f"{dbm:.1f} dBm".replace("-", "−")
    frame.write(f"{name}-symbol", parameter.symbol + subscript(user))
    frame.write(f"{name}-received", received)
    frame.set(
        f"slide:{name}",
        min=limits[0],
        max=limits[1],
        step=parameter.step,
        value=value,
        **attributes(aria_label=label),
    )
    aria = attributes(aria_label=f"{label}, typed")
    frame.set(f"type:{name}", value=_text(value), **aria)
    frame.write(f"{name}-unit", parameter.unit)


def _text(value: float) -> str:
    return f"{round(value, 2 if abs(value) >= 1 else 4):.10g}"
