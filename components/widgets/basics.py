"""Buttons and lines of text.

Buttons need no callback of their own. The browser turns a click on anything with ``data-edit``
into an edit of the view state, and one on ``data-action`` into a client-side action.
"""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

Element = dict[str, Any]


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords for ``data-*`` and ``aria-*`` attributes."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for name, value in values.items()
    }


def element(tag: str, children: Any = None, **props: Any) -> Element:
    """What a `dash.html` component turns into, at a tenth of the cost. For long lists in frames."""
    return {"type": tag, "props": {"children": children, **props}}


def built_by_the_page(*parts: Any) -> Component:
    """Parts that the browser's own program builds, in place of React.

    React would own the values of their inputs, and Dash would revisit them at each `set_props`.
    """
    content = json.dumps(parts, default=lambda part: part.to_plotly_json(), ensure_ascii=False)
    return html.Span(**attributes(data_content=content))


def edit_button(label: Any, name: str, value: object, **props: Any) -> Component:
    return html.Button(label, **attributes(data_edit=name, data_value=str(value)), **props)


def action_button(label: Any, action: str, value: str = "", **props: Any) -> Component:
    return html.Button(label, **attributes(data_action=action, data_value=value), **props)


def help_line(text: str = "", **props: Any) -> Component:
    return html.P(text, className="help", **props)


def error_line(name: str) -> Component:
    """Where the browser says what is wrong with the edit ``name``."""
    return html.P(id=f"error-{name}", className="error", role="alert")


def silhouette(heights: Any, steps: bool = False) -> dict[str, str]:
    """The style that cuts a box to a curve, or to bars, with heights from 0 to 1."""
    count, points = len(heights), []
    for i, height in enumerate(heights):
        y = f"{100 - 100 * height:.1f}%"
        if steps:
            left, right = (f"{100 * (i + edge) / count:.2f}%" for edge in (0.1, 0.9))
            points += [f"{left} 100%", f"{left} {y}", f"{right} {y}", f"{right} 100%"]
        else:
            points.append(f"{100 * i / (count - 1):.1f}% {y}")
    return {"clip-path": f"polygon(0 100%,{','.join(points)},100% 100%)"}
