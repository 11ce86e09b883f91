"""A lesson being played: its text, its buttons and its question."""

import re
from itertools import pairwise

from dash import Output, html
from dash.development.base_component import Component

from ..state.lessons.library import BUILT_IN, lesson_of
from ..state.lessons.parts import PARTS
from ..state.view_state import ViewState
from ..widgets.basics import attributes, card, part
from ..widgets.buttons import edit_button
from .callbacks import callback
from .drawing import Drawn, drawn_store, from_state, inputs_of, outputs_of


def layout() -> Component:
    return part("lesson", tag=html.Section, hidden=True, **attributes(aria_label="Lesson"))


def question() -> list[Component]:
    """It takes the place of the plots until the answer is revealed."""
    return [card("question", hidden=True), drawn_store("lesson")]


def style_sheet() -> str:
    """It hides the parts of the page that the step being played does not name."""
    hidden = (
        f'[data-lesson="playing"] #page:not([data-parts~="{key}"]) #{name}'
        for key, one in PARTS.items()
        for name in one.elements
    )
    return f"{', '.join(hidden)} {{ display: none !important; }}"


@callback(
    outputs_of(
        "lesson",
        hidden=Output("lesson", "hidden"),
        step=Output("lesson", "children"),
        no_question=Output("question", "hidden"),
        question=Output("question", "children"),
        columns=Output("main", "style"),
        parts=Output("page", "data-parts"),
    ),
    inputs_of("lesson", follows="outline"),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState) -> Drawn:
    if not (step := state.taught):
        return {"hidden": True, "no_question": True, "step": [], "question": []}
    lesson = lesson_of(state.lesson)
    cards = sum(PARTS[key].cards for key in step.show if PARTS[key].view == state.view)
    header = [
        html.Span(lesson.title, id="lesson-name", className="help"),
        edit_button("Edit", "author", 1, title="Make your own copy", className="not-presented"),
        edit_button("Leave", "lesson", place="leave"),
    ]
    texts = [
        html.H2(step.title, id="step-heading"),
        html.P(_bound(step.question) if state.reveal else "", id="step-asked"),
        html.P(_bound((state.reveal and step.answer) or step.text), id="step-words"),
        html.P("" if state.is_asking else _bound(step.task), id="step-task-line"),
    ]
    return {
        "hidden": False,
        "step": [
            html.Header(header),
            html.Div(texts, **attributes(aria_live="polite")),
            part("step-buttons", _buttons(state, len(lesson.steps)), className="toolbar"),
        ],
        "no_question": not state.is_asking,
        "question": [
            html.H2("Make a prediction"),
            html.P(_bound(step.question), id="question-words"),
            edit_button("Reveal the answer", "turn", 1, "question", className="primary"),
        ],
        "columns": {"--cards": "1" if state.screen == "figsweep" else str(max(cards, 1))},
        "parts": " ".join(step.show),
    }


def _bound(text: str) -> str:
    """Keep a number with its unit or its symbol when lines break."""
    return re.sub(r"(?<=\d) (?=%|dB|µW|m\b)| (?== )|(?<= =) ", "\u00a0", text)


def _buttons(state: ViewState, count: int) -> list[Component]:
    if state.step < count or state.is_asking:
        label, name, value = "Reveal" if state.is_asking else "Next", "turn", "1"
    else:
        following = dict(pairwise(BUILT_IN)).get(state.lesson, "")
        label, name, value = "Next lesson" if following else "Finish", "lesson", following
    return [
        edit_button("Previous", "turn", -1, disabled=state.step == 1),
        html.Span(f"{state.step} of {count}", className="help"),
        edit_button(label, name, value, "next", className="primary"),
    ]
