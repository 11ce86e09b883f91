"""Transmit power, noise and the harvester."""

from dash import html
from dash.development.base_component import Component

from swipt_core.harvesters import HARVESTERS
from swipt_core.scenario import Scenario

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.inputs import number_field
from .common import model_controls, section, show_field, show_model


def layout() -> Component:
    return section(
        "link",
        "Link and harvester",
        *map(number_field, Scenario.parameters),
        html.Div(model_controls("harvester", "Harvester model", HARVESTERS), id="harvester-model"),
        start_open=False,
    )


def render(frame: Frame, state: ViewState) -> None:
    for parameter in Scenario.parameters:
        show_field(frame, state, parameter)
    show_model(frame, state, "harvester", HARVESTERS)
