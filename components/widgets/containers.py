"""Cards, tables, menus and dialogs."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from .basics import (
    Element,
    action_button,
    attributes,
    element,
)


def plot_card(
    name: str, title: str, *tools: Component, css: str = "", above: Component | None = None
) -> Component:
    """A titled plot. The browser draws the figure ``name`` into it."""
    aria = attributes(aria_label=f"Export: {title}")
    export = action_button("Export", "figure", name, className="not-presented", **aria)
    unzoom = action_button("Reset zoom", "unzoom", name, id=f"{name}-unzoom", hidden=True)
    return html.Section(
        [
            html.Header([html.H2(title, id=f"{name}-title"), unzoom, *tools, export]),
            *[above] * (above is not None),
            html.Div(id=f"{name}-legend", className="legend"),
            html.Div(id=name, className="plot", role="figure", **attributes(aria_label=title)),
            html.P(id=f"{name}-note", className="help"),
        ],
        id=f"{name}-card",
        className=f"card plot-card {css}",
    )


def screen(*parts: Component) -> Component:
    """The parts of a view that together fill the window."""
    return html.Div(list(parts), className="screen")


def table_card(name: str, title: str, *notes: Component) -> Component:
    """A titled box that scrolls, for the table ``name``."""
    aria = attributes(aria_label=title)
    box = html.Div(id=name, className="scroller", tabIndex=0, role="group", **aria)
    return html.Section(
        [html.Header(html.H2(title)), *notes, box], id=f"{name}-card", className="card table-card"
    )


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


def scrolling(label: str, content: Element) -> Element:
    """A box that scrolls, also by keyboard."""
    aria = attributes(aria_label=label)
    return element("div", content, className="scroller", tabIndex=0, role="group", **aria)


def menu(title: str, items: list[Component], css: str = "") -> Component:
    return html.Details([html.Summary(title), html.Div(items)], className=f"menu {css}")


def dialog(name: str, title: str, *children: Component) -> Component:
    header = html.Header([html.H2(title), action_button("Close", "close", name)])
    return html.Dialog([header, *children], id=name, **attributes(aria_label=title))
