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
from .scene_labels import Labelled, Placement, place_labels

#: Among more users than this, only the one who decodes has a label, and no disc has a number.
LABELLED_UP_TO = 12
# A label shortens a name to so many characters.
_LONGEST_NAME = 12
# The roles whose labels get their room first, in this order.
_ROLES_BY_PRIORITY = ("decodes", "picked", "admitted")

# Gains that are not given as distances are drawn within this ratio of distances.
_WIDEST_RATIO = 3.0
# Many users are spread evenly over the area within the outer ring, except for this share of it
# around the access point.
_CLEAR_AREA = 0.08
# The outer ring's radius is one of these times a power of ten.
_ROUND_RADII = (1, 1.4, 2, 3, 4, 5, 6, 8, 10)
# The circle of the sensitivity is drawn up to this multiple of that radius, where it still fits.
_WIDEST_CIRCLE = 1.12

# Among more users than this, discs and links shrink with this power of their number.
_FULL_SIZE_UP_TO = 8
_SHRINKING_EXPONENT = 0.65
# The discs' diameters, as in assets/16-scene.css. Those of a slot grow with what they harvest, up
# to a share of the scene's size.
_MAP_DISC_REM = 1
_LEAST_SLOT_DISC_REM = 1.6
_FULL_SLOT_DISC_SHARE = 0.17


class Look(NamedTuple):
    """How one user is drawn."""

    #: The width of its link and the area of its disc, each from 0 to 1.
    strength: float
    fill: float
    #: Its order, for the disc; 0 for none. A number in a disc is never anything else.
    order: int = 0
    #: The line under its name.
    remark: str = ""
    #: What follows its name, on what gave it its order.
    standing: str = ""
    #: Its CSS classes, such as "decodes".
    role: str = ""


def scene(state: ViewState, looks: Sequence[Look]) -> tuple[list[Component], dict[str, str]]:
    """Return the children and the style of a scene, given a look for each user.

    If the state gives the users' distances, they are drawn to scale and can be dragged.
    """
    distances = np.array(places.distances(state))
    is_movable = state.profile == "distance"
    radii = distances if is_movable else _compressed(distances)
    angles = -np.radians(places.bearings(state))  # clockwise, as CSS has them
    reach = _round_up(radii.max())
    rings_and_key = _rings_and_key(state, reach, is_to_scale=np.array_equal(radii, distances))

    names = naming.user_names(state.scenario)
    short_names = naming.short_names(names, _LONGEST_NAME)
    are_few = state.n <= LABELLED_UP_TO
    shrinkage = min(1, (_FULL_SIZE_UP_TO / state.n) ** _SHRINKING_EXPONENT)
    labelled = {}
    for n, look in enumerate(looks):
        if are_few or look.role == "decodes":
            position = radii[n] / reach * np.exp(1j * angles[n])
            labelled[n] = _labelled(short_names[n], look, position, shrinkage)
    placements = dict(zip(labelled, place_labels(list(labelled.values())), strict=True))

    beams = []
    users: list[Component] = []
    for n, look in enumerate(looks):
        place = {"--r": f"{radii[n]:.5g}", "--angle": f"{math.degrees(angles[n]):.5g}deg"}
        beam_style = {**place, "--strength": f"{look.strength:.2f}"}
        beams.append(html.I(className=f"beam {look.role}", style=beam_style))

        number = look.order if are_few and look.order else ""
        parts: list[Component] = [html.I(number)]
        side = ""
        if n in labelled:
            parts.append(_label(labelled[n], placements[n], look.remark))
            side = "north" if placements[n].above else ""
        title = f"{names[n]}, {formatting.setting(distances[n], 3)} m away. {look.remark}".strip()
        props: dict[str, Any] = {
            "className": f"user {look.role} {side}",
            "title": title,
            "style": {**place, "--fill": f"{math.sqrt(look.fill):.2f}"},
        }
        if is_movable:
            handle = attributes(data_user=str(n + 1), aria_label=f"{title} Arrow keys move it.")
            users.append(html.Button(parts, **props, **handle))
        else:
            users.append(html.Span(parts, **props))

    mast = html.Span(className="mast", title="Access point")
    style = {"--reach": f"{reach:g}", "--crowd": f"{shrinkage:.2f}"}
    return [*beams, mast, *users, *rings_and_key], style


def _rings_and_key(state: ViewState, reach: float, is_to_scale: bool) -> list[Component]:
    """Return the circles around the access point, and the key that explains them.

    ``reach`` is the outer ring's radius. Only in a scene that is to scale does it mean metres.
    """
    rings = [_ring(reach / 2), _ring(reach)]
    key = []
    if is_to_scale:
        sensitivity = places.sensitivity_distance(state)
        if sensitivity and sensitivity < _WIDEST_CIRCLE * reach:
            rings.append(_ring(sensitivity, "edge"))
            key.append(html.Span("Red circle: the sensitivity", className="edge"))
        key.append(html.Span(f"Outer circle: {formatting.setting(reach)} m"))
    return [*rings, html.Div(key, className="key")]


def _ring(radius: float, css: str = "") -> Component:
    return html.I(className=f"ring {css}", style={"--r": f"{radius:.5g}"})


def _labelled(name: str, look: Look, position: complex, shrinkage: float) -> Labelled:
    """Describe a user for `place_labels`. Its ``position`` has the outer ring at 1."""
    least_diameter: float
    if look.remark:  # only the users of a slot have remarks
        least_diameter = _LEAST_SLOT_DISC_REM
        diameter_share = _FULL_SLOT_DISC_SHARE * math.sqrt(look.fill)
    else:
        least_diameter = _MAP_DISC_REM
        diameter_share = 0
    lines = (f"{name}: {look.standing}" if look.standing else name, look.remark)
    return Labelled(
        x=position.real,
        y=position.imag,
        least_diameter=shrinkage * least_diameter,
        diameter_share=shrinkage * diameter_share,
        lines=[line for line in lines if line],
        priority=_priority(look),
    )


def _priority(look: Look) -> int:
    """Return the rank of a user's label, with 0 for the one that gets its room first."""
    for rank, role in enumerate(_ROLES_BY_PRIORITY):
        if role in look.role:
            return rank
    return len(_ROLES_BY_PRIORITY)


def _label(user: Labelled, placement: Placement, remark: str) -> Component:
    style = {"--lean": f"{user.lean:.0%}", "--room": f"{placement.shown_from:g}rem"}
    return html.Span([html.B(user.lines[0]), remark], style=style)


def _compressed(distances: Floats) -> Floats:
    """Return radii in the order of the distances, at which every user can be seen.

    Many users are spread out by their rank. A few keep their distances, unless those differ widely.
    """
    ratio = distances.max() / distances.min()
    if len(distances) > LABELLED_UP_TO and ratio > 1:
        ranks = distances.argsort().argsort()
        return np.sqrt(_CLEAR_AREA + (1 - _CLEAR_AREA) * ranks / (len(distances) - 1))
    if ratio <= _WIDEST_RATIO:
        return distances
    exponent = math.log(_WIDEST_RATIO) / math.log(ratio)
    return (distances / distances.max()) ** exponent


def _round_up(metres: float) -> float:
    """Return the least round radius that is at least so many metres."""
    decade = 10.0 ** math.floor(math.log10(metres))
    return decade * next(step for step in _ROUND_RADII if step * decade >= metres)
