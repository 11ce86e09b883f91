"""What an infeasible set does to the rates, in words, and the way out."""

from typing import Any

import numpy as np

from swipt_core.results import Performance
from swipt_core.scenario import Scenario
from swipt_core.schedulers import OrderET
from swipt_core.specs import format_scheduler

from .. import wording
from ..results import Results
from ..widgets.basics import edit_button, element

_MOST_TIERS = 4


def _tiers(result: Performance) -> list[list[int]]:
    """The users, counted from 1, who share a rate, from the lowest rate up."""
    rising = np.argsort(result.rates, kind="stable")
    steps = np.diff(result.rates[rising]) > 1e-13 * result.rates[rising][1:]
    return [sorted(tier.tolist()) for tier in np.split(rising + 1, np.flatnonzero(steps) + 1)]


def starved(scenario: Scenario, result: Performance) -> str:
    """All who get less than the top tier."""
    tiers = _tiers(result)
    return wording.user_list(scenario, sorted(n for tier in tiers[:-1] or tiers for n in tier))


def story(results: Results) -> list[Any]:
    """Nothing, unless the present choice is an infeasible set."""
    scenario, chosen = results.state.scenario, results.state.scheduler
    if not isinstance(chosen, OrderET) or results.feasibility(chosen).feasible:
        return []
    result, nearby = results.performance(chosen), results.feasible_nearby(chosen)
    parts = [
        f"{wording.number(result.rates[tier[0] - 1], 3)} for {wording.user_list(scenario, tier)}"
        for tier in _tiers(result)
    ]
    count = len(parts)
    if count > _MOST_TIERS:
        parts[_MOST_TIERS - 2 : -1] = ["…"]
    text = (
        f"With Sₐ = {wording.order_set(chosen.orders)} the rates split into {count} tiers "
        f"({wording.RATE_UNIT}): {'; '.join(parts)}. "
    )
    offer = f"Use {wording.order_set(nearby.orders)}, which is feasible"
    return [element("span", text), edit_button(offer, "select", format_scheduler(nearby))]
