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

T = TypeVar("T")


@dataclass(frozen=True)
class Parameter:
    """One number that a user can set.

    ``name`` is its keyword in the API and ``key`` its URL key. ``step`` is the step of its
    slider, in decibels if ``log`` is set.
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
    step: float = 1
    integer: bool = False
    log: bool = False

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.integer else "a number"
        low, high = (
            f"{int(bound):,}" if self.integer else f"{bound:g}" for bound in (self.low, self.high)
        )
        return f"{kind} from {low} to {high} {self.unit}".rstrip()

    def check(self, value: object) -> Any:
        """Return ``value`` as a plain float (an int if whole), or raise `InputError`."""
        number: Any = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        if isinstance(number, Real | Decimal) and not isinstance(number, bool):
            number = number if isinstance(number, int) else float(number)
            if self.low <= number <= self.high and not (self.integer and number % 1):
                return int(number) if self.integer else float(number) + 0.0
        raise self._refusal(value)

    def parse(self, text: str) -> Any:
        """Read typed text, which may have a decimal comma or a Unicode minus."""
        plain = text.strip().replace("−", "-")
        # A whole number may be 1,000, and any other 1.000. The other mark leaves a doubt.
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{'.' if self.integer else ','}]\d{{3}}", plain):
            small, large = float(plain.replace(",", ".")), re.sub("[.,]", "", plain)
            raise InputError(
                f"{self._title} is unclear: {quoted(text)} can be read as {format_number(small)} "
                f"or as {large}. Write the one that you mean."
            )
        try:
            if self.integer and re.fullmatch(r"\d{1,3}([, ]?\d{3})*", plain):
                return self.check(int(re.sub("[, ]", "", plain)))  # such as 1,000,000
            return self.check(float(plain.replace(",", ".")))
        except ValueError:
            raise self._refusal(text) from None

    @property
    def _title(self) -> str:
        return self.label if self.name in self.label.split() else f"{self.label} ({self.name})"

    def _refusal(self, value: object) -> InputError:
        got = "an empty value" if isinstance(value, str) and not value.strip() else quoted(value)
        return InputError(f"{self._title} must be {self.allowed}, not {got}.")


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
            self._set(parameter.name, parameter.check(getattr(self, parameter.name)))

    @property
    def is_built_in(self) -> bool:
        """Whether links and files can name it. A user's subclass of such a model is not."""
        return bool(self.key) and type(self).__module__.startswith("swipt_core.")

    @property
    def spec(self) -> str:
        """As text for a flag or a link: ``key`` or ``key:value,value``."""
        values = ",".join(format_number(getattr(self, p.name)) for p in self.parameters)
        return f"{self.key}:{values}" if values else self.key

    @classmethod
    def from_spec(cls, name: str, text: str) -> Self:
        """Undo `spec`. ``name`` says in an error what the text was meant to be."""
        rest = text.partition(":")[2]
        values = split_list(rest) if rest.strip() else []
        if len(values) != len(cls.parameters):
            raise InputError(f"{name} must have the form {cls.spec_form()}, not {quoted(text)}.")
        return cls(*(p.parse(value) for p, value in zip(cls.parameters, values, strict=True)))

    @classmethod
    def spec_form(cls) -> str:
        return ":".join(filter(None, [cls.key, ",".join(p.name.upper() for p in cls.parameters)]))

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)


def by_key(*declared: Any) -> dict[str, Any]:
    """Models or parameters by their link keys. Two that share a key would corrupt each other."""
    found: dict[str, Any] = {}
    for one in declared:
        if (first := found.setdefault(one.key, one)) != one:
            raise TypeError(
                f"{first.label!r} and {one.label!r} have the same link key, {one.key!r}. "
                "Give one of them another."
            )
    return found


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly the same number."""
    if isinstance(value, int):
        return str(value)
    return repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")


def as_list(name: str, values: object, fewest: int, most: int) -> list[Any]:
    """Return the items of a sequence whose length must lie within bounds."""
    try:
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise TypeError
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
    """Numbers with commas between them. Nobody writes 0 as 000, so 1,000 stays one item."""
    return re.split(r",(?!0\d\d(?![\d.]))", text)


def choose(name: str, key: object, options: Mapping[str, T]) -> T:
    """Look ``key`` up, or raise an error that lists the options."""
    if not isinstance(key, str) or key not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {quoted(key)}.")
    return options[key]


def from_db(decibels: float) -> float:
    """Convert decibels to a ratio; whole tens give exactly the float of the same power of ten."""
    if not abs(decibels) < 3000:
        return math.inf if decibels > 0 else 0.0 if decibels < 0 else math.nan
    return float(f"1e{decibels / 10:.0f}") if decibels % 10 == 0 else 10 ** (decibels / 10)


def to_db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def dbm_to_watts(dbm: float) -> float:
    return from_db(dbm - 30)
