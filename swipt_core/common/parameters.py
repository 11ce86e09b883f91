"""Declarations that drive validation, controls, URL keys and flags."""

import math
import re
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from .errors import InputError, quoted
from .stops import Stops

T = TypeVar("T")

# A ratio of 3000 dB is 1e300, which is nearly the largest that a float holds.
_MOST_DECIBELS = 3000
# A whole number that may have commas or spaces between its thousands, such as 1,000,000.
_GROUPED_DIGITS = re.compile(r"\d{1,3}([, ]?\d{3})*")


@dataclass(frozen=True)
class Parameter:
    """One number that a user can set.

    ``name`` is its keyword in the API and ``key`` its URL key. ``stops`` are the values of
    interest, for its slider: a few dozen, spaced so that each step changes the results about
    equally. Without them, the slider divides the whole range evenly. A sweep goes by ratios if
    ``log`` is set.
    """

    name: str
    key: str
    label: str
    symbol: str
    low: float
    high: float
    default: float
    help: str
    unit: str = ""
    stops: Stops = ()
    integer: bool = False
    log: bool = False

    @property
    def allowed(self) -> str:
        """The values that it may take, in words: "a number from 0.5 to 50"."""
        if self.integer:
            values = f"a whole number from {int(self.low):,} to {int(self.high):,}"
        else:
            values = f"a number from {self.low:g} to {self.high:g}"
        return f"{values} {self.unit}".rstrip()

    def check(self, value: object) -> Any:
        """Return ``value`` as a plain float (an int if whole), or raise `InputError`."""
        number: Any = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        if not isinstance(number, Real | Decimal) or isinstance(number, bool):
            raise self._refusal(value)
        if not isinstance(number, int):  # a float would round a large seed
            number = float(number)
        if not self.low <= number <= self.high:
            raise self._refusal(value)
        if not self.integer:
            return float(number) + 0.0  # the sum turns −0.0 into 0.0
        if number % 1:
            raise self._refusal(value)
        return int(number)

    def parse(self, text: str) -> Any:
        """Read and check typed text, which may have a decimal comma or a Unicode minus."""
        plain = text.strip().replace("−", "-")
        if self._is_ambiguous(plain):
            as_decimal = format_number(float(plain.replace(",", ".")))
            as_thousands = re.sub("[.,]", "", plain)
            raise InputError(
                f"{self._title} is unclear: {quoted(text)} can be read as {as_decimal} "
                f"or as {as_thousands}. Write the one that you mean."
            )
        try:
            if self.integer and _GROUPED_DIGITS.fullmatch(plain):
                return self.check(int(re.sub("[, ]", "", plain)))
            return self.check(float(plain.replace(",", ".")))
        except ValueError:
            raise self._refusal(text) from None

    def _is_ambiguous(self, text: str) -> bool:
        """Say whether a mark before three digits may set off decimals as well as thousands.

        For a whole number, 1,000 is a thousand. For any other, 1.000 is one. In each case the
        other mark leaves a doubt.
        """
        mark = "." if self.integer else ","
        return bool(re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}", text))

    @property
    def _title(self) -> str:
        """The label for a message, with the keyword unless the label holds it already."""
        if self.name in self.label.split():
            return self.label
        return f"{self.label} ({self.name})"

    def _refusal(self, value: object) -> InputError:
        """Return the error that says what is allowed in place of ``value``."""
        is_blank = isinstance(value, str) and not value.strip()
        given = "an empty value" if is_blank else quoted(value)
        return InputError(f"{self._title} must be {self.allowed}, not {given}.")


class Model:
    """Base of the frozen dataclasses whose fields are declared as `parameters`."""

    #: Its name in links, flags and files, and in words. Only a built-in model needs these.
    key: ClassVar[str] = ""
    label: ClassVar[str] = ""
    help: ClassVar[str] = ""
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    #: TeX, by caption, for the formulas that define the model.
    formulas: ClassVar[Mapping[str, str]] = {}

    def __post_init__(self) -> None:
        for parameter in self.parameters:
            checked = parameter.check(getattr(self, parameter.name))
            self._set(parameter.name, checked)

    @property
    def is_built_in(self) -> bool:
        """Whether links and files can name it. A user's subclass of such a model is not."""
        return bool(self.key) and type(self).__module__.startswith("swipt_core.")

    @property
    def spec(self) -> str:
        """The model as text for a flag or a link: ``key`` or ``key:value,value``."""
        values = ",".join(
            format_number(getattr(self, parameter.name)) for parameter in self.parameters
        )
        return f"{self.key}:{values}" if values else self.key

    @classmethod
    def with_defaults(cls, **changes: float) -> Self:
        """Build the model with each parameter at its default, except for those given."""
        defaults = {parameter.name: parameter.default for parameter in cls.parameters}
        return cls(**(defaults | changes))

    @classmethod
    def from_spec(cls, name: str, text: str) -> Self:
        """Build the model from its `spec`. An error calls the text by ``name``."""
        after_key = text.partition(":")[2]
        items = split_list(after_key) if after_key.strip() else []
        if len(items) != len(cls.parameters):
            raise InputError(f"{name} must have the form {cls.spec_form()}, not {quoted(text)}.")
        values = [
            parameter.parse(item) for parameter, item in zip(cls.parameters, items, strict=True)
        ]
        return cls(*values)

    @classmethod
    def spec_form(cls) -> str:
        """Return the form of a `spec` for help and errors, such as ``nakagami:M``."""
        placeholders = ",".join(parameter.name.upper() for parameter in cls.parameters)
        return ":".join(part for part in (cls.key, placeholders) if part)

    def _set(self, name: str, value: object) -> None:
        """Set a field while the model is being built, although it is frozen."""
        object.__setattr__(self, name, value)


def by_key(*declared: Any) -> dict[str, Any]:
    """Index models or parameters by their link keys.

    Raise `TypeError` if two share a key, since they would corrupt each other in a link.
    """
    found: dict[str, Any] = {}
    for item in declared:
        first = found.setdefault(item.key, item)
        if first != item:
            raise TypeError(
                f"{first.label!r} and {item.label!r} have the same link key, {item.key!r}. "
                "Give one of them another."
            )
    return found


def format_number(value: float) -> str:
    """Return the shortest text that reads back as exactly the same number."""
    if isinstance(value, int):
        return str(value)
    text = repr(float(value)).removesuffix(".0")
    return text.replace("e-0", "e-").replace("e+", "e")


def as_list(name: str, values: object, fewest: int, most: int) -> list[Any]:
    """Return the items of a sequence whose length must lie within bounds."""
    try:
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise TypeError
        # One item too many is proof enough, and an iterator may never end.
        items = list(islice(values, most + 1))
    except TypeError:
        raise InputError(
            f"{name} must be a list of {fewest} to {most} values, not {quoted(values)}."
        ) from None
    if not fewest <= len(items) <= most:
        count = len(values) if isinstance(values, Sized) else f"{len(items)} or more"
        raise InputError(f"{name} must hold {fewest} to {most} values, not {count}.")
    return items


def split_list(text: str) -> list[str]:
    """Split a list of numbers at its commas.

    Nobody writes 0 as 000, so a comma before three digits that start with 0, as in 1,000, stays
    within its item.
    """
    return re.split(r",(?!0\d\d(?![\d.]))", text)


def choose(name: str, key: object, options: Mapping[str, T]) -> T:
    """Look ``key`` up, or raise an error that lists the options."""
    if not isinstance(key, str) or key not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {quoted(key)}.")
    return options[key]


def from_db(decibels: float) -> float:
    """Convert decibels to a ratio; whole tens give exactly the float of the same power of ten."""
    if decibels >= _MOST_DECIBELS:
        return math.inf
    if decibels <= -_MOST_DECIBELS:
        return 0.0
    if math.isnan(decibels):
        return math.nan
    if decibels % 10 == 0:
        return float(f"1e{decibels / 10:.0f}")
    return 10 ** (decibels / 10)


def to_db(ratio: float) -> float:
    """Convert a ratio of powers to decibels."""
    return 10 * math.log10(ratio)


def dbm_to_watts(dbm: float) -> float:
    return from_db(dbm - 30)
