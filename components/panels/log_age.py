"""After a log is applied, the question of how old the access point's measurement is.

The browser then fills the stores ``log-summary`` and ``log-readings``.
"""

from dash import Input, Output, dcc, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.parameters import format_number

from ..state.view_state import ViewState
from ..uploads.log_readings import Summary, facts_of
from ..widgets.basics import part
from ..widgets.inputs import select
from .callbacks import callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of

QUESTION = "How old is the access point's measurement when it decides?"
_EXPLANATION = " The older it is, the less it says about the slot. Your answer sets ρ from the log."


def layout() -> list[Component]:
    return [
        part("log-age", className="note", role="status"),
        dcc.Store(id="log-summary"),
        dcc.Store(id="log-readings"),
        drawn_store("age"),
    ]


def has_users_of_log(state: ViewState, summary: Summary) -> bool:
    """Return whether the present users are those of the imported log, by name and in order."""
    return tuple(state.scenario.names) == facts_of(summary).names


def age_select(state: ViewState, summary: Summary) -> Component:
    """Return the list of ages to choose from. Each sets the delay, and the log's ρ for it."""
    interval_s = facts_of(summary).with_interval(state.interval).interval_s
    labels = {}
    chosen = ""
    for delay, knowledge in summary["ages"]:
        key = f"{delay},{knowledge}"
        age = f"{formatting.slots(delay, interval_s)} old" if delay else "Of the very slot"
        labels[key] = f"{age}: ρ = {format_number(knowledge)}"
        if delay == state.delay and knowledge == state.scenario.knowledge:
            chosen = key

    # Nothing counts as chosen once ρ has been moved, so that choosing the same age sets it again.
    if not chosen:
        if state.delay is None:
            placeholder = "Choose…"
        else:
            placeholder = f"{formatting.slots(state.delay, interval_s)} old"
        labels = {"": placeholder, **labels}
    return select("Age of the measurement", labels, chosen, name="age")


@callback(
    outputs_of("age", question=Output("log-age", "children")),
    inputs_of("age", "settings", summary=Input("log-summary", "data")),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, summary: Summary | None) -> Drawn:
    """Ask the question until it is answered, but only about the log's users and outside lessons."""
    if not summary or not has_users_of_log(state, summary):
        return {"question": []}
    if state.delay is not None or state.taught:
        return {"question": []}
    question = html.Span([html.B(QUESTION), _EXPLANATION])
    answers = html.Span(age_select(state, summary), className="tools")
    return {"question": [question, answers]}
