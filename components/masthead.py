"""The header: lessons, views and tools."""

from dash import html
from dash.development.base_component import Component

from .state.lessons.library import BUILT_IN
from .state.presets import PRESETS
from .views import VIEWS
from .widgets.basics import action_button, attributes, edit_button, help_line
from .widgets.containers import menu


def layout() -> Component:
    tabs = [edit_button(view.label, "view", key, id=f"tab-{key}") for key, view in VIEWS.items()]
    theme = attributes(aria_label="Switch between light and dark")
    lessons = [
        *(edit_button(lesson.title, "lesson", key) for key, lesson in BUILT_IN.items()),
        edit_button("Make a lesson…", "new-lesson", ""),
        action_button("Open a lesson file…", "import", "lesson"),
        help_line("From the paper by Morsi, Michalopoulos and Schober"),
        *(edit_button(preset.label, "preset", key) for key, preset in PRESETS.items()),
    ]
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
        action_button("Import", "import", className="not-presented"),
        menu("Export", exports, "right not-presented"),
        action_button("Share", "share", title="Copy a link that restores everything"),
        edit_button("Present", "present", 1, id="present"),
        action_button("◐", "theme", title="Light or dark", **theme),
    ]
    return html.Header(
        [
            action_button("Skip to the plots", "skip", id="skip"),
            html.H1("SWIPT Explorer", title="Simultaneous wireless information and power transfer"),
            menu("Lessons", lessons, "lessons"),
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
