"""A figure of the page, as a paper needs it: in a paper's words, and with only what is visible."""

import math
from collections.abc import Mapping
from html import escape, unescape
from typing import Any

import numpy as np

from ..figures.style import Figure, Trace, axes_of, is_outline

# A line can cross the plot between two points outside it. So many points of each stretch are tried.
_POINTS_ON_A_STRETCH = 50

# The page's names for traces, and a paper's.
_PAPER_NAMES = {
    "Good sets": "Order ET, Pareto-optimal Sₐ",
    "Other sets": "Order ET, dominated Sₐ",
    "Infeasible sets": "Order ET, infeasible Sₐ",
    "Too little for a user": "Order ET, below a bound for each user",
    "Best possible": "Upper bound",
    "Best with equal turns": "Upper bound, equal access",
    "Best with equal rates": "Upper bound, equal throughput",
    "They require": "Required access",
    "They can get": "Available access",
    "The paper's Theorem 1 allows": "Bound of Theorem 1",
    "Too much": "Not available",
    "Simulated (95 %)": "Simulation, with 95 % interval",
}


def for_paper(figure: Figure) -> Figure:
    """Return the figure with a paper's names, and with only what is visible in its legend."""
    traces = []
    for trace in figure["data"]:
        if trace.get("meta", {}).get("screenOnly"):
            continue
        renamed = {**trace, "name": _PAPER_NAMES.get(trace["name"], trace["name"])}
        if not _is_visible(trace, figure["layout"]):
            renamed["showlegend"] = False
        traces.append(renamed)
    return {**figure, "data": traces}


def labels_of(figure: Figure) -> dict[str, str]:
    """Return the texts that can be edited, by keys that last while the figure gets more traces."""
    labels = {key: axis["title"]["text"] for key, axis in axes_of(figure["layout"]).items()}
    for trace in figure["data"]:
        if _is_in_legend(trace):
            labels[f"trace {trace['name']}"] = trace["name"]
    return {key: unescape(text) for key, text in labels.items()}


def relabelled(figure: Figure, labels: Mapping[str, str]) -> Figure:
    """Return the figure with other texts, given by the keys of `labels_of`.

    A trace whose label is emptied leaves the legend.
    """
    texts = {key: escape(text.strip(), quote=False) for key, text in labels.items()}
    layout = dict(figure["layout"])
    for key, axis in axes_of(layout).items():
        if key in texts:
            layout[key] = {**axis, "title": {"text": texts[key]}}

    traces = []
    for trace in figure["data"]:
        name = texts.get(f"trace {trace['name']}", trace["name"])
        traces.append({**trace, "name": name} if name else {**trace, "showlegend": False})
    return {"data": traces, "layout": layout}


def _is_in_legend(trace: Trace) -> bool:
    """Return whether a printed legend lists the trace. It never lists a shaded area."""
    is_shading = bool(trace.get("fill")) and not is_outline(trace)
    return trace.get("showlegend", True) and not is_shading


def _is_visible(trace: Trace, layout: Mapping[str, Any]) -> bool:
    """Return whether a point, a bar or a stretch of a line lies within the axes."""
    left, right = _limits(layout["xaxis"])
    bottom, top = _limits(layout["yaxis"])
    try:
        points = np.array([trace["x"], trace["y"]], dtype=float).T
    except (TypeError, ValueError):  # such as names along an axis
        return True
    if trace["type"] == "bar" or is_outline(trace):  # it is seen even if it goes beyond the top
        points[:, 1] = points[:, 1].clip(max=top)
    elif "lines" in trace.get("mode", "") and len(points) > 1:
        in_between = np.linspace(points[:-1], points[1:], _POINTS_ON_A_STRETCH)
        points = np.vstack([points, *in_between])
    x, y = points.T
    is_inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    return bool(is_inside.any())


def _limits(axis: Mapping[str, Any]) -> list[float]:
    """Return the lower and the upper end of an axis, which are infinite unless both are set."""
    ends = axis.get("range", [None, None])
    if None in ends:
        return [-math.inf, math.inf]
    if axis.get("type") == "log":  # Plotly gives such a range as exponents
        return sorted(10**end for end in ends)
    return sorted(ends)
