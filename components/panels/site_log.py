"""The log of the present site: what the page asks about it, and says if it is absent.

The browser keeps the logs (assets/js/logs.mjs). It puts the one that the state names into the
stores ``log-summary`` and ``log-readings``.
"""

from dash import Input, Output, dcc, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.parameters import format_number
from swipt_core.reporting.site_report.evidence import site_changes
from swipt_core.simulation.lost import MEANINGS

from ..state.view_state import ViewState
from ..uploads.log_readings import Summary, facts_of
from ..widgets.basics import part
from ..widgets.buttons import action_button, action_input, action_store, edit_button
from ..widgets.inputs import select
from .callbacks import callback, clientside_callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of

AGE_QUESTION = "How old is the access point's measurement when it decides?"
LOST_QUESTION = "What were the log's lost readings?"
ABSENT = "This site comes from a log whose readings are not in this browser."

_ABOUT_AGE = " The older it is, the less it says about the slot. Your answer sets ρ from the log."
_LOST_LABELS = {
    **{key: words.capitalize() for key, words in MEANINGS.items()},
    "unknown": "Not known: allow for weak and chance",
}
# If every user was heard more often than this, the answer moves the results by about a hundredth
# at most. Only the report then asks about lost readings.
_NEARLY_ALWAYS_HEARD = 0.99


def layout() -> list[Component]:
    return [
        part("site-log", className="note", role="status"),
        dcc.Store(id="log-summary"),
        dcc.Store(id="log-readings"),
        dcc.Store(id="log-survey"),  # see views/choose/survey.py
        action_store("forget-logs"),
        drawn_store("site-log"),
    ]


clientside_callback("forgetLogs", action_input("forget-logs"))


def forget_button(place: str) -> Component:
    """Return the button that removes all readings that the browser keeps."""
    label = "Remove all logs from this browser"
    return action_button(label, "forget-logs", place=place, className="link")


def import_button(place: str) -> Component:
    return action_button("Import the log", "import", place=place, className="primary")


def is_at_hand(state: ViewState, summary: Summary) -> bool:
    """Return whether a summary is that of the state's log, and the browser has its readings."""
    return summary.get("id") == state.log and "facts" in summary


def has_users_of_log(state: ViewState, summary: Summary) -> bool:
    """Return whether the present users are those of the log, by name and in order."""
    return tuple(state.scenario.names) == facts_of(summary).names


def site_change(state: ViewState, summary: Summary) -> str:
    """Say how the scenario differs from the logged site, or return "" if it does not."""
    if not has_users_of_log(state, summary):
        return "it has other users"
    return site_changes(state.scenario, facts_of(summary))


def meaning_of_lost(state: ViewState) -> str | None:
    """Return what the visitor has said that a lost reading means, if that is known."""
    return state.lost if state.lost in MEANINGS else None


def age_select(state: ViewState, summary: Summary) -> Component:
    """Return the list of ages to choose from. Each sets the delay, and the log's ρ for it."""
    interval_s = facts_of(summary).with_interval(state.interval).interval_s
    labels = {}
    chosen = ""
    for delay, knowledge in _ages(summary, state.lost).items():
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


def lost_select(state: ViewState, summary: Summary) -> Component:
    """Return the list of what lost readings can mean. An answer that changes ρ sets it too."""
    present_knowledge = _ages(summary, state.lost).get(state.delay)
    labels = {} if state.lost else {"": "Choose…"}
    for meaning, label in _LOST_LABELS.items():
        knowledge = _ages(summary, meaning).get(state.delay)
        stays = knowledge in (None, present_knowledge)
        labels[meaning if stays else f"{meaning},{knowledge}"] = label
    return select("Lost readings", labels, state.lost, name="lost")


def _ages(summary: Summary, lost: str) -> dict[int | None, float]:
    """Return the log's ρ by delay, for a meaning of its lost readings."""
    return dict(summary["ages_if_unchanged" if lost == "unchanged" else "ages"])


@callback(
    outputs_of("site-log", note=Output("site-log", "children")),
    inputs_of("site-log", "settings", summary=Input("log-summary", "data")),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, summary: Summary | None) -> Drawn:
    """Ask for a log that is absent, or ask its questions until they are answered."""
    summary = summary or {"id": ""}
    is_looked_up = summary["id"] == state.log
    if not state.has_log or state.taught or (state.log and not is_looked_up):
        return {"note": []}
    if not is_at_hand(state, summary):
        tools = [import_button("note"), edit_button("Go on without it", "without-log")]
        text = html.Span([html.B(ABSENT), " Until you import it, all figures are the model's."])
        return {"note": [text, html.Span(tools, className="tools")]}
    return {"note": _questions(state, summary) if has_users_of_log(state, summary) else []}


def _questions(state: ViewState, summary: Summary) -> list[Component]:
    """Return the questions with their lists, unless all are answered."""
    asks_about_lost = summary["heard"] < _NEARLY_ALWAYS_HEARD
    if state.delay is not None and (state.lost or not asks_about_lost):
        return []
    parts: list[Component] = [
        html.Span([html.B(AGE_QUESTION), _ABOUT_AGE]),
        html.Span(age_select(state, summary), className="tools"),
    ]
    if asks_about_lost:
        heard = f" One user was heard in only {formatting.percent(summary['heard'])} of the slots."
        parts += [
            html.Span([html.B(LOST_QUESTION), heard]),
            html.Span(lost_select(state, summary), className="tools"),
        ]
    return parts
