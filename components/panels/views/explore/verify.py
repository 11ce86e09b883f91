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
_MARKS = "Simulated (95 %)"


def stores() -> list[Component]:
    """``running`` holds the `run_key` of a run while it goes on, and ``run`` its saved progress."""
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
    beta = part("beta", className="contents")
    settings = [typed_field(state, SLOTS), typed_field(state, SEED), beta]
    parts = [
        html.Div([button, progress]),
        html.P(_HINT, id="verdict", role="status"),
        html.Details(
            [html.Summary("Slots and seed"), html.Div(settings, className="popup")],
            className="fold settings not-presented",
        ),
    ]
    return card("verify", parts, "verify", "Simulation")


def draw(state: ViewState, marks: Drawn, running: bool) -> Drawn:
    """``marks`` are what `simulate` has left for this state, if anything."""
    text = marks.get("verdict", _HINT)
    if running:
        text = text or "Starting…"
    elif marks.get("progress", 1) < 1:
        text = f"Cancelled. {text}"
    return {
        "beta": typed_field(state, BETA, "1/t") if uses_beta(state) else [],
        "run button": "Cancel" if running else "Simulate to verify",
        "progress": str(marks.get("progress", 0)),
        "verdict": text,
        "verdict tone": marks.get("tone", ""),
        "verdict busy": flag(running),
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
    """Start, stop, or take one step. Each step lets the timer tick once more.

    What Explore shows is set, and is no output, or its sliders would wait for each step.
    """
    state, cause = state_in(link), ctx.triggered_prop_ids
    key = run_key(state)
    goes_on = running == key and state.screen == "explore"
    if "action-simulate.data" in cause and (pressed["value"] or not goes_on):
        set_props("running", {"data": key})
        set_props("marks", {"data": {"key": key, "progress": 0, "verdict": ""}})
        return None, (ticks or 0) + 1
    if goes_on and list(cause) == ["run-timer.n_intervals"]:
        saved, shown = _step(Results(state), saved)
        set_props("marks", {"data": {"key": key, **shown}})
        if saved:
            return saved, (ticks or 0) + 1
    if running:
        set_props("running", {"data": None})
    return None, no_update


def _step(results: Results, saved: Any) -> tuple[Any, Drawn]:
    """The progress, or None at the end, and what to show."""
    try:
        saved, estimate = next_step(results, saved)
    except (InputError, WorkFailed) as failure:
        return None, {"verdict": f"The run failed. {failure}", "tone": "bad"}
    (text, tone), progress = verdict(results, estimate), estimate.slots / results.state.slots
    traces = marks.by_plot(results, estimate, _MARKS)
    shown = {"traces": traces, "slots": estimate.slots, "progress": progress}
    return saved if progress < 1 else None, {**shown, "verdict": text, "tone": tone}
