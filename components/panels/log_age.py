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
_WHY = " The older it is, the less it says about the slot. Your answer sets ρ from the log."


def layout() -> list[Component]:
    stores = dcc.Store(id="log-summary"), dcc.Store(id="log-readings"), drawn_store("age")
    return [part("log-age", className="note", role="status"), *stores]


def has_its_users(state: ViewState, summary: Summary | None) -> bool:
    return bool(summary and tuple(state.scenario.names) == facts_of(summary).names)


def ages(state: ViewState, summary: Summary) -> Component:
    """The answers to choose from."""
    seconds, labels, chosen = facts_of(summary).timed(state.interval).interval_s, {}, ""
    for delay, knowledge in summary["ages"]:
        age = f"{formatting.slots(delay, seconds)} old" if delay else "Of the very slot"
        labels[key := f"{delay},{knowledge}"] = f"{age}: ρ = {format_number(knowledge)}"
        chosen = key if (delay, knowledge) == (state.delay, state.scenario.knowledge) else chosen
    if not chosen:  # also if ρ was moved since, so that choosing the same age sets it again
        unset = (
            "Choose…" if state.delay is None else f"{formatting.slots(state.delay, seconds)} old"
        )
        labels = {"": unset, **labels}
    return select("Age of the measurement", labels, chosen, name="age")


@callback(
    outputs_of("age", question=Output("log-age", "children")),
    inputs_of("age", "settings", summary=Input("log-summary", "data")),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, summary: Summary | None) -> Drawn:
    if not (summary and has_its_users(state, summary)) or state.delay is not None or state.taught:
        return {"question": []}
    tools = html.Span(ages(state, summary), className="tools")
    return {"question": [html.Span([html.B(QUESTION), _WHY]), tools]}
