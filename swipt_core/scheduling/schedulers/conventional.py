"""The two schedulers that do not look at the channels."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ...common.arrays import Floats
from ...methods.analysis import Analysis
from ...methods.performance import FullTime, Performance
from ..rules import ByRank, InTurn, Rule
from .base import RankScheduler, Scheduler


@dataclass(frozen=True)
class RoundRobin(Scheduler):
    """Users decode in turn, equation (6).

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 1e-5], Rayleigh())
    >>> evaluate(two, RoundRobin()).energies  # ηPΩ in half of the slots
    array([2.5e-06, 2.5e-06])
    """

    key = "rr"
    label = "Round robin"
    help = "Users decode in turn, whatever their channels."
    formulas: ClassVar = {
        "Rule": r"n^*(t) = 1 + (t - 1) \bmod N",
        "Rate (6)": (
            r"R_n = \frac{1}{N} \int_0^\infty \log_2(1 + \bar\gamma \Omega_n x)\, f(x)\, dx"
        ),
        "Harvested energy": (
            r"E_n = \left(1 - \frac{1}{N}\right) \int_0^\infty \varphi(P \Omega_n x)\, f(x)\, dx"
        ),
    }
    kept_fairness = "access"

    def rule(self, analysis: Analysis) -> Rule:
        return InTurn()

    def performance(self, analysis: Analysis) -> Performance:
        return _channel_blind(analysis.full_time, shares=np.ones(analysis.scenario.users))


@dataclass(frozen=True)
class EqualThroughput(RankScheduler):
    """The user with the least throughput so far decodes, equations (7) to (10).

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 3e-5], Rayleigh())
    >>> round(evaluate(two, EqualThroughput()).fairness, 12)
    1.0
    """

    key = "et"
    label = "Conventional ET"
    help = "Equal throughput: the user who has received least so far decodes."
    formulas: ClassVar = {
        "Rule (7)": r"n^* = \arg\min_n\, r_n(t-1)",
        "Throughput so far (8)": (
            r"r_n(t) = (1-\beta)\, r_n(t-1) + \beta \log_2(1 + \bar\gamma h_n)\, [n = n^*]"
        ),
        "Rate when served": r"c_n = \int_0^\infty \log_2(1 + \bar\gamma \Omega_n x)\, f(x)\, dx",
        "Common rate (10)": r"R_n = r = \Big(\sum_i 1/c_i\Big)^{-1}, \quad p_n = r / c_n",
        "Harvested energy": r"E_n = (1 - p_n) \int_0^\infty \varphi(P \Omega_n x)\, f(x)\, dx",
    }
    kept_fairness = "throughput"

    def ranking(self, users: int) -> ByRank:
        return ByRank(orders=range(1, users + 1))

    def performance(self, analysis: Analysis) -> Performance:
        return _channel_blind(analysis.full_time, shares=1 / analysis.full_time.rates)


def _channel_blind(full_time: FullTime, shares: Floats) -> Performance:
    """Return the result of ignoring the gains, and dividing slots in proportion to ``shares``."""
    access = shares / shares.sum()
    # The sum of the other users' access is 1 − access, without the cancellation.
    harvesting = (1 - np.eye(len(access))) @ access
    return Performance(
        rates=access * full_time.rates,
        energies=harvesting * full_time.energies,
        access=access,
    )
