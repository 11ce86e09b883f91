"""The frame around the views: header, side panel and notices."""

from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import Optimal

from . import controls
from .frame import Frame
from .results import Results
from .state.links import read_link
from .state.presets import PRESETS, Preset
from .state.view_state import ViewState
from .transfer import checking, figure_dialog, importing
from .views import VIEWS, notes
from .widgets.basics import action_button, attributes, edit_button, help_line
from .widgets.containers import dialog, menu
from .work.supply import Supply


def layout() -> Component:
    notices = [
        html.P(id="connection", className="note warn", role="alert"),
        html.Div(id="notice", role="alert"),
        html.P(id="preset-note", className="note"),
        checking.layout(),
        *notes.layout(),
    ]
    views = [
        html.Div(view.layout(), id=f"view-{key}", className="view", hidden=True)
        for key, view in VIEWS.items()
    ]
    page = html.Div(
        [_header(), controls.layout(), html.Main([*notices, *views], id="main")], id="page"
    )
    text = html.Textarea(
        id="copy-text", rows=12, readOnly="readonly", **attributes(aria_label="Text to copy")
    )
    dialogs = importing.layout(), figure_dialog.layout(), dialog("copy", "Copy this text", text)
    working = html.P("Working…", id="working", **attributes(aria_hidden=True))
    return html.Div([page, *dialogs, working, html.P(id="toast", role="status")])


def _header() -> Component:
    tabs = [edit_button(view.label, "view", key, id=f"tab-{key}") for key, view in VIEWS.items()]
    theme = attributes(aria_label="Switch between light and dark")
    exports = [
        action_button("Save scenario as JSON", "scenario"),
        action_button("Copy as Python", "python"),
        action_button("Save the optimal rule as CSV", "rule", id="save-rule"),
        help_line("Each plot has its own Export, for PDF, SVG, PNG and CSV."),
    ]
    tools = [
        action_button("Controls", "drawer", id="drawer-open", className="primary"),
        _history_button("Undo", "↶", "Ctrl+Z"),
        _history_button("Redo", "↷", "Ctrl+Shift+Z"),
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


def _history_button(name: str, sign: str, keys: str) -> Component:
    aria = attributes(aria_label=name)
    return action_button(
        sign, name.lower(), id=name.lower(), title=f"{name} ({keys})", disabled=True, **aria
    )


def results_for(state: ViewState, supply: Supply) -> Results:
    return Results(state, supply, exact_only="method" in VIEWS[state.view].ignores(state))


def render(state: ViewState, supply: Supply) -> Frame:
    """The whole page for one view state, with the slow results that are ready."""
    frame, results, shown = Frame(), results_for(state, supply), VIEWS[state.view]
    for key, view in VIEWS.items():
        frame.show(f"view-{key}", view is shown)
        frame.set(f"tab-{key}", **attributes(aria_current="page" if view is shown else False))
    label, other = ("Stop presenting", "0") if state.present else ("Present", "1")
    frame.set("present", children=label, **attributes(data_value=other))
    frame.write("preset-note", _preset_note(state))
    shown.render(frame, results)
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
