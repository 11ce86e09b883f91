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

from .timing import fastest

_GAINS = 7_000_000


def _tables(scenario: Scenario) -> object:
    analysis = Analysis(scenario)
    return analysis.snr, analysis.nsnr


def _ratio(
    action: Callable[[Scenario], object], scenario: Scenario, knowledge: float, runs: int
) -> float:
    pair = scenario, replace(scenario, knowledge=knowledge)
    times = [[fastest(partial(action, one), 1) for one in pair] for _ in range(runs)]
    known, measured = map(min, zip(*times, strict=True))
    return measured / known


def run() -> None:
    for users in (7, 32):
        for harvester in (LinearHarvester(), PiecewiseHarvester(0.35, -22, -8)):
            scenario = Scenario(paper_gains(users), Nakagami(3), harvester=harvester)
            ratios = (
                f"{_ratio(_tables, scenario, k, 30):.1f} at ρ = {k}"
                for k in (0.7, 0.99, 0.999, 0.9999)
            )
            print(f"SNR and N-SNR tables, {harvester.key}, N = {users}: {', '.join(ratios)}")
        for fading in (Nakagami(3), Rayleigh()):
            for scheduler in (OrderET((1, 2)), OrderSNR(2), RoundRobin()):
                action = partial(simulate, scheduler=scheduler, slots=_GAINS // users)
                ratio = _ratio(action, Scenario(paper_gains(users), fading), 0.7, 5)
                print(f"Simulating {scheduler.spec}, {fading}, N = {users}: {ratio:.2f} at ρ = 0.7")
