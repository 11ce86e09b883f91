"""Round values for a slider to stop at."""

import math
from bisect import bisect_left
from collections.abc import Sequence

Stops = tuple[float, ...]

#: Round numbers that each exceed the one before by about a quarter, or by one decibel.
TEN_IN_A_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
#: The same for a ratio of about 1.6, or two decibels.
FIVE_IN_A_DECADE = (1, 1.5, 2.5, 4, 6)

# `spanning` divides a range into at most so many steps, and so into at least 2/5 as many.
_MOST_STEPS = 56


def evenly(low: float, high: float, step: float) -> Stops:
    """Return the multiples of ``step`` from ``low`` to ``high``."""
    first = math.ceil(_tidied(low / step))
    last = math.floor(_tidied(high / step))
    return tuple(_tidied(multiple * step) for multiple in range(first, last + 1))


def by_ratios(low: float, high: float, in_a_decade: Stops = TEN_IN_A_DECADE) -> Stops:
    """Return round values from ``low`` to ``high``, with about the same ratio between any two."""
    exponents = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = [float(f"{digits}e{exponent}") for exponent in exponents for digits in in_a_decade]
    return tuple(value for value in values if low <= value <= high)


def spanning(
    low: float, high: float, least_step: float = 0, most_steps: int = _MOST_STEPS
) -> Stops:
    """Return a few dozen even stops from ``low`` to ``high``.

    Their step is 1, 2 or 5 times a power of ten.
    """
    finest = max((high - low) / most_steps, least_step)
    step = by_ratios(finest, 10 * finest, in_a_decade=(1, 2, 5))[0]
    return evenly(low, high, step)


def nearest(stops: Sequence[float | str], value: float) -> int:
    """Return the index of the stop that is nearest to a value. The stops may be given as text."""
    above = bisect_left(stops, value, hi=len(stops) - 1, key=float)
    below = max(above - 1, 0)
    return below if value - float(stops[below]) <= float(stops[above]) - value else above


def _tidied(value: float) -> float:
    """Remove the trace of rounding from a value such as 3 × 0.1."""
    return float(f"{value:.12g}")
