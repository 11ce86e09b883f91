"""Sets of orders in words: which are drawn, and what an infeasible one does to the rates."""

import numpy as np

from swipt_core.common import formatting
from swipt_core.methods.performance import Performance
from swipt_core.models.scenario import Scenario
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sets.cloud import Cloud, GoodSets
from swipt_core.studies.sets.selection import count_sets

# A sentence has room for so many tiers. Of more, it names the first two and the last.
_MOST_TIERS = 4
# Rates that differ by no more than this share differ only by rounding, and are one tier.
_ROUNDING = 1e-13


def sets_note(users: int, cloud: Cloud, good: GoodSets | None) -> str:
    """Say which sets are drawn, and how the good ones were found. ``good`` is None until then."""
    if len(cloud) == 1:
        return "Two users have only one set Sₐ."
    all_drawn = len(cloud) == count_sets(users)
    drawn = (
        f"All {len(cloud):,} sets Sₐ are drawn." if all_drawn else "Only some sets Sₐ are drawn."
    )
    if good is None:
        return f"{drawn} Looking for the good ones…"

    count = len(good.front.members)
    if all_drawn:
        verb = "are" if count > 1 else "is"
        found = f"{count:,} {verb} good"
    else:
        method = "Trying every set" if good.front.exhaustive else "A search"
        noun = "ones" if count > 1 else "one"
        found = f"{method} found {count:,} good {noun}"
    note = f"{drawn} {found}: no other feasible set is better in both rate and energy."
    if len(good.shown) < count:
        note += f" {len(good.shown)} of them are drawn."
    return note


def _tiers(result: Performance) -> list[list[int]]:
    """Group the users, counted from 1, who share a rate, from the lowest rate up."""
    by_rate = np.argsort(result.rates, kind="stable")
    rates = result.rates[by_rate]
    steps_up = np.diff(rates) > _ROUNDING * rates[1:]
    starts = np.flatnonzero(steps_up) + 1
    return [sorted(tier.tolist()) for tier in np.split(by_rate + 1, starts)]


def starved_users(scenario: Scenario, result: Performance) -> str:
    """Name the users who get less than the top tier, or all if the tiers cannot be told apart."""
    tiers = _tiers(result)
    lower_tiers = tiers[:-1] if len(tiers) > 1 else tiers
    users = sorted(user for tier in lower_tiers for user in tier)
    return naming.user_list(scenario, users)


def tiers_story(scenario: Scenario, scheduler: Scheduler, result: Performance) -> str:
    """Say which users get which rate under an infeasible set. The text ends in a space."""
    tiers = _tiers(result)
    parts = []
    for tier in tiers:
        rate = formatting.number(result.rates[tier[0] - 1], digits=3)
        parts.append(f"{rate} for {naming.user_list(scenario, tier)}")
    if len(tiers) > _MOST_TIERS:
        parts = [*parts[: _MOST_TIERS - 2], "…", parts[-1]]
    return (
        f"With Sₐ = {naming.order_set(scheduler.order_set)} the rates split into {len(tiers)} "
        f"tiers ({formatting.RATE_UNIT}): {'; '.join(parts)}. "
    )
