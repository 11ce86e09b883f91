"""The harvester's curve under the Explore plots, shown when received power matters."""

import numpy as np
from dash import Output
from dash.development.base_component import Component

from swipt_core.common.arrays import positions
from swipt_core.models.harvesters import LinearHarvester
from swipt_core.reporting.naming import user_list

from ....figures.harvester import with_users
from ....state.view_state import ViewState
from ....widgets.basics import part
from ....widgets.plots import plot_card, plot_outputs, plotted
from ...callbacks import callback
from ...drawing import SCREEN, Drawn, drawn_store, from_state, inputs_of, outputs_of

OUTPUTS = {"curve": Output("curve-panel", "children")}


def layout() -> Component:
    return part("curve-panel", className="contents")


def draw(state: ViewState) -> Drawn:
    """Put the curve's card into the page if it matters, for `draw_curve` to fill."""
    if state.harvester == LinearHarvester.key and state.profile != "distance":
        return {"curve": []}
    card = plot_card("curve", "Harvester and received power", css="short")
    return {"curve": [card, drawn_store("curve")]}


@callback(outputs_of("curve", **plot_outputs("curve")), inputs_of("curve", screen=SCREEN))
@from_state
def draw_curve(state: ViewState) -> Drawn:
    """Draw the harvester's curve, with each user at its mean received power."""
    scenario = state.scenario
    received = scenario.tx_power_w * np.array(scenario.mean_gains)
    below = received < scenario.harvester.threshold_w
    if below.any():
        users = user_list(scenario, positions(below))
        note = f"Below the sensitivity on average, so harvesting only on a lucky fade: {users}."
    else:
        note = "Fading moves each user along the curve from slot to slot."
    return plotted(state, "curve", with_users(scenario, received, below), note)
