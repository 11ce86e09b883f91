"""The longest of the users' waits, quickly and without a compiler."""

import math

import numpy as np

from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from .run import Run

# The length of the run for a rule with memory. A longer one would steady the percentile, but the
# plain loop would keep the page waiting.
_SIMULATED_SLOTS = 50_000
# The share of the waits that exceed their 99th percentile.
_TAIL = 0.01
# A user with less access counts as never served, since its wait could overflow.
_LEAST_ACCESS = 1e-300


def worst_wait(scenario: Scenario, rule: Rule, result: Performance) -> tuple[float, bool]:
    """Return the greatest `waits_p99` of any user, in slots, and whether that is exact.

    If it is not, it is from a short run. ``result`` is what `evaluate` gives.
    """
    if rule.in_turn:
        return float(scenario.users), True
    if rule.equalises or rule.alternates:
        run = Run(scenario, rule, compiled=False)
        run.advance(_SIMULATED_SLOTS)
        return float(run.estimate().waits_p99.max()), False
    # A rule without memory serves a user with the same chance p in each slot, so its waits are
    # geometric: P(wait > k) = (1 − p)ᵏ.
    access = float(result.access.min())
    slots = math.log(_TAIL) / math.log1p(-access) if access > _LEAST_ACCESS else math.inf
    return float(np.ceil(slots)), True
