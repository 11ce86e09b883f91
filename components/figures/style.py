"""The look that all figures share.

Colours are named as the style sheets name them, so plots and page follow one set of tokens.
`screen.on_screen` puts in those of the visitor's theme.
"""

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
from swipt_core.reporting.naming import shortened, user_names

Trace = dict[str, Any]
Figure = dict[str, Any]

INK, MUTED, FAINT, SURFACE = "var(--ink)", "var(--muted)", "var(--faint)", "var(--surface)"

RAMP_STEPS = 7

_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")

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
HELD = "A scenario that you have held, for comparison."
DASHES = ("dash", "dot", "dashdot", "longdash")


def colour(scheduler_key: str) -> str:
    return f"var(--{scheduler_key})" if scheduler_key in _SYMBOLS else MUTED


def ramp(index: int, count: int) -> str:
    """A colour for one of ``count`` things in order, from cold to warm."""
    return f"var(--ramp-{round(index * (RAMP_STEPS - 1) / max(count - 1, 1))})"


def held_line(index: int) -> dict[str, Any]:
    """A held scenario has one colour and one dash in every plot, and its scheduler's marker."""
    index %= len(DASHES)
    return {"color": f"var(--held-{index + 1})", "width": 1.8, "dash": DASHES[index]}


def marker(scheduler_key: str, size: float = 8, **more: Any) -> dict[str, Any]:
    symbol = _SYMBOLS.get(scheduler_key, "hexagon")
    return {"color": colour(scheduler_key), "symbol": symbol, "size": size, **more}


def error_bars(errors: Any, scale: float = 1.0) -> dict[str, Any]:
    """For 95 %, from standard errors."""
    lengths = 1.96 * np.atleast_1d(errors) / scale
    return {"array": lengths, "color": INK, "thickness": 1.5, "width": 4}


def plain(text: str) -> str:
    """Keep a user's text from being read as Plotly markup, or from breaking an SVG."""
    return escape(_NOT_XML.sub("\ufffd", text), quote=False)


@lru_cache(maxsize=1024)
def named(name: str) -> Mapping[str, str]:
    """A trace's name, and the key by which a link hides it."""
    words = re.findall("[a-z0-9]+", unicodedata.normalize("NFKD", name).lower())
    key = "-".join(words)
    return {"name": name, "legendgroup": key if 0 < len(key) <= 60 else f"{crc32(name.encode()):x}"}


def scatter(name: str, x: Any, y: Any, mode: str = "markers", **more: Any) -> Trace:
    return {"type": "scatter", **named(name), "x": x, "y": y, "mode": mode, **more}


def axis(title: str, span: Sequence[float] | None = None, **more: Any) -> dict[str, Any]:
    """An axis. ``span`` goes through autorange, so that a double click returns to it."""
    limits = {"autorangeoptions": {"minallowed": span[0], "maxallowed": span[1]}} if span else {}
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


def _has_short_ticks(low: float, high: float) -> bool:
    return high - low >= max(0.01, 0.005 * abs(high)) and max(-low, high) < 1e4


def padded(values: Floats) -> tuple[float, float]:
    """A span around the values, which has a width even if they are all equal."""
    low, high = float(values.min()), float(values.max())
    room = 0.06 * max(high - low, 1e-6 * abs(high)) or 1.0
    return low - room, high + room


def user_axis(scenario: Scenario, fewest: int = 0) -> dict[str, Any]:
    """It has room for at least ``fewest`` users."""
    ticks: dict[str, Any] = {"dtick": 1} if max(scenario.users, fewest) <= 16 else {}
    if scenario.names and fewest <= scenario.users:
        step = -(-scenario.users // 32)
        short = [shortened(name, 10) for name in scenario.names]
        ticks = {
            "tickvals": list(range(1, scenario.users + 1, step)),
            "ticktext": list(map(plain, short[::step])),
            "automargin": True,
            "tickangle": "auto",
        }
    span = (0.4, max(scenario.users, fewest) + 0.6)
    result = axis("User n", span, showgrid=False, zeroline=False, **ticks)
    if scenario.names:
        result["title"]["standoff"] = 4
    return result


def per_user(scenario: Scenario) -> dict[str, Any]:
    """The part of a trace that puts one named value at each user."""
    return {
        "x": list(range(1, scenario.users + 1)),
        "hovertext": list(map(plain, user_names(scenario))),
    }


def explained(plot: Figure, explanation: str) -> Figure:
    """With sentences for its caption, on what its legend does not say."""
    meta = {**plot["layout"].get("meta", {}), "explanation": explanation}
    return {**plot, "layout": {**plot["layout"], "meta": meta}}


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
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
