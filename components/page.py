"""The frame around the views: header, side panel and notices."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from . import controls
from .frame import Frame
from .results import Results
from .views import VIEWS
from .views.headline import render_method_note
from .widgets import action_button, attributes, edit_button


def layout() -> Component:
    notices = [
        html.P(id="connection", className="note warn", role="alert"),
        html.Div(id="notice", role="alert"),
        html.P(id="method-note", className="note", role="status"),
    ]
    views = [
        html.Div(view.layout(), id=f"view-{key}", className="view", hidden=True)
        for key, view in VIEWS.items()
    ]
    page = html.Div([_header(), controls.layout(), html.Main([*notices, *views])], id="page")
    return dmc.MantineProvider([page, html.P(id="toast", role="status")])


def _header() -> Component:
    tabs = [edit_button(view.LABEL, "view", key, id=f"tab-{key}") for key, view in VIEWS.items()]
    theme = attributes(aria_label="Switch between light and dark")
    tools = [
        action_button("Controls", "drawer", id="drawer-open", className="primary"),
        action_button("◐", "theme", title="Light or dark", **theme),
    ]
    return html.Header(
        [
            html.H1("SWIPT Explorer"),
            html.Nav(tabs, **attributes(aria_label="Views")),
            html.Div(tools, className="tools"),
        ],
        id="masthead",
    )


def render(results: Results) -> Frame:
    """The whole page for one view state."""
    frame, shown = Frame(), results.state["view"]
    for key in VIEWS:
        frame.show(f"view-{key}", key == shown)
        frame.set(f"tab-{key}", **attributes(aria_current="page" if key == shown else False))
    controls.render(frame, results)
    VIEWS[shown].render(frame, results)
    render_method_note(frame, results)
    return frame


def notice(title: str, lines: list[str]) -> Component:
    """A message that stays until it is dismissed."""
    body = [html.B(title), *(html.Div(line) for line in lines)]
    return html.Div([html.Div(body), action_button("Dismiss", "dismiss")], className="note warn")
