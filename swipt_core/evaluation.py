"""The analytical entry points."""

from collections.abc import Iterable
from dataclasses import replace

from .analysis import Analysis
from .equal_throughput import Feasibility, judge
from .results import Performance
from .scenario import Scenario
from .schedulers import OrderET, Scheduler, require_scheduler


def evaluate(scenario: Scenario, scheduler: Scheduler, method: str = "exact") -> Performance:
    """Each user's long-run rate, harvested energy and access probability.

    ``method`` is ``"exact"`` (the paper's integrals) or ``"closed_form"`` (its tables, which
    raise `ClosedFormError` where they do not apply).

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
    """Whether order-based ET with the set ``orders`` gives all users the same throughput.

    >>> from swipt_core import Rayleigh
    >>> verdict = feasibility(Scenario([1e-5] * 5 + [5e-12] * 2, Rayleigh()), {1, 2, 3})
    >>> verdict.feasible, verdict.theorem_1, verdict.bottleneck
    (False, True, (6, 7))
    """
    analysis, scheduler = Analysis(scenario), OrderET(orders)  # type: ignore[arg-type]
    scheduler.check(scenario.users)
    return judge(analysis.nsnr, scheduler.orders)
