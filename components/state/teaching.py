"""Edits that move through a lesson, and that make one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import choose

from .fields import GUESS, STEP
from .lessons.lesson import LONGEST, Lesson, Step, pack
from .lessons.library import checked, lesson_of
from .lessons.parts import PARTS, USUAL
from .links import read_link, write_link
from .view_state import ViewState

_TURN = replace(STEP, low=-1, high=1)


def without_lesson(state: ViewState) -> ViewState:
    return replace(state, lesson="", step=1, reveal=False, guess=0, author=False)


def carried_over(before: ViewState, after: ViewState) -> ViewState:
    """A presentation, and a lesson in the making, outlast a preset or a file."""
    after = replace(after, present=before.present)
    if not before.author:
        return after
    return replace(_explicit(after), lesson=before.lesson, step=before.step, author=True)


def _explicit(state: ViewState) -> ViewState:
    """With the plane kept as it is now, whether or not it is later part of a lesson."""
    return replace(state, others="all" if state.shows_all else "few")


def _start(state: ViewState, text: str) -> ViewState:
    """Without a lesson, the page stays as the last step left it."""
    state = replace(without_lesson(state), lesson=checked(text))
    return _go(state, "1") if state.current_step else state


def _go(state: ViewState, text: str) -> ViewState:
    steps = lesson_of(state.lesson).steps
    number = replace(STEP, high=len(steps)).parse(text)
    opened, problems = read_link(steps[number - 1].link)
    if problems:
        raise InputError(f"Step {number} is damaged: {problems[0]}")
    kept = {key: state.value(key) for key in ("lesson", "author", "present")}
    return opened.changed({**kept, "step": number, "reveal": False, "guess": 0})


def _turn(state: ViewState, text: str) -> ViewState:
    """Forwards, an open question is answered first. At either end nothing happens."""
    step, by = state.current_step, _TURN.parse(text)
    if step and step.question and not state.reveal and by > 0:
        return replace(state, reveal=True)
    within = 0 < state.step + by <= len(lesson_of(state.lesson).steps)
    return _go(state, str(state.step + by)) if within else state


def _answer(state: ViewState, text: str) -> ViewState:
    choices = state.current_step.choices if state.current_step else ()
    return replace(state, reveal=True, guess=replace(GUESS, high=len(choices)).parse(text))


def _set_author(state: ViewState, text: str) -> ViewState:
    if choose("author", text, {"0": False, "1": True}):
        return replace(_explicit(state), author=True, present=False)
    state = replace(state, author=False)
    return _go(state, str(state.step)) if state.current_step else without_lesson(state)


def _with_steps(state: ViewState, steps: list[Step], number: int) -> ViewState:
    lesson = replace(lesson_of(state.lesson), steps=tuple(steps))
    return replace(state, lesson=pack(lesson), step=max(number, 1))


def _steps(state: ViewState) -> list[Step]:
    if not state.current_step:
        raise InputError("Add a step first.")
    return list(lesson_of(state.lesson).steps)


def view_link(state: ViewState) -> str:
    """What a step keeps of the page."""
    return write_link(replace(without_lesson(_explicit(state)), present=False, preset=""))


def _add(state: ViewState, _: str) -> ViewState:
    steps = list(lesson_of(state.lesson).steps)
    steps.append(Step(f"Step {len(steps) + 1}", link=view_link(state), show=_on_show(state)))
    return _with_steps(_explicit(state), steps, len(steps))


def _on_show(state: ViewState) -> tuple[str, ...]:
    """The parts that the author is looking at."""
    return state.staged.show if state.staged else USUAL[state.view]


def _revised(state: ViewState, **changes: Any) -> ViewState:
    steps = _steps(state)
    steps[state.step - 1] = replace(steps[state.step - 1], **changes)
    return _with_steps(state, steps, state.step)


def _update(state: ViewState, _: str) -> ViewState:
    return _revised(state, link=view_link(state), show=_on_show(state))


def choices_text(step: Step) -> str:
    """A line for each answer to click. An asterisk marks the right one."""
    lines = (f"* {text}" if n == step.right else text for n, text in enumerate(step.choices, 1))
    return "\n".join(lines)


def _set_choices(state: ViewState, text: str) -> ViewState:
    """Undo `choices_text`."""
    lines = [line.strip() for line in text.splitlines() if line.strip(" *\t")]
    marked = [number for number, line in enumerate(lines, 1) if line.startswith("*")]
    if len(marked) > 1:
        raise InputError("Only one answer can be marked as right.")
    choices = [line.removeprefix("*").strip() for line in lines]
    return _revised(state, choices=choices, right=max(marked, default=0))


def _toggle_part(state: ViewState, text: str) -> ViewState:
    choose("part", text, PARTS)
    show = set(_steps(state)[state.step - 1].show) ^ {text}
    return _revised(state, show=[key for key in PARTS if key in show])


def _shift(state: ViewState, text: str) -> ViewState:
    steps = _steps(state)
    number = min(max(state.step + _TURN.parse(text), 1), len(steps))
    steps.insert(number - 1, steps.pop(state.step - 1))
    return _with_steps(state, steps, number)


def _drop(state: ViewState, _: str) -> ViewState:
    steps = _steps(state)
    del steps[state.step - 1]
    return _with_steps(state, steps, min(state.step, len(steps)))


def _set_title(state: ViewState, text: str) -> ViewState:
    return replace(state, lesson=pack(Lesson(text, lesson_of(state.lesson).steps)))


def _text_setter(name: str) -> Callable[[ViewState, str], ViewState]:
    return lambda state, text: _revised(state, **{name: text})


ACTIONS: dict[str, Callable[[ViewState, str], ViewState]] = {
    "lesson": _start,
    "go": _go,
    "turn": _turn,
    "answer": _answer,
    "step-choices": _set_choices,
    "author": _set_author,
    "new-lesson": lambda state, _: (
        state if state.author else _set_author(without_lesson(state), "1")
    ),
    "lesson-title": _set_title,
    "add-step": _add,
    "update-step": _update,
    "shift-step": _shift,
    "drop-step": _drop,
    "part": _toggle_part,
    **{f"step-{name}": _text_setter(name) for name in LONGEST},
}
