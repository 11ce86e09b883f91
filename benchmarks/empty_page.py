"""For comparison: a Dash page with one slider and three plots, which computes nothing."""

import sys
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc
from waitress import serve

_PLOT_TYPES = ("scatter", "bar", "bar")
_PLOT_IDS = [f"plot-{index}" for index in range(len(_PLOT_TYPES))]

_slider = dmc.Slider(
    id="m",
    min=0.5,
    max=50,
    step=0.5,
    value=3,
    updatemode="drag",
    label=None,
    thumbLabel="Nakagami shape m",
    w=290,
)
_plots = [dcc.Graph(id=plot_id, style={"height": 280}) for plot_id in _PLOT_IDS]

app = Dash(__name__, update_title=None)
app.layout = dmc.MantineProvider([_slider, *_plots])


@app.callback([Output(plot_id, "figure") for plot_id in _PLOT_IDS], Input("m", "value"))
def redraw(value: float) -> list[dict[str, Any]]:
    """Return three figures of seven points each, which move with the slider."""
    points = {"x": list(range(1, 8)), "y": [value + n for n in range(7)]}
    return [{"data": [{"type": plot_type, **points}]} for plot_type in _PLOT_TYPES]


if __name__ == "__main__":
    serve(app.server, host="127.0.0.1", port=int(sys.argv[1]))
