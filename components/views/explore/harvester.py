"""The harvester's curve under the Explore plots, shown when received power matters."""

import numpy as np
from dash.development.base_component import Component

from swipt_core.arrays import positions
from swipt_core.harvesters import LinearHarvester

from ...figures.harvester import with_users
from ...frame import Frame
from ...state.view_state import ViewState
from ...widgets.containers import plot_card
from ...wording import user_list


def layout() -> Component:
    return plot_card("curve", "Harvester and received power", css="short")


def render(frame: Frame, state: ViewState) -> None:
    scenario = state.scenario
    shown = not isinstance(scenario.harvester, LinearHarvester) or state.profile == "distance"
    frame.show("curve-card", shown)
    if not shown:
        return
    received = scenario.tx_power_w * np.array(scenario.mean_gains)
    below = received < scenario.harvester.threshold_w
    frame.figures["curve"] = with_users(scenario, received, below)
    note = "Fading moves each user along the curve from slot to slot."
    if below.any():
        who = user_list(scenario, positions(below))
        note = f"Below the sensitivity on average, so harvesting only on a lucky fade: {who}."
    frame.write("curve-note", note)
