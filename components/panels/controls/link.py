"""Transmit power, noise and the harvester."""

from dash import Output
from dash.development.base_component import Component

from swipt_core.models.harvesters import HARVESTERS
from swipt_core.models.scenario import KNOWLEDGE, Scenario

from ...state.view_state import ViewState
from ...widgets.basics import part
from ...widgets.inputs import choice
from ..drawing import Drawn
from .common import number_fields, section

OUTPUTS = {
    "link numbers": Output("link-numbers", "children"),
    "harvester": Output("harvester-model", "children"),
}

# The channel knowledge has its place in the section on the channel.
_NUMBERS = [parameter for parameter in Scenario.parameters if parameter is not KNOWLEDGE]


def layout(_: ViewState) -> Component:
    parts = [part("link-numbers"), part("harvester-model")]
    return section("link", "Link and harvester", *parts, start_open=False)


def draw(state: ViewState) -> Drawn:
    models = choice("harvester", "Harvester model", HARVESTERS, state.harvester)
    return {
        "link numbers": number_fields(state, _NUMBERS),
        "harvester": [models, *number_fields(state, state.scenario.harvester.parameters)],
    }
