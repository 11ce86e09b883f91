"""Checks a user's own harvester curve, and finds the powers at which integrals must be split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..common.arrays import Bools, Floats
from ..common.errors import InputError
from ..common.smoothness import TooRough, misfit, needed, points_within, refined

# In ln(watts): from 1e-24 W to 1 MW, in steps as wide as the widest panel of an integral.
_EDGES = np.linspace(-55.3, 13.9, 36)
_SAMPLED = np.linspace(_EDGES[0], _EDGES[-1], 4096)
# A fitted formula may exceed its input far outside these powers, where that does no harm.
_USUAL = abs(_SAMPLED - np.log(10**-4.5)) < np.log(10**1.5)
_TOLERANCE = 1e-9
# A formula that subtracts nearly equal terms is noisy at this share of its output at 1 W.
_NOISE = 2e-15


@dataclass(frozen=True)
class _Curve:
    """Equal where the outputs are, so the harvester need be neither hashable nor frozen."""

    samples: bytes
    output: Callable[[Floats], Floats] = field(compare=False)


def find_breaks(output: Callable[[Floats], Floats]) -> Sequence[float]:
    """In watts. It raises `InputError` if ``output`` is no harvester's curve."""
    samples = _outputs(output, _SAMPLED.reshape(2, -1)).ravel()
    if (samples > 1.001 * np.exp(_SAMPLED))[_USUAL].all():
        raise InputError(
            "The harvester's output exceeds its input all the way from 1 µW to 1 mW. It must be "
            "in watts, and any efficiency a fraction and not in percent."
        )
    return _breaks(_Curve(samples.tobytes(), output))


def _outputs(output: Callable[[Floats], Floats], log_watts: Floats) -> Floats:
    wanted = "A harvester's output must take an array of watts, and return one of the same shape"
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(output(np.exp(log_watts)), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{wanted}. Use NumPy's functions, such as np.where: {error}") from error
    if values.shape != log_watts.shape:
        raise InputError(f"{wanted}, but for {log_watts.shape} it gave {values.shape}.")
    if (bad := ~(np.isfinite(values) & (values > -1e-15))).any():
        raise InputError(
            f"A harvester's output must be finite and not negative, but at "
            f"{np.exp(log_watts[bad][0]):.3g} W it is {values[bad][0]:.3g}."
        )
    return values


@lru_cache(maxsize=64)
def _breaks(curve: _Curve) -> Sequence[float]:
    noise = _NOISE * np.frombuffer(curve.samples)[_SAMPLED < 0].max() + 1e-40

    def too_coarse(lefts: Floats, rights: Floats) -> Bools:
        values = _outputs(curve.output, points_within(lefts, rights))
        return misfit(values) > _TOLERANCE * values.max(axis=1) + noise

    try:
        edges = refined(_EDGES, too_coarse)
    except TooRough:
        raise InputError(
            "The harvester's output is too noisy or too jagged to be integrated. Compute it in "
            "double precision, or sample it into a MeasuredHarvester."
        ) from None
    return tuple(np.exp(needed(edges, _EDGES, too_coarse)).tolist())
