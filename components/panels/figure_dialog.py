"""The dialog that exports a plot, with a preview at its true size and a caption.

The browser puts the very figure that is on screen into the store ``exported``.
"""

from typing import Any

from dash import ALL, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from swipt_core.common.errors import InputError

from ..figures.screen import Screen, fully_named, off_screen
from ..printing import captions
from ..printing.files import exported_file
from ..printing.for_paper import for_paper, labels_of, relabelled
from ..printing.points import points_csv
from ..printing.sizes import FORMATS, SIZES
from ..results.tasks import WorkFailed
from ..state.links import state_in
from ..widgets.basics import dialog, help_line, part
from ..widgets.buttons import action_button, action_choice, action_input, action_store
from . import messages
from .callbacks import callback, clientside_callback

#: The ``figure`` and the ``screen`` that it is on, its plot's ``name`` and ``title``, the ``link``
#: unless the plot is about a file, and whether the page is ``waiting`` for slow results.
Exported = dict[str, Any]
Pressed = dict[str, str]

_FIGURE_AND_SIZE = State("exported", "data"), State("action-size", "data")
_TITLES = {"xaxis": "Title of the x-axis", "yaxis": "Title of the y-axis"}


def layout() -> Component:
    actions = map(action_store, ("figure", "size", "save", "caption"))
    stores = dcc.Store(id="exported"), dcc.Store(id="figure-open"), *actions
    return dialog("figure", "Export this plot", part("figure-body", className="contents"), *stores)


clientside_callback("exportPlot", action_input("figure"))


@callback(
    Output("figure-body", "children"), Input("figure-open", "data"), prevent_initial_call=True
)
def body(is_open: bool) -> list[Component]:
    if not is_open:
        return []
    saves = [
        action_button(
            f"Save {ending.upper()}", "save", ending, className="primary" if ending == "pdf" else ""
        )
        for ending in (*FORMATS, "csv")
    ]
    copies = [
        action_button("Copy caption", "caption", "text"),
        action_button("Copy as LaTeX", "caption", "latex"),
    ]
    return [
        part("figure-sizes"),
        part("figure-preview", role="status"),
        html.P(id="figure-warning", className="note warn", role="alert"),
        html.Details(
            [html.Summary("Edit the titles and the legend"), part("figure-labels")],
            id="figure-texts",
        ),
        help_line("As zoomed, and without the traces that you have hidden. CSV holds its points."),
        html.Div(saves, className="toolbar"),
        html.P(id="figure-caption"),
        html.Div(copies, className="toolbar"),
    ]


@callback(Output("figure-sizes", "children"), action_input("size"))
def sizes(pressed: Pressed | None) -> Component:
    labels = {key: size.label for key, size in SIZES.items()}
    return action_choice("size", "Size", labels, _size(pressed))


@callback(
    Output("figure-labels", "children"),
    Input("exported", "data"),
    State({"relabel": ALL}, "id"),
    State({"relabel": ALL}, "value"),
)
def label_boxes(exported: Exported, names: list[dict[str, str]], texts: list[str]) -> Any:
    """What was typed stays when a slow result adds a trace."""
    labels, typed = labels_of(_for_paper(exported)), _typed(names, texts)
    if list(labels) == list(typed):
        return no_update
    boxes = [
        html.Label(
            [
                _TITLES.get(key, f"Legend: {text}"),
                dcc.Input(typed.get(key, text), id={"relabel": key}, debounce=0.5, maxLength=200),
            ]
        )
        for key, text in labels.items()
    ]
    return [*boxes, help_line("An empty label takes its entry out of the legend.")]


@callback(
    Output("figure-preview", "children"),
    Output("figure-caption", "children"),
    Output("figure-warning", "children"),
    Input("exported", "data"),
    action_input("size"),
    Input({"relabel": ALL}, "value"),
    State({"relabel": ALL}, "id"),
)
def preview(
    exported: Exported, size: Pressed | None, texts: list[str], names: list[dict[str, str]]
) -> tuple[Component, str, str]:
    figure = relabelled(_for_paper(exported), _typed(names, texts))
    try:
        picture, warning = exported_file(figure, _size(size), "preview")
    except (InputError, WorkFailed) as failure:
        return html.Span(str(failure)), "", ""
    style = {"width": f"{SIZES[_size(size)].width_mm}mm"}
    source = f"data:image/png;base64,{picture}"
    image = html.Img(src=source, style=style, alt="The figure as it will be saved")
    return image, _caption(exported), warning


@callback(
    action_input("save"),
    *_FIGURE_AND_SIZE,
    State({"relabel": ALL}, "id"),
    State({"relabel": ALL}, "value"),
    prevent_initial_call=True,
)
def save(
    pressed: Pressed,
    exported: Exported,
    size: Pressed | None,
    names: list[dict[str, str]],
    texts: list[str],
) -> None:
    ending, figure = pressed["value"], _for_paper(exported)
    name = f"swipt-{exported['name']}.{ending}"
    try:
        if exported["waiting"] and figure["layout"]["meta"]["unfinished"]:
            messages.say("Part of this plot is still being computed.")
        elif ending == "csv":  # whose headers must keep their units
            messages.download(name, points_csv(figure))
        else:
            content, _ = exported_file(
                relabelled(figure, _typed(names, texts)), _size(size), ending
            )
            messages.download(name, content, base64=True)
    except (InputError, WorkFailed) as failure:
        messages.say(str(failure))


@callback(action_input("caption"), *_FIGURE_AND_SIZE, prevent_initial_call=True)
def copy_caption(pressed: Pressed, exported: Exported, size: Pressed | None) -> None:
    text = _caption(exported)
    if pressed["value"] == "latex":
        text = captions.latex(text, f"swipt-{exported['name']}", wide=_size(size) == "page")
    messages.copy("Caption", text=text)


def _size(pressed: Pressed | None) -> str:
    return pressed["value"] if pressed else "column"


def _caption(exported: Exported) -> str:
    state = state_in(exported["link"]) if exported["link"] else None
    explanation = exported["figure"]["layout"].get("meta", {}).get("explanation", "")
    return f"{captions.caption(state, exported['title'], exported['name'])} {explanation}".strip()


def _for_paper(exported: Exported) -> dict[str, Any]:
    return for_paper(fully_named(off_screen(exported["figure"], Screen(**exported["screen"]))))


def _typed(names: list[dict[str, str]], texts: list[str]) -> dict[str, str]:
    return {name["relabel"]: text or "" for name, text in zip(names, texts, strict=True)}
