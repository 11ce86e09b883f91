"""The three bounds of a requirement, typed or dragged."""

import math

from dash import html
from dash.development.base_component import Component

from swipt_core.sets.cloud import Cloud

from ...frame import Frame
from ...state.fields import REQUIREMENT
from ...state.view_state import ViewState
from ...widgets.basics import attributes, edit_button
from ...widgets.inputs import number_field, show_number

_SLIDER_STEPS = 100


def layout() -> Component:
    fields = [number_field(parameter, placeholder="none") for parameter, _ in REQUIREMENT]
    return html.Section(
        [*fields, edit_button("Clear", "clear", "")],
        className="card requirement",
        **attributes(aria_label="Requirement"),
    )


def render(frame: Frame, state: ViewState, cloud: Cloud) -> None:
    """Each slider spans what the feasible sets can reach, and a little beyond."""
    sets = cloud[cloud.feasible]
    reached = sets.total_energies, sets.least_energies, sets.sum_rates / state["n"]
    for (parameter, unit), values in zip(REQUIREMENT, reached, strict=True):
        value, low, high = state[parameter.key], values.min() / unit, values.max() / unit
        show_number(frame, parameter, value, sliding=False)
        room = max(high - low, 1e-3 * high) if high > 1e-60 else 1
        exponent = math.floor(math.log10(room / _SLIDER_STEPS * 3))
        digits = max(-exponent, 0)
        low, high = (round(max(end, 0), -exponent) for end in (low - room / 20, high + room / 20))
        frame.set(
            f"slide:{parameter.key}",
            min=low,
            max=high,
            step=10.0**exponent,
            precision=digits,
            value=min(max(value or 0, low), high),
        )
