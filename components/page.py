"""The frame around the views: header, side panel and notices."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from . import controls
from .cache import ResultCache
from .frame import Frame
from .results import Results
from .state.links import read_link
from .state.presets import PRESETS
from .state.view_state import ViewState
from .transfer import importing
from .views import VIEWS
from .views.headline import render_method_note
from .widgets.basics import action_button, attributes, edit_button, help_line
from .widgets.containers import dialog, menu


def layout() -> Component:
    notices = [
        html.P(id="connection", className="note warn", role="alert"),
        html.Div(id="notice", role="alert"),
        html.P(id="preset-note", className="note"),
        html.P(id="method-note", className="note", role="status"),
    ]
    views = [
        html.Div(view.layout(), id=f"view-{key}", className="view", hidden=True)
        for key, view in VIEWS.items()
    ]
    page = html.Div([_header(), controls.layout(), html.Main([*notices, *views])], id="page")
    text = html.Textarea(
        id="copy-text", rows=12, readOnly="readonly", **attributes(aria_label="Text to copy")
    )
    dialogs = importing.layout(), dialog("copy", "Copy this text", text)
    return dmc.MantineProvider([page, *dialogs, html.P(id="toast", role="status")])


def _header() -> Component:
    tabs = [edit_button(view.LABEL, "view", key, id=f"tab-{key}") for key, view in VIEWS.items()]
    theme = attributes(aria_label="Switch between light and dark")
    exports = [
        action_button("Save scenario as JSON", "scenario"),
        action_button("Copy as Python", "python"),
        help_line("Each plot has its own SVG, PNG and CSV buttons."),
    ]
    tools = [
        action_button("Controls", "drawer", id="drawer-open", className="primary"),
        action_button("Import", "import", className="not-in-lessons"),
        menu("Export", exports, "right not-in-lessons"),
        action_button("Share", "share", title="Copy a link that restores everything"),
        edit_button("Present", "present", 1, id="present"),
        action_button("◐", "theme", title="Light or dark", **theme),
    ]
    return html.Header(
        [
            html.H1("SWIPT Explorer", title="Simultaneous wireless information and power transfer"),
            menu("Presets", [edit_button(p.label, "preset", key) for key, p in PRESETS.items()]),
            html.Nav(tabs, **attributes(aria_label="Views")),
            html.Div(tools, className="tools"),
        ],
        id="masthead",
    )


def results_for(state: ViewState, cache: ResultCache, patient: bool = False) -> Results:
    return Results(state, cache, patient, getattr(VIEWS[state["view"]], "EXACT_ONLY", False))


def render(state: ViewState, cache: ResultCache, patient: bool = False) -> Frame:
    """The whole page for one view state. Unless ``patient``, slow results may be left pending."""
    frame, shown = Frame(), state["view"]
    results = results_for(state, cache, patient)
    for key in VIEWS:
        frame.show(f"view-{key}", key == shown)
        frame.set(f"tab-{key}", **attributes(aria_current="page" if key == shown else False))
    presenting = state["present"] == "1"
    label, other = ("Stop presenting", "0") if presenting else ("Present", "1")
    frame.set("present", children=label, **attributes(data_value=other))
    frame.write("preset-note", _preset_note(state))
    controls.render(frame, state)
    VIEWS[shown].render(frame, results)
    render_method_note(frame, results)
    frame.pending = results.pending
    return frame


def _preset_note(state: ViewState) -> list[Component]:
    """What to notice. Once outdated it is dimmed but stays, so that the plots do not jump."""
    if not (preset := PRESETS.get(state["preset"])):
        return []
    original = read_link(preset.link)[0]
    intact = (original.scenario, original["sched"]) == (state.scenario, state["sched"])
    text = html.Span(
        [html.B(f"{preset.label}. "), preset.notice], className="" if intact else "outdated"
    )
    restore = edit_button("Restore", "preset", state["preset"], disabled=intact)
    return [text, html.Span([restore, edit_button("Hide", "preset", "")], className="tools")]


def notice(title: str, lines: list[str]) -> Component:
    """A message that stays until it is dismissed."""
    body = [html.B(title), *(html.Div(line) for line in lines)]
    return html.Div([html.Div(body), action_button("Dismiss", "dismiss")], className="note warn")
