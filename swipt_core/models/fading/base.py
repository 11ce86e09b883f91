"""What a fading model is: a law of the unit-mean **power** gain X = h/Ω."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.parameters import Model

_NEAR_ZERO = np.array([-700.0, -600.0])
_SAMPLED = np.sinh(np.linspace(-7, 7, 401)) / 50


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
        """The logarithm of the density of ln X. For the density f of X, that is ln f(eᵗ) + t.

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
        """Both tails. Compute each directly, so that a small one keeps its digits.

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
        """Random values of X.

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
        """The density f of X.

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
        inside = np.clip(x, 1e-300, 1e300)
        with np.errstate(over="ignore"):
            values = np.exp(self.log_density(np.log(inside)) - np.log(inside))
            nearer, near = self.log_density(_NEAR_ZERO) - _NEAR_ZERO
        limit = np.inf if nearer > near + 1e-9 else 0.0 if nearer < near - 1e-9 else np.exp(near)
        return np.select([x == 0, x < 0], [limit, 0.0], values)

    def hashable(self) -> "Fading":
        """The law as the methods use it: as the key of what they have computed for it."""
        return self if self.is_built_in else _Subclassed(type(self), self._fingerprint(), self)

    def _fingerprint(self) -> bytes:
        """Its log-density at many points, by which it can be told from other laws."""
        try:
            with np.errstate(all="ignore"):
                return np.asarray(self.log_density(_SAMPLED)).tobytes()
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{type(self).__name__}.log_density must take an array, and return one of the "
                f"same shape. Use NumPy's functions, such as np.exp: {error}"
            ) from error


@dataclass(frozen=True, repr=False)
class _Subclassed(Fading):
    """A user's law, known by its class and values, so that it need not be hashable or frozen."""

    kind: type
    values: bytes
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
        return self.law.hashable()
