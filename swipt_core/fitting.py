"""Mean gains and a fading model from logged gains, by maximum likelihood."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from .arrays import Floats
from .errors import InputError
from .fading import FADINGS, Fading, Nakagami
from .scenario import MEAN_GAIN

# With fewer readings, a Rayleigh user's mean is uncertain by more than 0.6 dB.
_FEW_READINGS = 50
# Shapes are doubtful if they differ by this factor, and by more than chance would explain.
_SHAPE_RATIO, _SHAPE_LEVEL = 2.0, 1e-3


@dataclass(frozen=True)
class Fit:
    fading: Fading
    log_likelihood: float

    @property
    def shape(self) -> float | None:
        return next((getattr(self.fading, p.name) for p in self.fading.parameters), None)

    @property
    def aic(self) -> float:
        """Akaike's criterion, which charges for a shape parameter. Lower is better."""
        return 2 * (len(self.fading.parameters) - self.log_likelihood)


@dataclass(frozen=True, eq=False)
class ChannelFit:
    #: Averaged in linear units.
    mean_gains: tuple[float, ...]
    #: Best first.
    fits: list[Fit]
    warnings: list[str]
    #: The pooled gains over their users' means.
    normalised: Floats


def fit_channel(names: Sequence[str], gains: Sequence[Floats]) -> ChannelFit:
    means = tuple(float(values.mean()) for values in gains)
    for name, mean in zip(names, means, strict=True):
        if not MEAN_GAIN.low <= mean <= MEAN_GAIN.high:
            raise InputError(
                f"The mean gain of {name} comes to {10 * math.log10(mean):.1f} dB, but must lie "
                "from -160 to 0 dB. Check the transmit power and the unit."
            )
    normalised = [values / mean for values, mean in zip(gains, means, strict=True)]
    pooled = np.concatenate(normalised)
    fits = sorted((_fit(model, pooled) for model in FADINGS.values()), key=lambda fit: fit.aic)
    return ChannelFit(means, fits, _warnings(names, normalised, fits[0]), pooled)


def _fit(model: type[Fading], normalised: Floats) -> Fit:
    """The shape within its limits that makes the data likeliest. The mean is 1 by construction."""
    levels, counts = np.unique(normalised, return_counts=True)
    t = np.log(levels)

    def at(*shape: float) -> Fit:
        fading = model(*shape)
        return Fit(fading, float(counts @ (fading.log_density(t) - t)))

    if not model.parameters:
        return at()
    [parameter] = model.parameters
    limits = parameter.low, parameter.high
    found = optimize.minimize_scalar(
        lambda shape: -at(shape).log_likelihood, bounds=limits, options={"xatol": 1e-6}
    )
    return max(map(at, (*limits, found.x)), key=lambda fit: fit.log_likelihood)


def _warnings(names: Sequence[str], normalised: Sequence[Floats], best: Fit) -> list[str]:
    warnings = []
    counts = dict(zip(names, map(len, normalised), strict=True))
    if few := [f"{name} ({count})" for name, count in counts.items() if count < _FEW_READINGS]:
        warnings.append(
            f"Few samples: {', '.join(few[:6])}{', …' * (len(few) > 6)}. Below {_FEW_READINGS} "
            "readings for a user, its mean gain and the shape are rough."
        )
    for name, values in zip(names, normalised, strict=True):
        if len(values) >= 20 and values.max() > 0.8 * len(values):
            warnings.append(
                f"One reading of {name} makes up most of its mean. Check that it is real."
            )
    for parameter in best.fading.parameters:
        if best.shape in (parameter.low, parameter.high):
            warnings.append(
                f"The best fit has {parameter.symbol} = {best.shape:g}, the end of its range, so "
                "no model describes this log well."
            )
    return warnings + _shape_warning(names, normalised)


def _shape_warning(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    """A likelihood-ratio test of one Nakagami m for all against one for each user."""
    users = {name: x for name, x in zip(names, normalised, strict=True) if len(x) >= 10}
    if len(users) < 2:
        return []
    own = {name: _fit(Nakagami, values) for name, values in users.items()}
    common = _fit(Nakagami, np.concatenate(list(users.values())))
    gain = 2 * (sum(fit.log_likelihood for fit in own.values()) - common.log_likelihood)
    shapes = {name: fit.shape or 0.0 for name, fit in own.items()}
    low, high = (pick(shapes, key=shapes.__getitem__) for pick in (min, max))
    if (
        shapes[high] < _SHAPE_RATIO * shapes[low]
        or special.chdtrc(len(own) - 1, gain) > _SHAPE_LEVEL
    ):
        return []
    return [
        f"Users' shapes differ, from m = {shapes[low]:.2f} ({low}) to {shapes[high]:.2f} ({high}). "
        "The model's common shape is doubtful."
    ]
