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

# A space between a number and its unit, or on either side of an equals sign.
_UNBREAKABLE_SPACE = re.compile(r"(?<=\d) (?=%|dB|µW|m\b)| (?== )|(?<= =) ")


def layout() -> Component:
    """Return the place in the side panel for the text and the buttons of a step."""
    return part("lesson", tag=html.Section, hidden=True, **attributes(aria_label="Lesson"))


def question() -> list[Component]:
    """Return the card of a step's question.

    It takes the place of the plots until it is answered, and then stands above them.
    """
    return [card("question", hidden=True), drawn_store("lesson")]


def style_sheet() -> str:
    """Return the CSS that hides the parts that a step does not name.

    An author keeps such controls, in stripes.
    """
    view_parts = [key for key, page_part in PARTS.items() if page_part.view]
    controls = [key for key, page_part in PARTS.items() if not page_part.view]
    hidden_views = _selector_of_unnamed(view_parts, within="")
    hidden_controls = _selector_of_unnamed(controls, within='[data-lesson="playing"]')
    striped_controls = _selector_of_unnamed(controls, within='[data-lesson="making"]')
    return (
        f"{hidden_views}, {hidden_controls} {{ display: none !important; }}"
        f"{striped_controls} {{ background: var(--stripes); --accent: var(--muted); }}"
    )


def _selector_of_unnamed(keys: list[str], within: str) -> str:
    """Return a CSS selector for those of these parts that the present step does not name."""
    return ", ".join(
        f'{within} #page[data-parts]:not([data-parts~="{key}"]) #{element}'
        for key in keys
        for element in PARTS[key].elements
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
    """Draw the present step, and tell the style sheet which parts and how many cards it shows."""
    step = state.staged
    if not step:
        return {"hidden": True, "no_question": True, "step": [], "question": [], "parts": None}
    cards = _card_count(state, step)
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


def _card_count(state: ViewState, step: Step) -> int:
    """Return how many plots and tables a step puts side by side, and at least 1."""
    if state.screen == "figsweep":  # the other figures of Compare have two plots
        return 1
    cards = sum(PARTS[key].cards for key in step.show if PARTS[key].view == state.view)
    return max(cards, 1)


def _step(state: ViewState, step: Step) -> list[Component]:
    """Return a step's words and, for a student, the buttons around them."""
    lesson = lesson_of(state.lesson)
    texts = [
        html.H2(step.title, id="step-heading"),
        html.P(_unbroken(step.text), id="step-words"),
        html.P("" if state.is_asking else _unbroken(step.task), id="step-task-line"),
    ]
    words = html.Div(texts, **attributes(aria_live="polite"))
    if state.author:
        return [words]
    header = [
        html.Span(lesson.title, id="lesson-name", className="help"),
        edit_button("Edit", "author", 1, title="Make your own copy", className="not-presented"),
        edit_button("Leave", "lesson", place="leave"),
    ]
    buttons = [
        edit_button("Previous", "turn", -1, disabled=state.step == 1),
        html.Span(f"{state.step} of {len(lesson.steps)}", className="help"),
        _next_button(state, is_last_step=state.step >= len(lesson.steps)),
    ]
    return [html.Header(header), words, part("step-buttons", buttons, className="toolbar")]


def _next_button(state: ViewState, is_last_step: bool) -> Component:
    """Return the button that leads on: to the answer, the next step, the next lesson, or out."""
    if state.is_asking or not is_last_step:
        label = "Reveal" if state.is_asking else "Next"
        return edit_button(label, "turn", 1, place="next", className="primary")
    successors = dict(pairwise(BUILT_IN))
    next_lesson = successors.get(state.lesson, "")
    label = "Next lesson" if next_lesson else "Finish"
    return edit_button(label, "lesson", next_lesson, place="next", className="primary")


def _question(step: Step) -> list[Component]:
    """Return a step's question, with its answers to click or with a button that reveals it."""
    buttons: Component | list[Component]
    if step.choices:
        buttons = [edit_button(text, "answer", n) for n, text in enumerate(step.choices, 1)]
    else:
        buttons = edit_button("Reveal the answer", "turn", 1, place="question", className="primary")
    return [
        html.H2("Make a prediction"),
        html.P(_unbroken(step.question), id="question-words"),
        html.Div(buttons, className="toolbar"),
    ]


def _answer(state: ViewState, step: Step) -> list[Component]:
    """Return a step's question with its answer revealed.

    An author sees all the answers to click, and a student the one that was clicked.
    """
    choices = [
        _marked_choice(step, number, for_author=state.author)
        for number in range(1, len(step.choices) + 1)
        if state.author or number == state.guess
    ]
    asked = html.P([html.I(_unbroken(step.question)), *choices], id="step-asked")
    return [asked, html.P(_unbroken(step.answer), id="step-answer", role="status")]


def _marked_choice(step: Step, number: int, for_author: bool) -> Component:
    """Return an answer to click, counted from 1, marked as right or wrong if one is right."""
    text = step.choices[number - 1]
    if not for_author:
        text = f"You chose: {text}"
    if not step.right:
        return html.Span(text, className="")
    if number == step.right:
        return html.Span(f"✓ {text}", className="good")
    return html.Span(f"✗ {text}", className="bad")


def _unbroken(text: str) -> str:
    """Return the text with no-break spaces that keep a number with its unit or its symbol."""
    return _UNBREAKABLE_SPACE.sub("\u00a0", text)
