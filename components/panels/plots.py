"""What every plot card does, whichever panel it is in."""

from dash import ALL, Input, dcc
from dash.development.base_component import Component

from ..widgets.plots import plot_id
from .callbacks import clientside_callback


def stores() -> list[Component]:
    """Return the stores that plots are drawn from, beside the state.

    ``screen`` holds the fields of `Screen`, and ``marks`` what a simulation has found for Explore.
    """
    return [dcc.Store(id="screen"), dcc.Store(id="marks")]


clientside_callback("pointClicked", Input(plot_id(ALL, "graph"), "clickData"))
clientside_callback("relaidOut", Input(plot_id(ALL, "graph"), "relayoutData"))
clientside_callback("unzoom", Input(plot_id(ALL, "unzoom"), "n_clicks"))
