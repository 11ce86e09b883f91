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
#: The content of an `action_store`.
Pressed = dict[str, str]

_FIGURE_AND_SIZE = (State("exported", "data"), State("action-size", "data"))
_AXIS_TITLES = {
    "xaxis": "Title of the x-axis",
    "xaxis2": "Title of the second x-axis",
    "yaxis": "Title of the y-axis",
}
# The preview is drawn anew once typing in a label has paused for this long.
_TYPING_PAUSE_S = 0.5
# In characters.
_LONGEST_LABEL = 200


def layout() -> Component:
    stores = [
        dcc.Store(id="exported"),
        dcc.Store(id="figure-open"),
        *(action_store(action) for action in ("figure", "size", "save", "caption")),
    ]
    return dialog("figure", "Export this plot", part("figure-body", className="contents"), *stores)


clientside_callback("exportPlot", action_input("figure"))


@callback(
    Output("figure-body", "children"), Input("figure-open", "data"), prevent_initial_call=True
)
def draw_body(is_open: bool) -> list[Component]:
    """Lay the dialog out while it is open. The callbacks below then fill it."""
    if not is_open:
        return []
    save_buttons = []
    for ending in (*FORMATS, "csv"):
        css = "primary" if ending == "pdf" else ""
        save_buttons.append(action_button(f"Save {ending.upper()}", "save", ending, className=css))
    copy_buttons = [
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
        html.Div(save_buttons, className="toolbar"),
        html.P(id="figure-caption"),
        html.Div(copy_buttons, className="toolbar"),
    ]


@callback(Output("figure-sizes", "children"), action_input("size"))
def draw_sizes(size_button: Pressed | None) -> Component:
    labels = {key: size.label for key, size in SIZES.items()}
    return action_choice("size", "Size", labels, _chosen_size(size_button))


@callback(
    Output("figure-labels", "children"),
    Input("exported", "data"),
    State({"relabel": ALL}, "id"),
    State({"relabel": ALL}, "value"),
)
def draw_label_boxes(
    exported: Exported, box_ids: list[dict[str, str]], box_texts: list[str]
) -> Any:
    """Draw a box for each axis title and legend entry.

    What was typed stays when a slow result adds a trace.
    """
    labels = labels_of(_for_paper(exported))
    typed = _typed_labels(box_ids, box_texts)
    if list(labels) == list(typed):
        return no_update
    boxes = []
    for key, label in labels.items():
        box = dcc.Input(
            typed.get(key, label),
            id={"relabel": key},
            debounce=_TYPING_PAUSE_S,
            maxLength=_LONGEST_LABEL,
        )
        boxes.append(html.Label([_AXIS_TITLES.get(key, f"Legend: {label}"), box]))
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
def draw_preview(
    exported: Exported,
    size_button: Pressed | None,
    box_texts: list[str],
    box_ids: list[dict[str, str]],
) -> tuple[Component, str, str]:
    """Draw the figure as it will be saved, its caption, and any warning about it."""
    figure = relabelled(_for_paper(exported), _typed_labels(box_ids, box_texts))
    size = _chosen_size(size_button)
    try:
        picture, warning = exported_file(figure, size, "preview")
    except (InputError, WorkFailed) as failure:
        return html.Span(str(failure)), "", ""
    image = html.Img(
        src=f"data:image/png;base64,{picture}",
        style={"width": f"{SIZES[size].width_mm}mm"},
        alt="The figure as it will be saved",
    )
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
    size_button: Pressed | None,
    box_ids: list[dict[str, str]],
    box_texts: list[str],
) -> None:
    """Download the figure in the format of the button that was pressed."""
    ending = pressed["value"]
    figure = _for_paper(exported)
    file_name = f"swipt-{exported['name']}.{ending}"
    try:
        if exported["waiting"] and figure["layout"]["meta"]["unfinished"]:
            messages.say("Part of this plot is still being computed.")
        elif ending == "csv":
            # The typed labels are not used, since the headers must keep their units.
            messages.download(file_name, points_csv(figure))
        else:
            figure = relabelled(figure, _typed_labels(box_ids, box_texts))
            content, _ = exported_file(figure, _chosen_size(size_button), ending)
            messages.download(file_name, content, base64=True)
    except (InputError, WorkFailed) as failure:
        messages.say(str(failure))


@callback(action_input("caption"), *_FIGURE_AND_SIZE, prevent_initial_call=True)
def copy_caption(pressed: Pressed, exported: Exported, size_button: Pressed | None) -> None:
    """Copy the caption, as plain text or as LaTeX."""
    text = _caption(exported)
    if pressed["value"] == "latex":
        is_wide = _chosen_size(size_button) == "page"
        text = captions.latex(text, f"swipt-{exported['name']}", wide=is_wide)
    messages.copy("Caption", text=text)


def _chosen_size(size_button: Pressed | None) -> str:
    """Return the key in `SIZES` of the button that was last pressed, or that of one column."""
    return size_button["value"] if size_button else "column"


def _caption(exported: Exported) -> str:
    """Return the caption of the plot, followed by the figure's own explanation if it has one."""
    state = state_in(exported["link"]) if exported["link"] else None
    explanation = exported["figure"]["layout"].get("meta", {}).get("explanation", "")
    caption = captions.caption(state, exported["title"], exported["name"])
    return f"{caption} {explanation}".strip()


def _for_paper(exported: Exported) -> dict[str, Any]:
    """Return the figure without what suits only the visitor's screen."""
    figure = off_screen(exported["figure"], Screen(**exported["screen"]))
    return for_paper(fully_named(figure))


def _typed_labels(box_ids: list[dict[str, str]], box_texts: list[str]) -> dict[str, str]:
    """Return what the boxes hold, by the keys of their labels."""
    return {box_id["relabel"]: text or "" for box_id, text in zip(box_ids, box_texts, strict=True)}
