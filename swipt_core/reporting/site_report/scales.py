"""The name, the unit and the digits with which a report gives a finding."""

import math

from ...common import formatting
from ...site.assessment import Finding


def quantity_name(finding: Finding) -> str:
    return finding.parameter.label.replace("Least total", "Total")


def scale_of(finding: Finding) -> tuple[str, float]:
    """The name and the size of the unit that suits it."""
    if finding.parameter.unit != "W":
        return formatting.RATE_UNIT, 1.0
    unit = formatting.PowerUnit.fitting(
        finding.bound or (finding.interval or [finding.predicted])[0]
    )
    return unit.name, unit.watts


class Scale:
    """A finding's values in one unit, with enough digits that none reads as its bound."""

    def __init__(self, finding: Finding) -> None:
        values = [finding.predicted, *(finding.interval or ())]
        (self.unit, self._size), self._digits = scale_of(finding), 4
        if bound := finding.bound:
            gaps = [abs(value / bound - 1) for value in values]
            closest = min((gap for gap in gaps if gap > 1e-9), default=1)
            self._digits = max(4, math.ceil(-math.log10(closest)) + 1)

    def __call__(self, value: float) -> str:
        return formatting.number(value / self._size, self._digits)

    def span(self, finding: Finding) -> str:
        return " to ".join(map(self, (finding.interval or (0,))[1:]))
