"""What the sections of the side panel share."""

from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from swipt_core.common.parameters import Parameter

from ...state.view_state import ViewState
from ...widgets.inputs import number_field


def section(key: str, title: str, *children: Component, start_open: bool = True) -> Component:
    """Return a section that can be folded."""
    parts = [html.Summary(title, id=f"title-{key}"), *children]
    return html.Details(parts, id=f"section-{key}", open=start_open, disable_n_clicks=True)


def number_fields(state: ViewState, parameters: Iterable[Parameter]) -> list[Component]:
    return [number_field(state, parameter) for parameter in parameters]
