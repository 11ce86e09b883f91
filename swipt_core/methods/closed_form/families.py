"""The two families of laws that the tables cover, and the paper's fit of Rice to one of them."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.errors import ClosedFormError
from ...models.fading.base import Fading
from ...models.fading.laws import Nakagami, Rayleigh, Rice, Weibull


@dataclass(frozen=True)
class WeibullLaw:
    """P(X > x) = exp(−e^log_rate · x^shape): the Weibull, Ricean and Rayleigh rows.

    Only the Rayleigh rows have ``exact_rates``; the others replace ln(1 + x) by ln x.
    """

    shape: float
    log_rate: float
    exact_rates: bool = False


@dataclass(frozen=True)
class ErlangLaw:
    """A gamma law with whole shape and unit mean: the Nakagami rows."""

    m: int


Law = WeibullLaw | ErlangLaw


def table_law(fading: Fading) -> Law:
    """The law that Tables III to VI use for a model."""
    match fading:
        case Rayleigh():
            return WeibullLaw(shape=1.0, log_rate=0.0, exact_rates=True)
        case Weibull():
            return WeibullLaw(fading.k, fading.log_rate)
        case Rice():
            return marcum_fit(fading.k_factor)
        case Nakagami(m=m) if m % 1:
            raise ClosedFormError(f"the Nakagami tables need a whole m, not {m:g}")
        case Nakagami():
            return ErlangLaw(int(fading.m))
    raise ClosedFormError(f"the paper has no tables for {fading.label} fading")


def marcum_fit(k_factor: float) -> WeibullLaw:
    """Equations (3) to (5), Q₁(a, b) ≈ exp(−e^ν·b^μ), with a⁴ in the numerator of (4)."""
    a = math.sqrt(2 * k_factor)
    if a < 0.75:
        divisor = 9 * math.pi**2 - 80
        quartic = 45 * math.pi**2 + 72 * math.log(2) + 36 * np.euler_gamma - 496
        mu = 2 + 9 * a**4 / (8 * divisor)
        nu = -math.log(2) - a**2 / 2 + quartic * a**4 / (64 * divisor)
    else:
        mu = 2.1793 - 0.5916 * a + 0.5895 * a**2 - 0.0909 * a**3 + 0.0053 * a**4
        nu = -0.8526 + 0.3504 * a - 0.7529 * a**2 + 0.0858 * a**3 - 0.0045 * a**4
    return WeibullLaw(shape=mu / 2, log_rate=nu + mu / 2 * math.log(2 * (k_factor + 1)))
