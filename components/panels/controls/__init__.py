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
# These sections start folded, and stay empty until they are first opened.
_FOLDED = ("link", "method")


def layout(lesson: Component) -> Component:
    """Return the side panel, with the place for a lesson's step at its top.

    Its inputs start at the default state, and the first edit brings them to that of the link.
    """
    close = html.Button("Done", id="drawer-close", className="primary")
    sections = [section.layout(ViewState()) for section in _SECTIONS.values()]
    parts = [close, lesson, *sections, drawn_store("controls")]
    return part("controls", parts, html.Aside, **attributes(aria_label="Controls"))


def depends_on(state: ViewState) -> object:
    """Return all that `draw` reads, so that an edit that changes none of it need not call it.

    The values in boxes and on sliders are left out, since `input_sync` keeps them up to date.
    """
    settings = [value for key, value in vars(state).items() if key in FIELDS and key != "gains"]
    return settings, users.pictured(state)


def _outputs() -> dict[str, Output]:
    """Return the outputs that hide each section, and those of the sections themselves."""
    outputs = {f"no {key}": Output(f"section-{key}", "hidden") for key in _SECTIONS}
    for section in _SECTIONS.values():
        outputs |= section.OUTPUTS
    return outputs


@callback(
    outputs_of("controls", **_outputs()),
    inputs_of(
        "controls",
        follows="settings",
        title_clicks={key: Input(f"title-{key}", "n_clicks") for key in _FOLDED},
    ),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState, title_clicks: dict[str, int | None]) -> Drawn:
    """Fill the sections that have been open, or all of them during a lesson."""
    drawn: Drawn = {}
    for key, section in _SECTIONS.items():
        drawn[f"no {key}"] = key in state.unused_sections
        has_been_open = key not in _FOLDED or title_clicks[key]
        if has_been_open or state.taught:
            drawn |= section.draw(state)
    return drawn
