"""What a fading model is: a law of the unit-mean **power** gain X = h/Ω."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.parameters import Model

# The values of X at which a density is computed. Their logarithms and inverses are finite.
_LEAST_X = 1e-300
_GREATEST_X = 1e300
# Two values of ln X near the least that a float holds. How the density changes between them tells
# its limit at 0. A change in its logarithm of up to `_LEVEL_WITHIN` is put down to rounding.
_NEAR_ZERO = np.array([-700.0, -600.0])
_LEVEL_WITHIN = 1e-9
# The values of ln X at which laws are compared: from −11 to 11, and densest around the mean.
_FINGERPRINT_POINTS = np.sinh(np.linspace(-7, 7, 401)) / 50


class Fading(Model, ABC):
    """The base class of fading models: a law of the power gain X = h/Ω, whose mean is 1.

    For a law of your own, `ScipyFading` is the short way. Otherwise subclass this, and define
    `log_density`, `tails` and `draw`. They are checked against each other before they are used.
    Such a model works in every function but the closed form, and no file can hold it.

    Examples
    --------
    >>> from swipt_core import OrderSNR, Scenario, evaluate
    >>> class Exponential(Fading):
    ...     def log_density(self, t):
    ...         return t - np.exp(t)
    ...     def tails(self, x):
    ...         return -np.expm1(-x), np.exp(-x)
    ...     def draw(self, rng, shape):
    ...         return rng.standard_exponential(shape)
    >>> evaluate(Scenario([1e-5, 3e-5], Exponential()), OrderSNR(2)).access
    array([0.25, 0.75])
    """

    #: Whether it is known to suit the plain grid of `quadrature`, without being examined.
    smooth: ClassVar[bool] = False

    @abstractmethod
    def log_density(self, t: Floats) -> Floats:
        """Return the log-density of ln X. For the density f of X, that is ln f(eᵗ) + t.

        Parameters
        ----------
        t : ndarray
            Values of ln X, of any shape.

        Returns
        -------
        ndarray
            One value for each, which is ``-inf`` where X cannot lie.
        """

    @abstractmethod
    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        """Return both tails. Compute each directly, so that a small one keeps its digits.

        Parameters
        ----------
        x : ndarray
            Values of X, linear, of any shape.

        Returns
        -------
        below, above : ndarray
            P(X ≤ x) and P(X > x).
        """

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        """Draw random values of X.

        Two short draws should equal one long one, as they do with one call of a method of ``rng``.
        Otherwise schedulers with the same seed may meet different gains.

        Parameters
        ----------
        rng : numpy.random.Generator
            The only source of randomness.
        shape : tuple of int
            How many: (slots, users).

        Returns
        -------
        ndarray
            Independent values of that shape.
        """

    def density(self, x: Floats) -> Floats:
        """Return the density f of X.

        Parameters
        ----------
        x : array_like
            Values of X, linear, of any shape.

        Returns
        -------
        ndarray
            f(x), which at 0 is the limit from above, and may be infinite.
        """
        x = np.asarray(x, dtype=float)
        inside = np.clip(x, _LEAST_X, _GREATEST_X)
        with np.errstate(over="ignore"):
            values = np.exp(self.log_density(np.log(inside)) - np.log(inside))
            log_f_nearer, log_f_near = self.log_density(_NEAR_ZERO) - _NEAR_ZERO
        if log_f_nearer > log_f_near + _LEVEL_WITHIN:
            at_zero = np.inf
        elif log_f_nearer < log_f_near - _LEVEL_WITHIN:
            at_zero = 0.0
        else:
            at_zero = np.exp(log_f_near)
        return np.select([x == 0, x < 0], [at_zero, 0.0], values)

    def hashable(self) -> "Fading":
        """Return the law in a form that can be the key of what the methods have computed for it."""
        if self.is_built_in:
            return self
        return _Subclassed(kind=type(self), fingerprint=self._fingerprint(), law=self)

    def _fingerprint(self) -> bytes:
        """Return its log-density at many points, by which it can be told from other laws."""
        try:
            with np.errstate(all="ignore"):
                return np.asarray(self.log_density(_FINGERPRINT_POINTS)).tobytes()
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{type(self).__name__}.log_density must take an array, and return one of the "
                f"same shape. Use NumPy's functions, such as np.exp: {error}"
            ) from error


@dataclass(frozen=True, repr=False)
class _Subclassed(Fading):
    """A user's law, known by its class and values, so that it need not be hashable or frozen."""

    kind: type
    fingerprint: bytes
    law: Fading = field(compare=False)

    def __repr__(self) -> str:
        return self.kind.__name__

    def log_density(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):  # it is asked about values far beyond its range
            return np.asarray(self.law.log_density(t), dtype=float)

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            below, above = np.asarray(self.law.tails(x), dtype=float)
        return below, above

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        return np.ascontiguousarray(self.law.draw(rng, shape), dtype=float)

    def hashable(self) -> Fading:
        """Take the fingerprint anew, since the user may have changed the law."""
        return self.law.hashable()
