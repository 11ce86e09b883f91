"""The header: lessons, views and tools."""

from typing import Any

from dash import Input, Output, State, html
from dash.development.base_component import Component

from swipt_core.common.errors import InputError
from swipt_core.common.text_tables import as_csv
from swipt_core.files.scenario_files import ScenarioFile, write_scenario
from swipt_core.reporting.command_output import per_user
from swipt_core.simulation.run import SLOTS

from ..python_code.snippet import python_snippet
from ..results.simulating import run_key
from ..results.tasks import WorkFailed
from ..results.view_results import Results
from ..state.lessons.library import BUILT_IN
from ..state.links import state_in, write_link
from ..state.presets import PRESETS
from ..state.teaching import without_lesson
from ..state.view_state import ViewState
from ..widgets.basics import attributes, help_line, menu, part
from ..widgets.buttons import action_button, action_input, action_store, button_id, edit_button
from . import messages
from .callbacks import callback, clientside_callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of
from .views import LABELS


def layout() -> Component:
    theme_aria = attributes(aria_label="Switch between light and dark")
    tools = [
        html.Button("Controls", id="drawer-open", className="primary"),
        _history_button("Undo", "↶", "Ctrl+Z"),
        _history_button("Redo", "↷", "Ctrl+Shift+Z"),
        action_button("Import", "import", className="not-presented"),
        menu("export", "Export", css="right not-presented"),
        action_button("Share", "share", title="Copy a link that restores everything"),
        edit_button("Present", "switch", "present"),
        html.Button("◐", id="theme", title="Light or dark", **theme_aria),
    ]
    parts = [
        html.Button("Skip to the plots", id="skip"),
        html.H1("SWIPT Explorer", title="Simultaneous wireless information and power transfer"),
        menu("lessons", "Lessons", css="lessons"),
        html.Nav(_tabs(current_view=""), id="tabs", **attributes(aria_label="Views")),
        html.Div(tools, className="tools"),
        action_store("share"),
        action_store("export"),
        drawn_store("masthead"),
    ]
    return part("masthead", parts, html.Header)


def _history_button(name: str, sign: str, keys: str) -> Component:
    """Return Undo or Redo, which the browser enables when there is a step to take."""
    aria = attributes(aria_label=name)
    return html.Button(sign, id=name.lower(), title=f"{name} ({keys})", disabled=True, **aria)


def _tabs(current_view: str) -> list[Component]:
    tabs = []
    for view, label in LABELS.items():
        aria = attributes(aria_current="page" if view == current_view else False)
        tabs.append(edit_button(label, "view", view, **aria))
    return tabs


def _lessons_menu() -> list[Component]:
    return [
        *(edit_button(lesson.title, "lesson", key) for key, lesson in BUILT_IN.items()),
        edit_button("Make a lesson…", "new-lesson"),
        action_button("Open a lesson file…", "import", place="lessons"),
        help_line("From the paper by Morsi, Michalopoulos and Schober"),
        *(edit_button(preset.label, "preset", key) for key, preset in PRESETS.items()),
    ]


def _export_menu(state: ViewState) -> list[Component]:
    no_rule = not state.scheduler.needs_solving
    return [
        action_button("Save scenario as JSON", "export", "scenario"),
        action_button("Copy as Python", "export", "python"),
        action_button("Save the optimal rule as CSV", "export", "rule", hidden=no_rule),
        help_line("Each plot has its own Export, for PDF, SVG, PNG and CSV."),
    ]


clientside_callback("skipToPlots", Input("skip", "n_clicks"))
clientside_callback("undo", Input("undo", "n_clicks"))
clientside_callback("redo", Input("redo", "n_clicks"))
clientside_callback("share", action_input("share"))
clientside_callback("switchTheme", Input("theme", "n_clicks"))
clientside_callback(
    "toggleDrawer", Input("drawer-open", "n_clicks"), Input("drawer-close", "n_clicks")
)


@callback(
    outputs_of(
        "masthead",
        tabs=Output("tabs", "children"),
        present=Output(button_id("switch", "present"), "children"),
        lessons=Output("lessons-menu", "children"),
        exports=Output("export-menu", "children"),
    ),
    inputs_of(
        "masthead",
        follows="outline",
        lessons_clicks=Input("lessons-title", "n_clicks"),
        export_clicks=Input("export-title", "n_clicks"),
    ),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, lessons_clicks: int | None, export_clicks: int | None) -> Drawn:
    """Draw the tabs, the button Present, and each menu once it has been opened."""
    return {
        "tabs": _tabs(state.view),
        "present": "Stop presenting" if state.present else "Present",
        "lessons": _lessons_menu() if lessons_clicks else [],
        "exports": _export_menu(state) if export_clicks else [],
    }


@callback(
    action_input("export"),
    State("state", "data"),
    State("marks", "data"),
    prevent_initial_call=True,
)
def export(pressed: dict[str, str], link: str, marks: dict[str, Any] | None) -> None:
    """Carry out an entry of the menu Export."""
    results = Results(state_in(link))
    try:
        if pressed["value"] == "scenario":
            _save_scenario(results.state)
        elif pressed["value"] == "python":
            _copy_python(results, marks)
        else:
            _save_rule(results)
    except (InputError, WorkFailed) as failure:
        messages.say(str(failure))


def _save_scenario(state: ViewState) -> None:
    link = write_link(without_lesson(state))
    saved = ScenarioFile(state.scenario, state.scheduler, link)
    messages.download("swipt-scenario.json", write_scenario(saved))


def _copy_python(results: Results, marks: dict[str, Any] | None) -> None:
    """Copy the code that gives the results on show, with the simulation if one has been run."""
    simulated_slots = 0
    if marks and marks["key"] == run_key(results.state) and marks.get("slots"):
        simulated_slots = SLOTS.check(marks["slots"])
    messages.copy("Python code", text=python_snippet(results, simulated_slots))


def _save_rule(results: Results) -> None:
    """Download the weights and offsets of the present choice, if that is an optimal scheduler."""
    solution = results.solution()
    if solution:
        output = per_user(results.state.scenario, results.state.scheduler, solution)
        messages.download("swipt-rule.csv", as_csv(output.columns))
