"""A figure of the page, as a paper needs it: in a paper's words, and with only what is visible."""

import math
from collections.abc import Mapping
from html import escape, unescape
from typing import Any

import numpy as np

from ..figures.style import Figure, Trace

_ALONG_A_STROKE = 50
_WORDS = {
    "Good sets": "Order ET, Pareto-optimal Sₐ",
    "Other sets": "Order ET, dominated Sₐ",
    "Infeasible sets": "Order ET, infeasible Sₐ",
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
    traces = [
        {**trace, "name": _WORDS.get(trace["name"], trace["name"])}
        | ({} if _is_visible(trace, figure["layout"]) else {"showlegend": False})
        for trace in figure["data"]
        if not trace.get("meta", {}).get("screenOnly")
    ]
    return {**figure, "data": traces}


def labels_of(figure: Figure) -> dict[str, str]:
    """The texts that can be edited, by keys that last while the figure gets more traces."""
    titles = {f"{axis}axis": figure["layout"][f"{axis}axis"]["title"]["text"] for axis in "xy"}
    names = {f"trace {t['name']}": t["name"] for t in figure["data"] if _is_listed(t)}
    return {key: unescape(text) for key, text in (titles | names).items()}


def relabelled(figure: Figure, labels: Mapping[str, str]) -> Figure:
    """A trace whose label is emptied leaves the legend."""
    texts = {key: escape(text.strip(), quote=False) for key, text in labels.items()}
    layout = dict(figure["layout"])
    for axis in texts.keys() & {"xaxis", "yaxis"}:
        layout[axis] = {**layout[axis], "title": {"text": texts[axis]}}

    def renamed(trace: Trace) -> Trace:
        name = texts.get(f"trace {trace['name']}", trace["name"])
        return {**trace, "name": name} if name else {**trace, "showlegend": False}

    return {"data": list(map(renamed, figure["data"])), "layout": layout}


def _is_listed(trace: Trace) -> bool:
    return bool(trace.get("showlegend", True) and not trace.get("fill"))


def _is_visible(trace: Trace, layout: Mapping[str, Any]) -> bool:
    """Whether a point, a bar or a stretch of a line lies within the axes."""
    (left, right), (bottom, top) = (_limits(layout[f"{axis}axis"]) for axis in "xy")
    try:
        points = np.array([trace["x"], trace["y"]], dtype=float).T
    except (TypeError, ValueError):  # such as names along an axis
        return True
    if trace["type"] == "bar":
        points[:, 1] = points[:, 1].clip(max=top)
    elif "lines" in trace.get("mode", "") and len(points) > 1:
        points = np.vstack([points, *np.linspace(points[:-1], points[1:], _ALONG_A_STROKE)])
    x, y = points.T
    return bool(((left <= x) & (x <= right) & (bottom <= y) & (y <= top)).any())


def _limits(axis: Mapping[str, Any]) -> list[float]:
    if None in (ends := axis.get("range", [None])):
        return [-math.inf, math.inf]
    return sorted(10**end if axis.get("type") == "log" else end for end in ends)
