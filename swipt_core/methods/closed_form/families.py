"""The two families of laws that the tables cover, and the paper's fit of Rice to one of them."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.errors import ClosedFormError
from ...models.fading.base import Fading
from ...models.fading.laws import Nakagami, Rayleigh, Rice, Weibull

# Equations (4) and (5) have one branch for a small a. It is used below this a, which is about where
# it stops being the better one.
_SMALL_A = 0.75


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
    """Return the law that Tables III to VI use for a model, or raise `ClosedFormError`."""
    match fading:
        case Rayleigh():
            return WeibullLaw(shape=1.0, log_rate=0.0, exact_rates=True)
        case Weibull():
            return WeibullLaw(shape=fading.k, log_rate=fading.log_rate)
        case Rice():
            return marcum_fit(fading.k_factor)
        case Nakagami(m=m) if m % 1:
            raise ClosedFormError(f"the Nakagami tables need a whole m, not {m:g}")
        case Nakagami():
            return ErlangLaw(m=int(fading.m))
    raise ClosedFormError(f"the paper has no tables for {fading.label} fading")


def marcum_fit(k_factor: float) -> WeibullLaw:
    """Return the Weibull law that the paper fits to Rice fading with the linear factor K.

    By Table I, P(X > x) = Q₁(a, b), with a = √(2K) and b = √(2(K + 1)·x). Equation (3) takes that
    as exp(−e^ν·b^μ), with μ from (4) and ν from (5). The paper misprints (4), whose a⁴ belongs in
    the numerator.
    """
    a = math.sqrt(2 * k_factor)
    if a < _SMALL_A:
        divisor = 9 * math.pi**2 - 80
        quartic = 45 * math.pi**2 + 72 * math.log(2) + 36 * np.euler_gamma - 496
        mu = 2 + 9 * a**4 / (8 * divisor)
        nu = -math.log(2) - a**2 / 2 + quartic * a**4 / (64 * divisor)
    else:
        mu = 2.1793 - 0.5916 * a + 0.5895 * a**2 - 0.0909 * a**3 + 0.0053 * a**4
        nu = -0.8526 + 0.3504 * a - 0.7529 * a**2 + 0.0858 * a**3 - 0.0045 * a**4
    shape = mu / 2
    return WeibullLaw(shape=shape, log_rate=nu + shape * math.log(2 * (k_factor + 1)))
