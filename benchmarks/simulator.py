"""Order-based ET with S_a = {1, 2}, against drawing the same gains with NumPy."""

from functools import partial

import numpy as np

from swipt_core import Nakagami, OrderET, Rayleigh, Rice, Scenario, Weibull, simulate
from swipt_core.scenario import paper_gains

from .harness import fastest, verdict

_GAINS = 14_000_000


def _draw(scenario: Scenario, slots: int) -> None:
    fades = scenario.fading.draw(np.random.default_rng(0), (slots, scenario.users))
    fades *= scenario.mean_gains


def run() -> None:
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
