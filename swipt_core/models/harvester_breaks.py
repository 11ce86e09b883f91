"""Checks a user's own harvester curve, and finds the powers at which integrals must be split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..common.arrays import Bools, Floats
from ..common.errors import InputError
from ..common.smoothness import TooRough, misfit, needed_edges, points_within, refined

# The intervals that the search starts from, in ln(watts): from 1e-24 W to 1 MW, in steps as wide
# as the widest panel of an integral.
_EDGES = np.linspace(-55.3, 13.9, 36)
# The inputs at which a curve is checked, and by which it is told from others, in ln(watts).
_SAMPLED = np.linspace(_EDGES[0], _EDGES[-1], 4096)
# Which of them lie from 1 µW to 1 mW. A fitted formula may exceed its input far outside these
# powers, where that does no harm.
_IS_USUAL_INPUT = abs(_SAMPLED - np.log(10**-4.5)) < np.log(10**1.5)

# Rounding may take an output a little above its input, or a little below zero.
_HIGHEST_EFFICIENCY = 1.001
_LOWEST_OUTPUT_W = -1e-15

# On an interval, the curve may differ from a polynomial by this share of its greatest output.
_TOLERANCE = 1e-9
# A formula that subtracts nearly equal terms is noisy at this share of its output at 1 W.
_RELATIVE_NOISE = 2e-15
# A misfit this small passes even if the curve yields nothing up to 1 W.
_LEAST_NOISE_W = 1e-40


@dataclass(frozen=True)
class _Curve:
    """A harvester's curve as the key of a cache.

    Two are equal if their sampled outputs are, so the harvester need not be hashable or frozen.
    """

    samples: bytes
    output: Callable[[Floats], Floats] = field(compare=False)


def find_breaks(output: Callable[[Floats], Floats]) -> Sequence[float]:
    """Return the input powers, in watts, at which a curve jumps, kinks or bends sharply.

    Raise `InputError` if ``output`` is no harvester's curve.
    """
    # The methods pass tables of powers, so the curve is tried on one.
    samples = _checked_outputs(output, _SAMPLED.reshape(2, -1)).ravel()
    exceeds_input = samples > _HIGHEST_EFFICIENCY * np.exp(_SAMPLED)
    if exceeds_input[_IS_USUAL_INPUT].all():
        raise InputError(
            "The harvester's output exceeds its input all the way from 1 µW to 1 mW. It must be "
            "in watts, and any efficiency a fraction and not in percent."
        )
    return _search_breaks(_Curve(samples=samples.tobytes(), output=output))


def _checked_outputs(output: Callable[[Floats], Floats], log_watts: Floats) -> Floats:
    """Return the outputs in watts for inputs in ln(watts), or raise `InputError`."""
    wanted = "A harvester's output must take an array of watts, and return one of the same shape"
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(output(np.exp(log_watts)), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{wanted}. Use NumPy's functions, such as np.where: {error}") from error
    if values.shape != log_watts.shape:
        raise InputError(f"{wanted}, but for {log_watts.shape} it gave {values.shape}.")
    is_bad = ~(np.isfinite(values) & (values > _LOWEST_OUTPUT_W))
    if is_bad.any():
        raise InputError(
            f"A harvester's output must be finite and not negative, but at "
            f"{np.exp(log_watts[is_bad][0]):.3g} W it is {values[is_bad][0]:.3g}."
        )
    return values


@lru_cache(maxsize=64)
def _search_breaks(curve: _Curve) -> Sequence[float]:
    """Halve intervals until the curve is smooth on each, and return the new edges in watts."""
    outputs_below_one_watt = np.frombuffer(curve.samples)[_SAMPLED < 0]
    noise = _RELATIVE_NOISE * outputs_below_one_watt.max() + _LEAST_NOISE_W

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        values = _checked_outputs(curve.output, points_within(lefts, rights))
        return misfit(values) > _TOLERANCE * values.max(axis=1) + noise

    try:
        edges = refined(_EDGES, too_coarse)
    except TooRough:
        raise InputError(
            "The harvester's output is too noisy or too jagged to be integrated. Compute it in "
            "double precision, or sample it into a MeasuredHarvester."
        ) from None
    breaks = needed_edges(edges, _EDGES, too_coarse)
    return tuple(np.exp(breaks).tolist())
