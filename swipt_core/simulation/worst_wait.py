"""The longest of the users' waits, quickly and without a compiler."""

import math

import numpy as np

from ..optimal.scoring import Solution
from ..results import Performance
from ..scenario import Scenario
from ..schedulers import Scheduler
from .run import Run

_SLOTS = 50_000


def worst_wait(scenario: Scenario, scheduler: Scheduler, result: Performance) -> tuple[float, bool]:
    """The greatest `waits_p99` of any user, and whether it is exact or from a short run.

    ``result`` is what `evaluate` gives. A rule without memory serves a user with the same chance
    p in each slot, so its waits are geometric: P(wait > k) = (1 − p)ᵏ.
    """
    rule = scheduler.rule(scenario.users)
    solution = result if isinstance(result, Solution) else None
    if rule.in_turn:
        return float(scenario.users), True
    if not rule.equalises and not (solution and solution.alternative):
        rarest = float(result.access.min())
        slots = math.log(0.01) / math.log1p(-rarest) if rarest > 1e-300 else math.inf
        return float(np.ceil(slots)), True
    run = Run(scenario, scheduler, compiled=False, solution=solution)
    run.advance(_SLOTS)
    return float(run.estimate().waits_p99.max()), False
