"""After a log is applied, the offer to check any prediction against its own readings."""

from typing import Any

from dash import Input, Output, State, dcc, html, set_props
from dash.development.base_component import Component

from swipt_core.errors import InputError

from ..figures import marks
from ..results import workers
from ..results.cache import digest
from ..results.simulating import run_key
from ..results.tasks import SIMULATION, Task, WorkFailed
from ..results.view_results import Results
from ..state.links import state_in
from ..state.view_state import ViewState
from ..uploads import log_readings
from ..widgets.basics import part
from ..widgets.buttons import action_button, action_input, action_store
from .callbacks import callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of

_OFFER = "Check this prediction on the log's own readings, with the users ranked:"
_MARKS = "On the log"


def layout() -> list[Component]:
    """The browser fills ``log-names`` and ``log-readings`` when a log is applied."""
    stores = dcc.Store(id="log-names"), dcc.Store(id="log-readings"), action_store("check")
    return [part("log-offer", className="contents"), *stores]


@callback(
    Output("log-offer", "children"),
    Input("log-names", "data"),
    State("marks", "data"),
    prevent_initial_call=True,
)
def offer(names: list[str] | None, shown: Drawn | None) -> list[Component]:
    """What was checked before is forgotten."""
    if shown and "verdict" not in shown:  # the marks of a check, and not of a simulation
        set_props("marks", {"data": None})
    if not names:
        return []
    buttons = [
        action_button("By percentile", "check", "percentile", className="primary"),
        action_button("By gain over mean", "check", "mean"),
        action_button("Hide", "check"),
    ]
    parts = [
        html.Span("Running the scheduler on the readings…", id="log-running", hidden=True),
        html.Span(id="log-verdict", role="status"),
        html.Span(buttons, className="tools"),
    ]
    note = part("log-check", parts, className="note", hidden=True)
    return [note, dcc.Store(id="log-checked"), drawn_store("log")]


@callback(
    outputs_of(
        "log", hidden=Output("log-check", "hidden"), verdict=Output("log-verdict", "children")
    ),
    inputs_of("log", checked=Input("log-checked", "data"), names=State("log-names", "data")),
)
@from_state
def draw(state: ViewState, checked: dict[str, str] | None, names: list[str] | None) -> Drawn:
    applies = list(state.scenario.names) == names and state.view in ("explore", "choose")
    verdict = checked["verdict"] if checked and checked["key"] == run_key(state) else _OFFER
    return {"hidden": not applies, "verdict": verdict}


@callback(
    action_input("check"),
    State("state", "data"),
    State("log-readings", "data"),
    running=[(Output("log-running", "hidden"), False, True)],
    prevent_initial_call=True,
)
def check(pressed: dict[str, str], link: str, readings: Any) -> None:
    """It has no outputs, since the panels that follow those would wait until it ends."""
    if not (ranking := pressed["value"]):
        return set_props("log-names", {"data": None})
    results = Results(state := state_in(link))
    key = run_key(state)
    try:
        arguments = state.scenario, results.reachable(state.scheduler), readings, ranking
        task = Task(digest(arguments), SIMULATION, log_readings.check, arguments, cached=False)
        outcome = workers.result(task)
    except (InputError, WorkFailed) as failure:
        return set_props("log-checked", {"data": {"key": key, "verdict": str(failure)}})
    set_props("log-checked", {"data": {"key": key, "verdict": outcome.message}})
    traces = marks.by_plot(results, outcome.replayed, _MARKS)
    set_props("marks", {"data": {"key": key, "traces": traces}})
