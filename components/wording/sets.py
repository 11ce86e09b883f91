"""Sets of orders in words: which are drawn, and what an infeasible one does to the rates."""

import numpy as np

from swipt_core.common import formatting
from swipt_core.methods.performance import Performance
from swipt_core.models.scenario import Scenario
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sets.cloud import Cloud, GoodSets
from swipt_core.studies.sets.selection import count_sets

_MOST_TIERS = 4


def sets_note(users: int, cloud: Cloud, good: GoodSets | None) -> str:
    """Which sets are drawn, and how the good ones were found."""
    if len(cloud) == 1:
        return "Two users have only one set Sₐ."
    everything = len(cloud) == count_sets(users)
    drawn = (
        f"All {len(cloud):,} sets Sₐ are drawn." if everything else "Only some sets Sₐ are drawn."
    )
    if good is None:
        return f"{drawn} Looking for the good ones…"
    count = len(good.front.members)
    found = f"{count:,} {'are' if count > 1 else 'is'} good"
    if not everything:
        how = "Trying every set" if good.front.exhaustive else "A search"
        found = f"{how} found {count:,} good {'ones' if count > 1 else 'one'}"
    found += ": no other feasible set is better in both rate and energy"
    thinned = f". {len(good.shown)} of them are drawn" if len(good.shown) < count else ""
    return f"{drawn} {found}{thinned}."


def _tiers(result: Performance) -> list[list[int]]:
    """The users, counted from 1, who share a rate, from the lowest rate up."""
    rising = np.argsort(result.rates, kind="stable")
    steps = np.diff(result.rates[rising]) > 1e-13 * result.rates[rising][1:]
    return [sorted(tier.tolist()) for tier in np.split(rising + 1, np.flatnonzero(steps) + 1)]


def starved(scenario: Scenario, result: Performance) -> str:
    """All who get less than the top tier."""
    tiers = _tiers(result)
    return naming.user_list(scenario, sorted(n for tier in tiers[:-1] or tiers for n in tier))


def tiers_story(scenario: Scenario, scheduler: Scheduler, result: Performance) -> str:
    parts = [
        f"{formatting.number(result.rates[tier[0] - 1], 3)} for {naming.user_list(scenario, tier)}"
        for tier in _tiers(result)
    ]
    count = len(parts)
    if count > _MOST_TIERS:
        parts[_MOST_TIERS - 2 : -1] = ["…"]
    return (
        f"With Sₐ = {naming.order_set(scheduler.order_set)} the rates split into {count} tiers "
        f"({formatting.RATE_UNIT}): {'; '.join(parts)}. "
    )
