"""The panel in which a lecturer makes a lesson. All of it lives in the view state."""

from dataclasses import replace

from dash import Output, State, dcc, html
from dash.development.base_component import Component

from ..state.fields import write_values
from ..state.inputs import text_of
from ..state.lessons.lesson import pack, to_json
from ..state.lessons.library import lesson_of
from ..state.lessons.parts import PARTS
from ..state.links import VERSION, read_link, state_in
from ..state.teaching import view_link
from ..state.view_state import ViewState
from ..widgets.basics import attributes, group, help_line, part
from ..widgets.buttons import action_button, action_input, action_store, button_id, edit_button
from ..widgets.inputs import error_line, named_field, text_box
from . import messages
from .callbacks import callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of

# The label of the box for each of a step's longer texts.
_TEXT_LABELS = {
    "text": "Note",
    "task": "One thing to do",
    "question": "Question, which hides the plots",
    "choices": "Answers to click: one to a line, * before the right one",
    "answer": "Answer, once revealed",
}


def layout() -> list[Component]:
    """Return the editor's place, which is empty until someone makes a lesson."""
    editor = part("author", tag=html.Aside, hidden=True, **attributes(aria_label="Lesson editor"))
    return [editor, drawn_store("author"), action_store("share-lesson")]


@callback(
    outputs_of("author", hidden=Output("author", "hidden"), editor=Output("author", "children")),
    inputs_of("author", follows="outline"),
    prevent_initial_call=True,
)
@from_state
def open_or_close(state: ViewState) -> Drawn:
    return {"hidden": not state.author, "editor": _editor(state) if state.author else []}


def _editor(state: ViewState) -> list[Component]:
    """Return the editor. `draw_steps` fills in what follows the lesson's steps."""
    sharing = [
        edit_button("Play the lesson", "author", 0),
        action_button("Copy its link", "share-lesson", "link"),
        action_button("Save as a file", "share-lesson", "file"),
    ]
    close = edit_button("Close", "lesson", place="editor", title="Undo brings it back")
    return [
        html.Header([html.H2("Make a lesson"), close]),
        _one_line_field(state, "lesson-title", "Lesson title"),
        help_line("Set the page up, add it as a step, and repeat. Nothing is kept on the server."),
        html.Ol(id="steps"),
        edit_button("Add this view as a step", "add-step", className="primary"),
        part("lesson-sharing", sharing, className="toolbar", hidden=True),
        part("step-editor", _step_editor(state), hidden=True),
        drawn_store("steps"),
    ]


def _step_editor(state: ViewState) -> list[Component]:
    """Return the buttons and boxes that edit the present step."""
    tools = [
        edit_button("↑", "shift-step", -1, **attributes(aria_label="Move the step up")),
        edit_button("↓", "shift-step", 1, **attributes(aria_label="Move the step down")),
        edit_button("Delete", "drop-step"),
        edit_button("Keep this view", "update-step", title="Give the step the present settings"),
    ]
    text_fields = [
        _text_area_field(state, f"step-{name}", label, rows=3 if name == "text" else 2)
        for name, label in _TEXT_LABELS.items()
    ]
    return [
        html.Div(tools, className="toolbar"),
        _one_line_field(state, "step-title", "Step title"),
        *text_fields,
        html.Span("The step shows", className="name"),
        group("step-parts", "Parts", className="chips"),
        help_line("The page shows the step as students get it. They get no striped controls."),
    ]


def _one_line_field(state: ViewState, name: str, label: str) -> Component:
    return named_field(name, label, text_box(state, name, label))


def _text_area_field(state: ViewState, name: str, label: str, rows: int) -> Component:
    box = dcc.Textarea(id={"box": name}, value=text_of(state, name), rows=rows)
    labelled = html.Label([html.Span(label, className="name"), box])
    return html.Div([labelled, error_line(name)], className="field")


@callback(
    outputs_of(
        "steps",
        steps=Output("steps", "children"),
        no_sharing=Output("lesson-sharing", "hidden"),
        no_step=Output("step-editor", "hidden"),
        unchanged=Output(button_id("update-step"), "disabled"),
        parts=Output("step-parts", "children"),
    ),
    inputs_of("steps"),
)
@from_state
def draw_steps(state: ViewState) -> Drawn:
    """Draw the list of steps, and the parts that the present one can show."""
    rows = []
    for number, listed_step in enumerate(lesson_of(state.lesson).steps, 1):
        aria = attributes(aria_current=number == state.step)
        rows.append(html.Li(edit_button(listed_step.title or "Untitled", "go", number, **aria)))

    step = state.current_step
    drawn: Drawn = {"steps": rows, "no_sharing": not step, "no_step": not step}
    if step:
        step_state, _ = read_link(step.link)
        kept_link = view_link(replace(step_state, lesson=state.lesson))
        drawn["unchanged"] = kept_link == view_link(state)
        drawn["parts"] = [
            edit_button(page_part.label, "part", key, **attributes(aria_pressed=key in step.show))
            for key, page_part in PARTS.items()
            if page_part.view in ("", step_state.view)  # the side panel, and the step's view
        ]
    return drawn


@callback(action_input("share-lesson"), State("state", "data"), prevent_initial_call=True)
def share(pressed: dict[str, str], link: str) -> None:
    """Copy a link that holds the whole lesson, or download the lesson as a file."""
    lesson = lesson_of(state_in(link).lesson)
    if pressed["value"] == "link":
        query = write_values({"lesson": pack(lesson)})
        messages.copy("Link", link=f"v={VERSION}&{query}")
    else:
        messages.download("swipt-lesson.json", to_json(lesson))
