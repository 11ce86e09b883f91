"""Containers and lines of text."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

# Where a bar of a silhouette starts and ends, as shares of the width that each bar has.
_BAR_LEFT = 0.1
_BAR_RIGHT = 0.9


def attributes(**values: Any) -> dict[str, Any]:
    """Return keywords for ``data-*`` and ``aria-*`` attributes, given with underscores."""
    return {
        name.replace("_", "-"): flag(value) if isinstance(value, bool) else value
        for name, value in values.items()
    }


def flag(value: object) -> str:
    """Return a truth value as the text that an attribute such as ``aria-busy`` takes."""
    return "true" if value else "false"


def part(name: str, children: Any = None, tag: Any = html.Div, **props: Any) -> Component:
    """Return an element with the id ``name``, whose clicks Dash does not count."""
    return tag(children, id=name, disable_n_clicks=True, **props)


def card(
    name: str, children: Any = None, css: str = "", label: str = "", **props: Any
) -> Component:
    """Return a framed section, with further classes ``css`` and a ``label`` for screen readers."""
    aria = attributes(aria_label=label) if label else {}
    return part(name, children, html.Section, className=f"card {css}", **aria, **props)


def group(name: str, label: str, children: Any = None, **props: Any) -> Component:
    """Return a `part` that screen readers announce by its label."""
    return part(name, children, role="group", **attributes(aria_label=label), **props)


def screen(*parts: Component) -> Component:
    """Return a box for the parts of a view that together fill the window."""
    return html.Div(list(parts), className="screen")


def help_line(text: Any = "", **props: Any) -> Component:
    return html.P(text, className="help", **props)


def table_card(name: str, title: str, *notes: Component, hidden: bool = False) -> Component:
    """Return a titled card with an empty box ``name`` that scrolls, for a callback's table."""
    box = group(name, title, className="scroller", tabIndex=0)
    heading = html.Header(html.H2(title))
    return card(f"{name}-card", [heading, *notes, box], css="table-card", hidden=hidden)


def table(
    headers: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    marked: int | None = None,
    text_columns: Container[int] = (0,),
) -> Component:
    """Return a table in which the row ``marked`` stands out.

    All columns but the ``text_columns`` are aligned for numbers. Both count from 0.
    """
    classes = ["text" if column in text_columns else "" for column in range(len(headers))]

    def cells(tag: Any, row: Sequence[Any]) -> list[Component]:
        return [tag(cell, className=css) for cell, css in zip(row, classes, strict=True)]

    body = [
        html.Tr(cells(html.Td, row), className="marked" if index == marked else "")
        for index, row in enumerate(rows)
    ]
    head = html.Tr(cells(html.Th, headers))
    return html.Table([html.Thead(head), html.Tbody(body)])


def scrolling(label: str, content: Component) -> Component:
    """Return a box that scrolls, also by keyboard."""
    aria = attributes(aria_label=label)
    return html.Div(content, className="scroller", tabIndex=0, role="group", **aria)


def menu(name: str, title: str, css: str = "") -> Component:
    """Return an empty menu. A callback fills ``{name}-menu`` when ``{name}-title`` is clicked."""
    parts = [html.Summary(title, id=f"{name}-title"), part(f"{name}-menu")]
    return html.Details(parts, className=f"menu {css}")


def dialog(name: str, title: str, *children: Component) -> Component:
    """Return a closed dialog, with its title and a button that closes it."""
    header = html.Header([html.H2(title), html.Button("Close", id={"close": name})])
    return html.Dialog([header, *children], id=name, **attributes(aria_label=title))


def silhouette(heights: Any, steps: bool = False) -> dict[str, str]:
    """Return the style that cuts a box to a curve, or with ``steps`` to bars.

    The heights are shares of the box's height, from 0 to 1.
    """
    count = len(heights)
    points = []
    for i, height in enumerate(heights):
        y = f"{100 - 100 * height:.1f}%"
        if steps:
            left = f"{100 * (i + _BAR_LEFT) / count:.2f}%"
            right = f"{100 * (i + _BAR_RIGHT) / count:.2f}%"
            points += [f"{left} 100%", f"{left} {y}", f"{right} {y}", f"{right} 100%"]
        else:
            points.append(f"{100 * i / (count - 1):.1f}% {y}")
    return {"clipPath": f"polygon(0 100%,{','.join(points)},100% 100%)"}
