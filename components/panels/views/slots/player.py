"""Step, play and reset. The slot is part of the state, so playing is one edit after another."""

from typing import Any, get_args

from dash import Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from ....state.fields import SLOT, Speed
from ....state.links import state_in
from ....state.view_state import ViewState
from ....widgets.basics import part
from ....widgets.buttons import edit_button
from ....widgets.inputs import Option, choice, typed_field
from ...callbacks import callback, clientside_callback
from ...drawing import Drawn
from ...edit_records import Outcome

OUTPUTS = {"speeds": Output("speeds", "children"), "pace": Output("player-timer", "interval")}

_SPEEDS = {speed: Option(label=f"×{speed}") for speed in get_args(Speed)}
# The time between two ticks of the player: long enough to read each slot if they come singly, and
# short for a flowing picture if each tick plays many.
_SLOT_BY_SLOT_MS = 1100
_FAST_MS = 150


def layout(state: ViewState) -> Component:
    toolbar = [
        html.Button("Play", id="play", className="primary"),
        edit_button("Step", "advance", 1),
        edit_button("Step back", "advance", -1),
        edit_button("Reset", "rewind"),
        part("speeds", className="contents"),
        typed_field(state, SLOT),
        dcc.Interval(id="player-timer", disabled=True),
    ]
    return part("player", toolbar, className="toolbar")


def draw(state: ViewState) -> Drawn:
    return {
        "speeds": choice("speed", "Slots played at a time", _SPEEDS, state.speed),
        "pace": _SLOT_BY_SLOT_MS if state.speed == "1" else _FAST_MS,
    }


clientside_callback(
    "play",
    Input("player-timer", "n_intervals"),
    Input("player-timer", "disabled"),
    State("play", "n_clicks"),
)


@callback(
    Output("player-timer", "disabled"),
    Output("play", "children"),
    Input("play", "n_clicks"),
    State("player-timer", "disabled"),
    prevent_initial_call=True,
)
def play_or_pause(_: int, paused: bool) -> tuple[bool, str]:
    """Start or stop the timer, and label the button with what its next click does."""
    if paused:
        return False, "Pause"
    return True, "Play"


@callback(
    Output("player-timer", "disabled", allow_duplicate=True),
    Output("play", "children", allow_duplicate=True),
    Input("outcome", "data"),
    prevent_initial_call=True,
)
def stop(outcome: Outcome | None) -> Any:
    """Stop playing after Reset, at the last slot, or when many settings are replaced at once."""
    if outcome is None:
        return no_update
    has_ended = outcome["name"] == "rewind" or state_in(outcome["link"]).slot == SLOT.high
    if has_ended or outcome["fresh"]:
        return True, "Play"
    return no_update
