"""Any law from ``scipy.stats`` as a fading model."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from .base import Fading
from .law_checks import check_law
from .percentiles import TableDraws
from .support import refusal


@dataclass(frozen=True, repr=False)
class ScipyFading(Fading):
    """A law from ``scipy.stats`` as the law of the **power** gain X, scaled to a mean of 1.

    It works in every function but the closed form, alone or among other users' laws. No file can
    hold it.

    ================  ==================================
    Fading            ``law``
    ================  ==================================
    Log-normal, σ dB  ``lognorm(σ * np.log(10) / 10)``
    κ-μ               ``ncx2(2 * μ, 2 * κ * μ)``
    α-μ               ``gengamma(μ, α / 2)``
    Fisher-Snedecor   ``f(2 * m, 2 * m_s)``
    Nakagami          ``gamma(m)``
    ================  ==================================

    Parameters
    ----------
    law : frozen ``scipy.stats`` distribution
        A continuous law on x ≥ 0 with a finite mean, in any unit. SciPy's ``rayleigh``, ``rice``
        and ``nakagami`` are laws of the amplitude, so they are not what their names suggest here.

    Raises
    ------
    InputError
        With the reason, if the law cannot serve: it is discrete, takes negative values, has no
        mean, or hardly fades; or P(X > x) falls more slowly than about x^−1.4.

    Examples
    --------
    >>> from scipy import stats
    >>> from swipt_core import OrderNSNR, Scenario, evaluate
    >>> shadowed = Scenario([1e-5, 2e-5, 3e-5], ScipyFading(stats.lognorm(0.8)))
    >>> round(evaluate(shadowed, OrderNSNR(3)).sum_rate, 2)
    26.62
    """

    law: Any = field(compare=False)
    _mean: float = field(init=False, compare=False)
    #: The log-density at many points, by which equal laws are known.
    _samples: bytes = field(init=False)

    def __post_init__(self) -> None:
        self._set("_mean", self._checked_mean())
        self._set("_samples", self._fingerprint())
        check_law(self)

    def _checked_mean(self) -> float:
        """Return the mean of the unscaled law, or raise `InputError` if it is no law of a gain."""
        if not all(hasattr(self.law, name) for name in ("cdf", "mean", "support")):
            raise InputError(
                "law must be a frozen distribution such as scipy.stats.lognorm(0.8), "
                f"not {quoted(self.law)}."
            )
        family = getattr(self.law, "dist", self.law)
        if hasattr(family, "_pmf"):
            raise refusal(self, "it is discrete, and fading needs a continuous law")
        try:
            with _quietly():
                lowest = self.law.support()[0]
                mean = self.law.mean()
        except TypeError:
            raise refusal(self, "it lacks its parameters. Give them, as in lognorm(0.8)") from None
        if np.ndim(mean):
            raise refusal(self, "it is several laws in one. Give a list with one for each user")
        if math.isnan(lowest):
            raise refusal(self, "SciPy does not allow these parameters")
        if lowest < 0:
            raise refusal(self, "it takes negative values, and a power gain cannot")
        if not 0 < mean < math.inf:
            raise refusal(self, "it has no finite mean to be scaled to 1")
        return float(mean)

    def __repr__(self) -> str:
        if not hasattr(self.law, "dist"):
            name = getattr(self.law, "name", None)
            return f"ScipyFading({name or self.law})"
        positional = [str(value) for value in self.law.args]
        keywords = [f"{name}={value}" for name, value in self.law.kwds.items()]
        return f"ScipyFading({self.law.dist.name}({', '.join(positional + keywords)}))"

    def log_density(self, t: Floats) -> Floats:
        unscaled_t = np.add(t, math.log(self._mean))
        with _quietly():
            return self.law.logpdf(np.exp(unscaled_t)) + unscaled_t

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        unscaled_x = np.asarray(x, dtype=float) * self._mean
        # SciPy's newer distributions call the upper tail `ccdf`.
        upper_tail = getattr(self.law, "sf", None) or self.law.ccdf
        with _quietly():
            below = self.law.cdf(unscaled_x).clip(0, 1)
            above = upper_tail(unscaled_x).clip(0, 1)
        return below, above

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        # SciPy's own draws can be slow, and two short ones need not equal a long one.
        fades, _ = TableDraws([self]).draw(rng, math.prod(shape))
        return fades.reshape(shape)

    def hashable(self) -> Fading:
        return self


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence the warnings of NumPy and SciPy.

    The law is asked about values far beyond its range, and `check_law` judges its answers.
    """
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
