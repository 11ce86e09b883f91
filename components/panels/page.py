"""The whole page, put together from its panels."""

from dash import Input, State, html
from dash.development.base_component import Component

from ..widgets.basics import part
from ..widgets.buttons import edit_button
from . import (
    controls,
    editing,
    figure_dialog,
    import_dialog,
    lesson,
    lesson_editor,
    masthead,
    messages,
    plots,
    previews,
    report_dialog,
    site_log,
    views,
)
from .callbacks import clientside_callback

_WELCOME = (
    "An access point sends one radio signal: in each time slot one user decodes it as data, and "
    "the others turn it into power. Here you can see how the choice of that user trades data rate "
    "against energy."
)


def layout(upload_route: str) -> Component:
    """Return the page with its panels still empty. The first edit opens a link, and fills them."""
    main = [
        *messages.above_the_view(),
        _welcome(),
        *site_log.layout(),
        *lesson.question(),
        *views.layout(),
    ]
    page = [
        masthead.layout(),
        controls.layout(lesson.layout()),
        html.Main(main, id="main", tabIndex=-1, disable_n_clicks=True),
        *lesson_editor.layout(),
    ]
    dialogs = [import_dialog.layout(upload_route), figure_dialog.layout(), report_dialog.layout()]
    stores = [*editing.stores(), *plots.stores(), *previews.stores()]
    return html.Div([part("page", page), *dialogs, *messages.above_the_page(), *stores])


def _welcome() -> Component:
    """Return the note that offers the tour. It is hidden until the browser decides to show it."""
    offers = [
        edit_button("Take the tour", "lesson", "tour", place="welcome", className="primary"),
        html.Button("Not now", id="not-now"),
    ]
    parts = [html.Span(_WELCOME), html.Span(offers, className="tools")]
    return part("welcome", parts, className="note", hidden=True)


clientside_callback("start", Input("page", "id"), prevent_initial_call=False)
clientside_callback("endWelcome", Input("not-now", "n_clicks"))
clientside_callback("arrange", Input("outline", "data"), State("outcome", "data"))
