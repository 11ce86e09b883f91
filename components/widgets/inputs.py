"""Choices, sliders and boxes. Each is named by the edit that it makes.

A slider is a native one, since `dcc.Slider` takes no accessible name. For the same reason a list is
`html.Select`, and not `dcc.Dropdown`.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from swipt_core.common.arrays import Floats
from swipt_core.common.parameters import Parameter

from ..state import sliders, units
from ..state.inputs import position_of, remark_of, text_of
from ..state.view_state import ViewState
from .basics import attributes, help_line, part
from .buttons import edit_button

#: By the key of an id, the property that follows each edit without the component being redrawn.
SYNCED_PROPERTY = {"box": "value", "slider": "value", "remark": "children"}

_SLIDER_STEPS = 100


class Option(NamedTuple):
    """One of the buttons of a `choice`."""

    label: str
    help: str = ""
    parameters: tuple[Parameter, ...] = ()


class Scale(NamedTuple):
    """The positions of a slider."""

    low: float
    high: float
    step: float


def choice(
    key: str,
    title: str,
    options: Mapping[str, Any],
    chosen: str,
    css: str = "",
    own_edits: Mapping[str, str] = {},
) -> Component:
    """A button for each option, which has a ``label`` and a line of ``help``.

    Each makes the edit ``key``, unless ``own_edits`` names another for it.
    """
    buttons = [
        edit_button(
            option.label, own_edits.get(value, key), value, className=f"option-{value}",
            **attributes(aria_pressed=value == chosen),
        )
        for value, option in options.items()
    ]  # fmt: skip
    row = html.Div(buttons, className=f"choice {css}", role="group", **attributes(aria_label=title))
    lines = [row, help_line(options[chosen].help)]
    return part(f"field-{key}", lines, className="field")


def error_line(name: str) -> Component:
    """Where the page says what is wrong with the edit ``name``."""
    return html.P(id={"error": name}, className="error", role="alert")


def named_field(name: str, label: str, control: Component) -> Component:
    parts = [html.Span(label, className="name"), control, error_line(name)]
    return html.Div(parts, className="field")


def remark(state: ViewState, name: str, **props: Any) -> Component:
    return html.Span(remark_of(state, name), id={"remark": name}, **props)


def slider(state: ViewState, name: str, scale: Scale) -> Component:
    ends: dict[str, Any] = {"min": scale.low, "max": scale.high, "step": scale.step}
    return dcc.Input(
        position_of(state, name), "range", id={"slider": name}, className="slider", **ends
    )


def slider_name(name: str, label: str, shown: str) -> Component:
    """Screen readers name the slider by ``label``, and the eye sees what is ``shown``."""
    css, target = "name" if label == shown else "name shortened", f'{{"slider":"{name}"}}'
    return html.Label(label, htmlFor=target, className=css, **attributes(data_shown=shown))


def text_box(
    state: ViewState, name: str, label: str, unit: str = "", placeholder: str = ""
) -> Component:
    """It holds text, so that nothing typed is corrected. Only screen readers get its label."""
    box = dcc.Input(
        text_of(state, name), id={"box": name}, placeholder=placeholder, spellCheck=False
    )
    return html.Label([label, box], className="box", **attributes(data_unit=unit))


def select(label: str, labels: Mapping[str, str], chosen: str, **props: Any) -> Component:
    """With ``name`` it makes that edit, and with ``data-answer`` it answers about a file."""
    options = [html.Option(text, value=key, selected=key == chosen) for key, text in labels.items()]
    return html.Select(options, **attributes(aria_label=label, data_chosen=chosen), **props)


def number_field(state: ViewState, parameter: Parameter, remarked: bool = False) -> Component:
    """A name, a box, a slider over the whole range, and a line of help."""
    low, high = (sliders.position(parameter, end) for end in (parameter.low, parameter.high))
    text = [parameter.help, remark(state, parameter.key)] if remarked else parameter.help
    return _field(state, parameter.key, parameter, Scale(low, high, parameter.step), text, "")


def typed_field(state: ViewState, parameter: Parameter, placeholder: str = "") -> Component:
    """A `number_field` without the slider."""
    return _field(state, parameter.key, parameter, None, parameter.help, placeholder)


def field_within(
    state: ViewState, parameter: Parameter, reach: Floats, unit: str = "", optional: bool = True
) -> Component:
    """A number whose slider spans ``reach``, and more if it is an ``optional`` bound.

    An energy is shown and typed in ``unit``.
    """
    name = parameter.key
    if unit:
        parameter, name = units.in_unit(parameter, unit), f"{name}:{unit}"
    low, high = float(reach.min()), float(reach.max())
    room = max(high - low, 1e-3 * high) if high > 1e-60 else 1
    exponent = math.floor(math.log10(room / _SLIDER_STEPS * 3))
    high += room / 20 if optional else -(10.0**exponent) / 2
    low, high = (round(max(end, 0), -exponent) for end in (low - room / 20, high))
    scale = Scale(low, high, 10.0**exponent)
    return _field(state, name, parameter, scale, parameter.help, "none" if optional else "")


def _field(
    state: ViewState,
    name: str,
    parameter: Parameter,
    scale: Scale | None,
    text: Any,
    placeholder: str,
) -> Component:
    label, unit = parameter.label, parameter.unit
    typed = f"{label}, typed in {unit}" if unit else f"{label}, typed"
    parts = [html.Span(label, className="name"), text_box(state, name, typed, unit, placeholder)]
    if scale:
        in_decibels = f"{label} in dBm" if unit == "W" else f"{label} in dB"
        parts.append(slider(state, name, scale))
        parts[0] = slider_name(name, in_decibels if parameter.log else label, label)
    parts += [help_line(text), error_line(name)]
    return part(f"field-{parameter.key}", parts, className="field number")
