"""`evaluate` and `feasibility`, which calculate their results and simulate nothing."""

from collections.abc import Iterable
from dataclasses import replace

from ..methods.analysis import Analysis
from ..methods.equal_throughput import Feasibility
from ..methods.performance import Performance
from ..models.scenario import Scenario
from .schedulers.base import Scheduler, require_scheduler
from .schedulers.order_based import OrderET


def evaluate(scenario: Scenario, scheduler: Scheduler, method: str = "exact") -> Performance:
    """Return each user's long-run rate, harvested energy and access probability.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    scheduler : scheduler
        A built-in one, such as ``OrderNSNR(4)``. A `CustomScheduler` must be simulated.
    method : "exact" or "closed_form", default "exact"
        The paper's integrals, or its tables.

    Returns
    -------
    Performance
        Rates in bit per channel use, and energies in watts. For `Optimal` it is a `Solution`.

    Raises
    ------
    ClosedFormError
        If the paper's tables do not cover the case.
    UnreachableEnergyError
        If `Optimal` is asked for more energy than can be had.

    Examples
    --------
    >>> from swipt_core import Nakagami, OrderNSNR
    >>> paper = Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3))
    >>> result = evaluate(paper, OrderNSNR(order=4))
    >>> f"{result.sum_rate:.2f} bit/use, {result.total_energy * 1e6:.1f} µW"
    '26.82 bit/use, 121.7 µW'
    """
    analysis = Analysis(scenario, method)
    result = require_scheduler(scheduler, scenario.users).performance(analysis)
    return replace(result, names=scenario.names)


def feasibility(scenario: Scenario, orders: Iterable[int]) -> Feasibility:
    """Judge whether order-based ET with the set ``orders`` gives all users the same throughput.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    orders : iterable of int
        The set S_a: at least two different orders from 1 to N.

    Returns
    -------
    Feasibility
        The exact verdict, that of the paper's Theorem 1, and the users who would starve.

    Examples
    --------
    >>> from swipt_core import Rayleigh
    >>> verdict = feasibility(Scenario([1e-5] * 5 + [5e-12] * 2, Rayleigh()), {1, 2, 3})
    >>> verdict.feasible, verdict.theorem_1, verdict.bottleneck
    (False, True, (6, 7))
    """
    analysis = Analysis(scenario)
    scheduler = OrderET(orders)  # type: ignore[arg-type]
    scheduler.check(scenario.users)
    return scheduler.feasibility(analysis)
