"""The three bounds of a requirement, typed or dragged."""

import math
from dataclasses import replace

from dash import Output
from dash.development.base_component import Component

from swipt_core.common.parameters import as_list
from swipt_core.studies.sets.cloud import Cloud

from ....results.view_results import Results
from ....state.fields import ENERGY, LOW, USER_ENERGY, USER_RATE
from ....widgets.basics import card, part
from ....widgets.buttons import edit_button
from ....widgets.inputs import field_within
from ...drawing import Drawn
from ...units import total_energy_unit, user_energy_quantity

OUTPUTS = {"requirement": Output("requirement", "children")}

# A number that says where a line was dragged to, or where its axis ends.
_PLACE = replace(LOW, label="A place", name="place")
# A dragged bound keeps so many digits of its axis's span, which is as fine as a pointer can aim.
_DRAGGED_DIGITS = 3


def layout() -> Component:
    return card("requirement", css="requirement", label="Requirement")


def draw(results: Results, cloud: Cloud) -> Drawn:
    """Draw each bound in the unit of its axis, with a slider over what feasible sets reach."""
    state = results.state
    sets = cloud[cloud.feasible]
    total_unit = total_energy_unit(results)
    user_energy = user_energy_quantity(results)
    fields = [
        field_within(state, ENERGY, sets.total_energies / total_unit.watts, total_unit.name),
        field_within(state, USER_ENERGY, sets.least_energies / user_energy.scale, user_energy.unit),
        field_within(state, USER_RATE, sets.sum_rates / state.n),
    ]
    return {"requirement": [*fields, part("clear", edit_button("Clear", "clear"))]}


def dragged_edit(results: Results, text: str) -> tuple[str, str]:
    """Return the edit that sets a bound to where its line was dragged.

    ``text`` holds, between commas, the line's axis (x or y), where it was let go, and the two ends
    of that axis. A line that is let go at or below the axis's start clears its bound.
    """
    axis, *numbers = as_list("A dragged line", text.split(","), 4, 4)
    place, low, high = (_PLACE.parse(number) for number in numbers)
    if axis == "y":
        name = f"{ENERGY.key}:{total_energy_unit(results).name}"
        bound = place
    else:
        name = USER_RATE.key
        bound = place / results.state.n  # the axis shows the sum rate

    is_on_axis = max(low, 0) < min(place, high)
    if not is_on_axis:
        return name, ""
    # An axis that starts far from zero has leading digits that are the same all along it.
    leading_digits = math.ceil(math.log10(max(place / (high - low), 1)))
    return name, f"{bound:.{leading_digits + _DRAGGED_DIGITS}g}"
