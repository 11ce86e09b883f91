"""Order-based ET with S_a = {1, 2}, against drawing the same gains with NumPy."""

from functools import partial

import numpy as np

from swipt_core import (
    CustomScheduler,
    Nakagami,
    OrderET,
    Rayleigh,
    Rice,
    Scenario,
    Weibull,
    simulate,
)
from swipt_core.common.arrays import Floats
from swipt_core.models.scenario import paper_gains

from .laws import MIXES, USERS
from .timing import fastest, verdict

_GAINS = 14_000_000


def _draw(scenario: Scenario, slots: int) -> None:
    fades = scenario.laws[0].draw(np.random.default_rng(0), (slots, scenario.users))
    fades *= scenario.mean_gains


def _own_laws() -> None:
    for name, (common, laws) in MIXES.items():
        scenarios = (Scenario(paper_gains(USERS), fading) for fading in (common, laws))
        floor, mine = (
            fastest(partial(simulate, scenario, OrderET((1, 2)), _GAINS // USERS), 3)
            for scenario in scenarios
        )
        print(
            f"{name}, N = {USERS}: {mine / floor:.2f} times {common} "
            f"(goal 3: {verdict(mine <= 3 * floor)})"
        )


def _bare_proportional_fair(scenario: Scenario, slots: int) -> tuple[Floats, Floats]:
    """The loop that a researcher would write for this one rule, without errors or waits."""
    gains = scenario.laws[0].draw(np.random.default_rng(0), (slots, 7)) * scenario.mean_gains
    rates, harvests, totals = scenario.rate(gains), scenario.harvest(gains), np.zeros(7)
    for slot in range(slots):
        user = np.argmax(rates[slot] / (totals + 1e-9))
        totals[user] += rates[slot, user]
        harvests[slot, user] = 0
    return totals / slots, harvests.mean(axis=0)


def _own_scheduler() -> None:
    scenario, slots = Scenario(paper_gains(7), Nakagami(3)), 200_000
    fair = CustomScheduler(lambda slot: np.argmax(slot.rates / (slot.mean_rates + 1e-9)))
    actions = (
        partial(simulate, scenario, fair, slots),
        partial(_bare_proportional_fair, scenario, slots),
    )
    mine, floor = np.min([[fastest(action, 1) for action in actions] for _ in range(5)], axis=0)
    print(
        f"Proportional fair, N = 7: {mine / slots * 1e6:.2f} µs a slot against "
        f"{floor / slots * 1e6:.2f} µs in a bare loop, {mine / floor:.2f} times "
        f"(goal 2: {verdict(mine <= 2 * floor)})"
    )


def run() -> None:
    _own_scheduler()
    _own_laws()
    for fading in (Nakagami(3), Rayleigh(), Weibull(1.5), Rice(6)):
        for users in (7, 64):
            scenario, slots = Scenario(paper_gains(users), fading), _GAINS // users
            actions = (
                partial(simulate, scenario, OrderET((1, 2)), slots),
                partial(_draw, scenario, slots),
            )
            mine, floor = np.min(
                [[fastest(action, 1) for action in actions] for _ in range(7)], axis=0
            )
            print(
                f"{fading}, N = {users}: {mine / slots * 1e9:.0f} ns a slot against "
                f"{floor / slots * 1e9:.0f} ns, {mine / floor:.2f} times "
                f"(goal 2: {verdict(mine <= 2 * floor)})"
            )
