"""For comparison: a Dash page with one slider and three plots, which computes nothing."""

import sys
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc
from waitress import serve

app = Dash(__name__, update_title=None)
app.layout = dmc.MantineProvider(
    [
        dmc.Slider(
            id="m", min=0.5, max=50, step=0.5, value=3, updatemode="drag", label=None,
            thumbLabel="Nakagami shape m", w=290,
        ),
        *(dcc.Graph(id=f"plot-{i}", style={"height": 280}) for i in range(3)),
    ]
)  # fmt: skip


@app.callback([Output(f"plot-{i}", "figure") for i in range(3)], Input("m", "value"))
def redraw(value: float) -> list[dict[str, Any]]:
    points = {"x": list(range(1, 8)), "y": [value + n for n in range(7)]}
    return [{"data": [{"type": kind, **points}]} for kind in ("scatter", "bar", "bar")]


if __name__ == "__main__":
    serve(app.server, host="127.0.0.1", port=int(sys.argv[1]))
