"""The system as a picture: an access point, its links and its users.

It is HTML, placed by CSS from lengths in metres, so that users are buttons and changes can move.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.reporting import naming

from ..state import places
from ..state.view_state import ViewState
from .basics import attributes
from .scene_labels import Labelled, placed

LABELLED_UP_TO = 12
_LONGEST_NAME = 12
# The roles whose labels get their room first.
_FIRST = ("decodes", "picked", "admitted")
# Gains that are not given as distances are drawn within this ratio of distances.
_WIDEST_RATIO = 3.0


class Look(NamedTuple):
    """How one user is drawn."""

    #: Of the link, and of the disc's area, from 0 to 1.
    strength: float
    fill: float
    #: Its order, for the disc; 0 for none. A number in a disc is never anything else.
    order: int = 0
    #: Under the name.
    remark: str = ""
    role: str = ""


def scene(state: ViewState, looks: Sequence[Look]) -> tuple[list[Component], dict[str, str]]:
    """The children and the style of a scene. With distances, its users can be dragged."""
    distances, movable = np.array(places.distances(state)), state.profile == "distance"
    radii = distances if movable else _compressed(distances)
    to_scale, reach = np.array_equal(radii, distances), _round_up(radii.max())
    rings, keys = [_ring(reach / 2), _ring(reach)], []
    if to_scale and (edge := places.sensitivity_distance(state)) and edge < 1.12 * reach:
        rings.append(_ring(edge, "edge"))
        keys.append(html.Span("Red circle: the sensitivity", className="edge"))
    if to_scale:
        keys.append(html.Span(f"Outer circle: {formatting.setting(reach)} m"))
    names, few = naming.user_names(state.scenario), state.n <= LABELLED_UP_TO
    crowd, angles = min(1, (8 / state.n) ** 0.65), -np.radians(places.bearings(state))
    labelled = {
        n: _labelled(names[n], look, radii[n] / reach * np.exp(1j * angles[n]), crowd)
        for n, look in enumerate(looks)
        if few or look.role == "decodes"
    }
    spots = dict(zip(labelled, placed(list(labelled.values())), strict=True))
    beams, users = [], []
    for n, look in enumerate(looks):
        place = {"--r": f"{radii[n]:.5g}", "--angle": f"{math.degrees(angles[n]):.5g}deg"}
        beam = {**place, "--strength": f"{look.strength:.2f}"}
        beams.append(html.I(className=f"beam {look.role}", style=beam))
        parts: list[Component] = [html.I((few and look.order) or "")]
        above, room = spots.get(n, (False, 0))
        if n in labelled:
            style = {"--lean": f"{labelled[n].lean:.0%}", "--room": f"{room:g}rem"}
            parts.append(html.Span([html.B(labelled[n].lines[0]), look.remark], style=style))
        title = f"{names[n]}, {formatting.setting(distances[n], 3)} m away. {look.remark}".strip()
        props: dict[str, Any] = {
            "className": f"user {look.role} {'north' if above else ''}",
            "title": title,
            "style": {**place, "--fill": f"{math.sqrt(look.fill):.2f}"},
        }
        handle = attributes(data_user=str(n + 1), aria_label=f"{title} Arrow keys move it.")
        users.append(
            html.Button(parts, **props, **handle) if movable else html.Span(parts, **props)
        )
    mast, key = html.Span(className="mast", title="Access point"), html.Div(keys, className="key")
    style = {"--reach": f"{reach:g}", "--crowd": f"{crowd:.2f}"}
    return [*beams, mast, *users, *rings, key], style


def _labelled(name: str, look: Look, place: complex, crowd: float) -> Labelled:
    """Only the discs of a slot, which have remarks, grow with what they harvest."""
    least, share = (1.6, 0.17 * math.sqrt(look.fill)) if look.remark else (1, 0)
    lines = [*filter(None, [naming.shortened(name, _LONGEST_NAME), look.remark])]
    priority = next((rank for rank, role in enumerate(_FIRST) if role in look.role), len(_FIRST))
    return Labelled(place.real, place.imag, crowd * least, crowd * share, lines, priority)


def _ring(radius: float, css: str = "") -> Component:
    return html.I(className=f"ring {css}", style={"--r": f"{radius:.5g}"})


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
