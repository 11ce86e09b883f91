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

#: The most schedulers that can be pinned, and the most scenarios that can be held.
MAX_PINS = 4
MAX_HELD = 4

#: The most hidden traces. It bounds the length of a link.
_MAX_HIDDEN = 200
#: The name of a plot and the key of a trace, such as ``plane.snr``.
_HIDDEN_TRACE = re.compile(r"[\w-]{1,40}\.[\w-]{1,80}")
#: Beyond every rate and energy. It keeps out infinities and NaN.
_FARTHEST_AXIS_END = 1e30
_BEARING = Parameter(
    name="bearings",
    key="",
    label="A direction",
    symbol="",
    low=-360,
    high=360,
    default=0,
    help="",
    unit="degrees",
)


@dataclass(frozen=True)
class Field:
    """The type of one value of the view state: its default, and its text form both ways."""

    default: Any
    parse: Callable[[str], Any]
    format: Callable[[Any], str] = str
    #: The declaration of a field that holds one number.
    parameter: Parameter | None = None


def number(parameter: Parameter) -> Field:
    """Return the type of a declared number."""
    return Field(
        default=parameter.check(parameter.default),
        parse=parameter.parse,
        format=format_number,
        parameter=parameter,
    )


def optional(parameter: Parameter) -> Field:
    """Return the type of a declared number that may be left empty, as it is by default."""

    def parse(text: str) -> float | None:
        return parameter.parse(text) if text.strip() else None

    return Field(default=None, parse=parse, format=format_number, parameter=parameter)


def choice(name: str, options: Iterable[str], default: str) -> Field:
    """Return the type of one word out of several."""
    known = {option: option for option in options}
    return Field(default=default, parse=lambda text: choose(name, text, known))


def listed(parse: Callable[[str], Any], write: Callable[[Any], str]) -> Field:
    """Return the type of a tuple that is empty by default."""
    return Field(default=(), parse=parse, format=write)


def per_user(name: str, parse: Callable[[str], Any], write: Callable[[Any], str]) -> Field:
    """Return the type of a list with a value for each user, from the text form of one value."""

    def parse_all(text: str) -> tuple[Any, ...]:
        words = as_list(name, text.split(","), 2, MAX_USERS)
        return tuple(parse(word) for word in words)

    def write_all(values: Sequence[Any]) -> str:
        return ",".join(write(value) for value in values)

    return listed(parse_all, write_all)


def switch(name: str) -> Field:
    """Return the type of a setting that is off (0) or on (1)."""
    meanings = {"0": False, "1": True}
    return Field(
        default=False, parse=lambda text: choose(name, text, meanings), format="{:d}".format
    )


def format_gain(gain: float) -> str:
    """Write a gain in dB where that is exact and shorter, as it is for one that was set in dB."""
    decibels = round(to_db(gain), 6)
    in_db = f"{format_number(decibels)}dB"
    linear = format_number(gain)
    is_exact = from_db(decibels) == gain
    return in_db if is_exact and len(in_db) < len(linear) else linear


def parse_laws(text: str) -> tuple[Fading, ...]:
    if not text.strip():
        return ()
    laws = parse_fading(text)
    return (laws,) if isinstance(laws, Fading) else laws


def parse_names(text: str) -> tuple[str, ...]:
    return check_names(_csv_cells("names", text))


def parse_labels(text: str) -> tuple[str, ...]:
    """Read the names of the held scenarios. Unlike users' names, any may be empty."""
    labels = as_list("labels", _csv_cells("labels", text), 0, MAX_HELD)
    check_names(label for label in labels if label)
    return tuple(labels)


def _csv_cells(name: str, text: str) -> list[str]:
    try:
        return next(csv.reader([text]), [])
    except csv.Error:
        raise InputError(f"{name} must be a comma-separated line, not {quoted(text)}.") from None


def _items(name: str, text: str, separator: str, most: int) -> list[str]:
    """Return the items of a list that are not empty, and refuse more than ``most``."""
    items = (item for item in text.split(separator) if item)
    return as_list(name, items, 0, most)


def format_names(names: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return line.getvalue()


def parse_curve(text: str) -> MeasuredHarvester:
    """Read a harvester's points, such as ``-20:0.05,-14:0.3``."""
    points = (map(float, point.split(":")) for point in text.split(","))
    try:
        levels_dbm, efficiencies = zip(*points, strict=True)
    except ValueError:
        raise InputError(f"curve must list points as dBm:efficiency, not {quoted(text)}.") from None
    return MeasuredHarvester(levels_dbm, efficiencies)


def format_curve(curve: MeasuredHarvester) -> str:
    points = zip(curve.input_dbm, curve.efficiency, strict=True)
    return ",".join(f"{format_number(level)}:{format_number(share)}" for level, share in points)


def parse_pins(text: str) -> tuple[Scheduler, ...]:
    return tuple(parse_scheduler(spec) for spec in _items("pins", text, ";", MAX_PINS))


def format_pins(pins: Sequence[Scheduler]) -> str:
    return ";".join(pin.spec for pin in pins)


def parse_hidden(text: str) -> tuple[str, ...]:
    keys = _items("hide", text, ",", _MAX_HIDDEN)
    if not all(_HIDDEN_TRACE.fullmatch(key) for key in keys):
        raise InputError(f"hide must list traces such as plane.snr, not {quoted(text)}.")
    return tuple(sorted(set(keys)))


def parse_held(text: str) -> tuple[str, ...]:
    return tuple(_items("held", text, "/", MAX_HELD))


def parse_lock(text: str) -> tuple[float, ...]:
    """Read the ends of the locked axes. An empty text unlocks them."""
    if not text:
        return ()
    with suppress(ValueError):  # not numbers, or not six of them
        ends = tuple(float(word) for word in text.split(","))
        left, right, bottom, top, top_rate, top_energy = ends
        are_finite = all(abs(end) < _FARTHEST_AXIS_END for end in ends)
        if are_finite and left < right and bottom < top and top_rate > 0 and top_energy > 0:
            return ends
    raise InputError(f"lock must list the six ends of the axes, not {quoted(text)}.")


def format_numbers(values: Iterable[float]) -> str:
    return ",".join(format_number(value) for value in values)


def parse_bearings(text: str) -> tuple[float, ...]:
    return tuple(_BEARING.parse(word) for word in _items("bearings", text, ",", MAX_USERS))


def parse_fingerprint(text: str) -> str:
    """Check the fingerprint of a log, which may be empty."""
    if not re.fullmatch("[0-9a-f]{0,64}", text):
        raise InputError(f"log must be a log's fingerprint, not {quoted(text)}.")
    return text
