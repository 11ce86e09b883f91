"""The schedulers. Each states its rule, for the simulator, and its long-run result."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from ...common.parameters import Model, Parameter, by_key, choose, format_number
from ...methods.analysis import Analysis
from ...methods.equal_throughput import Feasibility, as_members, judge, outcomes
from ...methods.optimal.scoring import FAIRNESS, Solution, check_fairness
from ...methods.performance import FullTime, Performance
from ..orders import ORDER, check_orders, fitted_orders, format_orders, parse_orders
from ..rules import ByFunction, ByRank, ByScore, InTurn, Rule

ENERGY = Parameter(
    "min_total_energy", "energy", "Least total energy", "E", low=0, high=1e6, default=0, unit="W",
    help="What the users must harvest together.",
)  # fmt: skip


class Scheduler(Model, ABC):
    """A way to pick the user who decodes. The defaults suit one that does not rank users."""

    #: Whether its rule and its result take a search, and not just a look into a table.
    needs_solving: ClassVar[bool] = False

    @abstractmethod
    def rule(self, analysis: Analysis) -> Rule:
        """Who decodes, slot by slot."""

    @abstractmethod
    def performance(self, analysis: Analysis) -> Performance:
        """The long-run result."""

    def feasibility(self, analysis: Analysis) -> Feasibility | None:
        """Whether it reaches equal throughput, if it can fail at that."""
        return None

    @property
    def kept_fairness(self) -> str | None:
        """What it keeps equal among the users: "throughput", "access" or None."""
        return None

    @property
    def order_set(self) -> Sequence[int]:
        """Its set S_a, if that is its setting."""
        return ()

    @property
    def energy_target(self) -> float | None:
        """The watts that it must harvest, if that is its setting."""
        return None

    @property
    def highest_order(self) -> int:
        """The highest order that its setting names, and so the fewest users that it needs."""
        return 0

    def ranking(self, users: int) -> ByRank | None:
        """Its rule, if that goes by the users' ranks. This needs no solving."""
        return None

    def picks_by_order(self, users: int) -> bool:
        """Whether a user's order ever decides. It does not if all orders are allowed."""
        rule = self.ranking(users)
        return bool(rule and len(rule.orders) < users)

    def normalises(self, users: int) -> bool:
        """Whether the way in which gains are normalised ever decides."""
        rule = self.ranking(users)
        return bool(rule and rule.normalised and self.picks_by_order(users))

    def equalises(self, users: int) -> bool:
        """Whether throughput so far ever decides."""
        rule = self.ranking(users)
        return bool(rule and rule.equalises)

    def fitted(self, users: int) -> Self:
        """The nearest scheduler of its kind that so many users allow."""
        return self

    def check(self, users: int) -> None:
        """Raise `InputError` if the scheduler names an order that N users do not have."""


class RankScheduler(Scheduler):
    """Ranks the users by gain, and serves the neediest of those at certain ranks."""

    @abstractmethod
    def ranking(self, users: int) -> ByRank: ...

    def rule(self, analysis: Analysis) -> Rule:
        return self.ranking(analysis.scenario.users)


@dataclass(frozen=True)
class _AtOneOrder(RankScheduler):
    order: int

    parameters = (ORDER,)

    @property
    def highest_order(self) -> int:
        return self.order

    def fitted(self, users: int) -> Self:
        return replace(self, order=min(self.order, users))

    def check(self, users: int) -> None:
        replace(ORDER, high=users).check(self.order)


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
        return _channel_blind(analysis.full_time, np.ones(analysis.scenario.users))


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
        return ByRank(range(1, users + 1))

    def performance(self, analysis: Analysis) -> Performance:
        return _channel_blind(analysis.full_time, 1 / analysis.full_time.rates)


def _channel_blind(full: FullTime, shares: Floats) -> Performance:
    """The result of a scheduler that ignores the present gains and divides slots by ``shares``."""
    access = shares / shares.sum()
    idle = (1 - np.eye(len(access))) @ access  # 1 − access, without the cancellation
    return Performance(access * full.rates, idle * full.energies, access)


@dataclass(frozen=True)
class OrderSNR(_AtOneOrder):
    """The user with the ``order``-th smallest gain decodes, equations (11) to (14).

    Parameters
    ----------
    order : int
        The order j, from 1, which serves the weakest, to N, which serves the strongest.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 3e-5], Rayleigh())
    >>> evaluate(two, OrderSNR(order=2)).access  # Ω_n/ΣΩ
    array([0.25, 0.75])
    """

    key = "snr"
    label = "SNR"
    help = "Ranks users by signal strength (SNR), and serves the j-th weakest. Unfair."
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

    def ranking(self, users: int) -> ByRank:
        return ByRank((self.order,), normalised=False)

    def performance(self, analysis: Analysis) -> Performance:
        return analysis.snr.at(self.order)


_ORDER_DENSITY = r"f_{(j)}(x) = N \binom{N-1}{j-1} f(x)\, F(x)^{j-1}\, [1 - F(x)]^{N-j}"


@dataclass(frozen=True)
class OrderNSNR(_AtOneOrder):
    """The user with the ``order``-th smallest h_n/Ω_n decodes, equations (15) to (18).

    Users whose laws differ are ranked by their percentile F_n(h_n/Ω_n) instead.

    Parameters
    ----------
    order : int
        The order j, from 1, which serves the weakest, to N, which serves the strongest.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, evaluate
    >>> two = Scenario([1e-5, 3e-5], Rayleigh())
    >>> evaluate(two, OrderNSNR(order=2)).access
    array([0.5, 0.5])
    """

    key = "nsnr"
    label = "N-SNR"
    help = "Ranks each signal against its own average, and serves the j-th. Equal turns."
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
    kept_fairness = "access"

    def ranking(self, users: int) -> ByRank:
        return ByRank((self.order,))

    def performance(self, analysis: Analysis) -> Performance:
        return analysis.nsnr.at(self.order)


@dataclass(frozen=True)
class OrderET(RankScheduler):
    """Equal throughput among the users whose N-SNR order is in ``orders`` (S_a), equation (19).

    If equal throughput is infeasible, the result is the max-min fair point that the rule reaches.

    Parameters
    ----------
    orders : iterable of int
        The set S_a: at least two different orders from 1, the weakest, to N. Low ones leave more to
        harvest.

    Examples
    --------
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
    kept_fairness = "throughput"

    def __post_init__(self) -> None:
        self._set("orders", check_orders(self.orders))

    @classmethod
    def from_spec(cls, name: str, text: str) -> Self:
        return cls(parse_orders(text.partition(":")[2]))

    @property
    def spec(self) -> str:
        return f"{self.key}:{format_orders(self.orders)}"

    @property
    def order_set(self) -> Sequence[int]:
        return self.orders

    @property
    def highest_order(self) -> int:
        return self.orders[-1]

    def fitted(self, users: int) -> Self:
        return replace(self, orders=fitted_orders(self.orders, users))

    def check(self, users: int) -> None:
        check_orders(self.orders[::-1], users)

    def ranking(self, users: int) -> ByRank:
        return ByRank(self.orders)

    def feasibility(self, analysis: Analysis) -> Feasibility:
        return judge(analysis.nsnr, self.orders)

    def performance(self, analysis: Analysis) -> Performance:
        members = as_members([self.orders], analysis.scenario.users)
        return outcomes(analysis.nsnr, members).performance(0)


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
        energy, comma, fairness = text.partition(":")[2].partition(",")
        if not energy.strip():
            raise InputError(
                f"{name} must have the form optimal:WATTS or optimal:WATTS,FAIRNESS, such as "
                f"optimal:125e-6,access, not {quoted(text)}."
            )
        kept = choose("fairness", fairness.strip().lower() if comma else "throughput", FAIRNESS)
        return cls(ENERGY.parse(energy), kept)

    @property
    def spec(self) -> str:
        text = f"{self.key}:{format_number(self.min_total_energy)}"
        return text if self.fairness == "throughput" else f"{text},{self.fairness or 'none'}"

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


@dataclass(frozen=True)
class CustomScheduler(Scheduler):
    """A rule of your own, for `simulate` and `replay`.

    With the same seed it meets the same gains as a built-in scheduler. No formula gives its
    result, so `evaluate` and `sweep` refuse it, and no file can hold it.

    Parameters
    ----------
    choose : callable
        ``choose(slot)`` returns the index, from 0, of the user who decodes. It is called once for
        each slot, in order. ``slot.index`` counts the slots from 0. The rest of ``slot`` are arrays
        with a value for each user, which the function may keep or change:

        - ``gains``: the power gain h in this slot, linear, as the access point has measured it.
        - ``rates``: what the user would decode with that gain, in bit per channel use.
        - ``energies``: what the user would harvest with that gain, in watts.
        - ``mean_rates``, ``mean_energies``: what the user has truly had so far, averaged over all
          earlier slots, in the same units. They are 0 at the start. If `simulate` is given a
          ``beta``, ``mean_rates`` is smoothed by it, as in equation (8).
    label : str, default "Custom"
        Its name in messages.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, simulate
    >>> fair = CustomScheduler(lambda slot: (slot.rates / (slot.mean_rates + 1e-9)).argmax(), "PF")
    >>> simulate(Scenario([1e-5, 4e-5], Rayleigh()), fair, slots=10_000).access.round(1)
    array([0.5, 0.5])
    """

    choose: Callable[[Any], Any]
    label: str = "Custom"  # type: ignore[misc]

    def __post_init__(self) -> None:
        if not callable(self.choose):
            raise InputError(f"choose must be a function of the slot, not {quoted(self.choose)}.")
        if not (isinstance(self.label, str) and self.label.strip()):
            raise InputError(f"label must be a name, not {quoted(self.label)}.")

    def rule(self, analysis: Analysis) -> Rule:
        return ByFunction(self.choose, self.label)

    def performance(self, analysis: Analysis) -> Performance:
        raise InputError(
            f"The scheduler {self.label!r} is a function of your own, so no formula gives its "
            "result. It must be simulated: use simulate(scenario, scheduler), or replay."
        )


SCHEDULERS: dict[str, type[Scheduler]] = by_key(
    OrderSNR, OrderNSNR, OrderET, Optimal, RoundRobin, EqualThroughput
)


def require_scheduler(scheduler: object, users: int) -> Scheduler:
    if not isinstance(scheduler, Scheduler):
        raise InputError(
            "scheduler must be one such as OrderNSNR(order=2) or CustomScheduler(function, label), "
            f"not {quoted(scheduler)}."
        )
    scheduler.check(users)
    return scheduler
