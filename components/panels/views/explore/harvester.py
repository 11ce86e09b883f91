"""The harvester's curve under the Explore plots, shown when received power matters."""

import numpy as np
from dash import Output
from dash.development.base_component import Component

from swipt_core.arrays import positions
from swipt_core.harvesters import LinearHarvester

from ....figures.harvester import with_users
from ....state.view_state import ViewState
from ....widgets.plots import plot_card, plot_outputs, plotted
from ....wording import user_list
from ...drawing import Drawn

OUTPUTS = {"no curve": Output("curve-card", "hidden"), **plot_outputs("curve")}


def layout() -> Component:
    return plot_card("curve", "Harvester and received power", css="short", hidden=True)


def draw(state: ViewState) -> Drawn:
    scenario = state.scenario
    if isinstance(scenario.harvester, LinearHarvester) and state.profile != "distance":
        return {"no curve": True}
    received = scenario.tx_power_w * np.array(scenario.mean_gains)
    below = received < scenario.harvester.threshold_w
    note = "Fading moves each user along the curve from slot to slot."
    if below.any():
        who = user_list(scenario, positions(below))
        note = f"Below the sensitivity on average, so harvesting only on a lucky fade: {who}."
    return {
        "no curve": False,
        **plotted(state, "curve", with_users(scenario, received, below), note),
    }
