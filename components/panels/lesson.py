"""A lesson's step, when it is played or edited: its text, its buttons and its question."""

import re
from itertools import pairwise

from dash import Output, html
from dash.development.base_component import Component

from ..state.lessons.lesson import Step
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
    """It takes the place of the plots until it is answered, and then stands above them."""
    return [card("question", hidden=True), drawn_store("lesson")]


def style_sheet() -> str:
    """It hides the parts that a step does not name. An author keeps the controls, in stripes."""

    def unnamed(within: str, controls: bool) -> str:
        return ", ".join(
            f'{within} #page[data-parts]:not([data-parts~="{key}"]) #{name}'
            for key, one in PARTS.items()
            for name in one.elements
            if controls != bool(one.view)
        )

    playing, making = (f'[data-lesson="{mode}"]' for mode in ("playing", "making"))
    return (
        f"{unnamed('', False)}, {unnamed(playing, True)} {{ display: none !important; }}"
        f"{unnamed(making, True)} {{ background: var(--stripes); --accent: var(--muted); }}"
    )


@callback(
    outputs_of(
        "lesson",
        hidden=Output("lesson", "hidden"),
        step=Output("lesson", "children"),
        no_question=Output("question", "hidden"),
        question=Output("question", "children"),
        asking=Output("question", "className"),
        columns=Output("main", "style"),
        cards=Output("main", "data-cards"),
        parts=Output("page", "data-parts"),
    ),
    inputs_of("lesson", follows="outline"),
    prevent_initial_call=True,
)
@from_state
def draw(state: ViewState) -> Drawn:
    if not (step := state.staged):
        return {"hidden": True, "no_question": True, "step": [], "question": [], "parts": None}
    cards = sum(PARTS[key].cards for key in step.show if PARTS[key].view == state.view)
    cards = 1 if state.screen == "figsweep" else max(cards, 1)
    return {
        "hidden": False,
        "step": _step(state, step),
        "no_question": not step.question,
        "question": _question(step) if state.is_asking else _answer(state, step),
        "asking": "card asking" if state.is_asking else "card",
        "columns": {"--cards": str(cards)},
        "cards": str(cards),
        "parts": " ".join(step.show),
    }


def _step(state: ViewState, step: Step) -> list[Component]:
    lesson = lesson_of(state.lesson)
    texts = [
        html.H2(step.title, id="step-heading"),
        html.P(_bound(step.text), id="step-words"),
        html.P("" if state.is_asking else _bound(step.task), id="step-task-line"),
    ]
    words = html.Div(texts, **attributes(aria_live="polite"))
    if state.author:
        return [words]
    header = [
        html.Span(lesson.title, id="lesson-name", className="help"),
        edit_button("Edit", "author", 1, title="Make your own copy", className="not-presented"),
        edit_button("Leave", "lesson", place="leave"),
    ]
    buttons = part("step-buttons", _buttons(state, len(lesson.steps)), className="toolbar")
    return [html.Header(header), words, buttons]


def _question(step: Step) -> list[Component]:
    answers = [edit_button(text, "answer", n) for n, text in enumerate(step.choices, 1)]
    reveal = edit_button("Reveal the answer", "turn", 1, "question", className="primary")
    return [
        html.H2("Make a prediction"),
        html.P(_bound(step.question), id="question-words"),
        html.Div(answers or reveal, className="toolbar"),
    ]


def _answer(state: ViewState, step: Step) -> list[Component]:
    """An author sees all the answers to click, and a student the one that was clicked."""
    marks = [
        html.Span(
            f"{_verdict(step, number, state.author)}{text}",
            className="" if not step.right else "good" if number == step.right else "bad",
        )
        for number, text in enumerate(step.choices, 1)
        if state.author or number == state.guess
    ]
    asked = html.P([html.I(_bound(step.question)), *marks], id="step-asked")
    return [asked, html.P(_bound(step.answer), id="step-answer", role="status")]


def _verdict(step: Step, number: int, for_author: bool) -> str:
    sign = "" if not step.right else "✓ " if number == step.right else "✗ "
    return sign if for_author else f"{sign}You chose: "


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
