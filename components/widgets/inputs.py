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

#: By the key in a component's id, the property that follows each edit without a redraw.
SYNCED_PROPERTY = {"box": "value", "slider": "value", "remark": "children"}

# A slider that spans some results steps by a power of ten. It takes the largest that is at most
# 3/100 of the span, and so has from about 30 to about 300 steps.
_TYPICAL_STEPS = 100
_STEP_LEEWAY = 3
# Results that are all alike still get a span of this share of their size.
_NARROWEST_SPAN = 1e-3
# Results up to this size count as zero, and get a span of 1.
_NEGLIGIBLE = 1e-60
# Such a slider goes beyond the results by one of so many parts of their span.
_MARGIN_PARTS = 20


class Option(NamedTuple):
    """One of the buttons of a `choice`."""

    label: str
    help: str = ""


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


def slider(state: ViewState, name: str, scale: Scale) -> Component:
    limits: dict[str, Any] = {"min": scale.low, "max": scale.high, "step": scale.step}
    position = position_of(state, name)
    return dcc.Input(position, "range", id={"slider": name}, className="slider", **limits)


def slider_label(name: str, label: str, shown: str) -> Component:
    """Return a slider's label. Screen readers get ``label``, and the eye sees ``shown``."""
    css = "name" if label == shown else "name shortened"
    slider_id = f'{{"slider":"{name}"}}'  # as Dash writes it into the document
    return html.Label(label, htmlFor=slider_id, className=css, **attributes(data_shown=shown))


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
    """Return a label, a box, a slider over the parameter's whole range, and a line of help.

    If it is ``remarked``, the help ends with a `remark`.
    """
    scale = Scale(
        low=sliders.position(parameter, parameter.low),
        high=sliders.position(parameter, parameter.high),
        step=parameter.step,
    )
    help_text = [parameter.help, remark(state, parameter.key)] if remarked else parameter.help
    return _field(state, parameter.key, parameter, help_text, scale=scale)


def typed_field(state: ViewState, parameter: Parameter, placeholder: str = "") -> Component:
    """Return a `number_field` without the slider."""
    return _field(state, parameter.key, parameter, parameter.help, placeholder=placeholder)


def field_within(
    state: ViewState, parameter: Parameter, reach: Floats, unit: str = "", optional: bool = True
) -> Component:
    """Return a `number_field` whose slider spans the values in ``reach``.

    An energy is shown and typed in ``unit``, which is also that of ``reach``. An ``optional``
    bound may be left empty.
    """
    name = parameter.key
    if unit:
        name = f"{name}:{unit}"
        parameter = units.in_unit(parameter, unit)
    scale = _scale_around(reach, beyond_top=optional)
    placeholder = "none" if optional else ""
    return _field(state, name, parameter, parameter.help, scale=scale, placeholder=placeholder)


def _scale_around(values: Floats, beyond_top: bool) -> Scale:
    """Return a scale with round steps that starts a little below the values.

    It ends a little above them if it goes ``beyond_top``, and otherwise at the last step within.
    """
    low = float(values.min())
    high = float(values.max())
    span = max(high - low, _NARROWEST_SPAN * high) if high > _NEGLIGIBLE else 1
    exponent = math.floor(math.log10(span / _TYPICAL_STEPS * _STEP_LEEWAY))
    step = 10.0**exponent

    margin = span / _MARGIN_PARTS
    low -= margin
    if beyond_top:
        high += margin
    else:
        high -= step / 2  # so that it is rounded down
    return Scale(
        low=round(max(low, 0), -exponent),
        high=round(max(high, 0), -exponent),
        step=step,
    )


def _field(
    state: ViewState,
    name: str,
    parameter: Parameter,
    help_text: Any,
    scale: Scale | None = None,
    placeholder: str = "",
) -> Component:
    """Return the field of a number, which has a slider if it has a ``scale``."""
    label = parameter.label
    box_label = f"{label}, typed in {parameter.unit}" if parameter.unit else f"{label}, typed"
    box = text_box(state, name, box_label, parameter.unit, placeholder)
    if scale:
        heading = slider_label(name, _spoken_label(parameter), shown=label)
        parts = [heading, box, slider(state, name, scale)]
    else:
        parts = [html.Span(label, className="name"), box]
    parts += [help_line(help_text), error_line(name)]
    return part(f"field-{parameter.key}", parts, className="field number")


def _spoken_label(parameter: Parameter) -> str:
    """Return a slider's name for screen readers, which read a logarithmic one out in decibels."""
    if not parameter.log:
        return parameter.label
    unit = "dBm" if parameter.unit == "W" else "dB"
    return f"{parameter.label} in {unit}"
