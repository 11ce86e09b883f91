"""Edits that move through a lesson, and that make one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import choose

from .fields import GUESS, STEP
from .lessons.lesson import LONGEST, Lesson, Step, pack
from .lessons.library import checked, lesson_of
from .lessons.parts import DETAILS, PARTS, USUAL
from .links import read_link, write_link
from .view_state import ViewState

#: One step backwards or forwards.
_TURN = replace(STEP, low=-1, high=1)


def without_lesson(state: ViewState) -> ViewState:
    return replace(state, lesson="", step=1, reveal=False, guess=0, author=False)


def hidden_by_author(state: ViewState) -> tuple[str, ...]:
    """Return the keys of the traces that are hidden in the lesson's step that is being played."""
    step = state.taught
    if not step or "hide=" not in step.link:
        return ()
    step_state, _ = read_link(step.link)
    return step_state.hide


def carried_over(before: ViewState, after: ViewState) -> ViewState:
    """Let a presentation, and a lesson in the making, outlast a preset or a file."""
    after = replace(after, present=before.present)
    if not before.author:
        return after
    return replace(_with_plane_fixed(after), lesson=before.lesson, step=before.step, author=True)


def _with_plane_fixed(state: ViewState) -> ViewState:
    """Write down which schedulers the planes show, since within a lesson the default differs."""
    others = "all" if state.shows_all else "few"
    more = "costs" if state.shows_rivals else state.detail
    return replace(state, others=others, more=more)


def _start(state: ViewState, text: str) -> ViewState:
    """Start a lesson. An empty text ends the present one, and keeps the page's settings."""
    hide = tuple(key for key in state.hide if key not in hidden_by_author(state))
    state = replace(without_lesson(state), lesson=checked(text), hide=hide)
    return _go_to_step(state, "1") if state.current_step else state


def _go_to_step(state: ViewState, text: str) -> ViewState:
    """Open a step, counted from 1, with the settings that it was made with."""
    steps = lesson_of(state.lesson).steps
    number = replace(STEP, high=len(steps)).parse(text)
    opened, problems = read_link(steps[number - 1].link)
    if problems:
        raise InputError(f"Step {number} is damaged: {problems[0]}")
    kept = {key: state.value(key) for key in ("lesson", "author", "present")}
    return opened.changed({**kept, "step": number, "reveal": False, "guess": 0})


def _turn(state: ViewState, text: str) -> ViewState:
    """Go one step backwards or forwards.

    Forwards, an open question is answered first. At either end nothing happens.
    """
    direction = _TURN.parse(text)
    step = state.current_step
    if step and step.question and not state.reveal and direction > 0:
        return replace(state, reveal=True)
    number = state.step + direction
    if 1 <= number <= len(lesson_of(state.lesson).steps):
        return _go_to_step(state, str(number))
    return state


def _answer(state: ViewState, text: str) -> ViewState:
    """Reveal a question's answer, and remember which choice was clicked."""
    choices = state.current_step.choices if state.current_step else ()
    guess = replace(GUESS, high=len(choices)).parse(text)
    return replace(state, reveal=True, guess=guess)


def _set_author(state: ViewState, text: str) -> ViewState:
    """Open the editor (1), or close it (0) and play the present step."""
    if choose("author", text, {"0": False, "1": True}):
        return replace(_with_plane_fixed(state), author=True, present=False)
    state = replace(state, author=False)
    if state.current_step:
        return _go_to_step(state, str(state.step))
    return without_lesson(state)


def _new_lesson(state: ViewState, _: str) -> ViewState:
    """Open the editor on an empty lesson, unless it is open already."""
    if state.author:
        return state
    return _set_author(without_lesson(state), "1")


def _with_steps(state: ViewState, steps: list[Step], number: int) -> ViewState:
    """Replace the lesson's steps, and make the one with this number the present one."""
    lesson = replace(lesson_of(state.lesson), steps=tuple(steps))
    return replace(state, lesson=pack(lesson), step=max(number, 1))


def _steps_to_edit(state: ViewState) -> list[Step]:
    """Return a copy of the lesson's steps, or refuse if it has none."""
    if not state.current_step:
        raise InputError("Add a step first.")
    return list(lesson_of(state.lesson).steps)


def view_link(state: ViewState) -> str:
    """Return the link of what a step keeps of the page."""
    view = without_lesson(_with_plane_fixed(state))
    return write_link(replace(view, present=False, preset=""))


def _add_step(state: ViewState, _: str) -> ViewState:
    """Append a step that shows the page as it is."""
    steps = list(lesson_of(state.lesson).steps)
    title = f"Step {len(steps) + 1}"
    steps.append(Step(title=title, link=view_link(state), show=parts_on_show(state)))
    return _with_steps(_with_plane_fixed(state), steps, len(steps))


def parts_on_show(state: ViewState) -> tuple[str, ...]:
    """Return the keys of the view's parts that are on show."""
    if state.staged:
        return state.staged.show
    details = DETAILS.get(state.detail, ()) if state.view == "choose" else ()
    return (*USUAL[state.view], *details)


def _revise_step(state: ViewState, **changes: Any) -> ViewState:
    """Change some fields of the present step."""
    steps = _steps_to_edit(state)
    steps[state.step - 1] = replace(steps[state.step - 1], **changes)
    return _with_steps(state, steps, state.step)


def _update_step(state: ViewState, _: str) -> ViewState:
    """Let the present step show the page as it is."""
    return _revise_step(state, link=view_link(state), show=parts_on_show(state))


def choices_text(step: Step) -> str:
    """Write a line for each answer to click. An asterisk marks the right one."""
    lines = (f"* {text}" if n == step.right else text for n, text in enumerate(step.choices, 1))
    return "\n".join(lines)


def _set_choices(state: ViewState, text: str) -> ViewState:
    """Set the answers to click, from lines as `choices_text` writes them."""
    lines = [line.strip() for line in text.splitlines() if line.strip(" *\t")]
    marked = [number for number, line in enumerate(lines, 1) if line.startswith("*")]
    if len(marked) > 1:
        raise InputError("Only one answer can be marked as right.")
    choices = [line.removeprefix("*").strip() for line in lines]
    return _revise_step(state, choices=choices, right=marked[0] if marked else 0)


def _toggle_part(state: ViewState, text: str) -> ViewState:
    """Let the present step show a part of the page, or hide it."""
    choose("part", text, PARTS)
    step = _steps_to_edit(state)[state.step - 1]
    shown = set(step.show) ^ {text}
    return _revise_step(state, show=[key for key in PARTS if key in shown])


def _shift_step(state: ViewState, text: str) -> ViewState:
    """Move the present step one place backwards or forwards."""
    steps = _steps_to_edit(state)
    number = min(max(state.step + _TURN.parse(text), 1), len(steps))
    step = steps.pop(state.step - 1)
    steps.insert(number - 1, step)
    return _with_steps(state, steps, number)


def _drop_step(state: ViewState, _: str) -> ViewState:
    steps = _steps_to_edit(state)
    del steps[state.step - 1]
    return _with_steps(state, steps, min(state.step, len(steps)))


def _set_title(state: ViewState, text: str) -> ViewState:
    lesson = Lesson(title=text, steps=lesson_of(state.lesson).steps)
    return replace(state, lesson=pack(lesson))


def _text_setter(name: str) -> Callable[[ViewState, str], ViewState]:
    """Return the edit that sets one of a step's texts."""
    return lambda state, text: _revise_step(state, **{name: text})


ACTIONS: dict[str, Callable[[ViewState, str], ViewState]] = {
    "lesson": _start,
    "go": _go_to_step,
    "turn": _turn,
    "answer": _answer,
    "step-choices": _set_choices,
    "author": _set_author,
    "new-lesson": _new_lesson,
    "lesson-title": _set_title,
    "add-step": _add_step,
    "update-step": _update_step,
    "shift-step": _shift_step,
    "drop-step": _drop_step,
    "part": _toggle_part,
    **{f"step-{name}": _text_setter(name) for name in LONGEST},
}
