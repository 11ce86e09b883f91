"""Choices, sliders and typed values."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from swipt_core.parameters import Parameter
from swipt_core.specs import format_number

from ..frame import Frame
from ..state import sliders
from .basics import (
    attributes,
    edit_button,
    error_line,
    help_line,
)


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
    return html.Div([group, help_line(id=f"{key}-help"), error_line(key)], className="field")


def show_choice(frame: Frame, key: str, options: Mapping[str, Any], chosen: str) -> None:
    """Mark the chosen one among options that each have a line of ``help``."""
    for value in options:
        frame.set(f"{key}-{value}", **attributes(aria_pressed=value == chosen))
    frame.write(f"{key}-help", options[chosen].help)


def slider(name: str, label: str, **props: Any) -> Component:
    """A slider that sends the edit ``slide:name`` all through a drag."""
    return dmc.Slider(id=f"slide:{name}", thumbLabel=label, label=None, size="sm", **props)


def text_box(name: str, label: str, unit: str = "", **props: Any) -> Component:
    """A box that sends the edit ``name``. It holds text, so that nothing typed is corrected."""
    return dmc.TextInput(
        id=f"type:{name}",
        value="",
        debounce=True,
        size="xs",
        spellCheck=False,
        rightSection=unit or None,
        rightSectionWidth=14 + 7 * len(unit),
        rightSectionPointerEvents="none",
        **attributes(aria_label=label),
        **props,
    )


def number_field(
    parameter: Parameter, sliding: bool = True, placeholder: str | None = None
) -> Component:
    """A name, a typed value, a slider and a line of help."""
    key, unit = parameter.key, parameter.unit
    parts = [
        html.Span(parameter.label, className="name"),
        text_box(
            key, f"{parameter.label}, typed{unit and f' in {unit}'}", unit, placeholder=placeholder
        ),
    ]
    if sliding:
        low, high, value = (
            sliders.position(parameter, x)
            for x in (parameter.low, parameter.high, parameter.default)
        )
        scale = {"W": " in dBm"}.get(unit, " in dB") if parameter.log else ""
        parts.append(
            slider(
                key, parameter.label + scale, min=low, max=high, step=parameter.step, value=value
            )
        )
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
        high = sliders.position(parameter, parameter.high)
        frame.set(f"slide:{key}", max=high, value=sliders.position(parameter, value))
