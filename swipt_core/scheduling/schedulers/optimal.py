"""The scheduler with the highest sum rate for a given energy and fairness."""

from dataclasses import dataclass
from typing import ClassVar, Self

from ...common.errors import InputError, quoted
from ...common.parameters import Parameter, choose, format_number
from ...methods.analysis import Analysis
from ...methods.optimal.scoring import FAIRNESS, Solution, check_fairness
from ..rules import ByScore, Rule
from .base import Scheduler

ENERGY = Parameter(
    name="min_total_energy",
    key="energy",
    label="Least total energy",
    symbol="E",
    low=0,
    high=1e6,
    default=0,
    unit="W",
    help="What the users must harvest together.",
)


@dataclass(frozen=True)
class Optimal(Scheduler):
    """The best scheduler that harvests a total of at least ``min_total_energy`` watts.

    It serves argmax_n [w_n·log₂(1 + γ̄h_n) + b_n − ν·φ(Ph_n)] (Chynonova, Morsi, Ng and Schober,
    arXiv 1502.02179). `evaluate` gives a `Solution`, which holds w, b and ν.

    Solving takes seconds at most as a rule, and longer beyond 64 users. The work is limited by a
    count, not by a clock: a search that has not converged after roughly 20 s, or more in proportion
    beyond 32 users, raises `ConvergenceError`.

    Parameters
    ----------
    min_total_energy : float
        What the users must harvest together, in watts, from 0 to the most that can be had.
    fairness : "throughput", "access" or None, default "throughput"
        With ``"throughput"`` it maximises the least rate. With ``"access"`` each user gets 1/N of
        the slots, and with None there is no constraint; both maximise the sum rate.

    Examples
    --------
    >>> from swipt_core import Nakagami, Scenario, evaluate
    >>> paper = Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3))
    >>> best = evaluate(paper, Optimal(120e-6))
    >>> f"{best.sum_rate:.3f} bit/use, {best.total_energy * 1e6:.1f} µW"
    '27.177 bit/use, 120.0 µW'
    """

    min_total_energy: float
    fairness: str | None = "throughput"

    key = "optimal"
    label = "Optimal"
    help = "Serves the best score: a user's rate, less a price for the energy it gives up."
    formulas: ClassVar = {
        "Rule (Chynonova, Morsi, Ng and Schober)": (
            r"n^* = \arg\max_n \left[w_n \log_2(1 + \bar\gamma h_n) + b_n"
            r" - \nu\, \varphi(P h_n)\right]"
        ),
        "The price is the least that harvests enough": r"\sum_n E_n \ge E, \quad \nu \ge 0",
        "Equal throughput: the weights maximise the least rate": (
            r"\max\, \min_n R_n, \quad w_n \ge 0, \quad \sum_n w_n = N, \quad b_n = 0"
        ),
        "Equal access: the offsets give equal turns": (
            r"\max \sum_n R_n, \quad \Pr[n^* = n] = 1/N, \quad w_n = 1"
        ),
        "No fairness": r"\max \sum_n R_n, \quad w_n = 1, \quad b_n = 0",
    }
    needs_solving = True

    def __post_init__(self) -> None:
        self._set("min_total_energy", ENERGY.check(self.min_total_energy))
        check_fairness(self.fairness)

    @classmethod
    def from_spec(cls, name: str, text: str) -> Self:
        settings = text.partition(":")[2]
        energy, comma, fairness_text = settings.partition(",")
        if not energy.strip():
            raise InputError(
                f"{name} must have the form optimal:WATTS or optimal:WATTS,FAIRNESS, such as "
                f"optimal:125e-6,access, not {quoted(text)}."
            )
        fairness_key = fairness_text.strip().lower() if comma else "throughput"
        fairness = choose("fairness", fairness_key, FAIRNESS)
        return cls(ENERGY.parse(energy), fairness)

    @property
    def spec(self) -> str:
        text = f"{self.key}:{format_number(self.min_total_energy)}"
        if self.fairness == "throughput":  # the default is left out
            return text
        if self.fairness is None:
            return f"{text},none"
        return f"{text},{self.fairness}"

    @property
    def kept_fairness(self) -> str | None:
        return self.fairness

    @property
    def energy_target(self) -> float:
        return self.min_total_energy

    def rule(self, analysis: Analysis) -> Rule:
        return ByScore(self.performance(analysis))

    def performance(self, analysis: Analysis) -> Solution:
        return analysis.solution(self.min_total_energy, self.fairness)
