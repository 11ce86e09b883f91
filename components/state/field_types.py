"""How the values of the view state are read from text and written as text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from swipt_core.common.errors import InputError, quoted
from swipt_core.common.parameters import Parameter, as_list, choose, format_number, from_db, to_db
from swipt_core.models.fading.base import Fading
from swipt_core.models.harvesters import MeasuredHarvester
from swipt_core.models.scenario import MAX_USERS, check_names
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.specs import parse_fading, parse_scheduler

MAX_PINS = MAX_HELD = 4
_MAX_HIDDEN = 200
_BEARING = Parameter("bearings", "", "A direction", "", -360, 360, 0, help="", unit="degrees")


@dataclass(frozen=True)
class Field:
    default: Any
    parse: Callable[[str], Any]
    format: Callable[[Any], str] = str
    #: The declaration of a field that holds one number.
    parameter: Parameter | None = None


def number(parameter: Parameter) -> Field:
    return Field(parameter.check(parameter.default), parameter.parse, format_number, parameter)


def optional(parameter: Parameter) -> Field:
    return Field(
        None, lambda text: parameter.parse(text) if text.strip() else None, format_number, parameter
    )


def choice(name: str, options: Iterable[str], default: str) -> Field:
    known = {option: option for option in options}
    return Field(default, lambda text: choose(name, text, known))


def per_user(name: str, parse: Callable[[str], Any], write: Callable[[Any], str]) -> Field:
    return Field(
        (),
        lambda text: tuple(map(parse, as_list(name, text.split(","), 2, MAX_USERS))),
        lambda values: ",".join(map(write, values)),
    )


def switch(name: str) -> Field:
    return Field(False, lambda text: choose(name, text, {"0": False, "1": True}), "{:d}".format)


def format_gain(gain: float) -> str:
    """In dB where that is exact and shorter, as it is for a gain that was set in dB."""
    decibels, linear = round(to_db(gain), 6), format_number(gain)
    in_db = f"{format_number(decibels)}dB"
    return in_db if from_db(decibels) == gain and len(in_db) < len(linear) else linear


def parse_laws(text: str) -> tuple[Fading, ...]:
    laws = parse_fading(text) if text.strip() else ()
    return (laws,) if isinstance(laws, Fading) else laws


def parse_names(text: str) -> tuple[str, ...]:
    return check_names(_cells("names", text))


def parse_labels(text: str) -> tuple[str, ...]:
    labels = as_list("labels", _cells("labels", text), 0, MAX_HELD)
    check_names(filter(None, labels))
    return tuple(labels)


def _cells(name: str, text: str) -> list[str]:
    try:
        return next(csv.reader([text]), [])
    except csv.Error:
        raise InputError(f"{name} must be a comma-separated line, not {quoted(text)}.") from None


def format_names(names: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return line.getvalue()


def parse_curve(text: str) -> MeasuredHarvester:
    try:
        levels, shares = zip(*(map(float, p.split(":")) for p in text.split(",")), strict=True)
    except ValueError:
        raise InputError(f"curve must list points as dBm:efficiency, not {quoted(text)}.") from None
    return MeasuredHarvester(levels, shares)


def format_curve(curve: MeasuredHarvester) -> str:
    points = zip(curve.input_dbm, curve.efficiency, strict=True)
    return ",".join(":".join(map(format_number, point)) for point in points)


def parse_pins(text: str) -> tuple[Scheduler, ...]:
    return tuple(map(parse_scheduler, as_list("pins", filter(None, text.split(";")), 0, MAX_PINS)))


def format_pins(pins: Sequence[Scheduler]) -> str:
    return ";".join(pin.spec for pin in pins)


def parse_hidden(text: str) -> tuple[str, ...]:
    keys = as_list("hide", filter(None, text.split(",")), 0, _MAX_HIDDEN)
    if not all(re.fullmatch(r"[\w-]{1,40}\.[\w-]{1,80}", key) for key in keys):
        raise InputError(f"hide must list traces such as plane.snr, not {quoted(text)}.")
    return tuple(sorted(set(keys)))


def parse_held(text: str) -> tuple[str, ...]:
    return tuple(as_list("held", filter(None, text.split("/")), 0, MAX_HELD))


def parse_lock(text: str) -> tuple[float, ...]:
    with suppress(ValueError):
        ends = tuple(map(float, text.split(","))) if text else ()
        sound = len(ends) == 6 and all(abs(end) < 1e30 for end in ends)
        if not ends or (sound and ends[0] < ends[1] and ends[2] < ends[3] and min(ends[4:]) > 0):
            return ends
    raise InputError(f"lock must list the six ends of the axes, not {quoted(text)}.")


def format_numbers(values: Iterable[float]) -> str:
    return ",".join(map(format_number, values))


def parse_bearings(text: str) -> tuple[float, ...]:
    return tuple(
        map(_BEARING.parse, as_list("bearings", filter(None, text.split(",")), 0, MAX_USERS))
    )
