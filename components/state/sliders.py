"""Between a parameter's value and the position of its slider."""

from swipt_core.common.parameters import Parameter, from_db, to_db


def position(parameter: Parameter, value: float) -> float:
    """A logarithmic slider moves in dB, or in dBm if it sets a power."""
    if not parameter.log:
        return value
    return round(to_db(max(value, parameter.low or 1e-12)) + _offset(parameter), 1)


def value_at(parameter: Parameter, place: float) -> float:
    if not parameter.log:
        return float(f"{place:.10g}")
    return float(f"{from_db(place - _offset(parameter)):.3g}")


def _offset(parameter: Parameter) -> float:
    return 30 if parameter.unit == "W" else 0
