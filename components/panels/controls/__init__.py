"""The side panel. Each section is a module with its `layout`, its `OUTPUTS` and its `draw`.

One callback draws them all, as one request is quicker than five.
"""

from types import ModuleType

from dash import Input, Output, html
from dash.development.base_component import Component

from ...state.fields import FIELDS
from ...state.view_state import ViewState
from ...widgets.basics import attributes, part
from ..callbacks import callback
from ..drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of
from . import channel, link, method, scheduler, users

_SECTIONS: dict[str, ModuleType] = {
    "scheduler": scheduler,
    "users": users,
    "channel": channel,
    "link": link,
    "method": method,
}
#: These start folded, and stay empty until they are first opened.
_FOLDED = ("link", "method")


def layout(lesson: Component) -> Component:
    """Its inputs start at the default state, and the first edit brings them to the link's."""
    close = html.Button("Done", id="drawer-close", className="primary")
    sections = [section.layout(ViewState()) for section in _SECTIONS.values()]
    parts = [close, lesson, *sections, drawn_store("controls")]
    return part("controls", parts, html.Aside, **attributes(aria_label="Controls"))


def depends_on(state: ViewState) -> object:
    """All that `draw` reads, so that a slider that changes none of it need not call it.

    The values in boxes and on sliders are left out, since they follow each edit by themselves.
    """
    settings = [value for key, value in vars(state).items() if key in FIELDS]
    return settings, users.pictured(state)


@callback(
    outputs_of(
        "controls",
        **{f"no {key}": Output(f"section-{key}", "hidden") for key in _SECTIONS},
        **{name: output for one in _SECTIONS.values() for name, output in one.OUTPUTS.items()},
    ),
    inputs_of(
        "controls", "settings", unfolded={key: Input(f"title-{key}", "n_clicks") for key in _FOLDED}
    ),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, unfolded: dict[str, int | None]) -> Drawn:
    drawn: Drawn = {}
    for key, section in _SECTIONS.items():
        drawn[f"no {key}"] = key in state.unused_sections
        drawn |= section.draw(state) if unfolded.get(key, True) or state.taught else {}
    return drawn
