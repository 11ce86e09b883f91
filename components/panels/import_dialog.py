"""The import dialog. The browser keeps the files, and the server nothing.

Whenever the files or the store ``import-request`` change, the browser sends both to the upload
route. It puts the reply of `read_upload` into ``import-reading``, which is drawn here.
"""

from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from swipt_core.files import plain_layouts
from swipt_core.files.containers.formats import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE

from ..state.view_state import ViewState
from ..uploads.found import LawRow, Offer
from ..widgets.basics import attributes, dialog, help_line, part, scrolling, table
from ..widgets.buttons import action_button, action_input, action_store, edit_button
from ..widgets.inputs import select
from ..widgets.plots import plot_card, plot_outputs, plotted
from .callbacks import callback, clientside_callback
from .drawing import SCREEN, Drawn, drawn_store, from_state, inputs_of, outputs_of
from .site_log import forget_button

Json = dict[str, Any]

# These answers stand, whichever earlier one is changed.
_LASTING_ANSWERS = {"tx_dbm", "kind", "sheet"}
_EMPTY_BOX = "☐"
_TICKED_BOX = "☑\N{VARIATION SELECTOR-15}"  # as text, and not as an emoji
# A choice with more boxes to tick than this gets the class "wide".
_MOST_NARROW_OPTIONS = 3
# The plot of each user's fit grows with the rows of the table of users, its header included.
_FITS_BASE_HEIGHT_REM = 5.8
_FITS_ROW_HEIGHT_REM = 3.2
# The title of each plot, by the name under which a reading holds its figure.
_PLOTS = {
    "own-fits": "Each user's fit over its own readings",
    "fit": "One law for all, over the pooled readings",
    "read-curve": "The curve, as read",
}


def layout(upload_route: str) -> Component:
    for_the_script = attributes(
        data_limit=str(MAX_BYTES), data_refusal=TOO_LARGE, data_route=upload_route
    )
    return dialog(
        "import",
        "Import",
        part("import-sources", className="contents", **for_the_script),
        part("import-body", className="contents"),
        dcc.Store(id="import-request", data={"answers": {}}),
        dcc.Store(id="import-reading", data={}),
        dcc.Store(id="import-open"),
        action_store("import"),
        action_store("answer"),
        action_store("tick"),
    )


def _sources() -> list[Component]:
    """Return the ways to give a file: two pickers, and a box to paste into."""
    hint = (
        "Or drop them here: users, signal logs, a harvester curve, a scenario or a lesson. Text, "
        f"JSON, workbooks, arrays or a zip, up to {MAX_MEGABYTES} MB in all. The server keeps no "
        "copy. A log that you apply stays in this browser. "
    )
    pickers = [_picker("Choose files"), _picker("Choose a folder", enable_folder_selection=True)]
    sources = [
        html.Div(
            [html.Div(pickers, className="pickers"), help_line([hint, forget_button("import")])]
        ),
        html.Label(["Or paste", dcc.Textarea(id="import-paste", value="", rows=3)]),
    ]
    return [html.Div(sources, className="sources")]


def _picker(label: str, **options: Any) -> Component:
    return html.Label([label, dcc.Upload(multiple=True, disable_click=True, **options)])


clientside_callback("openImport", action_input("import"))
clientside_callback("pasted", Input("import-paste", "value"))
clientside_callback("read", Input("import-request", "data"))


@callback(
    Output("import-body", "children"), Input("import-open", "data"), prevent_initial_call=True
)
def draw_body(is_open: bool) -> list[Component]:
    """Lay out the dialog's parts only while it is open, since each component slows the sliders."""
    if not is_open:
        return []
    return [
        html.P(id="import-files", className="help"),
        part("import-preview"),
        part("import-answers"),
        html.P(id="import-status", role="alert", className="note"),
        part("import-result"),
        *(plot_card(name, title, css="short", hidden=True) for name, title in _PLOTS.items()),
        dcc.Store(id="import-asked", data={}),
        drawn_store("import"),
    ]


@callback(
    Output("import-sources", "children"),
    action_input("import"),
    State("import-paste", "value", allow_optional=True),
    prevent_initial_call=True,
)
def draw_sources(_opened: Json | None, pasted: str | None) -> Any:
    """Draw the pickers and the box at the first opening. They then stay as they were left."""
    return _sources() if pasted is None else no_update


@callback(
    Output("import-request", "data"),
    action_input("answer"),
    action_input("tick"),
    Input({"answer": ALL}, "value"),
    State("import-request", "data"),
    State("import-asked", "data", allow_optional=True),
    prevent_initial_call=True,
)
def record_answer(
    pressed: Json | None, ticked: Json | None, _values: Any, request: Json, asked: Json | None
) -> Any:
    """Add a new answer to the request, which makes the browser read the files again.

    A list, a suggestion or a tick sends ``key=value``. Otherwise the answer is in a text box.
    ``asked`` holds the answers on show, in the order of their questions.
    """
    shown = asked or {}
    given = _typed_answers()
    if pressed and "action-answer.data" in ctx.triggered_prop_ids:
        key, _, text = pressed["value"].partition("=")
        given = {key: text}
    elif ticked and "action-tick.data" in ctx.triggered_prop_ids:
        key, _, option = ticked["value"].partition("=")
        if key in shown:
            given = {key: _toggled(shown[key], option)}
            # The next tick may come before the reading does, and must build on this one.
            set_props("import-asked", {"data": shown | given})

    answers = request["answers"]
    for key, text in given.items():
        is_new = key in shown and text != shown[key] and text != answers.get(key)
        if is_new:
            answers = _without_later_answers(answers, key, list(shown)) | {key: text}
    if answers == request["answers"]:
        return no_update
    return {**request, "answers": answers}


def _typed_answers() -> dict[str, str]:
    """Return the text in each box by its key, from the third input of `record_answer`."""
    _, _, boxes = ctx.inputs_list
    return {box["id"]["answer"]: box.get("value") or "" for box in boxes}


def _toggled(listed: str, option: str) -> str:
    """Add an option to a list with commas, or take it out if it is there."""
    ticked = _split_ticked(listed)
    if option in ticked:
        return ",".join(other for other in ticked if other != option)
    return ",".join([*ticked, option])


def _split_ticked(listed: str | None) -> list[str]:
    return listed.split(",") if listed else []


def _without_later_answers(answers: Json, changed: str, questions: list[str]) -> Json:
    """Drop the answers that follow a ``changed`` one, as they were about another reading."""
    later = questions[questions.index(changed) + 1 :]
    outdated = set(later) - _LASTING_ANSWERS
    return {key: text for key, text in answers.items() if key not in outdated}


@callback(
    outputs_of(
        "import",
        files=Output("import-files", "children"),
        first_rows=Output("import-preview", "children"),
        answers=Output("import-answers", "children"),
        asked=Output("import-asked", "data"),
        status=Output("import-status", "children"),
        tone=Output("import-status", "className"),
        result=Output("import-result", "children"),
        rows_height=Output("own-fits-card", "style"),
        **{f"{name} hidden": Output(f"{name}-card", "hidden") for name in _PLOTS},
        **plot_outputs(*_PLOTS),
    ),
    inputs_of("import", reading=Input("import-reading", "data"), screen=SCREEN),
)
@from_state
def draw(state: ViewState, reading: Json) -> Drawn:
    """Draw the reply of the upload route.

    While a file is being read, its questions stay, and what an earlier reading offered goes.
    """
    found = reading.get("found", {})
    figures = found.get("figures", {})
    status, tone = _status(reading)
    result = [help_line(note) for note in reading.get("notes", [])]
    if found:
        result += _found(found)
    height_rem = _FITS_BASE_HEIGHT_REM + _FITS_ROW_HEIGHT_REM * len(found.get("table", []))
    drawn: Drawn = {
        "status": status,
        "tone": f"note {tone}",
        "result": result,
        "rows_height": {"minHeight": f"{height_rem:.1f}rem"},
    }
    for name in _PLOTS:
        drawn[f"{name} hidden"] = name not in figures
    for name, figure in figures.items():
        drawn |= plotted(state, name, figure)
    if "choices" in reading:
        drawn |= _questions(reading)
    return drawn


def _questions(reading: Json) -> Drawn:
    """Draw how the files were read: their names, a control for each choice, and the first rows."""
    choices = reading["choices"]
    if reading.get("sheet"):  # the browser keeps this choice, which a large log's sample lacks
        choices = [reading["sheet"], *choices]
    return {
        "files": reading.get("files", ""),
        "asked": {choice["key"]: choice["value"] or "" for choice in choices},
        "answers": [_control(choice) for choice in choices],
        "first_rows": _first_rows(reading["first_rows"]) if "first_rows" in reading else [],
    }


def _status(reading: Json) -> tuple[list[Any], str]:
    """Return the contents of the status line, and the class that colours it."""
    if reading.get("working"):
        return ["Reading…"], "working"
    if "error" in reading:
        return [f"The scenario is unchanged. {_with_plain_layout(reading)}"], "bad"
    if "question" not in reading:
        return [], ""
    question = reading["question"]
    contents: list[Component] = [html.Span(question["text"])]
    if question["choice"]["suggestion"]:
        contents.append(_suggestion_button(question["choice"]))
    elif last_resort := question["choice"].get("last_resort"):
        contents.append(html.Span(f" {last_resort}"))
    return contents, "warn"


def _with_plain_layout(reading: Json) -> str:
    """Return the error. If it came before the kind of file was known, no reader has closed it."""
    kinds = [choice["value"] for choice in reading.get("choices", ()) if choice["key"] == "kind"]
    if any(kinds) or "choices" not in reading:
        return str(reading["error"])
    return f"{reading['error']} {plain_layouts.ANY}"


def _suggestion_button(choice: Json) -> Component:
    """Return the button that gives the likely answer to an open question."""
    suggestion = choice["suggestion"]
    count = len(suggestion.split(","))
    if choice["multiple"] and count > 1:
        answer = f"the {count} most likely"
    else:
        answer = choice["options"].get(suggestion, suggestion)
    label = f"{choice['label']}: {answer}"
    return action_button(label, "answer", f"{choice['key']}={suggestion}", className="primary")


def _control(choice: Json) -> Component:
    """Return boxes to tick, a list or a text box for a `Choice`, and mark it if it is open."""
    key = choice["key"]
    label = choice["label"]
    options = choice["options"]
    value = choice["value"]
    is_open = value is None
    css = "open" if is_open else ""

    if choice["multiple"]:
        width = "wide" if len(options) > _MOST_NARROW_OPTIONS else ""
        ticks = html.Div(_ticks(key, options, _split_ticked(value)))
        return html.Fieldset([html.Legend(label), ticks], className=f"{css} {width}")
    if options:
        labels = {"": "Choose…", **options} if is_open else options
        marks = attributes(data_answer=key, aria_invalid=is_open)
        return html.Label([label, select(label, labels, value or "", **marks)], className=css)
    box = dcc.Input(value or "", id={"answer": key}, debounce=True)
    return html.Label([label, box], className=css)


def _ticks(key: str, options: dict[str, str], ticked: list[str]) -> Component:
    """Return a box to tick for each option.

    They are buttons, since `dcc.Checklist` nests each box in an option, which screen readers
    garble.
    """
    buttons = []
    for option, text in options.items():
        is_ticked = option in ticked
        box = _TICKED_BOX if is_ticked else _EMPTY_BOX
        aria = attributes(aria_label=text, aria_pressed=is_ticked)
        buttons.append(action_button(f"{box} {text}", "tick", f"{key}={option}", **aria))
    return html.Div(buttons, className="choice")


def _first_rows(first_rows: list[list[Any]]) -> list[Component]:
    headers, *rows = first_rows
    return [html.H3("The first rows, as read"), scrolling("The first rows", table(headers, rows))]


def _found(found: Json) -> list[Component]:
    """Draw what was understood of a file, which is a `Found` as JSON, with the offers to use it."""
    parts: list[Component] = [
        html.P(warning, className="note warn") for warning in found["warnings"]
    ]
    if found["summary"]:
        parts.append(html.P(found["summary"]))
    if found["offer"]:
        label, edit, text = found["offer"]
        parts.append(edit_button(label, edit, text, place="import", className="primary"))
    if found["laws"]:
        parts += [_law_table(found["laws"]), help_line(found["remark"])]
    if found["table"]:
        headers, *rows = found["table"]
        parts.append(scrolling("What was understood", table(headers, rows)))
    return parts


def _law_table(laws: list[LawRow]) -> Component:
    """Return the table of fitted laws. Those fitted to a single link have no buttons."""
    rows = []
    for rank, (title, misfit, offer) in enumerate(laws):
        button = _apply_button(offer, rank) if offer else ""
        rows.append([title, misfit, button])
    _, _, first_offer = laws[0]
    headers = ["Fading", "Misfit (AIC; lower is better)", "Use it" if first_offer else ""]
    return table(headers, rows)


def _apply_button(offer: Offer, rank: int) -> Component:
    """Return the button that applies a law. That of rank 0, the recommended, stands out."""
    label, edit, text = offer
    return edit_button(
        "Apply",
        edit,
        text,
        place=f"law {rank}",
        className="primary" if rank == 0 else "",
        **attributes(aria_label=label),
    )
