"""The side panel, one module per section. Each has `layout` and `render`."""

from dash import html
from dash.development.base_component import Component

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.basics import action_button, attributes
from . import channel, link, method, scheduler, users

_SECTIONS = (scheduler, users, channel, link, method)


def layout() -> Component:
    close = action_button("Done", "drawer", className="drawer-close primary")
    return html.Aside(
        [close, *(section.layout() for section in _SECTIONS)],
        id="controls",
        **attributes(aria_label="Controls"),
    )


def render(frame: Frame, state: ViewState) -> None:
    for section in _SECTIONS:
        section.render(frame, state)
