"""What the sections of the side panel share."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.parameters import Parameter

from ..frame import Frame
from ..state.edits import bounded
from ..state.view_state import ViewState
from ..widgets.inputs import choice, number_field, show_choice, show_number


def section(key: str, title: str, *children: Component, start_open: bool = True) -> Component:
    return html.Details([html.Summary(title), *children], id=f"section-{key}", open=start_open)


def model_controls(
    key: str, title: str, models: Mapping[str, Any], css: str = ""
) -> list[Component]:
    """A choice among models, and a field for every parameter that any of them declares."""
    labels = {name: model.label for name, model in models.items()}
    return [choice(key, title, labels, css), *map(number_field, _parameters(models))]


def show_model(frame: Frame, state: ViewState, key: str, models: Mapping[str, Any]) -> None:
    """Show only the parameters of the chosen model."""
    show_choice(frame, key, models, state.value(key))
    used = models[state.value(key)].parameters
    for parameter in _parameters(models):
        show_field(frame, state, parameter, visible=parameter in used)


def show_field(
    frame: Frame, state: ViewState, parameter: Parameter, visible: object = True
) -> None:
    show_number(
        frame, bounded(state, parameter.key) or parameter, state.value(parameter.key), visible
    )


def _parameters(models: Mapping[str, Any]) -> Iterable[Parameter]:
    return {p.key: p for model in models.values() for p in model.parameters}.values()
