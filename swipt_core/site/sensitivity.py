"""How much of a linear harvester's energy is too weak for a real rectifier.

The real one is the piecewise harvester with its default sensitivity and saturation.
"""

from dataclasses import replace
from typing import NamedTuple

from ..common.arrays import Floats
from ..methods.analysis import Analysis
from ..models.harvesters import INPUT_POWER, LinearHarvester, PiecewiseHarvester
from ..models.scenario import Scenario
from ..scheduling.evaluation import evaluate
from ..scheduling.schedulers.base import Scheduler
from ..simulation.run import Run, rule_of

#: The published rectifier that the linear harvester is held against.
REAL_HARVESTER = PiecewiseHarvester.with_defaults()

# From this share of the energy on, the linear harvester misleads by more than a usual margin.
_MUCH = 0.2
# A run of so many slots gives the total energy to the two digits with which it is written.
_SLOTS = 50_000


class BelowSensitivity(NamedTuple):
    #: Of the energy that reaches the users, the share that arrives below the sensitivity.
    share: float
    #: What the scheduler harvests with the real harvester, in watts.
    total_energy: float


def with_real_harvester(scenario: Scenario) -> Scenario:
    """Return a scenario whose linear harvester has the real sensitivity and saturation."""
    assert isinstance(scenario.harvester, LinearHarvester)
    harvester = replace(REAL_HARVESTER, efficiency=scenario.harvester.efficiency)
    return replace(scenario, harvester=harvester)


def share_in_readings(scenario: Scenario, gains: Floats) -> float | None:
    """Return the share of the gains' energy that is below the sensitivity, if that is much."""
    if not _harvests_linearly(scenario) or not gains.any():
        return None
    is_too_weak = scenario.tx_power_w * gains < REAL_HARVESTER.threshold_w
    share = float(gains[is_too_weak].sum() / gains.sum())
    return share if share >= _MUCH else None


def may_matter(scenario: Scenario) -> bool:
    """Say, without an integral, whether much of the model's energy can be below the sensitivity."""
    received = scenario.tx_power_w * sum(scenario.mean_gains)
    most_below = scenario.users * REAL_HARVESTER.threshold_w
    return _harvests_linearly(scenario) and most_below >= _MUCH * received


def _share_in_model(scenario: Scenario) -> float | None:
    """Return that share by the scenario's fading laws, if it is much."""
    if not may_matter(scenario):
        return None
    received = scenario.tx_power_w * sum(scenario.mean_gains)
    lossless = replace(REAL_HARVESTER, efficiency=1, saturation_dbm=INPUT_POWER.high)
    strong_enough = Analysis(replace(scenario, harvester=lossless)).full_time.energies
    share = float(1 - strong_enough.sum() / received)
    return share if share >= _MUCH else None


def by_model(scenario: Scenario, scheduler: Scheduler) -> BelowSensitivity | None:
    """Return what a real harvester would leave, if much of the model's energy is too weak."""
    share = _share_in_model(scenario)
    if share is None:
        return None
    realistic = with_real_harvester(scenario)
    if not scheduler.needs_solving:
        return BelowSensitivity(share, evaluate(realistic, scheduler).total_energy)
    # An optimal scheduler keeps the weights and the price that it has for the linear harvester.
    run = Run(realistic, rule_of(scenario, scheduler), compiled=False)
    run.advance(_SLOTS)
    return BelowSensitivity(share, run.estimate().total_energy)


def _harvests_linearly(scenario: Scenario) -> bool:
    harvester = scenario.harvester
    return isinstance(harvester, LinearHarvester) and harvester.efficiency > 0
