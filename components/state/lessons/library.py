"""The built-in lessons, and finding any lesson from what a link says."""

from functools import lru_cache
from pathlib import Path

from swipt_core.common.parameters import choose

from .lesson import PACKED, Lesson, from_json, unpack

#: Their keys are part of the link format.
BUILT_IN = {
    key: from_json(Path(__file__).with_name(f"{key}.json").read_text("utf-8"))
    for key in ("tour", "tradeoff", "fairness", "theorem", "site")
}


@lru_cache(maxsize=16)
def lesson_of(text: str) -> Lesson:
    """Return the lesson that a link names or holds. An empty text gives one without steps."""
    if not text:
        return Lesson()
    if text.startswith(PACKED):
        return unpack(text)
    return choose("lesson", text, BUILT_IN)


def checked(text: str) -> str:
    """Return the text if it stands for a lesson, or raise `InputError`."""
    lesson_of(text)
    return text
