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
from .timing import fastest, fastest_in_turn, verdict

#: Each simulation draws this many gains, so that it takes about as long at any N.
_GAINS = 14_000_000

# The goals, as multiples of the time for the simpler task.
_MOST_OVER_DRAWING = 2
_MOST_OVER_A_BARE_LOOP = 2
_MOST_OVER_A_COMMON_LAW = 3


def _draw_gains(scenario: Scenario, slots: int) -> None:
    fades = scenario.laws[0].draw(np.random.default_rng(0), (slots, scenario.users))
    fades *= scenario.mean_gains


def _bare_proportional_fair(scenario: Scenario, slots: int) -> tuple[Floats, Floats]:
    """Return the mean rates and energies under proportional fair scheduling.

    It is the loop that a researcher would write for this one rule, without errors or waits.
    """
    fades = scenario.laws[0].draw(np.random.default_rng(0), (slots, scenario.users))
    gains = fades * scenario.mean_gains
    rates = scenario.rate(gains)
    harvests = scenario.harvest(gains)
    totals = np.zeros(scenario.users)
    for slot in range(slots):
        user = np.argmax(rates[slot] / (totals + 1e-9))
        totals[user] += rates[slot, user]
        harvests[slot, user] = 0
    return totals / slots, harvests.mean(axis=0)


def _time_custom_scheduler() -> None:
    scenario = Scenario(paper_gains(7), Nakagami(3))
    slots = 200_000
    fair = CustomScheduler(lambda slot: np.argmax(slot.rates / (slot.mean_rates + 1e-9)))
    simulator_s, bare_s = fastest_in_turn(
        partial(simulate, scenario, fair, slots),
        partial(_bare_proportional_fair, scenario, slots),
        repeats=5,
    )
    met = simulator_s <= _MOST_OVER_A_BARE_LOOP * bare_s
    print(
        f"Proportional fair, N = 7: {simulator_s / slots * 1e6:.2f} µs a slot against "
        f"{bare_s / slots * 1e6:.2f} µs in a bare loop, {simulator_s / bare_s:.2f} times "
        f"(goal {_MOST_OVER_A_BARE_LOOP}: {verdict(met)})"
    )


def _time_mixed_laws() -> None:
    slots = _GAINS // USERS
    for name, mix in MIXES.items():
        common = Scenario(paper_gains(USERS), mix.common)
        mixed = Scenario(paper_gains(USERS), mix.laws)
        common_s = fastest(partial(simulate, common, OrderET((1, 2)), slots), 3)
        mixed_s = fastest(partial(simulate, mixed, OrderET((1, 2)), slots), 3)
        met = mixed_s <= _MOST_OVER_A_COMMON_LAW * common_s
        print(
            f"{name}, N = {USERS}: {mixed_s / common_s:.2f} times {mix.common} "
            f"(goal {_MOST_OVER_A_COMMON_LAW}: {verdict(met)})"
        )


def _time_against_drawing() -> None:
    for fading in (Nakagami(3), Rayleigh(), Weibull(1.5), Rice(6)):
        for users in (7, 64):
            scenario = Scenario(paper_gains(users), fading)
            slots = _GAINS // users
            simulator_s, drawing_s = fastest_in_turn(
                partial(simulate, scenario, OrderET((1, 2)), slots),
                partial(_draw_gains, scenario, slots),
                repeats=7,
            )
            met = simulator_s <= _MOST_OVER_DRAWING * drawing_s
            print(
                f"{fading}, N = {users}: {simulator_s / slots * 1e9:.0f} ns a slot against "
                f"{drawing_s / slots * 1e9:.0f} ns, {simulator_s / drawing_s:.2f} times "
                f"(goal {_MOST_OVER_DRAWING}: {verdict(met)})"
            )


def run() -> None:
    _time_custom_scheduler()
    _time_mixed_laws()
    _time_against_drawing()
