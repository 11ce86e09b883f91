"""The switch between the exact method and the paper's tables."""

from typing import NamedTuple

from dash.development.base_component import Component

from swipt_core.parameters import Parameter

from ..frame import Frame
from ..state.view_state import ViewState
from .common import model_controls, section, show_model


class _Method(NamedTuple):
    label: str
    help: str
    parameters: tuple[Parameter, ...] = ()


_METHODS = {
    "exact": _Method("Exact", "The paper's integrals with the true densities. Right at any SNR."),
    "closed_form": _Method(
        "Closed form", "The paper's tables. They assume a high SNR, and approximate Rice."
    ),
}


def layout() -> Component:
    return section("Method", *model_controls("method", "Method", _METHODS), start_open=False)


def render(frame: Frame, state: ViewState) -> None:
    show_model(frame, state, "method", _METHODS)
