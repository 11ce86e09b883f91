"""The views. Only the one on show is in the page, so the callbacks of the others do not run."""

from collections.abc import Callable

from dash import Output
from dash.development.base_component import Component

from ...state.fields import View
from ...state.view_state import ViewState
from ...widgets.basics import part
from ..callbacks import callback
from ..drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of
from . import choose, compare, explore, slots, theory

LABELS: dict[View, str] = {
    "explore": "Explore",
    "choose": "Choose Sₐ",
    "compare": "Compare",
    "slots": "Slot by slot",
    "theory": "Theory",
}
_LAYOUTS: dict[View, Callable[[ViewState], list[Component]]] = {
    "explore": explore.layout,
    "choose": choose.layout,
    "compare": compare.layout,
    "slots": slots.layout,
    "theory": theory.layout,
}


def layout() -> list[Component]:
    """Return the place of the view on show, and the stores that outlive a change of view."""
    return [part("shown-view", className="contents"), drawn_store("view"), *explore.verify.stores()]


@callback(
    outputs_of("view", view=Output("shown-view", "children")),
    inputs_of("view", follows="outline"),
    prevent_initial_call=True,
)
@from_state
def show(state: ViewState) -> Drawn:
    """Lay out the view's empty cards, which its own callback then fills."""
    if not state.screen:  # a lesson's question stands in its place
        return {"view": []}
    notes = part(f"{state.screen}-notes", className="contents")
    view = part(f"view-{state.view}", _LAYOUTS[state.view](state), className="view")
    return {"view": [notes, view, drawn_store(state.screen)]}
