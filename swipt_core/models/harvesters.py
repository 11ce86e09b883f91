"""Harvester models: the DC power φ(p) that a received power p yields, both in watts."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import ClassVar

import numpy as np
from scipy import special

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.parameters import Model, Parameter, as_list, by_key, dbm_to_watts
from ..common.stops import FIVE_IN_A_DECADE, by_ratios, evenly
from .harvester_breaks import find_breaks

#: The most points that a `MeasuredHarvester` may have.
MAX_CURVE_POINTS = 20_000
# Where integrals over a logistic curve are split, as values of a(p − b). The splits are closest at
# the midpoint, where the curve bends most.
_LOGISTIC_BREAKS = (-64, -48, -32, -24, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32)

EFFICIENCY = Parameter(
    name="efficiency",
    key="eta",
    label="Efficiency η",
    symbol="η",
    low=0,
    high=1,
    default=0.5,
    stops=evenly(0, 1, step=0.02),
    help="The share of received power that becomes DC power.",
)
INPUT_POWER = Parameter(
    name="input_dbm",
    key="input",
    label="Input power",
    symbol="p",
    low=-150,
    high=60,
    default=-20,
    unit="dBm",
    help="",
)


class Harvester(Model, ABC):
    """The base class of harvester models. Subclass it, and define `output`, for one of your own.

    Jumps and kinks in the curve are found by themselves, and integrals are split there. Such a
    model works in every function but the closed form, and no file can hold it.

    Examples
    --------
    >>> from swipt_core import Rayleigh, RoundRobin, Scenario, evaluate
    >>> class Capped(Harvester):
    ...     def output(self, received_w):
    ...         return np.minimum(0.5 * received_w, 5e-6)
    >>> capped = Scenario([1e-5, 1e-5], Rayleigh(), harvester=Capped())
    >>> round(evaluate(capped, RoundRobin()).total_energy / 5e-6, 8)  # 1 − 1/e
    0.63212056
    """

    @abstractmethod
    def output(self, received_w: Floats) -> Floats:
        """Return the harvested power φ(p).

        Parameters
        ----------
        received_w : ndarray
            Received powers p, in watts, of any shape.

        Returns
        -------
        ndarray
            The DC power for each, in watts. It is finite and not negative.
        """

    @property
    def is_linear(self) -> bool:
        """Whether φ is known to be η·p. A subclass of `LinearHarvester` may have changed that."""
        return type(self) is LinearHarvester

    @property
    def breaks_w(self) -> Sequence[float]:
        """The powers in watts at which φ jumps, kinks or bends sharply, and integrals are split."""
        return self._known_breaks() if self.is_built_in else find_breaks(self.output)

    def _known_breaks(self) -> Sequence[float]:
        """Return the `breaks_w` of a built-in model, which need no search."""
        return ()

    @property
    def threshold_w(self) -> float:
        """The power below which nothing is harvested, in watts."""
        return 0.0


@dataclass(frozen=True)
class LinearHarvester(Harvester):
    """φ(p) = η·p, equation (2) of the paper.

    Parameters
    ----------
    efficiency : float, default 0.5
        The share η of the received power that becomes DC power, from 0 to 1.

    Examples
    --------
    >>> LinearHarvester(efficiency=0.5).output(np.array([2e-3]))
    array([0.001])
    """

    efficiency: float = EFFICIENCY.default

    key = "linear"
    label = "Linear"
    help = "The paper's model: a fixed share of the received power."
    parameters = (EFFICIENCY,)
    formulas: ClassVar = {"Harvested power (2)": r"\varphi(p) = \eta\, p"}

    def output(self, received_w: Floats) -> Floats:
        return np.multiply(self.efficiency, received_w)


@dataclass(frozen=True)
class PiecewiseHarvester(Harvester):
    """Nothing below the sensitivity, η·p up to saturation, and constant from there on.

    φ(p) = η·min(p, p₁) for p ≥ p₀.

    Parameters
    ----------
    efficiency : float
        The share η of the received power that becomes DC power, from 0 to 1.
    sensitivity_dbm : float
        The input power p₀ below which nothing is harvested, in dBm, from −150 to 60.
    saturation_dbm : float
        The input power p₁ above which the output stays level, in dBm, above p₀ and up to 60.

    Examples
    --------
    >>> PiecewiseHarvester(0.5, sensitivity_dbm=0, saturation_dbm=10).output([5e-4, 2e-3, 1])
    array([0.   , 0.001, 0.005])
    """

    efficiency: float
    sensitivity_dbm: float
    saturation_dbm: float

    key = "piecewise"
    label = "Piecewise"
    help = "Linear between a sensitivity and a saturation level."
    parameters = (
        EFFICIENCY,
        replace(
            INPUT_POWER,
            name="sensitivity_dbm",
            key="sensitivity",
            label="Sensitivity",
            symbol="p₀",
            default=-22,
            stops=evenly(-40, 0, step=1),
            help="Weaker input yields nothing.",
        ),
        replace(
            INPUT_POWER,
            name="saturation_dbm",
            key="saturation",
            label="Saturation",
            symbol="p₁",
            default=-8,
            stops=evenly(-25, 15, step=1),
            help="Stronger input yields no more.",
        ),
    )
    formulas: ClassVar = {
        "Harvested power": (
            r"\varphi(p) = \begin{cases} 0 & p < p_0 \\ \eta \min(p, p_1) & p \ge p_0 \end{cases}"
        )
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.saturation_dbm <= self.sensitivity_dbm:
            raise InputError(
                f"Saturation (saturation_dbm) must lie above the sensitivity (sensitivity_dbm) of "
                f"{self.sensitivity_dbm:g} dBm, not at {self.saturation_dbm:g} dBm."
            )

    def output(self, received_w: Floats) -> Floats:
        sensitivity_w, saturation_w = self._known_breaks()
        too_weak = np.less(received_w, sensitivity_w)
        return np.where(too_weak, 0.0, self.efficiency * np.minimum(received_w, saturation_w))

    def _known_breaks(self) -> Sequence[float]:
        return self.threshold_w, dbm_to_watts(self.saturation_dbm)

    @property
    def threshold_w(self) -> float:
        return dbm_to_watts(self.sensitivity_dbm)


@dataclass(frozen=True)
class LogisticHarvester(Harvester):
    """φ(p) = M·(σ(a(p − b)) − σ(−ab)) / (1 − σ(−ab)), after Boshkovska et al. (2015).

    Parameters
    ----------
    max_power_w : float
        The output M at saturation, in watts, from 1e-12 to 1e3.
    steepness_per_w : float
        The steepness a, in 1/W, from 1e-3 to 1e12.
    midpoint_w : float
        The input power b at which the curve is steepest, in watts, from 0 to 1e3.

    Examples
    --------
    >>> LogisticHarvester(0.024, 150, 0.014).output(np.array([0, 1]))
    array([0.   , 0.024])
    """

    max_power_w: float
    steepness_per_w: float
    midpoint_w: float

    key = "logistic"
    label = "Logistic"
    help = "A smooth S-curve that levels off at a greatest output."
    parameters = (
        Parameter(
            name="max_power_w",
            key="pmax",
            label="Greatest output M",
            symbol="M",
            low=1e-12,
            high=1e3,
            default=0.024,
            stops=by_ratios(1e-6, 0.1, FIVE_IN_A_DECADE),
            unit="W",
            log=True,
            help="The output of a saturated rectifier.",
        ),
        Parameter(
            name="steepness_per_w",
            key="steepness",
            label="Steepness a",
            symbol="a",
            low=1e-3,
            high=1e12,
            default=150,
            stops=by_ratios(10, 1e6, FIVE_IN_A_DECADE),
            unit="1/W",
            log=True,
            help="How sharply the output rises.",
        ),
        Parameter(
            name="midpoint_w",
            key="midpoint",
            label="Midpoint b",
            symbol="b",
            low=0,
            high=1e3,
            default=0.014,
            stops=by_ratios(1e-6, 0.1, FIVE_IN_A_DECADE),
            unit="W",
            log=True,
            help="The input at which the curve is steepest.",
        ),
    )
    formulas: ClassVar = {
        "Harvested power": r"\varphi(p) = M\, \frac{1 - e^{-ap}}{1 + e^{-a(p-b)}}"
    }

    def output(self, received_w: Floats) -> Floats:
        # The defining difference, factored so that it does not cancel at small p.
        power = np.asarray(received_w)
        rise = special.expit(self.steepness_per_w * (power - self.midpoint_w))
        return self.max_power_w * rise * -np.expm1(-self.steepness_per_w * power)

    def _known_breaks(self) -> Sequence[float]:
        powers = (self.midpoint_w + offset / self.steepness_per_w for offset in _LOGISTIC_BREAKS)
        return [power for power in powers if power > 0]


@dataclass(frozen=True)
class MeasuredHarvester(Harvester):
    """Efficiency (0 to 1) against input power, interpolated linearly in dBm.

    Nothing is harvested below the first point, and the output is constant above the last.
    Negative efficiencies, which leakage causes in measurements, count as zero.

    Parameters
    ----------
    input_dbm : sequence of float
        2 to 20,000 different input powers, in dBm, from −150 to 60, in any order.
    efficiency : sequence of float
        The output over the input at each of them, from 0 to 1, and not in percent.

    Examples
    --------
    >>> MeasuredHarvester([-10, 10], [0.2, 0.6]).output(np.array([1e-3]))  # 40 % at 0 dBm
    array([0.0004])
    """

    input_dbm: Sequence[float]
    efficiency: Sequence[float]

    key = "measured"
    label = "Measured"
    help = "Efficiency against input power. A made-up curve stands in until you import one."
    formulas: ClassVar = {
        "Harvested power, with η interpolated between the points": (
            r"\varphi(p) = \begin{cases} 0 & p < p_0 \\ \eta(q)\, q,\; q = \min(p, p_1)"
            r" & p \ge p_0 \end{cases}"
        )
    }

    def __post_init__(self) -> None:
        levels = as_list("input_dbm", self.input_dbm, 2, MAX_CURVE_POINTS)
        shares = as_list("efficiency", self.efficiency, 2, MAX_CURVE_POINTS)
        if len(levels) != len(shares):
            raise InputError(
                f"efficiency must hold one value for each of the {len(levels)} in input_dbm, "
                f"not {len(shares)}."
            )
        points = sorted(
            (INPUT_POWER.check(level), _checked_efficiency(share))
            for level, share in zip(levels, shares, strict=True)
        )
        for (level, _), (following, _) in pairwise(points):
            if level == following:
                raise InputError(f"input_dbm must not repeat a level, but has {level:g} twice.")
        self._set("input_dbm", tuple(level for level, _ in points))
        self._set("efficiency", tuple(share for _, share in points))

    def output(self, received_w: Floats) -> Floats:
        power = np.clip(received_w, self.threshold_w, dbm_to_watts(self.input_dbm[-1]))
        efficiency = np.interp(10 * np.log10(power) + 30, self.input_dbm, self.efficiency)
        too_weak = np.less(received_w, self.threshold_w)
        return np.where(too_weak, 0.0, efficiency * power)

    def _known_breaks(self) -> Sequence[float]:
        return _in_watts(self.input_dbm)

    @property
    def threshold_w(self) -> float:
        return dbm_to_watts(self.input_dbm[0])


def _checked_efficiency(value: object) -> float:
    """Check a measured efficiency. A negative one, which leakage causes, counts as zero."""
    if isinstance(value, float | int | np.number) and -np.inf < value < 0:
        return 0.0
    return EFFICIENCY.check(value)


@lru_cache(maxsize=16)
def _in_watts(levels_dbm: Sequence[float]) -> Sequence[float]:
    """Convert a curve's levels to watts. They are cached, since there may be thousands."""
    return tuple(dbm_to_watts(level) for level in levels_dbm)


HARVESTERS: dict[str, type[Harvester]] = by_key(
    LinearHarvester, PiecewiseHarvester, LogisticHarvester, MeasuredHarvester
)
