"""Small building blocks of the page.

Buttons need no callback of their own. The browser turns a click on anything with ``data-edit``
into an edit of the view state, and one on ``data-action`` into a client-side action.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from swipt_core.parameters import Parameter
from swipt_core.specs import format_number

from .frame import Frame
from .state import sliders

Element = dict[str, Any]


class Option(NamedTuple):
    """One of the buttons of a `choice`."""

    label: str
    help: str = ""
    parameters: tuple[Parameter, ...] = ()


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords for ``data-*`` and ``aria-*`` attributes."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for name, value in values.items()
    }


def edit_button(label: Any, name: str, value: object, **props: Any) -> Component:
    return html.Button(label, **attributes(data_edit=name, data_value=str(value)), **props)


def action_button(label: Any, action: str, value: str = "", **props: Any) -> Component:
    return html.Button(label, **attributes(data_action=action, data_value=value), **props)


def menu(title: str, items: list[Component], css: str = "") -> Component:
    return html.Details([html.Summary(title), html.Div(items)], className=f"menu {css}")


def dialog(name: str, title: str, *children: Component) -> Component:
    header = html.Header([html.H2(title), action_button("Close", "close", name)])
    return html.Dialog([header, *children], id=name, **attributes(aria_label=title))


def help_line(text: str = "", **props: Any) -> Component:
    return html.P(text, className="help", **props)


def error_line(name: str) -> Component:
    """Where the browser says what is wrong with the edit ``name``."""
    return html.P(id=f"error-{name}", className="error", role="alert")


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


def table(
    headers: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    marked: int | None = None,
    text_columns: Container[int] = (0,),
) -> Element:
    """A table whose other columns hold numbers. The row ``marked`` stands out."""
    styles = ["text" if column in text_columns else "" for column in range(len(headers))]

    def cells(tag: str, row: Sequence[Any]) -> list[Element]:
        return [element(tag, cell, className=css) for cell, css in zip(row, styles, strict=True)]

    body = [
        element("tr", cells("td", row), className="marked" if index == marked else "")
        for index, row in enumerate(rows)
    ]
    head = element("thead", element("tr", cells("th", headers)))
    return element("table", [head, element("tbody", body)])


def element(tag: str, children: Any = None, **props: Any) -> Element:
    """What a `dash.html` component turns into, at a tenth of the cost. For long lists in frames."""
    return {"type": tag, "props": {"children": children, **props}}


def table_card(name: str, title: str, *notes: Component) -> Component:
    """A titled box that scrolls, for the table ``name``."""
    aria = attributes(aria_label=title)
    box = html.Div(id=name, className="scroller", tabIndex=0, role="group", **aria)
    return html.Section(
        [html.Header(html.H2(title)), *notes, box], id=f"{name}-card", className="card table-card"
    )


def plot_card(name: str, title: str, css: str = "") -> Component:
    """A titled plot. The browser draws the figure ``name`` into it."""
    saves = [
        action_button(
            kind, "save", f"{kind.lower()} {name}", className="not-in-lessons",
            **attributes(aria_label=f"Save {kind}: {title}"),
        )
        for kind in ("SVG", "PNG", "CSV")
    ]  # fmt: skip
    unzoom = action_button("Reset zoom", "unzoom", name, id=f"{name}-unzoom", hidden=True)
    return html.Section(
        [
            html.Header([html.H2(title), unzoom, *saves]),
            html.Div(id=f"{name}-legend", className="legend"),
            html.Div(id=name, className="plot", role="figure", **attributes(aria_label=title)),
            html.P(id=f"{name}-note", className="help"),
        ],
        id=f"{name}-card",
        className=f"card plot-card {css}",
    )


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
    return {"clipPath": f"polygon(0 100%,{','.join(points)},100% 100%)"}
