"""The switch between the exact method and the paper's tables."""

from dash import Output
from dash.development.base_component import Component

from ...state.view_state import ViewState
from ...widgets.basics import part
from ...widgets.inputs import Option, choice
from ..drawing import Drawn
from .common import section

OUTPUTS = {"method": Output("method-choice", "children")}

_METHODS = {
    "exact": Option(
        label="Exact",
        help="The paper's integrals with the true densities. Right at any SNR.",
    ),
    "closed_form": Option(
        label="Closed form",
        help="The paper's tables. They assume a high SNR, and approximate Rice.",
    ),
}


def layout(_: ViewState) -> Component:
    return section("method", "Method", part("method-choice"), start_open=False)


def draw(state: ViewState) -> Drawn:
    return {"method": choice("method", "Method", _METHODS, state.method)}
