"""A figure as one visitor's screen shows it, and back again for printing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .style import Figure, Trace, axes_of
from .themes import palette

# The size of a plot's text when the page's text has its usual size.
_FONT_PX = 12
# Above this many markers SVG is too slow to follow a drag. The most that a selection of sets and
# its front add up to lies below, since switching back and forth is slower still.
_WEBGL_FROM = 1100


@dataclass(frozen=True)
class Screen:
    """What only the browser knows about a visitor's screen, and keeps in the store ``screen``."""

    dark: bool = False
    #: The size of the page's text over the usual one. Marks grow with it.
    scale: float = 1
    touch: bool = False
    webgl: bool = True
    #: By plot, the range of each zoomed axis by its title. Another unit thus ends a zoom.
    zooms: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def on_screen(figure: Figure, screen: Screen, name: str = "") -> Figure:
    """Return a copy in the visitor's theme and size, zoomed as the plot called ``name`` is."""
    colours = palette(screen.dark)
    shown = _restyled(figure, colours, screen.scale)
    _fit_layout(shown["layout"], screen, name, font_family=colours["var(--font)"])
    _fit_traces(shown["data"], screen)
    return shown


def _fit_layout(layout: dict[str, Any], screen: Screen, name: str, font_family: str) -> None:
    """Set a layout's fonts, margins, zoom and response to dragging, in place."""
    font_px = _FONT_PX * screen.scale
    layout["font"] |= {"family": font_family, "size": font_px}
    layout["hoverlabel"]["font"]["size"] = font_px
    layout["margin"] = {side: width * screen.scale for side, width in layout["margin"].items()}

    zooms = screen.zooms.get(name, {})
    for axis in axes_of(layout).values():
        axis["title"]["font"]["size"] = font_px + 1
        zoom = zooms.get(axis["title"]["text"])
        if zoom:
            axis |= {"range": zoom, "autorange": False}

    layout["showlegend"] = False  # the page has a legend of buttons
    # On a touch screen a swipe over a plot should scroll the page.
    layout["dragmode"] = False if screen.touch else "zoom"


def _fit_traces(traces: list[Trace], screen: Screen) -> None:
    """Make traces ready for Plotly.js to redraw quickly and fully, in place."""
    for trace in traces:
        # Plotly.js leaves out a point's label if that was empty in the figure before.
        if isinstance(trace.get("text"), list):
            trace["text"] = [" " if label == "" else label for label in trace["text"]]

    markers = sum(len(trace["x"]) for trace in traces if "markers" in trace.get("mode", ""))
    if screen.webgl and markers >= _WEBGL_FROM:
        # WebGL paints over SVG, so all on the first axes change together to keep their order.
        for trace in traces:
            if "xaxis" not in trace:
                trace["type"] = trace["type"].replace("scatter", "scattergl")


def off_screen(shown: Figure, screen: Screen) -> Figure:
    """Return a copy whose colours are tokens again, and whose marks have their usual size."""
    tokens = {value: token for token, value in palette(screen.dark).items()}
    return _restyled(shown, tokens, 1 / screen.scale)


def fully_named(figure: Figure) -> Figure:
    """Give each trace its full name. Away from the page, "Your choice" has to say what it is."""
    traces = []
    for trace in figure["data"]:
        name = trace.get("meta", {}).get("fullName", trace["name"])
        traces.append({**trace, "name": name})
    return {**figure, "data": traces}


def _restyled(figure: Figure, new_colours: Mapping[str, str], scale: float) -> Figure:
    """Return a copy with its colours replaced, and its markers and lines scaled.

    Only colours are looked up, and never a user's text. Arrays of points are not copied.
    """

    def copied(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: copied(name, item) for name, item in value.items()}
        if key.endswith("color"):
            if isinstance(value, list):
                return [new_colours.get(colour, colour) for colour in value]
            return new_colours.get(value, value)
        if key in ("data", "shapes"):
            return [copied("", item) for item in value]
        return value

    copy = copied("", figure)
    for trace in copy["data"]:
        if "size" in trace.get("marker", {}):
            trace["marker"]["size"] *= scale
        if "width" in trace.get("line", {}):
            trace["line"]["width"] *= scale
    return copy
