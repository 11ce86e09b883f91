"""The system as a picture: an access point, its links and its users.

It is HTML, placed by CSS from lengths in metres, so that users are buttons and changes can move.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core import wording
from swipt_core.arrays import Floats

from ..state import places
from ..state.view_state import ViewState
from .basics import attributes

LABELLED_UP_TO = 12
# Gains that are not given as distances are drawn within this ratio of distances.
_WIDEST_RATIO = 3.0


class Look(NamedTuple):
    """How one user is drawn."""

    #: Of the link, and of the disc's area, from 0 to 1.
    strength: float
    fill: float
    #: In the disc, and under the name.
    sign: str
    remark: str = ""
    role: str = ""


def scene(
    state: ViewState, looks: Sequence[Look], named: bool = True
) -> tuple[list[Component], dict[str, str]]:
    """The children and the style of a scene. With distances, its users can be dragged."""
    distances, movable = np.array(places.distances(state)), state.profile == "distance"
    radii = distances if movable else _compressed(distances)
    to_scale, reach = np.array_equal(radii, distances), _round_up(radii.max())
    rings = [_ring(reach / 2, ""), _ring(reach, f"{reach:g} m" if to_scale else "")]
    if to_scale and (edge := places.sensitivity_distance(state)) and edge < 1.12 * reach:
        rings.append(_ring(edge, "sensitivity ends", "edge"))
    names, few = wording.user_names(state.scenario), state.n <= LABELLED_UP_TO
    beams, users = [], []
    for n, (radius, bearing, look) in enumerate(
        zip(radii, places.bearings(state), looks, strict=True)
    ):
        place = {"--r": f"{radius:.5g}", "--angle": f"{-bearing:.5g}deg"}
        beam = {**place, "--strength": f"{look.strength:.2f}"}
        beams.append(html.I(className=f"beam {look.role}", style=beam))
        parts: list[Component] = [html.I(look.sign if few else "")]
        if few or look.role == "decodes":
            parts.append(html.Span([html.B(names[n] if named else ""), look.remark]))
        title = f"{names[n]}, {distances[n]:.3g} m away. {look.remark}".strip()
        props: dict[str, Any] = {
            "className": f"user {look.role} {'north' if 0 < bearing % 360 < 180 else ''}",
            "title": title,
            "style": {**place, "--fill": f"{math.sqrt(look.fill):.2f}"},
        }
        handle = attributes(data_user=str(n + 1), aria_label=f"{title} Arrow keys move it.")
        users.append(
            html.Button(parts, **props, **handle) if movable else html.Span(parts, **props)
        )
    label = html.Span("Access point" if named and few else "")
    mast = html.Span(label, className="mast", title="Access point")
    style = {"--reach": f"{reach:g}", "--crowd": f"{min(1, (8 / state.n) ** 0.65):.2f}"}
    return [*beams, mast, *users, *rings], style


def _ring(radius: float, label: str, css: str = "") -> Component:
    return html.I(html.Span(label), className=f"ring {css}", style={"--r": f"{radius:.5g}"})


def _compressed(distances: Floats) -> Floats:
    """Many users are spread out by their rank, so that each can be seen."""
    ratio = distances.max() / distances.min()
    if len(distances) > LABELLED_UP_TO and ratio > 1:
        return np.sqrt(0.08 + 0.92 * distances.argsort().argsort() / (len(distances) - 1))
    if ratio <= _WIDEST_RATIO:
        return distances
    return (distances / distances.max()) ** (math.log(_WIDEST_RATIO) / math.log(ratio))


def _round_up(metres: float) -> float:
    decade = 10.0 ** math.floor(math.log10(metres))
    return decade * next(step for step in (1, 1.4, 2, 3, 4, 5, 6, 8, 10) if step * decade >= metres)
