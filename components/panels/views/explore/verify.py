"""Simulate to verify. The run lives in the browser, which asks for one short step after another."""

from typing import Any

from dash import Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from swipt_core.common.errors import InputError
from swipt_core.simulation.run import BETA, SEED, SLOTS

from ....figures import marks
from ....results.simulating import next_step, run_key
from ....results.tasks import WorkFailed
from ....results.view_results import Results
from ....state.links import state_in
from ....state.view_state import ViewState
from ....widgets.basics import attributes, card, flag, part
from ....widgets.buttons import action_button, action_input, action_store, button_id
from ....widgets.inputs import typed_field
from ....wording.simulation import uses_beta, verdict
from ...callbacks import callback
from ...drawing import Drawn

OUTPUTS = {
    "beta": Output("beta", "children"),
    "run button": Output(button_id(action="simulate"), "children"),
    "progress": Output("progress", "value"),
    "verdict": Output("verdict", "children"),
    "verdict tone": Output("verdict", "className"),
    "verdict busy": Output("verdict", "aria-busy"),
}

# Early steps take no time, and without a pause nobody would see them converge.
_PAUSE_MS = 80
_HINT = "Draws random channels slot by slot, and checks every user's rate and energy."
_MARKS_NAME = "Simulated (95 %)"


def stores() -> list[Component]:
    """Return the stores and the timer of a simulation.

    ``running`` holds the `run_key` of a run while it goes on, and ``run`` its saved progress.
    """
    return [
        action_store("simulate"),
        dcc.Store(id="run"),
        dcc.Store(id="running"),
        dcc.Interval(id="run-timer", interval=_PAUSE_MS, max_intervals=0),
    ]


def layout(state: ViewState) -> Component:
    button = action_button("Simulate to verify", "simulate", className="primary")
    progress = html.Progress(
        id="progress", value="0", **attributes(aria_label="Simulation progress")
    )
    settings = [
        typed_field(state, SLOTS),
        typed_field(state, SEED),
        part("beta", className="contents"),
    ]
    parts = [
        html.Div([button, progress]),
        html.P(_HINT, id="verdict", role="status"),
        html.Details(
            [html.Summary("Slots and seed"), html.Div(settings, className="popup")],
            className="fold settings not-presented",
        ),
    ]
    return card("verify", parts, css="verify", label="Simulation")


def draw(state: ViewState, marks: Drawn, is_running: bool) -> Drawn:
    """Draw the card of the simulation, from the ``marks`` that `simulate` left for this state."""
    text = marks.get("verdict", _HINT)
    if is_running:
        text = text or "Starting…"
    elif marks.get("progress", 1) < 1:
        text = f"Cancelled. {text}"
    return {
        "beta": typed_field(state, BETA, placeholder="1/t") if uses_beta(state) else [],
        "run button": "Cancel" if is_running else "Simulate to verify",
        "progress": str(marks.get("progress", 0)),
        "verdict": text,
        "verdict tone": marks.get("tone", ""),
        "verdict busy": flag(is_running),
    }


@callback(
    Output("run", "data"),
    Output("run-timer", "max_intervals"),
    action_input("simulate"),
    Input("run-timer", "n_intervals"),
    State("running", "data"),
    State("run", "data"),
    State("state", "data"),
    prevent_initial_call=True,
    persistent=True,  # the page does not count as loading while it runs
)
def simulate(
    pressed: Any, ticks: int | None, running: str | None, saved: Any, link: str
) -> tuple[Any, Any]:
    """Start a run, take one step of it, or stop it.

    Return the run's saved progress, and the tick up to which the timer may go. Each step lets it
    tick once more. What Explore shows goes through `set_props`: if it were an output, Dash would
    make the sliders wait for each step.
    """
    state = state_in(link)
    key = run_key(state)
    causes = list(ctx.triggered_prop_ids)
    is_under_way = running == key and state.screen == "explore"
    next_tick = (ticks or 0) + 1

    # The card's own button has no value, and cancels a run that is under way. "Apply and verify"
    # has one, and always starts a run.
    if "action-simulate.data" in causes and (pressed["value"] or not is_under_way):
        set_props("running", {"data": key})
        set_props("marks", {"data": {"key": key, "progress": 0, "verdict": ""}})
        return None, next_tick

    if is_under_way and causes == ["run-timer.n_intervals"]:
        saved, shown = _take_step(Results(state), saved)
        set_props("marks", {"data": {"key": key, **shown}})
        if saved:
            return saved, next_tick

    # The run has ended, was cancelled, or belongs to a state that is gone.
    if running:
        set_props("running", {"data": None})
    return None, no_update


def _take_step(results: Results, saved: Any) -> tuple[Any, Drawn]:
    """Simulate some more slots. Return the progress to save, or None at the end, and the marks."""
    try:
        saved, estimate = next_step(results, saved)
    except (InputError, WorkFailed) as failure:
        return None, {"verdict": f"The run failed. {failure}", "tone": "bad"}
    text, tone = verdict(results, estimate)
    progress = estimate.slots / results.state.slots
    shown = {
        "traces": marks.by_plot(results, estimate, _MARKS_NAME),
        "slots": estimate.slots,
        "progress": progress,
        "verdict": text,
        "tone": tone,
    }
    if progress < 1:
        return saved, shown
    return None, shown
