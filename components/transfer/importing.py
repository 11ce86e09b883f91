"""The import dialog. The browser keeps the file and sends it again with each correction."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.errors import InputError
from swipt_core.files.decoding import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE
from swipt_core.files.interview import Choice, Interview, Question
from swipt_core.parameters import choose

from ..frame import Frame
from ..widgets.basics import Element, action_button, attributes, element, help_line
from ..widgets.containers import dialog, plot_card, scrolling, table
from ..widgets.inputs import native_input
from .kinds import KINDS

_PREVIEW_ROWS, _PREVIEW_COLUMNS, _PREVIEW_CHARACTERS = 3, 20, 40


def layout() -> Component:
    kinds = [
        action_button(kind.label, "kind", key, **attributes(data_help=kind.help))
        for key, kind in KINDS.items()
    ]
    limit = attributes(data_limit=str(MAX_BYTES), data_refusal=TOO_LARGE)
    hint = f"Or drop one here. Text or .xlsx, up to {MAX_MEGABYTES} MB. The server keeps no copy."
    picker = native_input(type="file", id="import-file", **limit)
    sources = [
        html.Div([html.Label(["Choose a file", picker]), help_line(hint)]),
        html.Label(["Or paste", html.Textarea(id="import-paste", rows=3, spellCheck="false")]),
    ]
    fit = plot_card("fit", "Fits over the pooled gains", css="short")
    fit.hidden = True  # type: ignore[attr-defined]
    return dialog(
        "import",
        "Import",
        html.Div(kinds, className="choice", role="group", **attributes(aria_label="Kind of file")),
        help_line(id="import-help"),
        html.Div(sources, className="sources"),
        html.Div(id="import-preview"),
        html.Div(id="import-choices"),
        html.P(id="import-status", role="alert", className="note"),
        html.Div(id="import-result"),
        fit,
    )


def preview(kind: object, data: bytes, answers: Mapping[str, str]) -> dict[str, Any]:
    """What was understood of a file, or the question or error that stopped the reading."""
    frame, interview, result, status = Frame(), Interview(answers), [], ("", "note")
    try:
        result = choose("kind", kind, KINDS).read(data, interview, frame)
    except Question as question:
        status = str(question), "note warn"
    except InputError as error:
        status = f"{error} The scenario is unchanged.", "note bad"
    frame.set("import-status", children=status[0], className=status[1])
    frame.write("import-choices", list(map(_control, interview.choices.values())))
    frame.write("import-result", [*(help_line(note) for note in interview.notes), *result])
    frame.write("import-preview", _first_rows(interview.table) if interview.table else [])
    frame.show("fit-card", frame.figures)
    return frame.content()


def _control(choice: Choice) -> Element:
    props = attributes(data_answer=choice.key, aria_invalid=choice.value is None)
    if choice.multiple:
        chosen = (choice.value or "").split(",")
        boxes = [
            element(
                "label", [element("input", type="checkbox", value=key, checked=key in chosen), text]
            )
            for key, text in choice.options.items()
        ]
        return element("fieldset", [element("legend", choice.label), *boxes], **props)
    if not choice.options:
        control = element("input", value=choice.value or "", size=8, **props)
    else:
        texts = {**({"": "Choose…"} if choice.value is None else {}), **choice.options}
        options = [
            element("option", text, value=key, selected=key == (choice.value or ""))
            for key, text in texts.items()
        ]
        control = element("select", options, **props, **attributes(aria_label=choice.label))
    return element("label", [choice.label, control])


def _first_rows(source: Any) -> list[Any]:
    columns = source.columns[:_PREVIEW_COLUMNS]
    rows = [
        [line, *("".join(cells[c.index : c.index + 1])[:_PREVIEW_CHARACTERS] for c in columns)]
        for line, cells in source.head[:_PREVIEW_ROWS]
    ]
    content = table(["Line", *(column.label for column in columns)], rows)
    return [element("h3", "The first rows, as read"), scrolling("The first rows", content)]
