"""The card of the picture, with the line's handle and the buttons that open the details.

The handle is dragged by assets/js/line.mjs.
"""

from collections.abc import Sequence

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.scheduling.schedulers.base import Scheduler

from ....figures import choose_plane
from ....figures.requirement_line import height_of_line
from ....results.choosing.answer import Answer
from ....results.view_results import Results
from ....state.teaching import parts_on_show
from ....widgets.basics import attributes, group, part
from ....widgets.buttons import edit_button
from ....widgets.plots import plot_card, plot_outputs, plotted
from ....wording.choosing import picture_note
from ...drawing import Drawn
from .survey import Status

OUTPUTS = {
    **plot_outputs("choice"),
    "handle": Output("line-handle", "style"),
    "details": Output("details", "children"),
}

_DETAIL_LABELS = {"sets": "Table", "costs": "Costs", "feasibility": "Feasibility", "pins": "Pins"}
# The size of the page's text at which a plot's margins hold. They grow with it.
_USUAL_REM_PX = 14


def layout() -> Component:
    details = group("details", "Show beside the picture", className="plane-tool")
    # The keyboard and screen readers have the line's slider.
    handle = part("line-handle", html.I(), **attributes(aria_hidden=True))
    return plot_card("choice", "Good sets and their orders", details, over=handle)


def draw(results: Results, answer: Answer, rivals: Sequence[Scheduler], log: Status) -> Drawn:
    """Draw the picture. The model's is dimmed while that of the log is still to come."""
    state = results.state
    has_line = state.energy is not None or "requirement" in parts_on_show(state)
    picture = choose_plane.picture(results, answer, rivals, line=has_line)

    note = picture_note(results, answer)
    if answer.is_from_log and state.shows_rivals:
        note += " The bounds and the other schedulers are the model's."
    if picture.outside:
        note += f" Beyond the axes: {formatting.listed(picture.outside)}."
    is_waiting = log.is_due and not answer.is_from_log
    height = height_of_line(picture.spans, state.requirement)
    return {
        **plotted(state, "choice", picture.figure, note, busy=is_waiting),
        "handle": _handle_style(height) if has_line else {"display": "none"},
        "details": [
            edit_button(label, "detail", key, **attributes(aria_pressed=key == state.detail))
            for key, label in _DETAIL_LABELS.items()
        ],
    }


def _handle_style(height: float) -> dict[str, str]:
    """Return the style that puts the handle at this share of the axis."""
    above = choose_plane.MARGINS["t"] / _USUAL_REM_PX
    below = choose_plane.MARGINS["b"] / _USUAL_REM_PX
    return {"bottom": f"calc({below:.3f}rem + {height:.4f} * (100% - {above + below:.3f}rem))"}
