"""The requirement in Choose's picture: a labelled line across it, and shade on what misses."""

from typing import Any

import numpy as np

from swipt_core.common import formatting
from swipt_core.studies.sets.requirement import Requirement

from .plane import Plane, Spans, spaced
from .style import ACCENT, SHADE, Trace

# The line keeps this share of the axis from its ends, so that its handle stays whole.
_EDGE_MARGIN = 0.025
# The good sets and the map's cells both fall from left to right. So from this share of the axis
# on, the label has room at the right end of the line, and below it at the left end.
_LABEL_TURNS_AT = 0.62
# Within this share of the axis's top, the label lies below the line.
_ROOM_FOR_LABEL = 0.1
# A bound is written with all the digits that a slider's stop may have.
_BOUND_DIGITS = 7


def shade(plane: Plane, spans: Spans, requirement: Requirement, users: int) -> Trace:
    """Shade the plane below the least total energy, and left of the least rate of all users."""
    left, right = spans.rates
    bottom, top = spans.energies
    rate = float(np.clip((requirement.min_user_rate or 0) * users, left, right))
    energy = float(np.clip(requirement.min_total_energy or bottom, bottom, top))
    return plane.points(
        "Misses the requirement",
        [left, right, right, rate, rate, left, left],
        [bottom, bottom, energy, energy, top, top, bottom],
        mode="none",
        fill="toself",
        fillcolor=SHADE,
        hoverinfo="skip",
        showlegend=False,
        meta={"decoration": True},
    )


def height_of_line(spans: Spans, requirement: Requirement) -> float:
    """Return where the line lies, as a share of the axis. Without an energy, it waits below."""
    bottom, top = spans.energies
    share = ((requirement.min_total_energy or bottom) - bottom) / (top - bottom)
    return min(max(share, _EDGE_MARGIN), 1 - _EDGE_MARGIN)


def line(plane: Plane, spans: Spans, requirement: Requirement) -> dict[str, Any]:
    """Return the line as a shape. One that only waits to be dragged is named "handle"."""
    bottom, top = spans.energies
    energy = requirement.min_total_energy
    share = height_of_line(spans, requirement)
    place = bottom + share * (top - bottom)
    text = "Drag this line up" if energy is None else f"≥ {_power(energy, plane.unit)}"
    is_on_axis = energy is not None and bottom <= energy <= top
    if energy is not None and is_on_axis:
        place = energy
    elif energy is not None:
        text += " ↑" if energy > top else " ↓"
    return {
        "type": "line",
        "name": "" if is_on_axis else "handle",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": place / plane.unit.watts,
        "y1": place / plane.unit.watts,
        "line": {"color": ACCENT, "width": 2.5, "dash": "solid" if is_on_axis else "dot"},
        "label": _label(text, share),
    }


def _label(text: str, height: float) -> dict[str, Any]:
    """Place the label of a line at this share of the axis, clear of the sets."""
    is_at_the_right = height > _LABEL_TURNS_AT
    is_above = height < 1 - _ROOM_FOR_LABEL
    return {
        "text": text if is_at_the_right else spaced(text),
        "textposition": "end" if is_at_the_right else "start",
        "yanchor": "bottom" if is_above else "top",
        "padding": 6,
        "font": {"color": ACCENT, "weight": 700, "shadow": "auto"},
    }


def in_words(requirement: Requirement) -> str:
    """Say for a caption what is required, if anything is."""
    bounds = []
    if requirement.min_total_energy:
        bounds.append(f"a total energy of {_power(requirement.min_total_energy)}")
    if requirement.min_user_energy:
        bounds.append(f"{_power(requirement.min_user_energy)} for each user")
    if requirement.min_user_rate:
        bounds.append(f"{formatting.rate(requirement.min_user_rate)} for each user")
    if not bounds:
        return ""
    return f"Required: {formatting.listed(bounds)}. What is shaded falls short."


def _power(watts: float, unit: formatting.PowerUnit | None = None) -> str:
    """Write a bound on energy as it was chosen, in a given unit or else in one that fits."""
    unit = unit or formatting.PowerUnit.fitting(watts)
    return f"{formatting.setting(watts / unit.watts, _BOUND_DIGITS)} {unit.name}"
