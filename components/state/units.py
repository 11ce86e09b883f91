"""Energies as they are typed and shown, in any SI unit. The state holds them in µW."""

import re
from dataclasses import replace
from decimal import Decimal

from swipt_core.common.formatting import POWERS
from swipt_core.common.parameters import Parameter, choose

STORED = "µW"


def converted(value: float, source: str, target: str) -> float:
    """Move the decimal point, so that 0.7 mW is exactly 700 µW."""
    return float(Decimal(repr(float(value))).scaleb(POWERS[source] - POWERS[target]))


def in_unit(parameter: Parameter, unit: str) -> Parameter:
    return replace(parameter, unit=unit, high=converted(parameter.high, parameter.unit, unit))


def parse_power(parameter: Parameter, text: str, unit: str) -> float:
    """Read a number in ``unit``, unless it is followed by a unit of its own."""
    if own := re.search(r"[^\d\s.,]?W$", text := text.strip()):
        text, unit = text[: own.start()], re.sub("[uμ]", "µ", own[0])
    choose("The unit", unit, POWERS)
    return converted(in_unit(parameter, unit).parse(text), unit, STORED)
