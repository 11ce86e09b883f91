"""Numbers and units as the page and the reports write them.

Every number in a sentence or a table goes through here, so that none reads as 7.5e-4, and nothing
that is not zero reads as 0.0 %.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

RATE_UNIT = "bit/use"
#: The power of ten of each unit, in watts.
POWERS = {
    f"{prefix}W": power
    for power, prefix in zip(range(-24, 7, 3), [*"yzafpnµm", "", *"kM"], strict=True)
}

_UNITS = {power: name for name, power in POWERS.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class PowerUnit:
    name: str
    watts: float

    @classmethod
    def fitting(cls, watts: float) -> "PowerUnit":
        """The SI unit in which ``watts`` lies from 1 to 1000; µW for nothing at all."""
        power = min(max(3 * math.floor(math.log10(abs(watts)) / 3), -24), 6) if watts else -6
        return cls(_UNITS[power], 10.0**power)


def number(value: float, digits: int = 4) -> str:
    """Significant digits, with trailing zeros, so that a figure keeps its width as it changes."""
    if value == 0 or not math.isfinite(value):
        return "–" if value else "0"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if -3 <= exponent < 6:
        decimals, commas = digits - 1 - exponent, "," if exponent > 3 else ""
        text = f"{round(value, decimals):{commas}.{max(decimals, 0)}f}"
    else:
        mantissa, _, power = f"{value:.{max(digits - 2, 1)}e}".partition("e")
        text = f"{mantissa}×10{str(int(power)).translate(_SUPERSCRIPTS)}"
    return text.replace("-", "−")


def setting(value: float, digits: int = 4) -> str:
    """A number that someone has chosen, and so without trailing zeros."""
    return re.sub(r"(\.\d*?)0+(?=×|$)", r"\1", number(value, digits)).replace(".×", "×").rstrip(".")


def decibels(value: float) -> str:
    """To a tenth, and without the unit."""
    return f"{value:z.1f}".replace("-", "−")


def power(watts: float, digits: int = 4) -> str:
    unit = PowerUnit.fitting(watts)
    return f"{number(watts / unit.watts, digits)} {unit.name}"


def rate(bits: float) -> str:
    return f"{number(bits)} {RATE_UNIT}"


def duration(seconds: float) -> str:
    for unit, size, least in (("h", 3600, 3), ("min", 60, 3), ("s", 1, 0.1), ("ms", 1e-3, 0.1)):
        if seconds >= least * size:
            return f"{setting(seconds / size, 3)} {unit}"
    return f"{setting(seconds * 1e6, 3)} µs" if seconds else "0 s"


def count(value: float) -> str:
    """Of slots. Beyond a million, only the model has anything to say, and no more than that."""
    return f"{value:,.0f}" if value <= 1e6 else "over a million"


def slots(value: float, interval_s: float | None = None) -> str:
    """Such as "12 slots (6 s)"."""
    text = f"{count(value)} {'slot' if value == 1 else 'slots'}"
    return f"{text} ({duration(value * interval_s)})" if interval_s and value <= 1e6 else text


def percent(share: float, digits: int = 2) -> str:
    """Without its sign. It reads as 0 % or as 100 % only if it is that."""
    value = 100 * abs(share)
    if 0 < value < 0.005:
        return "less than 0.01 %"
    if 99.5 <= value < 100 - 1e-9:
        return "more than 99.9 %" if value > 99.9 else f"{value:.1f} %"
    if not 0 < value < 1e6:
        return "more than a million %" if value else "0 %"
    decimals = digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:,.{min(max(decimals, 0), 2)}f} %"


def change(value: float, base: float, noun: str) -> str:
    """Such as "3.1 % more energy"."""
    if abs(value - base) <= 5e-5 * abs(base):
        return f"{'the' if abs(value - base) <= 1e-9 * abs(base) else 'almost the'} same {noun}"
    direction = "more" if value > base else "less"
    if base <= 0 or value < 0:  # the closed form can give rates below zero
        return f"{direction} {noun}"
    if value >= 10 * base:
        return f"{number(value / base, 2)} times the {noun}"
    return f"{percent(value / base - 1)} {direction} {noun}"


def listed(items: Sequence[str]) -> str:
    """Such as "1, 3 and 10"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def subscript(index: int) -> str:
    return str(index).translate(_SUBSCRIPTS)
