"""A lesson being played: its text and buttons, and only the parts that the step needs."""

import re
from itertools import pairwise

from dash import html
from dash.development.base_component import Component

from ..frame import Frame
from ..state.lessons.lesson import Step
from ..state.lessons.library import BUILT_IN, lesson_of
from ..state.lessons.parts import PARTS
from ..state.links import read_link
from ..state.view_state import ViewState
from ..widgets.basics import attributes, edit_button, element


def layout() -> Component:
    tools = [
        edit_button("Edit", "author", 1, title="Make your own copy", className="not-presented"),
        edit_button("Leave", "lesson", ""),
    ]
    words = [
        html.H2(id="step-heading"),
        html.P(id="step-asked"),
        html.P(id="step-words"),
        html.P(id="step-task-line"),
    ]
    return html.Section(
        [
            html.Header([html.Span(id="lesson-name", className="help"), *tools]),
            html.Div(words, **attributes(aria_live="polite")),
            html.Div(id="step-buttons", className="toolbar"),
        ],
        id="lesson",
        hidden=True,
        **attributes(aria_label="Lesson"),
    )


def question() -> Component:
    """It takes the place of the plots until the answer is revealed."""
    reveal = edit_button("Reveal the answer", "turn", 1, className="primary")
    parts = [html.H2("Make a prediction"), html.P(id="question-words"), reveal]
    return html.Section(parts, id="question", className="card", hidden=True)


def is_asking(state: ViewState) -> bool:
    return bool(state.taught and state.taught.question and not state.reveal)


def render(frame: Frame, state: ViewState) -> None:
    step, asking = state.taught, is_asking(state)
    frame.show("lesson", step)
    frame.show("question", asking)
    if not step:
        return
    lesson = lesson_of(state.lesson)
    frame.write("lesson-name", lesson.title)
    frame.write("step-heading", step.title)
    frame.write("step-words", _bound((state.reveal and step.answer) or step.text))
    frame.write("step-task-line", "" if asking else _bound(step.task))
    frame.write("step-asked", _bound(step.question) * state.reveal)
    frame.write("question-words", _bound(step.question))
    frame.write("step-buttons", _buttons(state, len(lesson.steps), asking))
    _show_parts(frame, state, step)


def _bound(text: str) -> str:
    """Keep a number with its unit or its symbol when lines break."""
    return re.sub(r"(?<=\d) (?=%|dB|µW|m\b)| (?== )|(?<= =) ", "\u00a0", text)


def _buttons(state: ViewState, count: int, asking: bool) -> list[object]:
    following = dict(pairwise(BUILT_IN)).get(state.lesson, "")
    label, edit = ("Reveal" if asking else "Next"), ("turn", "1")
    if state.step == count and not asking:
        label, edit = "Next lesson" if following else "Finish", ("lesson", following)
    return [
        edit_button("Previous", "turn", -1, disabled=state.step == 1),
        element("span", f"{state.step} of {count}", className="help"),
        edit_button(label, *edit, className="primary"),
    ]


def _show_parts(frame: Frame, state: ViewState, step: Step) -> None:
    """The attribute has an effect only while a lesson is played."""
    for key, part in PARTS.items():
        for name in part.elements:
            frame.set(name, **attributes(data_off=key not in step.show))
    left_out = read_link(step.link)[0].hide if "hide=" in step.link else ()
    for name, figure in frame.figures.items():  # what the author hid is not in the legend either
        figure["data"] = [t for t in figure["data"] if f"{name}.{t['legendgroup']}" not in left_out]
    cards = sum(PARTS[key].cards for key in step.show if PARTS[key].view == state.view)
    single = (state.view, state.fig) == ("compare", "sweep")
    frame.set("main", style={"--cards": str(1 if single else max(cards, 1))})
