"""The longest of the users' waits, quickly and without a compiler."""

import math

import numpy as np

from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from .run import Run

_SLOTS = 50_000


def worst_wait(scenario: Scenario, rule: Rule, result: Performance) -> tuple[float, bool]:
    """The greatest `waits_p99` of any user, and whether it is exact or from a short run.

    ``result`` is what `evaluate` gives. A rule without memory serves a user with the same chance
    p in each slot, so its waits are geometric: P(wait > k) = (1 − p)ᵏ.
    """
    if rule.in_turn:
        return float(scenario.users), True
    if not rule.equalises and not rule.alternates:
        rarest = float(result.access.min())
        slots = math.log(0.01) / math.log1p(-rarest) if rarest > 1e-300 else math.inf
        return float(np.ceil(slots)), True
    run = Run(scenario, rule, compiled=False)
    run.advance(_SLOTS)
    return float(run.estimate().waits_p99.max()), False
