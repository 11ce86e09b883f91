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
from ..state.teaching import hidden_by_author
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
_TRANSPARENT = "rgba(0,0,0,0)"
# What a graph shows until it is first drawn.
_BLANK = {
    "data": [],
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "paper_bgcolor": _TRANSPARENT,
        "plot_bgcolor": _TRANSPARENT,
    },
}
# The width that is allowed for a digit, as a share of the font's size.
_DIGIT_WIDTH = 0.58


def plot_id(name: Any, kind: str) -> dict[str, Any]:
    """Return the id of a plot's "graph", or of its "unzoom" button."""
    return {"plot": name, "kind": kind}


def plot_card(
    name: str,
    title: str,
    *tools: Component,
    css: str = "",
    above: Component | None = None,
    over: Component | None = None,
    hidden: bool = False,
) -> Component:
    """Return the empty card of a plot.

    The ``tools`` stand in its header, beside Export, and ``above`` between that and the legend.
    ``over`` lies on the graph.
    """
    aria = attributes(aria_label=f"Export: {title}")
    export = action_button("Export", "figure", name, className="not-presented", **aria)
    unzoom = html.Button("Reset zoom", id=plot_id(name, "unzoom"), hidden=True)
    graph = dcc.Graph(
        plot_id(name, "graph"),
        responsive=True,
        clear_on_unhover=True,
        figure=_BLANK,
        config=_CONFIG,
    )
    parts = [
        html.Header([html.H2(title, id=f"{name}-title"), unzoom, *tools, export]),
        above,
        part(f"{name}-legend", className="legend"),
        part(name, [graph, over], className="plot", role="figure", **attributes(aria_label=title)),
        help_line(id=f"{name}-note"),
    ]
    return card(f"{name}-card", parts, css=f"plot-card {css}", hidden=hidden)


def plot_outputs(*names: str) -> dict[str, Output]:
    """Return the outputs that a callback needs to fill the cards of these plots."""
    outputs = {}
    for name in names:
        outputs[f"{name} figure"] = Output(plot_id(name, "graph"), "figure")
        outputs[f"{name} whole"] = Output(plot_id(name, "unzoom"), "hidden")
        outputs[f"{name} style"] = Output(name, "style")
        outputs[f"{name} legend"] = Output(f"{name}-legend", "children")
        outputs[f"{name} note"] = Output(f"{name}-note", "children")
        outputs[f"{name} busy"] = Output(f"{name}-card", "aria-busy")
    return outputs


def plotted(
    state: ViewState, name: str, figure: Figure, note: str = "", busy: bool = False
) -> dict[str, Any]:
    """Return the values of `plot_outputs` that show a figure in the plot ``name``.

    A trace that the visitor has hidden keeps its button in the legend. One that a lesson's author
    has hidden gets none.
    """
    left_out = hidden_by_author(state)
    legend = []
    shown = []
    for trace in figure["data"]:
        key = f"{name}.{trace['legendgroup']}"
        if key in left_out or not _has_or_awaits_points(trace):
            continue
        is_shown = key not in state.hide
        if trace.get("showlegend", True):
            legend.append(_legend_entry(trace, key, is_shown))
        if is_shown:
            shown.append(trace)

    with_points = [trace for trace in shown if len(trace["x"])]
    meta = {**figure["layout"].get("meta", {}), "unfinished": len(with_points) < len(shown)}
    return {
        f"{name} figure": {"data": with_points, "layout": figure["layout"] | {"meta": meta}},
        f"{name} style": _room_for_labels(shown) | _room_for_names(figure),
        f"{name} legend": legend,
        f"{name} note": note,
        f"{name} busy": flag(busy),
    }


def still_computing(*names: str) -> dict[str, Any]:
    """Return values in place of `plotted`, with which the plots keep what they show, dimmed."""
    return {f"{name} busy": flag(True) for name in names}


def for_screen(values: dict[str, Any], screen: Screen) -> dict[str, Any]:
    """Return a callback's values, with the figures of `plotted` in the visitor's theme and zoom."""
    names = [key.removesuffix(" figure") for key in values if key.endswith(" figure")]
    values = dict(values)
    for name in names:
        figure = on_screen(values[f"{name} figure"], screen, name)
        is_zoomed = any("range" in figure["layout"][axis] for axis in ("xaxis", "yaxis"))
        values[f"{name} figure"] = figure
        values[f"{name} whole"] = not is_zoomed
    return values


def _has_or_awaits_points(trace: Trace) -> bool:
    return bool(len(trace["x"]) or trace.get("meta", {}).get("pending"))


def _room_for_labels(traces: list[Trace]) -> dict[str, str]:
    """Return the style that lets the longest value on a bar fit that bar.

    ``--label-share`` is the largest size of font that does so, as a share of the plot's width.
    """
    for trace in traces:
        bar_share = trace.get("meta", {}).get("share")
        if bar_share:
            longest = max(len(text) for text in trace["text"])
            return {"--label-share": f"{bar_share / (_DIGIT_WIDTH * longest):.4f}"}
    return {}


def _room_for_names(figure: Figure) -> dict[str, str]:
    """Return the style that keeps slanted names from leaving the y-axis shorter than its title."""
    may_slant = figure["layout"]["xaxis"].get("tickangle") == "auto"
    return {"minHeight": "12.5rem"} if may_slant else {}


def _legend_entry(trace: Trace, key: str, is_shown: bool) -> Component:
    """Return the button that hides or shows a trace, with a sample of its line and its marker.

    Unlike Plotly's legend, buttons work by keyboard, wrap, and add nothing to a redraw.
    """
    mode = trace.get("mode", "")
    meta = trace.get("meta", {})
    classes = ["pending" if meta.get("pending") else ""]
    style = {}
    if "lines" in mode:
        line = trace.get("line", {})
        classes += ["stroke", line.get("dash") or "solid"]
        style["--stroke"] = line.get("color")
    if trace["type"] == "bar" or "markers" in mode:
        marker = trace.get("marker", {})
        classes.append("mark")
        style["--shape"] = clip_path(marker.get("symbol", "square"))
        style["--mark"] = marker.get("color")
        style["--opacity"] = marker.get("opacity", 1)
    css = " ".join(classes)
    return _legend_button(trace["name"], key, css, is_shown, meta.get("help", ""), **style)


# Each move of a slider asks for the same buttons, and Dash is slow at making components.
@lru_cache(maxsize=512)
def _legend_button(
    label: str, key: str, css: str, is_shown: bool, meaning: str, **style: Any
) -> Component:
    aria = attributes(aria_pressed=is_shown, aria_description=meaning)
    return edit_button(unescape(label), "trace", key, className=css, style=style, **aria)
