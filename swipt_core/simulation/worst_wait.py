"""The longest of the users' waits: quickly for one scheduler, or for many sets at once."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..methods.performance import Performance
from ..models.harvesters import LinearHarvester
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from .draws import Channel, Draws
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


def worst_waits(scenario: Scenario, rules: Sequence[Rule]) -> list[float]:
    """Return the slots that `worst_wait` gives for each rule of Order ET. It loads the compiler."""
    scenario = replace(scenario, harvester=LinearHarvester())  # waits do not depend on it
    channel = _DrawnOnce(scenario)
    waits = []
    for rule in rules:
        run = Run(scenario, rule, channel=channel, least_batch=_SIMULATED_SLOTS)
        run.advance(_SIMULATED_SLOTS)
        waits.append(float(run.waits_p99.max()))
    return waits


class _DrawnOnce(Channel):
    """Gains for several runs of one seed and length, which would each draw the same."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario, normalised=True)
        self._by_start: dict[int, Draws] = {}

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        if start not in self._by_start:
            self._by_start[start] = super().draw(rng, start, slots)
        return self._by_start[start]
