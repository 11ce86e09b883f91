"""The card of a plot: a title, a legend of buttons, the graph and a note.

A callback fills it with `plot_outputs` and `plotted`.
"""

from functools import lru_cache
from html import unescape
from typing import Any

from dash import Output, dcc, html
from dash.development.base_component import Component

from ..figures.screen import Screen, on_screen
from ..figures.style import Figure, Trace
from ..state.links import read_link
from ..state.view_state import ViewState
from .basics import attributes, card, flag, help_line, part
from .buttons import action_button, edit_button
from .markers import clip_path

_CONFIG: Any = {
    "displayModeBar": False,
    "showTips": False,
    "showAxisDragHandles": False,
    "doubleClick": "autosize",
}
_BLANK = {
    "data": [],
    "layout": {
        **{axis: {"visible": False} for axis in ("xaxis", "yaxis")},
        **dict.fromkeys(("paper_bgcolor", "plot_bgcolor"), "rgba(0,0,0,0)"),
    },
}


def plot_id(name: Any, kind: str) -> dict[str, Any]:
    """``kind`` is graph, or unzoom for the button."""
    return {"plot": name, "kind": kind}


def plot_card(
    name: str,
    title: str,
    *tools: Component,
    css: str = "",
    above: Component | None = None,
    draggable_lines: bool = False,
    hidden: bool = False,
) -> Component:
    aria = attributes(aria_label=f"Export: {title}")
    export = action_button("Export", "figure", name, className="not-presented", **aria)
    unzoom = html.Button("Reset zoom", id=plot_id(name, "unzoom"), hidden=True)
    config = _CONFIG | {"edits": {"shapePosition": draggable_lines}}
    graph = dcc.Graph(
        plot_id(name, "graph"), responsive=True, clear_on_unhover=True, figure=_BLANK, config=config
    )
    header = html.Header([html.H2(title, id=f"{name}-title"), unzoom, *tools, export])
    plot = part(name, graph, className="plot", role="figure", **attributes(aria_label=title))
    legend, note = part(f"{name}-legend", className="legend"), help_line(id=f"{name}-note")
    parts = [header, above, legend, plot, note]
    return card(f"{name}-card", parts, f"plot-card {css}", hidden=hidden)


def plot_outputs(*names: str) -> dict[str, Output]:
    return {
        f"{name} {key}": output
        for name in names
        for key, output in {
            "figure": Output(plot_id(name, "graph"), "figure"),
            "whole": Output(plot_id(name, "unzoom"), "hidden"),
            "style": Output(name, "style"),
            "legend": Output(f"{name}-legend", "children"),
            "note": Output(f"{name}-note", "children"),
            "busy": Output(f"{name}-card", "aria-busy"),
        }.items()
    }


def plotted(
    state: ViewState, name: str, figure: Figure, note: str = "", busy: bool = False
) -> dict[str, Any]:
    """The values of `plot_outputs`. What a lesson's author hid is not in the legend either."""
    step = state.taught
    left_out = read_link(step.link)[0].hide if step and "hide=" in step.link else ()
    keyed = [(f"{name}.{trace['legendgroup']}", trace) for trace in figure["data"]]
    keyed = [(key, trace) for key, trace in keyed if key not in left_out and _exists(trace)]
    legend = [
        _legend_entry(trace, key, key not in state.hide)
        for key, trace in keyed
        if trace.get("showlegend", True)
    ]
    shown = [trace for key, trace in keyed if key not in state.hide]
    meta = {**figure["layout"].get("meta", {}), "unfinished": not all(len(t["x"]) for t in shown)}
    data = [trace for trace in shown if len(trace["x"])]
    return {
        f"{name} figure": {"data": data, "layout": figure["layout"] | {"meta": meta}},
        f"{name} style": _room_for_labels(shown) | _room_for_names(figure),
        f"{name} legend": legend,
        f"{name} note": note,
        f"{name} busy": flag(busy),
    }


def still_computing(*names: str) -> dict[str, Any]:
    """In place of `plotted`. The plots keep what they show, dimmed."""
    return {f"{name} busy": flag(True) for name in names}


def for_screen(values: dict[str, Any], screen: Screen) -> dict[str, Any]:
    """A callback's values, with the figures of `plotted` in the visitor's theme and zoom."""
    values = dict(values)
    for name in [key.removesuffix(" figure") for key in values if key.endswith(" figure")]:
        shown = values[f"{name} figure"] = on_screen(values[f"{name} figure"], screen, name)
        values[f"{name} whole"] = not any("range" in shown["layout"][f"{x}axis"] for x in "xy")
    return values


def _exists(trace: Trace) -> bool:
    return bool(len(trace["x"]) or trace.get("meta", {}).get("pending"))


def _room_for_labels(traces: list[Trace]) -> dict[str, str]:
    """The style sheet shrinks the values on bars to this share of the plot's width."""
    for trace in traces:
        if share := trace.get("meta", {}).get("share"):
            return {"--label-share": f"{share / (0.58 * max(map(len, trace['text']))):.4f}"}
    return {}


def _room_for_names(figure: Figure) -> dict[str, str]:
    """Slanted names could leave the y-axis too short for its title."""
    slanted = figure["layout"]["xaxis"].get("tickangle") == "auto"
    return {"minHeight": "12.5rem"} if slanted else {}


def _legend_entry(trace: Trace, key: str, shown: bool) -> Component:
    """Unlike Plotly's legend, buttons work by keyboard, wrap, and add nothing to a redraw."""
    mode, line, marker, meta = (trace.get(name, {}) for name in ("mode", "line", "marker", "meta"))
    classes, style = ["pending" if meta.get("pending") else ""], {}
    if "lines" in mode:
        classes += ["stroke", line.get("dash") or "solid"]
        style["--stroke"] = line.get("color")
    if trace["type"] == "bar" or "markers" in mode:
        classes.append("mark")
        style["--shape"] = clip_path(marker.get("symbol", "square"))
        style |= {"--mark": marker.get("color"), "--opacity": marker.get("opacity", 1)}
    return _button(trace["name"], key, " ".join(classes), shown, meta.get("help", ""), **style)


@lru_cache(maxsize=512)  # each move of a slider asks for the same ones, and Dash is slow at them
def _button(name: str, key: str, css: str, shown: bool, meaning: str, **style: Any) -> Component:
    aria = attributes(aria_pressed=shown, aria_description=meaning)
    return edit_button(unescape(name), "trace", key, className=css, style=style, **aria)
