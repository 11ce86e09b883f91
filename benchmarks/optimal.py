"""An optimal scheduler and a fair boundary, against simulating a million slots."""

from functools import partial

from swipt_core import (
    Nakagami,
    Optimal,
    OrderET,
    OrderNSNR,
    Rayleigh,
    Rice,
    Scenario,
    evaluate,
    optimal_boundary,
    simulate,
)
from swipt_core.models.scenario import paper_gains

from .timing import fastest, verdict


def run() -> None:
    for fading in (Nakagami(3), Rayleigh(), Rice(6)):
        for users in (7, 32):
            scenario = Scenario(paper_gains(users), fading)
            floor = fastest(partial(simulate, scenario, OrderET((1, 2))), 2)
            energy = evaluate(scenario, OrderNSNR((users + 1) // 2)).total_energy
            for fairness in ("throughput", "access"):
                point = fastest(partial(evaluate, scenario, Optimal(energy, fairness)), 3)
                curve = fastest(partial(optimal_boundary, scenario, fairness), 2)
                print(
                    f"{fading}, N = {users}, equal {fairness}: a point {point * 1e3:.0f} ms, "
                    f"{point / floor:.2f} times (goal 1: {verdict(point <= floor)}); the boundary "
                    f"{curve * 1e3:.0f} ms, {curve / floor:.1f} times "
                    f"(goal 10: {verdict(curve <= 10 * floor)})"
                )
