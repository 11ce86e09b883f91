"""Between a parameter's value and the position of its slider."""

from swipt_core.common.parameters import Parameter, from_db, to_db

DBM_OF_ONE_WATT = 30
#: Stands in for zero, which has no place on a logarithmic slider.
_LEAST_VALUE = 1e-12


def position(parameter: Parameter, value: float) -> float:
    """Return a value's position. A logarithmic slider moves in dB, or in dBm for a power."""
    if not parameter.log:
        return value
    least = parameter.low or _LEAST_VALUE
    return round(to_db(max(value, least)) + _offset(parameter), 1)


def value_at(parameter: Parameter, place: float) -> float:
    """Return the value at a position, rounded to what a person would type."""
    if not parameter.log:
        return float(f"{place:.10g}")
    return float(f"{from_db(place - _offset(parameter)):.3g}")


def _offset(parameter: Parameter) -> float:
    return DBM_OF_ONE_WATT if parameter.unit == "W" else 0
