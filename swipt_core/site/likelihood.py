"""The statistics of a fit: the mean gains and fading laws that make given gains likeliest.

It works on arrays of linear gains, wherever they come from. Reading files and making a scenario
of the result is the job of `fit_log`. docs/files.md describes the method under "Fits".
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # which loads its slow subpackage for optimising only at first use
from scipy import special

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..models.fading.base import Fading
from ..models.fading.laws import FADINGS, Nakagami
from ..models.scenario import MEAN_GAIN

# With fewer, a user keeps the common law.
_FEWEST_FOR_A_LAW = 10
# A law for each user is called for if their shapes differ by this factor, and by more than chance
# would explain at this level of significance.
_SHAPE_RATIO = 1.5
_SHAPE_SIGNIFICANCE = 1e-3
# The search for a shape stops within this distance, far below what any log can tell.
_SHAPE_TOLERANCE = 1e-6
# This keeps constant readings from a division by zero.
_TINY = 1e-300


@dataclass(frozen=True)
class Fit:
    """A fading law, and how likely it makes the gains that it was fitted to."""

    fading: Fading
    log_likelihood: float

    @property
    def shape(self) -> float | None:
        """The law's parameter, or None if it has none."""
        if not self.fading.parameters:
            return None
        return getattr(self.fading, self.fading.parameters[0].name)

    @property
    def aic(self) -> float:
        """Akaike's criterion, which charges for a shape parameter. Lower is better."""
        return 2 * (len(self.fading.parameters) - self.log_likelihood)


@dataclass(frozen=True, eq=False)
class GainsFit:
    """The users' gains fitted both ways: with one law for all, and with a law for each."""

    #: Averaged in linear units.
    mean_gains: tuple[float, ...]
    #: One law for all users, by each model, best first.
    fits: list[Fit]
    #: The best law for each user.
    user_fits: list[Fit]
    #: Whether the data call for a law for each user.
    per_user: bool
    #: What makes the fit doubtful. `fit_log.fit_recorded` adds those of `doubts`.
    warnings: list[str]
    #: Each user's gains over their mean.
    normalised_by_user: list[Floats]

    @property
    def normalised(self) -> Floats:
        """The pooled gains over their users' means."""
        return np.concatenate(self.normalised_by_user)

    @property
    def laws(self) -> tuple[Fading, ...]:
        """The best law for each user, without its likelihood."""
        return tuple(fit.fading for fit in self.user_fits)

    @property
    def recommended_laws(self) -> tuple[Fading, ...]:
        """Each user's law in the fit that the data call for."""
        return self.laws if self.per_user else (self.fits[0].fading,) * len(self.user_fits)

    @property
    def per_user_aic(self) -> float:
        """Akaike's criterion for a law for each user, to be compared with the common laws'."""
        return sum(fit.aic for fit in self.user_fits)


class _Levels(NamedTuple):
    """The distinct values of ln X, and how often each occurs. A log of whole dBm has few."""

    log_gains: Floats
    counts: Ints


def fit_gains(names: Sequence[str], gains: Sequence[Floats]) -> GainsFit:
    """Fit mean gains and fading laws to each user's linear gains. The names are for messages."""
    means = tuple(float(user_gains.mean()) for user_gains in gains)
    _check_means(names, means)
    normalised = [user_gains / mean for user_gains, mean in zip(gains, means, strict=True)]
    common_fits = _fit_each_model(np.concatenate(normalised))
    best_common = common_fits[0]
    user_fits = [_fit_user(values, best_common.fading) for values in normalised]
    shape_warnings = _shape_warnings(names, normalised)
    per_user = bool(shape_warnings)
    return GainsFit(
        mean_gains=means,
        fits=common_fits,
        user_fits=user_fits,
        per_user=per_user,
        warnings=shape_warnings,
        normalised_by_user=normalised,
    )


def _check_means(names: Sequence[str], means: Sequence[float]) -> None:
    """Raise if a mean gain lies outside the range that a scenario allows."""
    for name, mean in zip(names, means, strict=True):
        if not MEAN_GAIN.low <= mean <= MEAN_GAIN.high:
            raise InputError(
                f"The mean gain of {name} comes to {10 * math.log10(mean):.1f} dB, but must lie "
                "from -160 to 0 dB. Check the transmit power and the unit."
            )


def _count_levels(normalised: Floats) -> _Levels:
    """Count the distinct gains, so that a density is evaluated once for each."""
    distinct, counts = np.unique(normalised, return_counts=True)
    return _Levels(log_gains=np.log(distinct), counts=counts)


def _score_law(fading: Fading, levels: _Levels) -> Fit:
    """Return the law with the log-likelihood of the gains under it."""
    t = levels.log_gains
    # The density of X is that of t = ln X, divided by X.
    log_likelihood = float(levels.counts @ (fading.log_density(t) - t))
    return Fit(fading=fading, log_likelihood=log_likelihood)


def _fit_user(normalised: Floats, common: Fading) -> Fit:
    """Return the best law for one user, or the ``common`` one if its readings are too few."""
    if len(normalised) < _FEWEST_FOR_A_LAW:
        return _score_law(common, _count_levels(normalised))
    return _fit_each_model(normalised)[0]


def _fit_each_model(normalised: Floats) -> list[Fit]:
    """Return the fit of every built-in model, best first by Akaike's criterion."""
    levels = _count_levels(normalised)
    fits = [_fit_model(model, levels) for model in FADINGS.values()]
    return sorted(fits, key=lambda fit: fit.aic)


def _fit_model(model: type[Fading], levels: _Levels) -> Fit:
    """Return the model with the shape, within its limits, that makes the gains likeliest.

    Its mean is 1 by construction.
    """

    def fit_with(*shape: float) -> Fit:
        return _score_law(model(*shape), levels)

    if not model.parameters:
        return fit_with()
    [parameter] = model.parameters
    search = scipy.optimize.minimize_scalar(
        lambda shape: -fit_with(shape).log_likelihood,
        bounds=(parameter.low, parameter.high),
        options={"xatol": _SHAPE_TOLERANCE},
    )
    # The search never tries the limits themselves.
    fits = [fit_with(shape) for shape in (parameter.low, parameter.high, search.x)]
    return max(fits, key=lambda fit: fit.log_likelihood)


def _shape_warnings(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    """Return a warning if the users' shapes differ both materially and clearly."""
    users = {
        name: values
        for name, values in zip(names, normalised, strict=True)
        if len(values) >= _FEWEST_FOR_A_LAW
    }
    if len(users) < 2:
        return []
    shapes, p_value = _test_common_shape(users)
    lowest = min(shapes, key=lambda name: shapes[name])
    highest = max(shapes, key=lambda name: shapes[name])
    if shapes[highest] < _SHAPE_RATIO * shapes[lowest] or p_value > _SHAPE_SIGNIFICANCE:
        return []
    return [
        f"Users' shapes differ, from m = {shapes[lowest]:.2f} ({lowest}) to "
        f"{shapes[highest]:.2f} ({highest}). "
        "A common shape is doubtful, so a law for each user is recommended."
    ]


def _test_common_shape(users: Mapping[str, Floats]) -> tuple[dict[str, float], float]:
    """Test one Nakagami m for all users against one for each, by the ratio of the likelihoods.

    Return each user's m, and the chance of so large a ratio if they had one in common.
    """
    common = _fit_model(Nakagami, _count_levels(np.concatenate(list(users.values())))).fading
    chi_squared = 0.0
    shapes = {}
    for name, values in users.items():
        levels = _count_levels(values)
        user_fit = _fit_model(Nakagami, levels)
        log_ratio = user_fit.log_likelihood - _score_law(common, levels).log_likelihood
        chi_squared += 2 * log_ratio * _independent_share(values)
        shapes[name] = user_fit.shape or 0.0
    return shapes, special.chdtrc(len(users) - 1, chi_squared)


def _independent_share(normalised: Floats) -> float:
    """Return how much a user's readings say of its shape, relative to as many independent ones.

    A link that is logged faster than it fades repeats itself. With a correlation ρ from one
    reading to the next, a spread is as uncertain as from (1 − ρ²)/(1 + ρ²) times the readings.
    The mean, fitted too, costs about two more.
    """
    swings = normalised - 1
    rho = swings[1:] @ swings[:-1] / max(float(swings @ swings), _TINY)
    return float((1 - rho**2) / (1 + rho**2) * (1 - 2 / len(swings)))
