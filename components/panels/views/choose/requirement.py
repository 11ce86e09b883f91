"""The three bounds of a requirement."""

from dash import Output
from dash.development.base_component import Component

from ....figures.choose_plane import around_the_sets
from ....results.choosing.answer import Answer
from ....results.view_results import Results
from ....state import sliders
from ....state.fields import ENERGY, USER_ENERGY, USER_RATE
from ....widgets.basics import card, part
from ....widgets.buttons import edit_button
from ....widgets.inputs import field_within
from ...drawing import Drawn
from ...units import total_energy_unit, user_energy_quantity

OUTPUTS = {"requirement": Output("requirement", "children")}


def layout() -> Component:
    return card("requirement", css="requirement", label="Requirement")


def draw(results: Results, answer: Answer) -> Drawn:
    """Draw each bound in the unit of its axis, with a slider over what feasible sets reach.

    The picture's line is dragged through the first slider, so that one spans the picture's axis.
    """
    state = results.state
    total_unit = total_energy_unit(results)
    user_energy = user_energy_quantity(results)
    bottom, top = around_the_sets(answer).energies
    total_stops = sliders.stops_along(bottom / total_unit.watts, top / total_unit.watts)
    least_energies = answer.reach.least_energies / user_energy.scale
    energy_stops = sliders.stops_around(least_energies, beyond_top=True)
    rate_stops = sliders.stops_around(answer.reach.sum_rates / state.n, beyond_top=True)
    fields = [
        field_within(state, ENERGY, total_stops, total_unit.name),
        field_within(state, USER_ENERGY, energy_stops, user_energy.unit),
        field_within(state, USER_RATE, rate_stops),
    ]
    return {"requirement": [*fields, part("clear", edit_button("Clear", "clear"))]}
