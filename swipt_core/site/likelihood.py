"""Mean gains and a fading model from logged gains, by maximum likelihood."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ..common.arrays import Floats, Ints
from ..common.errors import InputError, first_few
from ..models.fading.base import Fading
from ..models.fading.laws import FADINGS, Nakagami
from ..models.scenario import MEAN_GAIN

# With fewer readings, a Rayleigh user's mean is uncertain by more than 0.6 dB.
_FEW_READINGS = 50
# With fewer, a user keeps the common law.
_FEWEST_FOR_A_LAW = 10
# A law for each user is called for if their shapes differ by this factor, and by more than chance
# would explain at this level.
_SHAPE_RATIO, _SHAPE_LEVEL = 1.5, 1e-3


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
    #: One law for all users, by each model, best first.
    fits: list[Fit]
    #: The best law for each user.
    own: list[Fit]
    #: Whether the data call for a law for each user.
    per_user: bool
    warnings: list[str]
    #: Each user's gains over their mean.
    own_normalised: list[Floats]

    @property
    def normalised(self) -> Floats:
        """The pooled gains over their users' means."""
        return np.concatenate(self.own_normalised)

    @property
    def laws(self) -> tuple[Fading, ...]:
        return tuple(fit.fading for fit in self.own)

    @property
    def own_aic(self) -> float:
        """Akaike's criterion for a law for each user, to be compared with those of `fits`."""
        return sum(fit.aic for fit in self.own)


def fit_channel(names: Sequence[str], gains: Sequence[Floats]) -> ChannelFit:
    means = tuple(float(values.mean()) for values in gains)
    for name, mean in zip(names, means, strict=True):
        if not MEAN_GAIN.low <= mean <= MEAN_GAIN.high:
            raise InputError(
                f"The mean gain of {name} comes to {10 * math.log10(mean):.1f} dB, but must lie "
                "from -160 to 0 dB. Check the transmit power and the unit."
            )
    normalised = [values / mean for values, mean in zip(gains, means, strict=True)]
    fits = _fits(np.concatenate(normalised))
    common = fits[0].fading
    own = [
        _fits(x)[0] if len(x) >= _FEWEST_FOR_A_LAW else _likelihood(common, *_levels(x))
        for x in normalised
    ]
    unlike = _shape_warning(names, normalised)
    used = dict(zip(names, own, strict=True)) if unlike else {"": fits[0]}
    warnings = _warnings(names, normalised) + _range_warning(used) + unlike
    return ChannelFit(means, fits, own, bool(unlike), warnings, normalised)


def _levels(normalised: Floats) -> tuple[Floats, Ints]:
    """The distinct values of ln X, and how often each occurs."""
    levels, counts = np.unique(normalised, return_counts=True)
    return np.log(levels), counts


def _likelihood(fading: Fading, t: Floats, counts: Ints) -> Fit:
    return Fit(fading, float(counts @ (fading.log_density(t) - t)))


def _fits(normalised: Floats) -> list[Fit]:
    levels = _levels(normalised)
    return sorted((_fit(model, *levels) for model in FADINGS.values()), key=lambda fit: fit.aic)


def _fit(model: type[Fading], t: Floats, counts: Ints) -> Fit:
    """The shape within its limits that makes the data likeliest. The mean is 1 by construction."""

    def at(*shape: float) -> Fit:
        return _likelihood(model(*shape), t, counts)

    if not model.parameters:
        return at()
    [parameter] = model.parameters
    limits = parameter.low, parameter.high
    found = optimize.minimize_scalar(
        lambda shape: -at(shape).log_likelihood, bounds=limits, options={"xatol": 1e-6}
    )
    return max(map(at, (*limits, found.x)), key=lambda fit: fit.log_likelihood)


def _warnings(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    warnings = []
    counts = zip(names, map(len, normalised), map(_new_readings, normalised), strict=True)
    if few := [
        f"{name} ({count})" if new == count else f"{name} ({new} without repeats)"
        for name, count, new in counts
        if new < _FEW_READINGS
    ]:
        warnings.append(
            f"Few samples: {first_few(few, 6)}. Below {_FEW_READINGS} "
            "readings for a user, its mean gain and the shape are rough."
        )
    for name, values in zip(names, normalised, strict=True):
        if len(values) >= 20 and values.max() > 0.8 * len(values):
            warnings.append(
                f"One reading of {name} makes up most of its mean. Check that it is real."
            )
    return warnings


def _new_readings(values: Floats) -> int:
    """How many there are, not counting repeats of the one before if chance cannot explain those."""
    shares = np.unique(values, return_counts=True)[1] / len(values)
    changes = int(np.count_nonzero(np.diff(values)))
    return changes + 1 if changes < 0.6 * (1 - shares @ shares) * (len(values) - 1) else len(values)


def _range_warning(fits: Mapping[str, Fit]) -> list[str]:
    """``fits`` is by user, or holds the common fit under no name."""
    ends = [
        f"{parameter.symbol} = {fit.shape:g}{name and f' ({name})'}"
        for name, fit in fits.items()
        for parameter in fit.fading.parameters
        if fit.shape in (parameter.low, parameter.high)
    ]
    what = "this log" if "" in fits else "those readings"
    text = (
        f"The best fit has {first_few(ends, 6)}, the end of its range, "
        f"so no model describes {what} well."
    )
    return [text] if ends else []


def _shape_warning(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    """A likelihood-ratio test of one Nakagami m for all against one for each user."""
    users = {n: x for n, x in zip(names, normalised, strict=True) if len(x) >= _FEWEST_FOR_A_LAW}
    if len(users) < 2:
        return []
    common = _fit(Nakagami, *_levels(np.concatenate(list(users.values())))).fading
    evidence, shapes = 0.0, {}
    for name, values in users.items():
        levels = _levels(values)
        own = _fit(Nakagami, *levels)
        gain = own.log_likelihood - _likelihood(common, *levels).log_likelihood
        evidence += 2 * gain * _independent_share(values)
        shapes[name] = own.shape or 0.0
    low, high = (pick(shapes, key=shapes.__getitem__) for pick in (min, max))
    if (
        shapes[high] < _SHAPE_RATIO * shapes[low]
        or special.chdtrc(len(users) - 1, evidence) > _SHAPE_LEVEL
    ):
        return []
    return [
        f"Users' shapes differ, from m = {shapes[low]:.2f} ({low}) to {shapes[high]:.2f} ({high}). "
        "A common shape is doubtful, so a law for each user is recommended."
    ]


def _independent_share(normalised: Floats) -> float:
    """What a user's readings say of its shape, against as many independent ones in a long log.

    A link that is logged faster than it fades repeats itself. With a correlation ρ from one
    reading to the next, a spread is as uncertain as from (1 − ρ²)/(1 + ρ²) times the readings.
    The mean, fitted too, costs about two more.
    """
    swings = normalised - 1
    rho = swings[1:] @ swings[:-1] / max(float(swings @ swings), 1e-300)
    return float((1 - rho**2) / (1 + rho**2) * (1 - 2 / len(swings)))
