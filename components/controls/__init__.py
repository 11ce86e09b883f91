"""The side panel, one module per section. Each has `layout` and `render`."""

from collections.abc import Collection
from types import ModuleType
from typing import Literal

from dash import html
from dash.development.base_component import Component

from ..frame import Frame
from ..lessons import panel
from ..results import Results
from ..widgets.basics import action_button, attributes
from . import channel, link, method, scheduler, users

Section = Literal["scheduler", "users", "channel", "link", "method"]

_SECTIONS: dict[Section, ModuleType] = {
    "scheduler": scheduler,
    "users": users,
    "channel": channel,
    "link": link,
    "method": method,
}


def layout() -> Component:
    close = action_button("Done", "drawer", className="drawer-close primary")
    sections = [section.layout() for section in _SECTIONS.values()]
    return html.Aside(
        [close, panel.layout(), *sections], id="controls", **attributes(aria_label="Controls")
    )


def render(frame: Frame, results: Results, ignored: Collection[Section]) -> None:
    for key, section in _SECTIONS.items():
        frame.show(f"section-{key}", key not in ignored)
        if key not in ignored:
            section.render(frame, results.state)
    if "scheduler" not in ignored:
        scheduler.render_optimal(frame, results)
