"""The frame around the views: header, side panel and notices."""

from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import Optimal

from . import controls, masthead
from .frame import Frame
from .lessons import editor, panel
from .results import Results
from .state.fields import View
from .state.links import read_link
from .state.presets import PRESETS, Preset
from .state.view_state import ViewState
from .transfer import checking, figure_dialog, importing
from .views import VIEWS, notes
from .widgets.basics import action_button, attributes, built_by_the_page, edit_button
from .widgets.containers import dialog
from .work.supply import Supply

_WELCOME = (
    "An access point sends one radio signal: in each time slot one user decodes it as data, and "
    "the others turn it into power. Here you can see how the choice of that user trades data rate "
    "against energy."
)


def layout() -> Component:
    offers = [
        edit_button("Take the tour", "lesson", "tour", className="primary"),
        action_button("Not now", "welcomed"),
    ]
    welcome = [html.Span(_WELCOME), html.Span(offers, className="tools")]
    notices = [
        html.P(id="connection", className="note warn", role="alert"),
        html.Div(id="notice", role="alert"),
        html.Div(welcome, id="welcome", className="note", hidden=True),
        html.P(id="preset-note", className="note"),
        checking.layout(),
        *notes.layout(),
    ]
    views = [
        html.Div(_parts(key), id=f"view-{key}", className="view", hidden=True) for key in VIEWS
    ]
    page = html.Div(
        [
            masthead.layout(),
            built_by_the_page(controls.layout()),
            html.Main([*notices, panel.question(), *views], id="main", tabIndex=-1),
            built_by_the_page(editor.layout()),
        ],
        id="page",
    )
    text = html.Textarea(
        id="copy-text", rows=12, readOnly="readonly", **attributes(aria_label="Text to copy")
    )
    dialogs = importing.layout(), figure_dialog.layout(), dialog("copy", "Copy this text", text)
    working = html.P("Working…", id="working", **attributes(aria_hidden=True))
    return html.Div([page, built_by_the_page(*dialogs), working, html.P(id="toast", role="status")])


def _parts(view: View) -> list[Component]:
    """Theory's formulas need Dash."""
    parts = VIEWS[view].layout()
    return parts if view == "theory" else [built_by_the_page(*parts)]


def results_for(state: ViewState, supply: Supply) -> Results:
    return Results(state, supply, exact_only="method" in VIEWS[state.view].ignores(state))


def render(state: ViewState, supply: Supply) -> Frame:
    """The whole page for one view state, with the slow results that are ready."""
    frame, results, shown = Frame(), results_for(state, supply), VIEWS[state.view]
    for key, view in VIEWS.items():
        frame.show(f"view-{key}", view is shown and not panel.is_asking(state))
        frame.set(f"tab-{key}", **attributes(aria_current="page" if view is shown else False))
    label, other = ("Stop presenting", "0") if state.present else ("Present", "1")
    frame.set("present", children=label, **attributes(data_value=other))
    frame.write("preset-note", _preset_note(state))
    if not panel.is_asking(state):
        shown.render(frame, results)
    panel.render(frame, state)
    editor.render(frame, state)
    controls.render(frame, results, shown.ignores(state))
    frame.show("save-rule", isinstance(state.scheduler, Optimal))
    notes.render(frame, results)
    return frame


def _preset_note(state: ViewState) -> list[Component]:
    """What to notice, for as long as it is true."""
    if not (preset := PRESETS.get(state.preset)):
        return []
    text: list[Component | str] = [html.B(f"{preset.label}. "), preset.notice]
    tools = [edit_button("Hide", "preset", "")]
    if not _still_holds(preset, state):
        text = ["The settings have moved on from the preset, so its note no longer applies."]
        tools.insert(0, edit_button("Restore", "preset", state.preset))
    return [html.Span(text), html.Span(tools, className="tools")]


def _still_holds(preset: Preset, state: ViewState) -> bool:
    original = read_link(preset.link)[0]
    same_choice = preset.any_choice or original.scheduler == state.scheduler
    return same_choice and (original.scenario, original.method) == (state.scenario, state.method)
