"""A figure as one visitor's screen shows it, and back again for printing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .style import Figure
from .themes import palette

_FONT_PX = 12
# Above this many markers SVG is too slow to follow a drag. The most that a selection of sets and
# its front add up to lies below, since switching back and forth is slower still.
_WEBGL_FROM = 1100


@dataclass(frozen=True)
class Screen:
    """What only the browser knows. It keeps these in the store ``screen``."""

    dark: bool = False
    #: The size of the page's text over the usual one. Marks grow with it.
    scale: float = 1
    touch: bool = False
    webgl: bool = True
    #: By plot, the range of each zoomed axis by its title. Another unit thus ends a zoom.
    zooms: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    #: A plot that was dragged is sent again when this changes, to put its lines back.
    drags: int = 0


def on_screen(figure: Figure, screen: Screen, name: str = "") -> Figure:
    colours = palette(screen.dark)
    shown = _restyled(figure, lambda colour: colours.get(colour, colour), screen.scale)
    data, layout, size = shown["data"], shown["layout"], _FONT_PX * screen.scale
    layout["font"] |= {"family": colours["var(--font)"], "size": size}
    layout["hoverlabel"]["font"]["size"] = size
    layout["margin"] = {side: width * screen.scale for side, width in layout["margin"].items()}
    for axis in (layout["xaxis"], layout["yaxis"]):
        axis["title"]["font"]["size"] = size + 1
        if zoom := screen.zooms.get(name, {}).get(axis["title"]["text"]):
            axis |= {"range": zoom, "autorange": False}
    # On a touch screen a swipe over a plot should scroll the page.
    layout |= {"showlegend": False, "dragmode": False if screen.touch else "zoom"}
    if "shapes" in layout:
        layout["editrevision"] = screen.drags
    for trace in data:
        # Plotly.js leaves out a point's label if that was empty in the figure before.
        if isinstance(trace.get("text"), list):
            trace["text"] = [" " if label == "" else label for label in trace["text"]]
    markers = sum(len(trace["x"]) for trace in data if "markers" in trace.get("mode", ""))
    if screen.webgl and markers >= _WEBGL_FROM:
        for trace in data:  # WebGL paints over SVG, so all change together to keep their order
            trace["type"] = trace["type"].replace("scatter", "scattergl")
    return shown


def off_screen(shown: Figure, screen: Screen) -> Figure:
    """Name its colours by their tokens again, and give its marks their usual size."""
    tokens = {value: token for token, value in palette(screen.dark).items()}
    return _restyled(shown, lambda colour: tokens.get(colour, colour), 1 / screen.scale)


def fully_named(figure: Figure) -> Figure:
    """Away from the page, "Your choice" has to say what it is."""
    named = [{**t, "name": t.get("meta", {}).get("fullName", t["name"])} for t in figure["data"]]
    return {**figure, "data": named}


def _restyled(figure: Figure, recolour: Callable[[str], str], scale: float) -> Figure:
    """A copy. Only colours are looked up, and never a user's text."""

    def copied(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: copied(name, item) for name, item in value.items()}
        if key.endswith("color"):
            return list(map(recolour, value)) if isinstance(value, list) else recolour(value)
        return [copied("", item) for item in value] if key in ("data", "shapes") else value

    copy = copied("", figure)
    for trace in copy["data"]:
        for part, key in (("marker", "size"), ("line", "width")):
            if key in trace.get(part, {}):
                trace[part][key] *= scale
    return copy
