"""The paper's schedulers, which pick users by the order of their gains."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from ...methods.analysis import Analysis
from ...methods.equal_throughput import Feasibility, as_members, judge, outcomes
from ...methods.performance import Performance
from ..orders import ORDER, check_orders, fitted_orders, format_orders, parse_orders
from ..rules import ByRank
from .base import RankScheduler
from .conventional import EqualThroughput


@dataclass(frozen=True)
class _AtOneOrder(RankScheduler):
    """A scheduler that always serves the user at one order j."""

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
    order_table = "snr"

    def ranking(self, users: int) -> ByRank:
        return ByRank(orders=(self.order,), normalised=False)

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
    order_table = "nsnr"

    def ranking(self, users: int) -> ByRank:
        return ByRank(orders=(self.order,))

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
        # From the top down, so that an error names the highest order.
        check_orders(self.orders[::-1], users)

    def ranking(self, users: int) -> ByRank:
        return ByRank(orders=self.orders)

    def feasibility(self, analysis: Analysis) -> Feasibility:
        return judge(analysis.nsnr, self.orders)

    def performance(self, analysis: Analysis) -> Performance:
        members = as_members([self.orders], analysis.scenario.users)
        return outcomes(analysis.nsnr, members).performance(0)
