"""The decisions taken while reading a file, so that a user can see and overrule them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, NoReturn

from ..common.errors import InputError, first_few, quoted


@dataclass(frozen=True)
class Choice:
    """One decision. ``options`` maps values to labels, and is empty for a typed number."""

    key: str
    label: str
    options: Mapping[str, str]
    #: None if the file does not tell. With ``multiple``, values joined by commas.
    value: str | None
    multiple: bool = False
    #: The likely answer to an open question, to be offered but not taken.
    suggestion: str = ""


class Preview(NamedTuple):
    labels: list[str]
    #: The first rows, each with its line number and a cell for every label.
    rows: list[tuple[int, list[str]]]


class Question(InputError):
    """The file can be read in more than one way, and the user has to say which."""

    def __init__(self, text: str, choice: Choice) -> None:
        super().__init__(text)
        self.choice = choice

    def with_hint(self, means: str) -> str:
        """The question, and how to answer it by a flag or a keyword."""
        options, likely = self.choice.options, self.choice.suggestion
        hint = f"Say with {means}{f': {listed(options)}' if options else ''}."
        return f"{self} {hint} Likely: {means} {likely}" if likely else f"{self} {hint}"


@dataclass
class Decisions:
    """Holds the user's ``answers`` by key, and records what was decided and noticed."""

    answers: Mapping[str, str] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: Set as soon as the columns are known, even if reading then fails.
    preview: Preview | None = None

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
                is_range = re.fullmatch(r"\d+-\d+", part.strip()) and part.strip() not in options
                ends = part.split("-") if is_range else [part]
                first, last = (keys.index(_match(label, ends[i], options)) for i in (0, -1))
                values += [value for value in keys[first : last + 1] if value not in values]
        self.choices[key] = Choice(key, label, options, ",".join(values), multiple=True)
        return values

    def ask(self, key: str, label: str, question: str, default: str = "") -> str:
        """Text that no file holds, and that therefore cannot be guessed."""
        answer = self.answers.get(key, "").strip() or default
        self.choices[key] = Choice(key, label, {}, answer or None)
        if not answer:
            raise Question(question, self.choices[key])
        return answer

    def doubt(self, key: str, question: str, suggestion: str = "") -> None:
        """Take back a guess and ask. What the user has said stands."""
        if not self.answers.get(key):
            self.require(key, question, suggestion)

    def require(self, key: str, question: str, suggestion: str = "") -> NoReturn:
        """Ask, since what was guessed or said will not do."""
        self.choices[key] = replace(self.choices[key], value=None, suggestion=suggestion)
        raise Question(question, self.choices[key])

    def summary(self) -> str:
        """Every decision so far, in one line."""
        parts = []
        for choice in (choice for choice in self.choices.values() if choice.value):
            values = str(choice.value).split(",") if choice.multiple else [str(choice.value)]
            parts.append(
                f"{choice.label} = {first_few([choice.options.get(v, v) for v in values], 16)}"
            )
        return "; ".join(parts)


def as_option(name: str) -> str:
    """An answer to `Decisions.choose_many` is a list with commas, so a name loses its own."""
    return name.replace(",", ";")


def _match(label: str, answer: str, options: Mapping[str, str]) -> str:
    if answer in options:
        return answer
    wanted = _plain(answer)
    for pairs in (zip(options, options, strict=True), options.items()):
        for value, text in pairs:
            if _plain(text) == wanted:
                return value
    for value, text in options.items():  # the whole path of a JSON field, whose label is its end
        if not text.isdigit() and wanted.endswith(f".{text.casefold()}"):
            return value
    raise InputError(f"{label} must be one of {listed(options)}, not {quoted(answer)}.")


def _plain(text: str) -> str:
    return re.sub(r"^(-?\d+)\.0*$", r"\1", text.strip().casefold())


def listed(options: Mapping[str, str]) -> str:
    plain = {key for key, text in options.items() if text == key or text.startswith(f"{key} (")}
    return first_few(
        [text if key in plain else f"{key} ({text})" for key, text in options.items()], 16
    )
