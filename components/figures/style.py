"""The look that all figures share.

Colours are named as the style sheets name them, so plots and page follow one set of tokens.
`screen.on_screen` puts in those of the visitor's theme.
"""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from html import escape
from typing import Any
from zlib import crc32

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import short_names, user_names

Trace = dict[str, Any]
Figure = dict[str, Any]

INK = "var(--ink)"
MUTED = "var(--muted)"
FAINT = "var(--faint)"
SURFACE = "var(--surface)"
ACCENT = "var(--accent)"
BAD = "var(--bad)"
BASELINE = "var(--baseline)"
SHADE = "var(--shade)"

#: The number of colours from cold to warm: the tokens ``--ramp-0`` to ``--ramp-6``.
RAMP_STEPS = 7

_SYMBOLS = {
    "snr": "circle",
    "nsnr": "square",
    "order-et": "diamond",
    "rr": "triangle-up",
    "et": "star",
    "optimal": "pentagon",
}
#: Markers that belong to no scheduler.
OTHER_SYMBOLS = ("cross", "triangle-down", "hexagon", "triangle-left", "triangle-right")

#: The line of help for a held scenario's entry in a legend.
HELD_HELP = "A scenario that you have held, for comparison."
# One for each held scenario, as there is one token ``--held-n`` for each.
_HELD_DASHES = ("dash", "dot", "dashdot", "longdash")
#: For the first, the second and each further line in one colour.
REPEAT_DASHES = ("solid", *_HELD_DASHES)

# A value lies within so many standard errors of a Gaussian estimate with a probability of 95 %.
_Z_95 = 1.96

# Control characters, and the two code points that XML does not allow.
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")
# A name that would give a longer key than this is hashed, since a link limits a key's length.
_LONGEST_KEY = 60

# Tick labels fit the fixed margin if they have few digits. They need many on an axis that is
# narrow, absolutely or as a share of its upper end, and on one with large values.
_NARROW_SPAN = 0.01
_NARROW_SHARE = 0.005
_LARGE_VALUE = 1e4

# The room at each end of a padded span, as a share of its width.
_PADDING = 0.06
#: Room around values is reckoned from a width of at least this share of their size.
LEAST_RELATIVE_WIDTH = 1e-6

#: Up to so many whole numbers along an axis, each has room for a tick of its own.
EVERY_TICK_UP_TO = 16
# Beyond so many users only some are named on the axis, so that the names do not overlap.
_MOST_NAMED_TICKS = 32
# Names on the axis are cut to so many letters, since they take their room from the plot.
_TICK_NAME_LETTERS = 10


def colour(scheduler_key: str) -> str:
    """Return a scheduler's colour, which is grey if it has none of its own."""
    return f"var(--{scheduler_key})" if scheduler_key in _SYMBOLS else MUTED


def ramp(index: int, count: int) -> str:
    """Return the colour for one of ``count`` things in order, from cold to warm."""
    step = round(index * (RAMP_STEPS - 1) / max(count - 1, 1))
    return f"var(--ramp-{step})"


def held_line(index: int) -> dict[str, Any]:
    """Return the line of a held scenario, counted from 0.

    A held scenario has one colour and one dash in every plot, and its scheduler's marker.
    """
    index %= len(_HELD_DASHES)
    return {"color": f"var(--held-{index + 1})", "width": 1.8, "dash": _HELD_DASHES[index]}


def marker(scheduler_key: str, size: float = 8, **more: Any) -> dict[str, Any]:
    """Return a marker with a scheduler's colour and symbol. ``size`` is in pixels."""
    symbol = _SYMBOLS.get(scheduler_key, "hexagon")
    return {"color": colour(scheduler_key), "symbol": symbol, "size": size, **more}


def error_bars(standard_errors: Any, scale: float = 1.0) -> dict[str, Any]:
    """Return error bars for 95 %, on an axis whose unit has the size ``scale``."""
    lengths = _Z_95 * np.atleast_1d(standard_errors) / scale
    return {"array": lengths, "color": INK, "thickness": 1.5, "width": 4}


def plain(text: str) -> str:
    """Keep a user's text from being read as Plotly markup, or from breaking an SVG."""
    return escape(_NOT_XML.sub("\ufffd", text), quote=False)


@lru_cache(maxsize=1024)
def named(name: str) -> Mapping[str, str]:
    """Return a trace's ``name``, and as its ``legendgroup`` the key by which a link hides it."""
    words = re.findall("[a-z0-9]+", unicodedata.normalize("NFKD", name).lower())
    key = "-".join(words)
    if not key or len(key) > _LONGEST_KEY:
        key = f"{crc32(name.encode()):x}"
    return {"name": name, "legendgroup": key}


def scatter(name: str, x: Any, y: Any, mode: str = "markers", **more: Any) -> Trace:
    """Return a trace of markers, lines or text, with any ``more`` of Plotly's attributes."""
    return {"type": "scatter", **named(name), "x": x, "y": y, "mode": mode, **more}


def is_outline(trace: Trace) -> bool:
    """Return whether a trace is the outline of many users' bars. Any other fill is shading."""
    return trace.get("fill") == "tozeroy"


def axis(title: str, span: Sequence[float] | None = None, **more: Any) -> dict[str, Any]:
    """Return an axis. ``span`` goes through autorange, so that a double click returns to it."""
    limits = {}
    if span:
        limits["autorangeoptions"] = {"minallowed": span[0], "maxallowed": span[1]}
    return {
        "title": {"text": title, "font": {"color": INK}},
        "gridcolor": "var(--grid)",
        "zerolinecolor": FAINT,
        "linecolor": FAINT,
        "exponentformat": "power",
        # Measuring tick labels is slow, so it is done only where they may be long.
        "tickangle": 0,
        "ticklabeloverflow": "allow",
        "automargin": not span or not _has_short_ticks(*span),
        **limits,
        **more,
    }


def axes_of(layout: Mapping[str, Any]) -> dict[str, Any]:
    """Return a layout's axes by their keys. A second x-axis stands beside the first."""
    return {key: layout[key] for key in ("xaxis", "xaxis2", "yaxis") if key in layout}


def _has_short_ticks(low: float, high: float) -> bool:
    """Return whether the tick labels between these ends fit into the fixed margin."""
    is_wide = high - low >= max(_NARROW_SPAN, _NARROW_SHARE * abs(high))
    return is_wide and max(-low, high) < _LARGE_VALUE


def padded(values: Floats) -> tuple[float, float]:
    """Return a span around the values, which has a width even if they are all equal."""
    low = float(values.min())
    high = float(values.max())
    room = _PADDING * max(high - low, LEAST_RELATIVE_WIDTH * abs(high))
    if room == 0:
        room = 1.0
    return low - room, high + room


def span_of_places(places: int) -> tuple[float, float]:
    """Return the span of an axis with bars at 1 to ``places``."""
    return 0.4, places + 0.6


def user_axis(scenario: Scenario, fewest: int = 0) -> dict[str, Any]:
    """Return an axis along the users, with room for at least ``fewest`` of them.

    It shows their names if every place has one, and numbers otherwise.
    """
    places = max(scenario.users, fewest)
    ticks: dict[str, Any] = {}
    if scenario.names and places == scenario.users:
        step = math.ceil(scenario.users / _MOST_NAMED_TICKS)
        names = short_names(scenario.names, _TICK_NAME_LETTERS)
        ticks = {
            "tickvals": list(range(1, scenario.users + 1, step)),
            "ticktext": [plain(name) for name in names[::step]],
            "automargin": True,
            "tickangle": "auto",
        }
    elif places <= EVERY_TICK_UP_TO:
        ticks = {"dtick": 1}
    result = axis("User n", span_of_places(places), showgrid=False, zeroline=False, **ticks)
    if scenario.names:
        result["title"]["standoff"] = 4
    return result


def per_user(scenario: Scenario) -> dict[str, Any]:
    """Return the part of a trace that puts one named value at each user."""
    return {
        "x": list(range(1, scenario.users + 1)),
        "hovertext": [plain(name) for name in user_names(scenario)],
    }


def explained(plot: Figure, explanation: str) -> Figure:
    """Return the plot with sentences for its caption, on what its legend does not say."""
    meta = {**plot["layout"].get("meta", {}), "explanation": explanation}
    return {**plot, "layout": {**plot["layout"], "meta": meta}}


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    """Return a figure of these traces and axes. ``layout`` adds to the shared look."""
    return {
        "data": traces,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": SURFACE, "bordercolor": FAINT, "font": {"color": INK}},
            "font": {"color": MUTED},
            "paper_bgcolor": SURFACE,
            "plot_bgcolor": SURFACE,
            "margin": {"l": 58, "r": 14, "t": 8, "b": 42},
            **layout,
        },
    }
