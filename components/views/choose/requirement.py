"""The three bounds of a requirement, typed or dragged."""

from dash import html
from dash.development.base_component import Component

from swipt_core.sets.cloud import Cloud

from ... import planes
from ...frame import Frame
from ...results import Results
from ...state.fields import ENERGY, USER_ENERGY, USER_RATE
from ...widgets.basics import attributes, edit_button
from ...widgets.inputs import number_field, show_within


def layout() -> Component:
    fields = [number_field(bound, placeholder="none") for bound in (ENERGY, USER_ENERGY, USER_RATE)]
    return html.Section(
        [*fields, edit_button("Clear", "clear", "", id="clear")],
        id="requirement",
        className="card requirement",
        **attributes(aria_label="Requirement"),
    )


def render(frame: Frame, results: Results, cloud: Cloud) -> None:
    """Each is in the unit of its axis, and its slider spans what the feasible sets can reach."""
    state, sets = results.state, cloud[cloud.feasible]
    plane, (_, each) = planes.scales(results)
    total = plane.unit
    show_within(frame, ENERGY, state.energy, sets.total_energies / total.watts, total.name)
    show_within(frame, USER_ENERGY, state.user_energy, sets.least_energies / each.scale, each.unit)
    show_within(frame, USER_RATE, state.user_rate, sets.sum_rates / state.n)
