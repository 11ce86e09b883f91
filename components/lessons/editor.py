"""The panel in which a lecturer makes a lesson. All of it lives in the view state."""

from dash import html
from dash.development.base_component import Component

from ..frame import Frame
from ..state.fields import write_values
from ..state.lessons.lesson import Lesson, Step, pack, to_json
from ..state.lessons.library import lesson_of
from ..state.lessons.parts import PARTS
from ..state.links import VERSION, read_link
from ..state.teaching import view_link
from ..state.view_state import ViewState
from ..widgets.basics import action_button, attributes, edit_button, element, error_line, help_line
from ..widgets.inputs import text_box

_TEXTS = {
    "text": "Note",
    "task": "One thing to do",
    "question": "Question, which hides the plots",
    "answer": "Answer, once revealed",
}


def _field(name: str, label: str, lines: int = 1) -> Component:
    aria = attributes(aria_label=label, aria_errormessage=f"error-{name}")
    box = text_box(name, label)
    if lines > 1:
        box = html.Textarea(id=f"type:{name}", name=name, rows=lines, **aria)
    return html.Div([html.Span(label, className="name"), box, error_line(name)], className="field")


def layout() -> Component:
    moves = [
        edit_button("↑", "shift-step", -1, **attributes(aria_label="Move the step up")),
        edit_button("↓", "shift-step", 1, **attributes(aria_label="Move the step down")),
        edit_button("Delete", "drop-step", ""),
        edit_button(
            "Keep this view",
            "update-step",
            "",
            id="update-step",
            title="Give the step the present settings",
        ),
    ]
    step = [
        html.Div(moves, className="toolbar"),
        _field("step-title", "Step title"),
        *(
            _field(f"step-{name}", label, 3 if name == "text" else 2)
            for name, label in _TEXTS.items()
        ),
        html.Span("The step shows", className="name"),
        html.Div(
            id="step-parts", className="chips", role="group", **attributes(aria_label="Parts")
        ),
    ]
    sharing = [
        edit_button("Play the lesson", "author", 0),
        action_button("Copy its link", "share", id="lesson-link"),
        action_button("Save as a file", "lessonFile", id="lesson-file"),
    ]
    return html.Aside(
        [
            html.Header(
                [
                    html.H2("Make a lesson"),
                    edit_button("Close", "lesson", "", title="Undo brings it back"),
                ]
            ),
            _field("lesson-title", "Lesson title"),
            help_line(
                "Set the page up, add it as a step, and repeat. Nothing is kept on the server."
            ),
            html.Ol(id="steps"),
            edit_button("Add this view as a step", "add-step", "", className="primary"),
            html.Div(sharing, id="lesson-sharing", className="toolbar"),
            html.Div(step, id="step-editor"),
        ],
        id="author",
        hidden=True,
        **attributes(aria_label="Lesson editor"),
    )


def render(frame: Frame, state: ViewState) -> None:
    frame.show("author", state.author)
    if not state.author:
        return
    lesson, step = lesson_of(state.lesson), state.current_step
    frame.set("type:lesson-title", value=lesson.title)
    rows = [
        element(
            "li",
            edit_button(
                one.title or "Untitled", "go", n, **attributes(aria_current=n == state.step)
            ),
        )
        for n, one in enumerate(lesson.steps, 1)
    ]
    frame.write("steps", rows)
    for name in ("step-editor", "lesson-sharing"):
        frame.show(name, step)
    if step:
        _step(frame, state, step)
        _sharing(frame, lesson)


def _step(frame: Frame, state: ViewState, step: Step) -> None:
    for name in ("title", *_TEXTS):
        frame.set(f"type:step-{name}", value=getattr(step, name))
    own = read_link(step.link)[0]
    frame.set("update-step", disabled=view_link(own) == view_link(state))
    toggles = [
        edit_button(part.label, "part", key, **attributes(aria_pressed=key in step.show))
        for key, part in PARTS.items()
        if part.view in ("", own.view)
    ]
    frame.write("step-parts", toggles)


def _sharing(frame: Frame, lesson: Lesson) -> None:
    link = f"v={VERSION}&{write_values({'lesson': pack(lesson)})}"
    frame.set("lesson-link", **attributes(data_value=link))
    frame.set("lesson-file", **attributes(data_value=to_json(lesson)))
