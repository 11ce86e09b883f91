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

# The goals, as multiples of the time to simulate.
_MOST_FOR_A_POINT = 1
_MOST_FOR_A_BOUNDARY = 10


def _time_scenario(scenario: Scenario, label: str) -> None:
    """Time both kinds of fairness, at the energy of the N-SNR scheduler's middle order."""
    simulation_s = fastest(partial(simulate, scenario, OrderET((1, 2))), 2)
    middle_order = (scenario.users + 1) // 2
    energy = evaluate(scenario, OrderNSNR(middle_order)).total_energy
    for fairness in ("throughput", "access"):
        point_s = fastest(partial(evaluate, scenario, Optimal(energy, fairness)), 3)
        boundary_s = fastest(partial(optimal_boundary, scenario, fairness), 2)
        point_met = point_s <= _MOST_FOR_A_POINT * simulation_s
        boundary_met = boundary_s <= _MOST_FOR_A_BOUNDARY * simulation_s
        print(
            f"{label}, equal {fairness}: "
            f"a point {point_s * 1e3:.0f} ms, {point_s / simulation_s:.2f} times "
            f"(goal {_MOST_FOR_A_POINT}: {verdict(point_met)}); "
            f"the boundary {boundary_s * 1e3:.0f} ms, {boundary_s / simulation_s:.1f} times "
            f"(goal {_MOST_FOR_A_BOUNDARY}: {verdict(boundary_met)})"
        )


def run() -> None:
    for fading in (Nakagami(3), Rayleigh(), Rice(6)):
        for users in (7, 32):
            _time_scenario(Scenario(paper_gains(users), fading), f"{fading}, N = {users}")
