"""A lesson, as a JSON file of version 1 and packed into a link."""

import base64
import json
import re
import zlib
from dataclasses import asdict, dataclass, fields, replace
from typing import Any
from urllib.parse import parse_qsl

from swipt_core.common.errors import InputError, quoted
from swipt_core.common.parameters import Parameter, as_list, choose
from swipt_core.files.scenario_files import read_versioned

from .parts import PARTS

FORMAT = "swipt-lesson"
VERSION = 1
MOST_STEPS = 30
MOST_CHOICES = 4
#: The most characters in each text of a step. They keep a step within a projector's screen.
LONGEST = {"title": 80, "text": 500, "task": 200, "question": 300, "answer": 500}
_LONGEST_CHOICE = 60
#: The start of a lesson that is packed into a link. No key of a built-in lesson starts so.
PACKED = "z."
_RIGHT = Parameter(
    name="right",
    key="",
    label="The right choice",
    symbol="",
    low=0,
    high=MOST_CHOICES,
    default=0,
    help="",
    integer=True,
)
#: Of a lesson's JSON. It bounds what a small link can unpack to.
_MOST_BYTES = 500_000
#: In characters: half of the longest link.
_MOST_PACKED = 100_000
#: JSON can hold half of a surrogate pair, which cannot be written as UTF-8.
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Step:
    """One step of a lesson.

    With a ``question``, its plots and its ``answer`` stay hidden until they are revealed.
    """

    title: str = ""
    text: str = ""
    task: str = ""
    question: str = ""
    answer: str = ""
    #: The view state.
    link: str = ""
    #: Keys of `PARTS`.
    show: tuple[str, ...] = ()
    #: Answers to click, and which of them is right, from 1. With 0, none is marked.
    choices: tuple[str, ...] = ()
    right: int = 0

    def __post_init__(self) -> None:
        for name, most in {**LONGEST, "link": _MOST_BYTES}.items():
            _check_text(f"A step's {name}", getattr(self, name), most)
        listed = as_list("show", self.show, 0, len(PARTS))
        for key in listed:
            choose("Each part to show", key, PARTS)
        choices = as_list("A step's choices", self.choices, 0, MOST_CHOICES)
        for choice in choices:
            _check_text("An answer to click", choice, _LONGEST_CHOICE)
            if not choice.strip() or "\n" in choice:
                raise InputError("An answer to click must be one line of text.")
        right = replace(_RIGHT, high=len(choices)).check(self.right)
        vars(self).update(show=tuple(listed), choices=tuple(choices), right=right)

    @property
    def view(self) -> str:
        return dict(parse_qsl(self.link)).get("view", "explore")


@dataclass(frozen=True)
class Lesson:
    title: str = ""
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        _check_text("A lesson's title", self.title, LONGEST["title"])
        if len(self.steps) > MOST_STEPS:
            raise InputError(f"A lesson has at most {MOST_STEPS} steps, not {len(self.steps)}.")


def _check_text(name: str, text: object, most: int) -> None:
    """Refuse what is not text of at most so many characters."""
    if not isinstance(text, str) or _SURROGATE.search(text):
        raise InputError(f"{name} must be text, not {quoted(ascii(text))}.")
    if len(text) > most:
        raise InputError(f"{name} may have at most {most:,} characters, not {len(text):,}.")


def to_json(lesson: Lesson, indent: int | None = 2) -> str:
    """Write a lesson file. The fields that a step leaves empty are left out."""
    steps = [{key: value for key, value in asdict(step).items() if value} for step in lesson.steps]
    content = {"format": FORMAT, "version": VERSION, "title": lesson.title, "steps": steps}
    return json.dumps(content, indent=indent, ensure_ascii=False)


def from_json(text: str) -> Lesson:
    """Read a lesson file, or raise `InputError`."""
    content = read_versioned(text, FORMAT, VERSION, "lesson")
    _check_fields("A lesson", content, Lesson)
    steps = []
    listed = as_list("steps", content.get("steps", []), 0, MOST_STEPS)
    for number, step in enumerate(listed, 1):
        try:
            steps.append(Step(**_check_fields("A step", step, Step)))
        except InputError as error:
            raise InputError(f"Step {number}: {error}") from None
    return Lesson(title=content.get("title", ""), steps=tuple(steps))


def _check_fields(title: str, content: Any, model: Any) -> dict[str, Any]:
    """Return ``content``, if it is an object with only fields of the dataclass ``model``."""
    known = [field.name for field in fields(model)]
    if not isinstance(content, dict) or not set(content) <= set(known):
        raise InputError(f"{title} must be an object with only these fields: {', '.join(known)}.")
    return content


def pack(lesson: Lesson) -> str:
    """Write a lesson as one value of a link: its JSON, compressed, in base 64 without padding."""
    data = to_json(lesson, indent=None).encode()
    compressed = zlib.compress(data, zlib.Z_BEST_COMPRESSION)
    packed = base64.urlsafe_b64encode(compressed).decode().rstrip("=")
    if len(packed) > _MOST_PACKED or len(data) > _MOST_BYTES:
        raise InputError(
            f"This lesson is too large for one link of {_MOST_PACKED:,} characters. "
            "Use fewer steps, or scenarios with fewer users."
        )
    return PACKED + packed


def unpack(text: str) -> Lesson:
    """Read what `pack` wrote, or raise `InputError`."""
    unpacker = zlib.decompressobj()
    try:
        data = base64.urlsafe_b64decode(text.removeprefix(PACKED) + "==")
        content = unpacker.decompress(data, _MOST_BYTES).decode()
    except (ValueError, zlib.error):
        content = ""
    if not (content and unpacker.eof):
        raise InputError("The lesson is damaged, cut short or too large.")
    return from_json(content)
