"""The three bounds of a requirement, typed or dragged."""

import math
from dataclasses import replace

from dash import Output
from dash.development.base_component import Component

from swipt_core.common.parameters import as_list
from swipt_core.studies.sets.cloud import Cloud

from ....figures.scales import units_of
from ....results.view_results import Results
from ....state.fields import ENERGY, LOW, USER_ENERGY, USER_RATE
from ....widgets.basics import card, part
from ....widgets.buttons import edit_button
from ....widgets.inputs import field_within
from ...drawing import Drawn

OUTPUTS = {"requirement": Output("requirement", "children")}


def layout() -> Component:
    return card("requirement", css="requirement", label="Requirement")


def draw(results: Results, cloud: Cloud) -> Drawn:
    """Each is in the unit of its axis, and its slider spans what the feasible sets can reach."""
    state, sets = results.state, cloud[cloud.feasible]
    plane, (_, each) = units_of(results)
    fields = [
        field_within(state, ENERGY, sets.total_energies / plane.unit.watts, plane.unit.name),
        field_within(state, USER_ENERGY, sets.least_energies / each.scale, each.unit),
        field_within(state, USER_RATE, sets.sum_rates / state.n),
    ]
    return {"requirement": [*fields, part("clear", edit_button("Clear", "clear"))]}


def dragged_edit(results: Results, text: str) -> tuple[str, str]:
    """``text`` is a line's axis, where it was let go, and the ends of that axis."""
    axis, *numbers = as_list("A dragged line", text.split(","), 4, 4)
    place, low, high = map(replace(LOW, label="A place", name="place").parse, numbers)
    name, value = USER_RATE.key, place / results.state.n
    if axis == "y":
        name, value = f"{ENERGY.key}:{units_of(results)[0].unit.name}", place
    if not max(low, 0) < min(place, high):
        return name, ""
    digits = math.ceil(math.log10(max(place / (high - low), 1))) + 3  # as many as a hand can place
    return name, f"{value:.{digits}g}"
