"""The schedulers. Each states its rule, for the simulator, and its long-run result."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from .analysis import Analysis
from .arrays import Floats
from .equal_throughput import as_members, outcomes
from .errors import InputError, quoted
from .optimal.scoring import Solution, check_fairness
from .parameters import Model, Parameter, as_list
from .results import FullTime, Performance
from .scenario import MAX_USERS, Scenario

ORDER = Parameter(
    "order", "j", "Selection order j", "j", low=1, high=MAX_USERS, default=4, integer=True,
    help="1 serves the weakest, which leaves strong links to harvest. N serves the strongest.",
)  # fmt: skip
_MEMBER = replace(ORDER, name="orders", label="Each order in Sₐ")
ENERGY = Parameter(
    "min_total_energy", "energy", "Least total energy", "E", low=0, high=1e6, default=0, unit="W",
    help="What the users must harvest together.",
)  # fmt: skip


@dataclass(frozen=True)
class Rule:
    """Who decodes in a slot.

    Users are ranked by gain, ``normalised`` or not: by its mean or, where users' laws differ, to
    its percentile. Among those whose rank is in ``orders``, the one with the least throughput so
    far decodes. ``in_turn`` overrides all this. `Optimal` ranks by its scores instead.
    """

    orders: Sequence[int]
    normalised: bool = True
    in_turn: bool = False

    @property
    def equalises(self) -> bool:
        """Whether throughput so far ever decides."""
        return len(self.orders) > 1 and not self.in_turn

    def normalises(self, users: int) -> bool:
        """Whether the way in which gains are normalised ever decides."""
        return self.normalised and len(self.orders) < users


class Scheduler(Model, ABC):
    """A way to pick the user who decodes."""

    @abstractmethod
    def rule(self, users: int) -> Rule:
        """The slot-by-slot rule."""

    @abstractmethod
    def performance(self, analysis: Analysis) -> Performance:
        """The long-run result."""

    def check(self, users: int) -> None:
        """Raise `InputError` if the scheduler names an order that N users do not have."""
        highest = max(self.rule(users).orders)
        if highest > users:
            replace(ORDER if self.parameters else _MEMBER, high=users).check(highest)


@dataclass(frozen=True)
class RoundRobin(Scheduler):
    """Users decode in turn, equation (6).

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

    def rule(self, users: int) -> Rule:
        return Rule(range(1, users + 1), in_turn=True)

    def performance(self, analysis: Analysis) -> Performance:
        return _channel_blind(analysis.full_time, np.ones(analysis.scenario.users))


@dataclass(frozen=True)
class EqualThroughput(Scheduler):
    """The user with the least throughput so far decodes, equations (7) to (10).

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

    def rule(self, users: int) -> Rule:
        return Rule(range(1, users + 1))

    def performance(self, analysis: Analysis) -> Performance:
        return _channel_blind(analysis.full_time, 1 / analysis.full_time.rates)


def _channel_blind(full: FullTime, shares: Floats) -> Performance:
    """The result of a scheduler that ignores the present gains and divides slots by ``shares``."""
    access = shares / shares.sum()
    idle = (1 - np.eye(len(access))) @ access  # 1 − access, without the cancellation
    return Performance(access * full.rates, idle * full.energies, access)


@dataclass(frozen=True)
class OrderSNR(Scheduler):
    """The user with the ``order``-th smallest gain decodes, equations (11) to (14).

    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 3e-5], Rayleigh())
    >>> evaluate(two, OrderSNR(order=2)).access  # Ω_n/ΣΩ
    array([0.25, 0.75])
    """

    order: int

    key = "snr"
    label = "SNR"
    help = "Ranks users by signal strength (SNR), and serves the j-th weakest. Unfair."
    parameters = (ORDER,)
    formulas: ClassVar = {
        "Rule (11)": r"h_{n^*} = h_{(j)}, \quad h_{(1)} \le \dots \le h_{(N)}",
        "Chance that exactly j − 1 others lie below a gain h": (
            r"Q_n(h) = \sum_{|T| = j-1,\; n \notin T}\; \prod_{i \in T} F(h/\Omega_i)"
            r" \prod_{i \notin T,\, i \ne n} [1 - F(h/\Omega_i)]"
        ),
        "Rate (13)": (
            r"R_n = \int_0^\infty \log_2(1 + \bar\gamma \Omega_n x)\, Q_n(\Omega_n x)\, f(x)\, dx"
        ),
        "Harvested energy (14)": (
            r"E_n = \int_0^\infty \varphi(P \Omega_n x)\, [1 - Q_n(\Omega_n x)]\, f(x)\, dx"
        ),
    }

    def rule(self, users: int) -> Rule:
        return Rule((self.order,), normalised=False)

    def performance(self, analysis: Analysis) -> Performance:
        return analysis.snr.at(self.order)


_ORDER_DENSITY = r"f_{(j)}(x) = N \binom{N-1}{j-1} f(x)\, F(x)^{j-1}\, [1 - F(x)]^{N-j}"


@dataclass(frozen=True)
class OrderNSNR(Scheduler):
    """The user with the ``order``-th smallest h_n/Ω_n decodes, equations (15) to (18).

    Users whose laws differ are ranked by their percentile F_n(h_n/Ω_n) instead.

    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 3e-5], Rayleigh())
    >>> evaluate(two, OrderNSNR(order=2)).access
    array([0.5, 0.5])
    """

    order: int

    key = "nsnr"
    label = "N-SNR"
    help = "Ranks each signal against its own average, and serves the j-th. Equal turns."
    parameters = (ORDER,)
    formulas: ClassVar = {
        "Rule (15)": r"X_{n^*} = X_{(j)}, \quad X_n = h_n / \Omega_n",
        "Density of the j-th smallest (16)": _ORDER_DENSITY,
        "Rate (17)": (
            r"R_n = \frac{1}{N} \int_0^\infty \log_2(1 + \bar\gamma \Omega_n x)\, f_{(j)}(x)\, dx"
        ),
        "Harvested energy (18)": (
            r"E_n = \int_0^\infty \varphi(P \Omega_n x) \left[f(x) - \frac{f_{(j)}(x)}{N}\right] dx"
        ),
    }

    def rule(self, users: int) -> Rule:
        return Rule((self.order,))

    def performance(self, analysis: Analysis) -> Performance:
        return analysis.nsnr.at(self.order)


@dataclass(frozen=True)
class OrderET(Scheduler):
    """Equal throughput among the users whose N-SNR order is in ``orders`` (S_a), equation (19).

    If equal throughput is infeasible, the result is the max-min fair point that the rule reaches.

    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> evaluate(Scenario([1e-5, 2e-5, 3e-5], Rayleigh()), OrderET({1, 2})).rates.round(1)
    array([8.2, 8.2, 8.2])
    """

    orders: Sequence[int]

    key = "order-et"
    label = "Order ET"
    help = "Equal throughput: of the users at some ranks, serves the one furthest behind."
    formulas: ClassVar = {
        "Rule (19)": r"n^* = \arg\min_{n:\, O_n \in S_a} r_n(t-1)",
        "Throughput so far (8)": EqualThroughput.formulas["Throughput so far (8)"],
        "Density of the j-th smallest (16)": _ORDER_DENSITY,
        "Rate when served": (
            r"c_n = \frac{1}{|S_a|} \sum_{j \in S_a} \int_0^\infty"
            r" \log_2(1 + \bar\gamma \Omega_n x)\, f_{(j)}(x)\, dx"
        ),
        "Common rate (24) and access (25)": EqualThroughput.formulas["Common rate (10)"],
        "Harvested energy (28)": (
            r"E_n = \int_0^\infty \varphi(P \Omega_n x) \Big[f(x) - \frac{p_n}{|S_a|}"
            r" \sum_{j \in S_a} f_{(j)}(x)\Big] dx"
        ),
        "Feasible exactly when, for the L neediest users and every L": (
            r"\sum_{l=1}^{L} p_{n_l} \le g(L) = 1 - \binom{N-L}{|S_a|} \Big/ \binom{N}{|S_a|}"
        ),
        "Theorem 1 asks only for": (
            r"\sum_{l=1}^{L} p_{n_l} \le \frac{L\,|S_a|}{N}"
            r" - (|S_a| - 1) \binom{L}{|S_a|} \Big/ \binom{N}{|S_a|}"
        ),
    }

    def __post_init__(self) -> None:
        orders = [
            _MEMBER.check(j) for j in as_list("The set Sₐ (orders)", self.orders, 2, MAX_USERS)
        ]
        if len(set(orders)) < len(orders):
            raise InputError(
                f"The set Sₐ (orders) must hold at least 2 orders, each once, not {quoted(orders)}."
            )
        self._set("orders", tuple(sorted(orders)))

    def rule(self, users: int) -> Rule:
        return Rule(self.orders)

    def performance(self, analysis: Analysis) -> Performance:
        members = as_members([self.orders], analysis.scenario.users)
        return outcomes(analysis.nsnr, members).performance(0)


@dataclass(frozen=True)
class Optimal(Scheduler):
    """The best scheduler that harvests a total of at least ``min_total_energy`` watts.

    It serves argmax_n [w_n·log₂(1 + γ̄h_n) + b_n − ν·φ(Ph_n)] (Chynonova, Morsi, Ng and Schober,
    arXiv 1502.02179). With the ``fairness`` ``"throughput"`` it maximises the least rate. With
    ``"access"`` each user gets 1/N of the slots, and with None there is no constraint; both
    maximise the sum rate. `evaluate` gives a `Solution`, which holds w, b and ν.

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

    def __post_init__(self) -> None:
        self._set("min_total_energy", ENERGY.check(self.min_total_energy))
        check_fairness(self.fairness)

    def rule(self, users: int) -> Rule:
        return Rule((users,), normalised=False)

    def performance(self, analysis: Analysis) -> Solution:
        return analysis.solution(self.min_total_energy, self.fairness)


def solve(scenario: Scenario, scheduler: Optimal) -> Solution:
    return scheduler.performance(Analysis(scenario))


SCHEDULERS: dict[str, type[Scheduler]] = {
    model.key: model
    for model in (OrderSNR, OrderNSNR, OrderET, Optimal, RoundRobin, EqualThroughput)
}


def require_scheduler(scheduler: object, users: int) -> Scheduler:
    if not isinstance(scheduler, Scheduler):
        raise InputError(
            f"scheduler must be one such as OrderNSNR(order=2), not {quoted(scheduler)}."
        )
    scheduler.check(users)
    return scheduler
