"""Choices, sliders and boxes. Each is named by the edit that it makes.

A slider is a native one, since `dcc.Slider` takes no accessible name. For the same reason a list is
`html.Select`, and not `dcc.Dropdown`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from swipt_core.common.parameters import Parameter
from swipt_core.models.scenario import GAIN_DB
from swipt_core.scheduling.orders import ORDER

from ..state import sliders, units
from ..state.fields import PICKED_USER
from ..state.inputs import remark_of, text_of
from ..state.view_state import ViewState
from .basics import attributes, help_line, part
from .buttons import edit_button

#: By the key in a component's id, the property that follows each edit without a redraw.
SYNCED_PROPERTY = {"box": "value", "slider": "value", "remark": "children", "window": "data-stops"}


class Option(NamedTuple):
    """One of the buttons of a `choice`."""

    label: str
    help: str = ""


class Slider(NamedTuple):
    """The two components of a slider, which a field places as it needs."""

    label: Component
    track: Component


def choice(
    key: str,
    title: str,
    options: Mapping[str, Any],
    chosen: str,
    css: str = "",
    special_edits: Mapping[str, str] = {},
) -> Component:
    """Return a row with a button for each option, above the chosen option's line of help.

    An option is anything with a ``label`` and a ``help``. Its button makes the edit ``key``,
    unless ``special_edits`` names another for it.
    """
    buttons = []
    for value, option in options.items():
        edit = special_edits.get(value, key)
        aria = attributes(aria_pressed=value == chosen)
        buttons.append(edit_button(option.label, edit, value, className=f"option-{value}", **aria))
    row = html.Div(buttons, className=f"choice {css}", role="group", **attributes(aria_label=title))
    return part(f"field-{key}", [row, help_line(options[chosen].help)], className="field")


def error_line(name: str) -> Component:
    """Return the line in which the page says what is wrong with the edit ``name``."""
    return html.P(id={"error": name}, className="error", role="alert")


def named_field(name: str, label: str, control: Component) -> Component:
    """Return a control with its label, and with the error line of the edit ``name``."""
    parts = [html.Span(label, className="name"), control, error_line(name)]
    return html.Div(parts, className="field")


def remark(state: ViewState, name: str, **props: Any) -> Component:
    """Return the text that gives the value of the input ``name`` in other terms, such as dB."""
    return html.Span(remark_of(state, name), id={"remark": name}, **props)


def slider(
    state: ViewState, name: str, parameter: Parameter, shown: str, stops: list[str] | None = None
) -> Slider:
    """Return a slider with the parameter's stops, or else with those given.

    Screen readers get the parameter's label, and the eye sees ``shown``. The label also carries
    the stops for the scripts, since `dcc.Input` takes no attributes of ours.
    """
    stops = stops or _stops_of(state, parameter)
    position = sliders.position_of(state, name, stops)
    limits: dict[str, Any] = {"min": 0, "max": len(stops) - 1, "step": 1}
    limits["disabled"] = len(stops) == 1
    track = dcc.Input(position, "range", id={"slider": name}, className="slider", **limits)
    label = html.Label(
        parameter.label,
        id={"window" if _is_gain(parameter) else "stops": name},
        htmlFor=f'{{"slider":"{name}"}}',  # as Dash writes the id into the document
        className="name" if parameter.label == shown else "name shortened",
        disable_n_clicks=True,
        **attributes(data_shown=shown, data_stops=" ".join(stops)),
    )
    return Slider(label=label, track=track)


def _stops_of(state: ViewState, parameter: Parameter) -> list[str]:
    """Return a parameter's stops, which for a few depend on the users."""
    if _is_gain(parameter):
        return sliders.gain_stops(state)
    if parameter.key == ORDER.key:
        return sliders.order_stops(state)
    if parameter.key == PICKED_USER.key:
        return sliders.user_stops(state)
    return sliders.declared_stops(parameter)


def _is_gain(parameter: Parameter) -> bool:
    return parameter.name == GAIN_DB.name


def text_box(
    state: ViewState, name: str, label: str, unit: str = "", placeholder: str = ""
) -> Component:
    """Return a box to type in, whose label only screen readers get.

    It holds text even for a number, so that the browser corrects nothing that is typed.
    """
    text = text_of(state, name)
    box = dcc.Input(text, id={"box": name}, placeholder=placeholder, spellCheck=False)
    return html.Label([label, box], className="box", **attributes(data_unit=unit))


def select(label: str, labels: Mapping[str, str], chosen: str, **props: Any) -> Component:
    """Return a drop-down list, given the labels of its options by their keys.

    With the property ``name`` it makes that edit, and with ``data-answer`` it answers a question
    about a file.
    """
    options = [html.Option(text, value=key, selected=key == chosen) for key, text in labels.items()]
    return html.Select(options, **attributes(aria_label=label, data_chosen=chosen), **props)


def number_field(state: ViewState, parameter: Parameter, remarked: bool = False) -> Component:
    """Return a label, a box, a slider, and a line of help.

    If it is ``remarked``, the help ends with a `remark`.
    """
    name = parameter.key
    help_text = [parameter.help, remark(state, name)] if remarked else parameter.help
    return _field(
        state, name, parameter, help_text, slider(state, name, parameter, parameter.label)
    )


def typed_field(state: ViewState, parameter: Parameter, placeholder: str = "") -> Component:
    """Return a `number_field` without the slider."""
    return _field(state, parameter.key, parameter, parameter.help, placeholder=placeholder)


def field_within(
    state: ViewState, parameter: Parameter, stops: list[str], unit: str = "", optional: bool = True
) -> Component:
    """Return a `number_field` whose slider has the given stops.

    An energy is shown and typed in ``unit``, which is also that of the stops. An ``optional``
    bound may be left empty.
    """
    name = parameter.key
    if unit:
        name = f"{name}:{unit}"
        parameter = units.in_unit(parameter, unit)
    its_slider = slider(state, name, parameter, parameter.label, stops)
    placeholder = "none" if optional else ""
    return _field(state, name, parameter, parameter.help, its_slider, placeholder)


def _field(
    state: ViewState,
    name: str,
    parameter: Parameter,
    help_text: Any,
    its_slider: Slider | None = None,
    placeholder: str = "",
) -> Component:
    """Return the field of a number."""
    label = parameter.label
    box_label = f"{label}, typed in {parameter.unit}" if parameter.unit else f"{label}, typed"
    box = text_box(state, name, box_label, parameter.unit, placeholder)
    if its_slider:
        parts = [its_slider.label, box, its_slider.track]
    else:
        parts = [html.Span(label, className="name"), box]
    parts += [help_line(help_text), error_line(name)]
    return part(f"field-{parameter.key}", parts, className="field number")
