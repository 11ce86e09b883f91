"""The decisions taken while reading a file, so that a user can see and overrule them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError, shown


@dataclass(frozen=True)
class Choice:
    """One decision. ``options`` maps values to labels, and is empty for a typed number."""

    key: str
    label: str
    options: Mapping[str, str]
    #: None if the file does not tell. With ``multiple``, values joined by commas.
    value: str | None
    multiple: bool = False


class Question(InputError):
    """The file can be read in more than one way, and the user has to say which."""

    def __init__(self, text: str, choice: Choice) -> None:
        super().__init__(text)
        self.choice = choice


@dataclass
class Interview:
    """Holds the user's ``answers`` by key, and records what was decided and noticed."""

    answers: Mapping[str, str] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: The `Table`, once there is one, for a preview even if reading then fails.
    table: Any = None

    def choose(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        guess: str | None,
        question: str = "",
    ) -> str:
        """The user's answer, by value or label, or else the guess. With neither, ask."""
        value = guess
        self.choices[key] = Choice(key, label, options, None)
        if answer := self.answers.get(key):
            value = _match(label, answer, options)
        self.choices[key] = Choice(key, label, options, value)
        if value is None:
            raise Question(question, self.choices[key])
        return value

    def choose_many(
        self, key: str, label: str, options: Mapping[str, str], guess: list[str]
    ) -> list[str]:
        """As `choose`, for a list such as ``1-7,9``."""
        values = guess
        self.choices[key] = Choice(key, label, options, "", multiple=True)
        if (answer := self.answers.get(key)) is not None:
            values, keys = [], list(options)
            for part in filter(str.strip, answer.split(",")):
                ends = part.split("-") if re.fullmatch(r"\d+-\d+", part.strip()) else [part]
                first, last = (keys.index(_match(label, ends[i], options)) for i in (0, -1))
                values += [value for value in keys[first : last + 1] if value not in values]
        self.choices[key] = Choice(key, label, options, ",".join(values), multiple=True)
        return values

    def ask(self, key: str, label: str, question: str) -> str:
        """Text that no file holds, and that therefore cannot be guessed."""
        answer = self.answers.get(key, "").strip()
        self.choices[key] = Choice(key, label, {}, answer or None)
        if not answer:
            raise Question(question, self.choices[key])
        return answer


def _match(label: str, answer: str, options: Mapping[str, str]) -> str:
    wanted = re.sub(r"^(-?\d+)\.0*$", r"\1", answer.strip().casefold())
    for pairs in (zip(options, options, strict=True), options.items()):
        for value, text in pairs:
            if text.casefold() == wanted:
                return value
    raise InputError(f"{label} must be one of {listed(options)}, not {shown(answer)}.")


def listed(options: Mapping[str, str], most: int = 16) -> str:
    items = [value if text == value else f"{value} ({text})" for value, text in options.items()]
    return ", ".join(items[:most]) + ", …" * (len(items) > most)
