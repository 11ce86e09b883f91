"""Plotly's colours, dashes and symbols in Matplotlib's terms, told apart without colour."""

import re
from collections.abc import Sequence
from typing import Any

from matplotlib.colors import is_color_like

from ..figures.themes import palette

Trace = dict[str, Any]

DASHES: dict[str, Any] = {
    "solid": "-",
    "dash": (0, (4, 2)),
    "dot": (0, (1, 1.6)),
    "dashdot": (0, (5, 1.5, 1, 1.5)),
    "longdash": (0, (9, 2.5)),
    "longdashdot": (0, (9, 1.5, 1, 1.5, 1, 1.5)),
}
#: Each with the factor that gives it the area that it has on screen.
SYMBOLS = {
    "circle": ("o", 1),
    "square": ("s", 0.95),
    "triangle-up": ("^", 1.1),
    "diamond": ("D", 0.9),
    "triangle-down": ("v", 1.1),
    "x": ("X", 1.1),
    "star": ("*", 1.6),
    "cross": ("P", 1.1),
    "pentagon": ("p", 1.1),
    "hexagon": ("h", 1.1),
    "triangle-left": ("<", 1.1),
    "triangle-right": (">", 1.1),
}
_HATCHES = ("", "//////", "......", "\\" * 6, "xxxx")


def colour(value: str | None) -> Any:
    """A token's in the light theme, whichever the page has; or a user's own, as CSS writes it."""
    value = palette().get(value or "", value or "")
    if numbers := re.fullmatch(r"rgba?\((.*)\)", value):
        red, green, blue, *opacity = map(float, numbers[1].split(","))
        return red / 255, green / 255, blue / 255, *opacity
    return value if is_color_like(value) else "black"


def set_apart(traces: Sequence[Trace]) -> None:
    """Give lines that only colour tells apart other symbols or dashes, and bars hatching."""
    listed = [trace for trace in traces if trace.get("showlegend", True)]
    bars = [t for t in listed if t["type"] == "bar" and t["marker"]["color"] != "var(--baseline)"]
    for index, trace in enumerate(bars):
        trace["hatch"] = _HATCHES[index % len(_HATCHES)]
    used: set[tuple[str, str]] = set()
    for trace in (trace for trace in listed if "lines" in trace.get("mode", "")):
        line, marker = trace.setdefault("line", {}), trace.setdefault("marker", {})
        dash = line.get("dash") or "solid"
        if "markers" in trace["mode"]:
            options = [(dash, symbol) for symbol in (marker.get("symbol", "circle"), *SYMBOLS)]
        else:
            options = [(dash, ""), *((other, "") for other in DASHES)]
            options += [(dash, symbol) for symbol in SYMBOLS]
        look = next((option for option in options if option not in used), options[0])
        used.add(look)
        line["dash"], marker["symbol"] = look
        if look[1] and "markers" not in trace["mode"]:
            trace.update(mode="lines+markers", sparse=True)
            marker.update(color=line.get("color"), size=7)
