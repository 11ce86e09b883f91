"""The import dialog. The browser keeps the files, and the server nothing.

Whenever the files or the store ``import-request`` change, the browser sends both to the upload
route. It puts the reply of `read_upload` into ``import-reading``, which is drawn here.
"""

from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from swipt_core.files.containers.formats import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE

from ..state.view_state import ViewState
from ..uploads.kinds import Offer
from ..widgets.basics import attributes, dialog, help_line, part, scrolling, table
from ..widgets.buttons import action_button, action_input, action_store, edit_button
from ..widgets.inputs import select
from ..widgets.plots import plot_card, plot_outputs, plotted
from .callbacks import callback, clientside_callback
from .drawing import SCREEN, Drawn, drawn_store, from_state, inputs_of, outputs_of

Json = dict[str, Any]

# These answers stand, whichever earlier one is changed.
_LASTING = {"tx_dbm", "kind", "sheet"}
_BOXES = {False: "☐", True: "☑\N{VARIATION SELECTOR-15}"}  # as text, and not as an emoji
_PICKERS: dict[str, Json] = {
    "Choose files": {},
    "Choose a folder": {"enable_folder_selection": True},
}
_PLOTS = {
    "own-fits": "Each user's fit over its own readings",
    "fit": "One law for all, over the pooled readings",
    "read-curve": "The curve, as read",
}


def layout(upload_route: str) -> Component:
    limit = attributes(data_limit=str(MAX_BYTES), data_refusal=TOO_LARGE, data_route=upload_route)
    return dialog(
        "import",
        "Import",
        part("import-sources", className="contents", **limit),
        part("import-body", className="contents"),
        dcc.Store(id="import-request", data={"answers": {}}),
        dcc.Store(id="import-reading", data={}),
        dcc.Store(id="import-open"),
        *map(action_store, ("import", "answer", "tick")),
    )


def _sources() -> list[Component]:
    hint = (
        "Or drop them here: users, signal logs, a harvester curve, a scenario or a lesson. Text, "
        f"JSON, workbooks, arrays or a zip, up to {MAX_MEGABYTES} MB in all. No copy is kept."
    )
    pickers = [
        html.Label([label, dcc.Upload(multiple=True, disable_click=True, **folder)])
        for label, folder in _PICKERS.items()
    ]
    sources = [
        html.Div([html.Div(pickers, className="pickers"), help_line(hint)]),
        html.Label(["Or paste", dcc.Textarea(id="import-paste", value="", rows=3)]),
    ]
    return [html.Div(sources, className="sources")]


clientside_callback("openImport", action_input("import"))
clientside_callback("pasted", Input("import-paste", "value"))
clientside_callback("read", Input("import-request", "data"))


@callback(
    Output("import-body", "children"), Input("import-open", "data"), prevent_initial_call=True
)
def body(is_open: bool) -> list[Component]:
    """It is there only while the dialog is open, since each component slows the sliders."""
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
def sources(_opened: Json | None, pasted: str | None) -> Any:
    """They are drawn at the first opening, and then stay as they were left."""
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
def answer(
    pressed: Json | None, ticked: Json | None, _values: Any, request: Json, asked: Json | None
) -> Any:
    """From a list, a suggestion or a tick, as ``key=value``, or from a box that has changed."""
    answers, shown = request["answers"], asked or {}
    given = {one["id"]["answer"]: one.get("value") or "" for one in ctx.inputs_list[2]}
    if pressed and "action-answer.data" in ctx.triggered_prop_ids:
        key, _, text = pressed["value"].partition("=")
        given = {key: text}
    elif ticked and "action-tick.data" in ctx.triggered_prop_ids:
        key, _, option = ticked["value"].partition("=")
        if key in shown:
            given = {key: _toggled(shown[key], option)}
            set_props("import-asked", {"data": shown | given})  # a next tick may beat the reading
    for key, text in given.items():
        if key in shown and text not in (shown[key], answers.get(key)):
            # Answers that came after this one were about a reading that no longer holds.
            outdated = set(list(shown)[list(shown).index(key) + 1 :]) - _LASTING
            answers = {k: v for k, v in answers.items() if k not in outdated} | {key: text}
    return no_update if answers == request["answers"] else {**request, "answers": answers}


def _toggled(listed: str, option: str) -> str:
    ticked = listed.split(",") if listed else []
    others = [one for one in ticked if one != option]
    return ",".join(others if option in ticked else [*others, option])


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
    """While a file is being read, its questions stay, and what an earlier reading offered goes."""
    found, (status, tone) = reading.get("found", {}), _status(reading)
    figures = found.get("figures", {})
    drawn = {
        "status": status,
        "tone": f"note {tone}",
        "result": [*map(help_line, reading.get("notes", [])), *(_found(found) if found else [])],
        "rows_height": {"minHeight": f"{5.8 + 3.2 * len(found.get('table', [])):.1f}rem"},
        **{f"{name} hidden": name not in figures for name in _PLOTS},
    }
    for name, figure in figures.items():
        drawn |= plotted(state, name, figure)
    if "choices" in reading:
        choices = [*filter(None, [reading.get("sheet")]), *reading["choices"]]
        drawn["files"] = reading.get("files", "")
        drawn["asked"] = {choice["key"]: choice["value"] or "" for choice in choices}
        drawn["answers"] = list(map(_control, choices))
        drawn["first_rows"] = _first_rows(reading["first_rows"]) if "first_rows" in reading else []
    return drawn


def _status(reading: Json) -> tuple[list[Any], str]:
    if reading.get("working"):
        return ["Reading…"], "working"
    if "error" in reading:
        return [f"{reading['error']} The scenario is unchanged."], "bad"
    if "question" not in reading:
        return [], ""
    parts: list[Component] = [html.Span(reading["question"]["text"])]
    choice = reading["question"]["choice"]
    if likely := choice["suggestion"]:
        label = f"{choice['label']}: {choice['options'].get(likely, likely)}"
        if choice["multiple"] and "," in likely:
            label = f"{choice['label']}: the {likely.count(',') + 1} most likely"
        parts.append(
            action_button(label, "answer", f"{choice['key']}={likely}", className="primary")
        )
    return parts, "warn"


def _control(choice: Json) -> Component:
    key, label, options, value = (choice[name] for name in ("key", "label", "options", "value"))
    name, css = {"answer": key}, "open" if value is None else ""
    if choice["multiple"]:
        width = "wide" if len(options) > 3 else ""
        ticks = html.Div(_ticks(key, options, value.split(",") if value else []))
        return html.Fieldset([html.Legend(label), ticks], className=f"{css} {width}")
    if options:
        labels = {"": "Choose…", **options} if value is None else options
        marks = attributes(data_answer=key, aria_invalid=value is None)
        return html.Label([label, select(label, labels, value or "", **marks)], className=css)
    return html.Label([label, dcc.Input(value or "", id=name, debounce=True)], className=css)


def _ticks(key: str, options: dict[str, str], ticked: list[str]) -> Component:
    """Buttons, since `dcc.Checklist` nests each box in an option, which screen readers garble."""
    buttons = [
        action_button(
            f"{_BOXES[option in ticked]} {text}", "tick", f"{key}={option}",
            **attributes(aria_label=text, aria_pressed=option in ticked),
        )
        for option, text in options.items()
    ]  # fmt: skip
    return html.Div(buttons, className="choice")


def _first_rows(rows: list[list[Any]]) -> list[Component]:
    return [
        html.H3("The first rows, as read"),
        scrolling("The first rows", table(rows[0], rows[1:])),
    ]


def _found(found: Json) -> list[Component]:
    parts: list[Component] = [
        html.P(warning, className="note warn") for warning in found["warnings"]
    ]
    if found["summary"]:
        parts.append(html.P(found["summary"]))
    if found["offer"]:
        label, name, text = found["offer"]
        parts.append(edit_button(label, name, text, "import", className="primary"))
    if laws := found["laws"]:
        rows = [
            [title, misfit, _apply_law(offer, rank) if offer else ""]
            for rank, (title, misfit, offer) in enumerate(laws)
        ]
        headers = ["Fading", "Misfit (AIC; lower is better)", "Use it" if laws[0][2] else ""]
        parts += [table(headers, rows), help_line(found["remark"])]
    if rows := found["table"]:
        parts.append(scrolling("What was understood", table(rows[0], rows[1:])))
    return parts


def _apply_law(offer: Offer, rank: int) -> Component:
    label, name, text = offer
    aria = attributes(aria_label=label)
    return edit_button(
        "Apply", name, text, f"law {rank}", className="" if rank else "primary", **aria
    )
