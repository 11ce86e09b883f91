"""The import dialog. The browser keeps the file, and the server nothing."""

from base64 import b64encode
from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.errors import InputError
from swipt_core.files.decoding import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE
from swipt_core.files.excerpts import excerpt
from swipt_core.files.interview import Choice, Interview, Preview, Question
from swipt_core.files.logs import read_log
from swipt_core.parameters import choose

from ..frame import Frame
from ..widgets.basics import Element, action_button, attributes, element, help_line
from ..widgets.containers import dialog, plot_card, scrolling, table
from ..widgets.inputs import native_input
from .kinds import KINDS

_PREVIEW_ROWS = 3
_PLOTS = {
    "own-fits": "Each user's fit over its own readings",
    "fit": "One law for all, over the pooled readings",
    "read-curve": "The curve, as read",
}


def layout() -> Component:
    kinds = [
        action_button(kind.label, "kind", key, **attributes(data_help=kind.help))
        for key, kind in KINDS.items()
    ]
    limit = attributes(data_limit=str(MAX_BYTES), data_refusal=TOO_LARGE)
    hint = f"Or drop one here. Text, JSON or .xlsx, up to {MAX_MEGABYTES} MB. No copy is kept."
    picker = native_input(type="file", id="import-file", **limit)
    sources = [
        html.Div([html.Label(["Choose a file", picker]), help_line(hint)]),
        html.Label(["Or paste", html.Textarea(id="import-paste", rows=3)]),
    ]
    plots = [plot_card(name, title, css="short") for name, title in _PLOTS.items()]
    return dialog(
        "import",
        "Import",
        html.Div(kinds, className="choice", role="group", **attributes(aria_label="Kind of file")),
        help_line(id="import-help"),
        html.Div(sources, className="sources"),
        html.Div(id="import-preview"),
        html.Div([html.Div(id="import-sheet"), html.Div(id="import-choices")], id="import-answers"),
        html.P(id="import-status", role="alert", className="note"),
        html.Div(id="import-result"),
        *plots,
    )


def preview(
    kind: object, data: bytes, answers: Mapping[str, str], part: str = ""
) -> dict[str, Any]:
    """What was understood of a file, or the question or error that stopped the reading.

    A large log is opened once. The reply then holds a ``sample`` and perhaps a quicker form of the
    ``whole``, and the browser says which ``part`` it sends from then on: the sample until the
    reply says that the questions are ``settled``, and then the whole.
    """
    frame, interview, result = Frame(), Interview(answers), []
    status: list[Any] = []
    tone = ""
    try:
        reader = choose("kind", kind, KINDS).read
        if kind == "log" and not part and (parts := excerpt(data, interview)):
            frame.extras = {k: v and b64encode(v).decode() for k, v in parts._asdict().items()}
            frame.write(
                "import-sheet",
                [_control(c) for c in interview.choices.values() if c.key == "sheet"],
            )
            read_log(parts.sample, interview := Interview(answers))
            data, interview = parts.whole or data, Interview(answers)
        if part == "sample":
            frame.extras["settled"] = bool(read_log(data, interview))
        else:
            result = reader(data, interview, frame)
    except Question as question:
        status, tone = [element("span", str(question)), *_remedy(question.choice)], "warn"
    except InputError as error:
        status, tone = [f"{error} The scenario is unchanged."], "bad"
    frame.set("import-status", children=status, className=f"note {tone}")
    frame.write("import-choices", list(map(_control, interview.choices.values())))
    frame.write("import-result", [*(help_line(note) for note in interview.notes), *result])
    frame.write("import-preview", _first_rows(interview.preview) if interview.preview else [])
    return frame.content()


def _remedy(choice: Choice) -> list[Component]:
    if not (likely := choice.suggestion):
        return []
    label = f"{choice.label}: {choice.options.get(likely, likely)}"
    return [action_button(label, "answer", f"{choice.key}={likely}", className="primary")]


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


def _first_rows(shown: Preview) -> list[Any]:
    rows = [[line, *cells] for line, cells in shown.rows[:_PREVIEW_ROWS]]
    content = table(["Line", *shown.labels], rows)
    return [element("h3", "The first rows, as read"), scrolling("The first rows", content)]
