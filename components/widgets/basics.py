"""Containers and lines of text."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(**values: Any) -> dict[str, Any]:
    """Keywords for ``data-*`` and ``aria-*`` attributes."""
    return {
        name.replace("_", "-"): flag(value) if isinstance(value, bool) else value
        for name, value in values.items()
    }


def flag(value: object) -> str:
    """The value of an attribute such as ``aria-busy``."""
    return "true" if value else "false"


def part(name: str, children: Any = None, tag: Any = html.Div, **props: Any) -> Component:
    """A named element, for which Dash does not count clicks."""
    return tag(children, id=name, disable_n_clicks=True, **props)


def card(
    name: str, children: Any = None, css: str = "", label: str = "", **props: Any
) -> Component:
    aria = attributes(aria_label=label) if label else {}
    return part(name, children, html.Section, className=f"card {css}", **aria, **props)


def group(name: str, label: str, children: Any = None, **props: Any) -> Component:
    """A `part` that screen readers announce by its label."""
    return part(name, children, role="group", **attributes(aria_label=label), **props)


def screen(*parts: Component) -> Component:
    """The parts of a view that together fill the window."""
    return html.Div(list(parts), className="screen")


def help_line(text: Any = "", **props: Any) -> Component:
    return html.P(text, className="help", **props)


def table_card(name: str, title: str, *notes: Component, hidden: bool = False) -> Component:
    """A titled box that scrolls, for the table ``name``."""
    box = group(name, title, className="scroller", tabIndex=0)
    heading = html.Header(html.H2(title))
    return card(f"{name}-card", [heading, *notes, box], "table-card", hidden=hidden)


def table(
    headers: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    marked: int | None = None,
    text_columns: Container[int] = (0,),
) -> Component:
    """A table whose other columns hold numbers. The row ``marked`` stands out."""
    styles = ["text" if column in text_columns else "" for column in range(len(headers))]

    def cells(tag: Any, row: Sequence[Any]) -> list[Component]:
        return [tag(cell, className=css) for cell, css in zip(row, styles, strict=True)]

    body = [
        html.Tr(cells(html.Td, row), className="marked" if index == marked else "")
        for index, row in enumerate(rows)
    ]
    return html.Table([html.Thead(html.Tr(cells(html.Th, headers))), html.Tbody(body)])


def scrolling(label: str, content: Component) -> Component:
    """A box that scrolls, also by keyboard."""
    aria = attributes(aria_label=label)
    return html.Div(content, className="scroller", tabIndex=0, role="group", **aria)


def menu(name: str, title: str, css: str = "") -> Component:
    parts = [html.Summary(title, id=f"{name}-title"), part(f"{name}-menu")]
    return html.Details(parts, className=f"menu {css}")


def dialog(name: str, title: str, *children: Component) -> Component:
    header = html.Header([html.H2(title), html.Button("Close", id={"close": name})])
    return html.Dialog([header, *children], id=name, **attributes(aria_label=title))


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
