"""The name, the unit and the digits with which a report gives a finding."""

import math

from ...common import formatting
from ...site.outcomes import Finding

# The significant digits of a value, unless it takes more to tell it from its bound.
_USUAL_DIGITS = 4
# A value within this share of its bound counts as the bound itself, and calls for no more digits.
_SAME_AS_BOUND = 1e-9


def quantity_name(finding: Finding) -> str:
    """Name the quantity, such as "Total energy" or "Least user rate"."""
    return finding.parameter.label.replace("Least total", "Total")


def scale_of(finding: Finding) -> tuple[str, float]:
    """Return the name of the unit that suits a finding, and its size in watts or bit/use."""
    if finding.parameter.unit != "W":
        return formatting.RATE_UNIT, 1.0
    if finding.bound:
        typical_watts = finding.bound
    elif finding.interval:
        typical_watts = finding.interval.value
    else:
        typical_watts = finding.predicted
    unit = formatting.PowerUnit.fitting(typical_watts)
    return unit.name, unit.watts


class Scale:
    """A finding's values in one unit, with enough digits that none reads as its bound."""

    def __init__(self, finding: Finding) -> None:
        self.unit, self._unit_size = scale_of(finding)
        self._digits = _digits_for(finding)
        self._interval = finding.interval

    def number(self, value: float) -> str:
        """Write a value in watts or bit/use as a number of this scale's unit."""
        return formatting.number(value / self._unit_size, self._digits)

    def interval(self) -> str:
        """Write the finding's interval, such as "48.20 to 51.70". It is "" without a log."""
        if not self._interval:
            return ""
        return f"{self.number(self._interval.low)} to {self.number(self._interval.high)}"


def _digits_for(finding: Finding) -> int:
    """Return how many significant digits tell each of a finding's values from its bound."""
    if not finding.bound:
        return _USUAL_DIGITS
    values = [finding.predicted]
    if finding.interval:
        values.extend(finding.interval)
    gaps = [abs(value / finding.bound - 1) for value in values]
    closest = min((gap for gap in gaps if gap > _SAME_AS_BOUND), default=1)
    return max(_USUAL_DIGITS, math.ceil(-math.log10(closest)) + 1)
