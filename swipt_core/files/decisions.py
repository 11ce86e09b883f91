"""The decisions taken while reading a file, so that a user can see and overrule them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple, NoReturn

from ..common.errors import InputError, first_few, quoted

# A message lists at most this many options or values, so that it stays readable.
_MOST_LISTED = 16
_DOUBTFUL_LINES = {"data": "Are data", "skip": "Are skipped"}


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
    #: What to do if no answer fits the file, as a sentence that ends an open question.
    last_resort: str = ""


class Preview(NamedTuple):
    """The top of a table as it was understood, for the user to check."""

    labels: list[str]
    #: The first rows, each with its line number and a cell for every label.
    rows: list[tuple[int, list[str]]]


class Question(InputError):
    """The file can be read in more than one way, and the user has to say which."""

    def __init__(self, text: str, choice: Choice) -> None:
        super().__init__(text)
        self.choice = choice

    def with_hint(self, means: str) -> str:
        """Return the question, with how to answer it. ``means`` names a flag or a keyword."""
        hint = f"Say with {means}"
        if self.choice.options:
            hint += f": {_listed(self.choice.options)}"
        if self.choice.suggestion:
            return f"{self} {hint}. Likely: {means} {self.choice.suggestion}"
        return f"{self} {hint}. {self.choice.last_resort}".rstrip()


@dataclass
class Decisions:
    """The user's ``answers`` by key, and a record of what was decided and noticed."""

    answers: Mapping[str, str] = field(default_factory=dict)
    choices: dict[str, Choice] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: Set as soon as the columns are known, even if reading then fails.
    preview: Preview | None = None
    #: Whether reading has failed for an answer that is not valid, and not for the file.
    refused_an_answer: bool = False

    def choose(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        guess: str | None,
        question: str = "",
    ) -> str:
        """Return the option that the user named, by value or by label, or else the guess.

        With neither, raise the ``question``.
        """
        # It is recorded as open first, so that the options are on offer if the answer is refused.
        choice = Choice(key=key, label=label, options=options, value=None)
        self.choices[key] = choice
        answer = self.answers.get(key)
        value = _option_named(label, answer, options) if answer else guess
        self.choices[key] = replace(choice, value=value)
        if value is None:
            raise Question(question, self.choices[key])
        return value

    def choose_many(
        self, key: str, label: str, options: Mapping[str, str], guess: list[str]
    ) -> list[str]:
        """Return the options that the user listed, as in ``1-7,9``, or else the guess."""
        choice = Choice(key=key, label=label, options=options, value="", multiple=True)
        self.choices[key] = choice
        answer = self.answers.get(key)
        with self.checking_an_answer():
            values = guess if answer is None else _options_named(label, answer, options)
        self.choices[key] = replace(choice, value=",".join(values))
        return values

    def ask(self, key: str, label: str, question: str, default: str = "") -> str:
        """Return the text that the user typed, or else the default. With neither, ask.

        This is for what no file holds, and what therefore cannot be guessed.
        """
        answer = self.answers.get(key, "").strip() or default
        self.choices[key] = Choice(key=key, label=label, options={}, value=answer or None)
        if not answer:
            raise Question(question, self.choices[key])
        return answer

    def skips_lines(
        self, label: str, question: str = "", guess: str | None = None, suggestion: str = ""
    ) -> bool:
        """Return whether lines that may or may not be data are skipped. Without a guess, ask."""
        answer = self.choose("doubtful_lines", label, _DOUBTFUL_LINES, guess or "skip")
        if guess is None:
            self.doubt("doubtful_lines", question, suggestion)
        return answer == "skip"

    def confirm_skipping(self, label: str, problem: str) -> None:
        """Ask whether lines that cannot be read may be skipped, unless the user has said so."""
        if _normalised(self.answers.get("doubtful_lines", "")) == "data":
            raise InputError(f"{problem} Such lines cannot be taken for data.")
        options = {"skip": _DOUBTFUL_LINES["skip"]}
        question = f"{problem} Are such lines to be skipped?"
        self.choose("doubtful_lines", label, options, None, question)

    def doubt(self, key: str, question: str, suggestion: str = "") -> None:
        """Take back a guess and ask. What the user has said stands."""
        if not self.answers.get(key):
            self.require(key, question, suggestion)

    def require(self, key: str, question: str, suggestion: str = "") -> NoReturn:
        """Ask, since what was guessed or said will not do."""
        self.choices[key] = replace(self.choices[key], value=None, suggestion=suggestion)
        raise Question(question, self.choices[key])

    @contextmanager
    def checking_an_answer(self) -> Iterator[None]:
        """Record that any `InputError` within is the fault of an answer."""
        try:
            yield
        except InputError:
            self.refused_an_answer = True
            raise

    def summary(self) -> str:
        """Return every decision so far, in one line."""
        parts = []
        for choice in self.choices.values():
            if not choice.value:
                continue
            text = str(choice.value)
            values = text.split(",") if choice.multiple else [text]
            labels = [choice.options.get(value, value) for value in values]
            parts.append(f"{choice.label} = {first_few(labels, _MOST_LISTED)}")
        return "; ".join(parts)


def as_option(name: str) -> str:
    """Return a name as an option of `Decisions.choose_many`, with semicolons for its commas.

    An answer is a list with commas, so a name cannot keep its own.
    """
    return name.replace(",", ";")


def _options_named(label: str, answer: str, options: Mapping[str, str]) -> list[str]:
    """Return the options that a list of names and ranges stands for, each of them once."""
    all_values = list(options)
    chosen: list[str] = []
    for part in answer.split(","):
        name = part.strip()
        if not name:
            continue
        is_range = re.fullmatch(r"\d+-\d+", name) and name not in options
        ends = part.split("-") if is_range else [part]
        first = all_values.index(_option_named(label, ends[0], options))
        last = all_values.index(_option_named(label, ends[-1], options))
        chosen += [value for value in all_values[first : last + 1] if value not in chosen]
    return chosen


def _option_named(label: str, answer: str, options: Mapping[str, str]) -> str:
    """Return the value of the option that an answer names. Values go before labels."""
    if answer in options:
        return answer
    wanted = _normalised(answer)
    for value in options:
        if _normalised(value) == wanted:
            return value
    for value, text in options.items():
        if _normalised(text) == wanted:
            return value
    # The answer may be the whole path of a JSON field, whose label is only the end of that path.
    for value, text in options.items():
        if not text.isdigit() and wanted.endswith(f".{text.casefold()}"):
            return value
    raise InputError(f"{label} must be one of {_listed(options)}, not {quoted(answer)}.")


def _normalised(text: str) -> str:
    """Return a text trimmed and in lower case, and a whole number such as 915.0 as 915."""
    composed = unicodedata.normalize("NFC", text)  # a shell on macOS completes names decomposed
    return re.sub(r"^(-?\d+)\.0*$", r"\1", composed.strip().casefold())


def _listed(options: Mapping[str, str]) -> str:
    """Return the options for a message, each as "value (label)" unless its label says both."""
    items = []
    for value, text in options.items():
        shows_value = text == value or text.startswith(f"{value} (")
        items.append(text if shows_value else f"{value} ({text})")
    return first_few(items, _MOST_LISTED)
