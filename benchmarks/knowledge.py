"""The tables and the simulator with a channel knowledge below 1, against the same with 1."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from swipt_core import (
    LinearHarvester,
    Nakagami,
    OrderET,
    OrderSNR,
    PiecewiseHarvester,
    Rayleigh,
    RoundRobin,
    Scenario,
    simulate,
)
from swipt_core.methods.analysis import Analysis
from swipt_core.models.scenario import paper_gains

from .timing import fastest_in_turn

#: Each simulation draws this many gains, so that it takes about as long at any N.
_GAINS = 7_000_000


def _tables(scenario: Scenario) -> object:
    analysis = Analysis(scenario)
    return analysis.snr, analysis.nsnr


def _slowdown(
    action: Callable[[Scenario], object], scenario: Scenario, knowledge: float, repeats: int
) -> float:
    """Return the action's time with this channel knowledge, divided by its time with 1."""
    imperfect = replace(scenario, knowledge=knowledge)
    perfect_s, imperfect_s = fastest_in_turn(
        partial(action, scenario), partial(action, imperfect), repeats
    )
    return imperfect_s / perfect_s


def _time_tables(users: int) -> None:
    for harvester in (LinearHarvester(), PiecewiseHarvester(0.35, -22, -8)):
        scenario = Scenario(paper_gains(users), Nakagami(3), harvester=harvester)
        cells = []
        for knowledge in (0.7, 0.99, 0.999, 0.9999):
            ratio = _slowdown(_tables, scenario, knowledge, repeats=30)
            cells.append(f"{ratio:.1f} at ρ = {knowledge}")
        print(f"SNR and N-SNR tables, {harvester.key}, N = {users}: {', '.join(cells)}")


def _time_simulations(users: int) -> None:
    for fading in (Nakagami(3), Rayleigh()):
        scenario = Scenario(paper_gains(users), fading)
        for scheduler in (OrderET((1, 2)), OrderSNR(2), RoundRobin()):
            action = partial(simulate, scheduler=scheduler, slots=_GAINS // users)
            ratio = _slowdown(action, scenario, knowledge=0.7, repeats=5)
            print(f"Simulating {scheduler.spec}, {fading}, N = {users}: {ratio:.2f} at ρ = 0.7")


def run() -> None:
    for users in (7, 32):
        _time_tables(users)
        _time_simulations(users)
