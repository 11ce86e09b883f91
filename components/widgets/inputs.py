"""Choices, sliders and typed values."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from swipt_core.arrays import Floats
from swipt_core.parameters import Parameter
from swipt_core.specs import format_number

from ..frame import Frame
from ..state import sliders, units
from .basics import (
    attributes,
    edit_button,
    element,
    error_line,
    help_line,
)

_SLIDER_STEPS = 100


class Option(NamedTuple):
    """One of the buttons of a `choice`."""

    label: str
    help: str = ""
    parameters: tuple[Parameter, ...] = ()


def choice(key: str, title: str, labels: Mapping[str, str], css: str = "") -> Component:
    buttons = [
        edit_button(label, key, value, id=f"{key}-{value}", className=f"option-{value}")
        for value, label in labels.items()
    ]
    group = html.Div(
        buttons, className=f"choice {css}", role="group", **attributes(aria_label=title)
    )
    return html.Div(
        [group, help_line(id=f"{key}-help"), error_line(key)], id=f"field-{key}", className="field"
    )


def show_choice(frame: Frame, key: str, options: Mapping[str, Any], chosen: str) -> None:
    """Mark the chosen one among options that each have a line of ``help``."""
    for value in options:
        frame.set(f"{key}-{value}", **attributes(aria_pressed=value == chosen))
    frame.write(f"{key}-help", options[chosen].help)


def native_input(**props: Any) -> Any:
    """An ``<input>``, for use within `built_by_the_page`. `dash.html` has none."""
    return element("input", **props)


def slider(name: str, label: str, **props: Any) -> Component:
    """A slider that sends the edit ``slide:name`` all through a drag."""
    aria = attributes(aria_label=label, aria_errormessage=f"error-{name}")
    return native_input(type="range", id=f"slide:{name}", name=f"slide:{name}", **aria, **props)


def text_box(name: str, label: str, unit: str = "", placeholder: str = "") -> Component:
    """A box that sends the edit ``name``. It holds text, so that nothing typed is corrected."""
    box = native_input(
        id=f"type:{name}",
        name=name,
        placeholder=placeholder,
        spellcheck=False,
        autocomplete="off",
        **attributes(aria_label=label, aria_errormessage=f"error-{name}"),
    )
    return html.Label([box, html.Span(unit, id=f"{name}-unit")], className="box")


def select(name: str, label: str) -> Component:
    """A drop-down list that sends the edit ``name``."""
    aria = attributes(aria_label=label, aria_errormessage=f"error-{name}")
    return html.Select(id=f"pick:{name}", name=name, **aria)


def show_select(frame: Frame, name: str, labels: Mapping[str, str], chosen: str) -> None:
    options = [element("option", label, value=key) for key, label in labels.items()]
    frame.set(f"pick:{name}", children=options, value=chosen)


def typed_label(parameter: Parameter) -> str:
    return f"{parameter.label}, typed{parameter.unit and f' in {parameter.unit}'}"


def number_field(parameter: Parameter, sliding: bool = True, placeholder: str = "") -> Component:
    """A name, a typed value, a slider and a line of help."""
    key, unit = parameter.key, parameter.unit
    parts = [
        html.Span(parameter.label, className="name"),
        text_box(key, typed_label(parameter), unit, placeholder),
    ]
    if sliding:
        scale = {"W": " in dBm"}.get(unit, " in dB") if parameter.log else ""
        parts.append(slider(key, parameter.label + scale))
    parts += [help_line(parameter.help, id=f"{key}-help"), error_line(key)]
    return html.Div(parts, id=f"field-{key}", className="field number")


def show_number(
    frame: Frame,
    parameter: Parameter,
    value: float | None,
    visible: object = True,
    sliding: bool = True,
) -> None:
    key = parameter.key
    frame.show(f"field-{key}", visible)
    if visible:
        frame.set(f"type:{key}", value="" if value is None else format_number(value))
    if visible and sliding and value is not None:
        low, high, place = (
            sliders.position(parameter, x) for x in (parameter.low, parameter.high, value)
        )
        frame.set(f"slide:{key}", min=low, max=high, step=parameter.step, value=place)


def show_within(
    frame: Frame,
    parameter: Parameter,
    value: float | None,
    reach: Floats,
    unit: str = "",
    beyond: bool = True,
) -> None:
    """A number whose slider spans ``reach``, or goes ``beyond``. An energy is shown in ``unit``."""
    key, name = parameter.key, parameter.key
    if unit:
        value = value and units.converted(value, parameter.unit, unit)
        parameter, name = units.in_unit(parameter, unit), f"{key}:{unit}"
        frame.write(f"{key}-unit", unit)
    show_number(frame, parameter, value, sliding=False)
    frame.set(f"type:{key}", name=name, **attributes(aria_label=typed_label(parameter)))
    low, high = float(reach.min()), float(reach.max())
    room = max(high - low, 1e-3 * high) if high > 1e-60 else 1
    exponent = math.floor(math.log10(room / _SLIDER_STEPS * 3))
    high += room / 20 if beyond else -(10.0**exponent) / 2
    low, high = (round(max(end, 0), -exponent) for end in (low - room / 20, high))
    scale = {"min": low, "max": high, "step": 10.0**exponent}
    frame.set(f"slide:{key}", name=f"slide:{name}", **scale, value=value or 0)
