"""The built-in laws of the unit-mean **power** gain X = h/Ω (Table I of the paper)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from ...common.arrays import Bools, Floats
from ...common.parameters import Parameter, by_key
from ...common.stops import by_ratios
from .base import Fading

# Every built-in upper tail has underflowed to 0 before this X, and Weibull's xᵏ is still finite.
_GREATEST_X = 1e30
# Rice's series grow as e^((K + 1)x), and a float overflows a little beyond e^700.
_GREATEST_EXPONENT = 700
# The stops of a shape's slider within one decade, where the shape matters most.
_FINE_RATIOS = (1, 1.1, 1.2, 1.3, 1.5, 1.7, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)

# So many terms of a power series are summed by one matrix product. More would mean fewer steps of
# Horner's rule, but more powers of x to compute and to keep.
_STRIDE = 12


@dataclass(frozen=True)
class Rayleigh(Fading):
    """No line of sight: X is exponential.

    f(x) = exp(−x), from Table I of the paper.

    Examples
    --------
    >>> Rayleigh().density(np.array([1.0])).round(4)  # 1/e
    array([0.3679])
    """

    key = "rayleigh"
    label = "Rayleigh"
    smooth = True
    help = "Many scattered paths and no line of sight. The power gain is exponential."
    formulas: ClassVar = {"Density of the power gain": r"f(x) = e^{-x}"}

    def log_density(self, t: Floats) -> Floats:
        return t - np.exp(t)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        x = _as_gains(x)
        return -np.expm1(-x), np.exp(-x)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return rng.standard_exponential(shape)


@dataclass(frozen=True)
class Nakagami(Fading):
    """X is gamma distributed with shape ``m``, which need not be whole. m = 1 is Rayleigh.

    f(x) = mᵐ·x^(m − 1)·exp(−mx)/Γ(m), from Table I of the paper.

    Parameters
    ----------
    m : float
        The shape, without a unit, from 0.5 to 50. A larger m fades less.

    Examples
    --------
    >>> Nakagami(m=2).density(np.array([1.0])).round(4)  # 4/e²
    array([0.5413])
    """

    m: float

    key = "nakagami"
    label = "Nakagami"
    smooth = True
    help = "Suits indoor links. The power gain is gamma distributed."
    parameters = (
        Parameter(
            name="m",
            key="m",
            label="Nakagami shape m",
            symbol="m",
            low=0.5,
            high=50,
            default=3,
            stops=(*by_ratios(0.5, 10, _FINE_RATIOS), *by_ratios(12, 50)),
            help="1 is Rayleigh; a larger m fades less.",
        ),
    )
    formulas: ClassVar = {
        "Density of the power gain": r"f(x) = \frac{m^m}{\Gamma(m)}\, x^{m-1} e^{-mx}"
    }

    def log_density(self, t: Floats) -> Floats:
        return self.m * (np.add(math.log(self.m), t) - np.exp(t)) - math.lgamma(self.m)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        x = _as_gains(x)
        below_mean = x < 1
        outer_tail = np.empty_like(x)
        outer_tail[below_mean] = special.gammainc(self.m, self.m * x[below_mean])
        outer_tail[~below_mean] = special.gammaincc(self.m, self.m * x[~below_mean])
        return _both_tails(outer_tail, below_mean)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return rng.gamma(self.m, 1 / self.m, shape)


@dataclass(frozen=True)
class Weibull(Fading):
    """X is Weibull distributed with shape ``k``. k = 1 is Rayleigh; the amplitude's shape is 2k.

    P(X > x) = exp(−(λx)ᵏ) with λ = Γ(1 + 1/k), from Table I of the paper.

    Parameters
    ----------
    k : float
        The shape of the power gain, without a unit, from 0.5 to 10. A larger k fades less.

    Examples
    --------
    >>> Weibull(k=2).density(np.array([1.0])).round(4)  # (π/2)·exp(−π/4)
    array([0.7162])
    """

    k: float

    key = "weibull"
    label = "Weibull"
    smooth = True
    help = "Suits body-area links. The power gain is Weibull distributed."
    parameters = (
        Parameter(
            name="k",
            key="k",
            label="Weibull shape k",
            symbol="k",
            low=0.5,
            high=10,
            default=1.5,
            stops=by_ratios(0.5, 10, _FINE_RATIOS),
            help="Of the power gain: 1 is Rayleigh; the amplitude's shape is 2k.",
        ),
    )
    formulas: ClassVar = {
        "Density of the power gain": (
            r"f(x) = k \lambda^k x^{k-1} e^{-(\lambda x)^k}, \quad \lambda = \Gamma(1 + 1/k)"
        )
    }

    @property
    def log_rate(self) -> float:
        """The logarithm of λᵏ, for the λ that makes the mean 1."""
        return self.k * math.lgamma(1 + 1 / self.k)

    def log_density(self, t: Floats) -> Floats:
        z = np.multiply(self.k, t) + self.log_rate  # ln (λx)ᵏ
        return math.log(self.k) + z - np.exp(z)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        # (λX)ᵏ is exponential.
        return Rayleigh().tails(math.exp(self.log_rate) * _as_gains(x) ** self.k)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return rng.standard_exponential(shape) ** (1 / self.k) / math.gamma(1 + 1 / self.k)


@dataclass(frozen=True)
class Rice(Fading):
    """A line of sight with ``k_factor`` times the scattered power (linear, not dB).

    2(K + 1)X is non-central χ² with two degrees of freedom. K = 0 is Rayleigh.

    f(x) = (K + 1)·exp(−K − (K + 1)x)·I₀(2√(K(K + 1)x)), from Table I of the paper.

    Parameters
    ----------
    k_factor : float
        The direct power over the scattered power, linear and not in dB, from 0 to 100.

    Examples
    --------
    >>> Rice(k_factor=1).density(np.array([1.0])).round(4)  # 2·exp(−3)·I₀(2√2)
    array([0.4234])
    """

    k_factor: float

    key = "rice"
    label = "Rice"
    smooth = True
    help = "A line of sight among scattered paths, as on short power links."
    parameters = (
        Parameter(
            name="k_factor",
            key="kf",
            label="Rice factor K",
            symbol="K",
            low=0,
            high=100,
            default=6,
            stops=(0, 0.25, 0.5, 0.75, *by_ratios(1, 10, _FINE_RATIOS), *by_ratios(12, 100)),
            help="Direct over scattered power, linear. 0 is Rayleigh.",
        ),
    )
    formulas: ClassVar = {
        "Density of the power gain": (
            r"f(x) = (K+1)\, e^{-K-(K+1)x}\, I_0\!\left(2\sqrt{K(K+1)x}\right)"
        )
    }

    def log_density(self, t: Floats) -> Floats:
        direct = math.sqrt(self.k_factor)
        amplitude = np.sqrt((self.k_factor + 1) * np.exp(t))
        # i0e(z) is I₀(z)·e^(−z), which cannot overflow. The z left out completes the square below.
        log_bessel = np.log(special.i0e(2 * direct * amplitude))
        return np.add(math.log1p(self.k_factor), t) - (amplitude - direct) ** 2 + log_bessel

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        lower_coefficients, upper_coefficients = _rice_series(self.k_factor)
        x = _as_gains(x)
        below_mean = x < 1
        upper_x = np.minimum(x[~below_mean], _GREATEST_EXPONENT / (self.k_factor + 1))
        series = np.empty_like(x)
        series[below_mean] = _power_series(lower_coefficients, x[below_mean])
        series[~below_mean] = _power_series(upper_coefficients, upper_x)
        outer_tail = series * np.exp(-(self.k_factor + 1) * x)
        return _both_tails(outer_tail, below_mean)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        scattered = rng.standard_normal((*shape, 2))
        in_phase = scattered[..., 0] + math.sqrt(2 * self.k_factor)
        quadrature = scattered[..., 1]
        return (in_phase**2 + quadrature**2) / (2 * (self.k_factor + 1))


def _as_gains(x: Floats) -> Floats:
    """Convert values of X to an array of floats, clipped to the range in which tails change."""
    clipped = np.clip(np.asarray(x, dtype=float), 0, _GREATEST_X)
    return np.asarray(clipped)  # clipping makes a scalar of an array without dimensions


def _both_tails(outer_tail: Floats, below_mean: Bools) -> tuple[Floats, Floats]:
    """Return P(X ≤ x) and P(X > x), given whichever of them points away from the mean.

    That one can be tiny, and keeps its digits only if it is computed directly.
    """
    inner_tail = 1 - outer_tail
    below = np.where(below_mean, outer_tail, inner_tail)
    above = np.where(below_mean, inner_tail, outer_tail)
    return below, above


@lru_cache(maxsize=256)
def _rice_series(k_factor: float) -> tuple[Floats, Floats]:
    """Return the coefficients of xⁱ in the lower and in the upper tail, each times e^((K + 1)x).

    X > x exactly when a Poisson((K + 1)x) count is at most a Poisson(K) count. That makes each
    tail a power series with positive terms, several times faster than SciPy's ncx2.
    """
    mean_count = k_factor + 1  # at x = 1
    # The series goes 20 standard deviations beyond that count, with 25 terms more for a small K.
    least_terms = mean_count + 20 * math.sqrt(mean_count) + 25
    terms = _STRIDE * math.ceil(least_terms / _STRIDE)
    counts = np.arange(1, terms)
    poisson_terms = np.cumprod(np.append(1.0, mean_count / counts))  # (K + 1)ⁱ/i!
    # The chances that the Poisson(K) count is below i, and that it is at least i.
    chance_below = np.append(0.0, special.pdtr(counts - 1, k_factor))
    chance_at_least = np.append(1.0, special.pdtrc(counts - 1, k_factor))
    return poisson_terms * chance_below, poisson_terms * chance_at_least


def _power_series(coefficients: Floats, x: Floats) -> Floats:
    """Sum a power series by Horner's rule in x^`_STRIDE`.

    The terms within each stride are summed by a matrix product.
    """
    powers = np.ones((_STRIDE + 1, len(x)))
    for row in range(_STRIDE):
        np.multiply(powers[row], x, out=powers[row + 1])
    total = np.zeros_like(x)
    stride_sums = coefficients.reshape(-1, _STRIDE) @ powers[:-1]
    for stride_sum in stride_sums[::-1]:
        total *= powers[-1]
        total += stride_sum
    return total


FADINGS: dict[str, type[Fading]] = by_key(Rayleigh, Nakagami, Weibull, Rice)
