"""Numbers and units as the page and the reports write them.

These keep a number in a sentence or a table from reading as 7.5e-4, and what is not zero from
reading as 0.0 %.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

RATE_UNIT = "bit/use"
#: The power of ten of each unit, in watts.
POWERS = {
    "yW": -24,
    "zW": -21,
    "aW": -18,
    "fW": -15,
    "pW": -12,
    "nW": -9,
    "µW": -6,
    "mW": -3,
    "W": 0,
    "kW": 3,
    "MW": 6,
}

_UNITS_BY_EXPONENT = {exponent: name for name, exponent in POWERS.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# Numbers from 0.001 to below a million are written out, and the others with a power of ten.
_PLAIN_EXPONENTS = range(-3, 6)
# Commas set off the thousands from 10,000 on.
_LEAST_EXPONENT_WITH_COMMAS = 4

# From the longest unit down: its name, its seconds, and the least amount that is written in it.
_TIME_UNITS = (("h", 3600, 3), ("min", 60, 3), ("s", 1, 0.1), ("ms", 1e-3, 0.1))
# A count of slots beyond this can only come from the model, which cannot vouch for its digits.
_MOST_SLOTS_SHOWN = 1e6

# A percentage has at most two decimals, so one below `_LEAST_PERCENT` would round to 0.00 %.
_MOST_PERCENT_DECIMALS = 2
_LEAST_PERCENT = 0.005
_MOST_PERCENT = 1e6
# From here on, two significant digits would round to 100 %.
_NEARLY_ALL_PERCENT = 99.5
# Differences this small are put down to rounding.
_ROUNDING = 1e-9
# A relative change of up to this is too small for `percent` to write in digits.
_ALMOST_THE_SAME = 5e-5
# From this ratio on, "10 times" reads better than "900 % more".
_LEAST_RATIO_AS_TIMES = 10


@dataclass(frozen=True)
class PowerUnit:
    """A unit such as µW, with its size in watts."""

    name: str
    watts: float

    @classmethod
    def fitting(cls, watts: float) -> "PowerUnit":
        """Return the SI unit in which ``watts`` lies from 1 to 1000, or µW if it is zero."""
        if watts:
            exponent = 3 * math.floor(math.log10(abs(watts)) / 3)
            exponent = min(max(exponent, POWERS["yW"]), POWERS["MW"])
        else:
            exponent = POWERS["µW"]
        return cls(name=_UNITS_BY_EXPONENT[exponent], watts=10.0**exponent)


def number(value: float, digits: int = 4) -> str:
    """Write a number to so many significant digits, or a dash if it is not finite.

    Trailing zeros stay, so that a figure keeps its width as it changes. A number with a power of
    ten gets one digit fewer, but at least two.
    """
    if value == 0:
        return "0"
    if not math.isfinite(value):
        return "–"
    exponent = _rounded_exponent(value, digits)
    if exponent in _PLAIN_EXPONENTS:
        decimals = digits - 1 - exponent
        separator = "," if exponent >= _LEAST_EXPONENT_WITH_COMMAS else ""
        text = f"{round(value, decimals):{separator}.{max(decimals, 0)}f}"
    else:
        decimals = max(digits - 2, 1)
        mantissa, _, power_of_ten = f"{value:.{decimals}e}".partition("e")
        superscript = str(int(power_of_ten)).translate(_SUPERSCRIPTS)
        text = f"{mantissa}×10{superscript}"
    return text.replace("-", "−")


def _rounded_exponent(value: float, digits: int) -> int:
    """Return the power of ten of the leading digit, once rounded to ``digits`` significant ones."""
    scientific = f"{value:.{digits - 1}e}"
    return int(scientific.partition("e")[2])


def setting(value: float, digits: int = 4) -> str:
    """Write a number that someone has chosen: as `number` does, but without trailing zeros."""
    without_zeros = re.sub(r"(\.\d*?)0+(?=×|$)", r"\1", number(value, digits))
    # If all decimals were zeros, a bare point is left.
    return without_zeros.replace(".×", "×").rstrip(".")


def decibels(value: float) -> str:
    """Write a level to a tenth of a decibel, without the unit."""
    return f"{value:z.1f}".replace("-", "−")


def power(watts: float, digits: int = 4) -> str:
    """Write a power in the unit that fits it, such as "130.7 µW"."""
    unit = PowerUnit.fitting(watts)
    return f"{number(watts / unit.watts, digits)} {unit.name}"


def rate(bits: float) -> str:
    """Write a rate in bit per channel use, with its unit."""
    return f"{number(bits)} {RATE_UNIT}"


def duration(seconds: float) -> str:
    """Write a time in the unit that fits it, from µs to hours."""
    for unit, unit_seconds, least_amount in _TIME_UNITS:
        if seconds >= least_amount * unit_seconds:
            return f"{setting(seconds / unit_seconds, 3)} {unit}"
    if not seconds:
        return "0 s"
    return f"{setting(seconds * 1e6, 3)} µs"


def count(value: float) -> str:
    """Write a number of slots, or only "over a million" if it is that."""
    return f"{value:,.0f}" if value <= _MOST_SLOTS_SHOWN else "over a million"


def slots(value: float, interval_s: float | None = None) -> str:
    """Write a number of slots, with their time if one slot's is given: "12 slots (6 s)"."""
    noun = "slot" if value == 1 else "slots"
    text = f"{count(value)} {noun}"
    if interval_s and value <= _MOST_SLOTS_SHOWN:
        return f"{text} ({duration(value * interval_s)})"
    return text


def percent(share: float, digits: int = 2) -> str:
    """Write a share as a percentage, without its sign.

    Only zero reads as 0 %, and a share that falls short of the whole does not read as 100 %.
    """
    value = 100 * abs(share)
    if value == 0:
        return "0 %"
    if value < _LEAST_PERCENT:
        return "less than 0.01 %"
    if _NEARLY_ALL_PERCENT <= value < 100 - _ROUNDING:
        return "more than 99.9 %" if value > 99.9 else f"{value:.1f} %"
    if not value < _MOST_PERCENT:
        return "more than a million %"
    decimals = digits - 1 - _rounded_exponent(value, digits)
    decimals = min(max(decimals, 0), _MOST_PERCENT_DECIMALS)
    return f"{value:,.{decimals}f} %"


def change(value: float, base: float, noun: str) -> str:
    """Say how ``value`` compares with ``base``, such as "3.1 % more energy"."""
    difference = abs(value - base)
    if difference <= _ROUNDING * abs(base):
        return f"the same {noun}"
    if difference <= _ALMOST_THE_SAME * abs(base):
        return f"almost the same {noun}"
    direction = "more" if value > base else "less"
    if base <= 0 or value < 0:  # the closed form can give rates below zero
        return f"{direction} {noun}"
    if value >= _LEAST_RATIO_AS_TIMES * base:
        return f"{number(value / base, 2)} times the {noun}"
    return f"{percent(value / base - 1)} {direction} {noun}"


def listed(items: Sequence[str]) -> str:
    """Join items as a sentence does, such as "1, 3 and 10"."""
    all_but_last = ", ".join(items[:-1])
    parts = [all_but_last, *items[-1:]]
    return " and ".join(part for part in parts if part)


def subscript(index: int) -> str:
    """Write a whole number in lowered digits, as in Ω₁₂."""
    return str(index).translate(_SUBSCRIPTS)
