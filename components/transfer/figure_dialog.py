"""The dialog that exports a plot, with a preview at its true size and a caption."""

from dash import html
from dash.development.base_component import Component

from ..printing.sizes import FORMATS, SIZES
from ..widgets.basics import action_button, attributes, help_line
from ..widgets.containers import dialog


def layout() -> Component:
    sizes = [
        action_button(size.label, "size", key, **attributes(data_width=f"{size.width_mm}mm"))
        for key, size in SIZES.items()
    ]
    saves = [
        action_button(f"Save {form.upper()}", "save", form, className="primary" * (form == "pdf"))
        for form in (*FORMATS, "csv")
    ]
    copies = [
        action_button("Copy caption", "caption", "text"),
        action_button("Copy as LaTeX", "caption", "latex"),
    ]
    return dialog(
        "figure",
        "Export this plot",
        html.Div(sizes, className="choice", role="group", **attributes(aria_label="Size")),
        html.Div(id="figure-preview", role="status"),
        help_line("As zoomed, and without the traces that you have hidden. CSV holds its points."),
        html.Div(saves, className="toolbar"),
        html.P(id="figure-caption"),
        html.Div(copies, className="toolbar"),
    )
