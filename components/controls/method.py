"""The switch between the exact method and the paper's tables."""

from dash.development.base_component import Component

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.inputs import Option
from .common import model_controls, section, show_model

_METHODS = {
    "exact": Option("Exact", "The paper's integrals with the true densities. Right at any SNR."),
    "closed_form": Option(
        "Closed form", "The paper's tables. They assume a high SNR, and approximate Rice."
    ),
}


def layout() -> Component:
    return section(
        "method", "Method", *model_controls("method", "Method", _METHODS), start_open=False
    )


def render(frame: Frame, state: ViewState) -> None:
    show_model(frame, state, "method", _METHODS)
