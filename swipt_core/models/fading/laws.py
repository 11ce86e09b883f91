"""The built-in laws of the unit-mean **power** gain X = h/Ω (Table I of the paper)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from ...common.arrays import Floats
from ...common.parameters import Parameter, by_key
from .base import Fading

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
            "m", "m", "Nakagami shape m", "m", low=0.5, high=50, default=3, step=0.5,
            help="1 is Rayleigh; a larger m fades less.",
        ),
    )  # fmt: skip
    formulas: ClassVar = {
        "Density of the power gain": r"f(x) = \frac{m^m}{\Gamma(m)}\, x^{m-1} e^{-mx}"
    }

    def log_density(self, t: Floats) -> Floats:
        return self.m * (np.add(math.log(self.m), t) - np.exp(t)) - math.lgamma(self.m)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        low = (x := _as_gains(x)) < 1
        smaller = np.empty_like(x)
        smaller[low] = special.gammainc(self.m, self.m * x[low])
        smaller[~low] = special.gammaincc(self.m, self.m * x[~low])
        return _both_tails(smaller, low)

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
            "k", "k", "Weibull shape k", "k", low=0.5, high=10, default=1.5, step=0.1,
            help="Of the power gain: 1 is Rayleigh; the amplitude's shape is 2k.",
        ),
    )  # fmt: skip
    formulas: ClassVar = {
        "Density of the power gain": (
            r"f(x) = k \lambda^k x^{k-1} e^{-(\lambda x)^k}, \quad \lambda = \Gamma(1 + 1/k)"
        )
    }

    @property
    def log_rate(self) -> float:
        """k·ln λ, which makes the mean 1."""
        return self.k * math.lgamma(1 + 1 / self.k)

    def log_density(self, t: Floats) -> Floats:
        z = np.multiply(self.k, t) + self.log_rate
        return math.log(self.k) + z - np.exp(z)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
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
            "k_factor", "kf", "Rice factor K", "K", low=0, high=100, default=6, step=0.5,
            help="Direct over scattered power, linear. 0 is Rayleigh.",
        ),
    )  # fmt: skip
    formulas: ClassVar = {
        "Density of the power gain": (
            r"f(x) = (K+1)\, e^{-K-(K+1)x}\, I_0\!\left(2\sqrt{K(K+1)x}\right)"
        )
    }

    def log_density(self, t: Floats) -> Floats:
        direct, root = math.sqrt(self.k_factor), np.sqrt((self.k_factor + 1) * np.exp(t))
        bessel = np.log(special.i0e(2 * direct * root))
        return np.add(math.log1p(self.k_factor), t) - (root - direct) ** 2 + bessel

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        lower, upper = _rice_series(self.k_factor)
        low = (x := _as_gains(x)) < 1
        high = np.minimum(x[~low], 700 / (self.k_factor + 1))  # beyond, the series would overflow
        series = np.empty_like(x)
        series[low], series[~low] = _power_series(lower, x[low]), _power_series(upper, high)
        return _both_tails(series * np.exp(-(self.k_factor + 1) * x), low)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        parts = rng.standard_normal((*shape, 2))
        in_phase = parts[..., 0] + math.sqrt(2 * self.k_factor)
        return (in_phase**2 + parts[..., 1] ** 2) / (2 * (self.k_factor + 1))


def _as_gains(x: Floats) -> Floats:
    """Floats, also from whole numbers and lists. Beyond these bounds, no tail changes."""
    return np.asarray(np.clip(np.asarray(x, dtype=float), 0, 1e30))


def _both_tails(smaller: Floats, low: np.ndarray) -> tuple[Floats, Floats]:
    larger = 1 - smaller
    return np.where(low, smaller, larger), np.where(low, larger, smaller)


@lru_cache(maxsize=256)
def _rice_series(k_factor: float) -> tuple[Floats, Floats]:
    """The coefficients of xⁱ in each tail times e^((K + 1)x).

    X > x exactly when a Poisson((K + 1)x) count is at most a Poisson(K) count. That makes each
    tail a power series with positive terms, several times faster than SciPy's ncx2.
    """
    mean = k_factor + 1
    terms = _STRIDE * math.ceil((mean + 20 * math.sqrt(mean) + 25) / _STRIDE)
    counts = np.arange(1, terms)
    poisson = np.cumprod(np.append(1.0, mean / counts))
    fewer = np.append(0.0, special.pdtr(counts - 1, k_factor))
    as_many = np.append(1.0, special.pdtrc(counts - 1, k_factor))
    return poisson * fewer, poisson * as_many


def _power_series(coefficients: Floats, x: Floats) -> Floats:
    """Horner's rule in x^`_STRIDE`, with the terms in between summed by a matrix product."""
    powers = np.ones((_STRIDE + 1, len(x)))
    for row in range(_STRIDE):
        np.multiply(powers[row], x, out=powers[row + 1])
    total = np.zeros_like(x)
    for part in (coefficients.reshape(-1, _STRIDE) @ powers[:-1])[::-1]:
        total *= powers[-1]
        total += part
    return total


FADINGS: dict[str, type[Fading]] = by_key(Rayleigh, Nakagami, Weibull, Rice)
