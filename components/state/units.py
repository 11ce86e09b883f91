"""Energies as they are typed and shown, in any SI unit. The state holds them in µW."""

import re
from dataclasses import replace
from decimal import Decimal

from swipt_core.common.formatting import POWERS
from swipt_core.common.parameters import Parameter, choose

STORED = "µW"
#: A "W" at the end of the text, with the prefix before it.
_TYPED_UNIT = re.compile(r"[^\d\s.,]?W$")


def converted(value: float, source: str, target: str) -> float:
    """Convert between units by moving the decimal point, so that 0.7 mW is exactly 700 µW."""
    places = POWERS[source] - POWERS[target]
    return float(Decimal(repr(float(value))).scaleb(places))


def in_unit(parameter: Parameter, unit: str) -> Parameter:
    """Return the declaration of an energy in another unit."""
    return replace(parameter, unit=unit, high=converted(parameter.high, parameter.unit, unit))


def parse_power(parameter: Parameter, text: str, unit: str) -> float:
    """Read a number in ``unit``, unless it is followed by a unit of its own. Return it in µW."""
    text = text.strip()
    if typed := _TYPED_UNIT.search(text):
        text = text[: typed.start()]
        unit = re.sub("[uμ]", "µ", typed[0])  # u, or the Greek letter, for the micro sign
    choose("The unit", unit, POWERS)
    value = in_unit(parameter, unit).parse(text)
    return converted(value, unit, STORED)
