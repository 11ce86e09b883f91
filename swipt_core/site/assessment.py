"""Whether a scheduler meets a requirement on a site: by the model, and on the site's log.

This judges a scheduler, with a verdict on each bound, as docs/report.md describes. How far the
model's prediction is from the log is the question of `model_accuracy`.
"""

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats
from ..methods.analysis import Analysis
from ..models.fading.percentiles import quantiles
from ..models.scenario import Scenario
from ..scheduling.schedulers.base import Scheduler, require_scheduler
from ..scheduling.schedulers.order_based import OrderET
from ..simulation.worst_wait import worst_wait
from ..studies.sets.best import recommend
from ..studies.sets.cloud import Cloud, GoodSets
from ..studies.sets.requirement import Requirement
from . import doubts, sensitivity
from .log_runner import LogEvidence, LogRunner
from .outcomes import Outcome, outcome_by_model
from .recording import Recording

#: The rows of the tables by which users are ranked.
PERCENTILES = np.arange(1, 100)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A scheduler held against a requirement, with all that a report says about it."""

    scenario: Scenario
    requirement: Requirement
    outcome: Outcome
    #: The model's own choice, and whether by the model that meets the requirement.
    recommended: Outcome
    good_sets: Cloud
    #: The longest 99th-percentile wait if slots were independent.
    model_wait: float
    #: The gain at each of the `PERCENTILES`, as (percentile, user).
    percentile_gains: Floats
    log: LogEvidence | None
    #: What a real harvester would leave, if the linear one counts much that is too weak for it.
    below_sensitivity: sensitivity.BelowSensitivity | None
    #: What makes the scenario a doubtful model of the log.
    fit_warnings: list[str]
    #: Why the site's log was not run, if it has one.
    why_no_log: str = ""


def assess(
    scenario: Scenario,
    requirement: Requirement,
    scheduler: Scheduler | None = None,
    recording: Recording | None = None,
    delay: int = 0,
    seed: int = 0,
    lost: str | None = None,
) -> Assessment:
    """Judge whether ``scheduler``, or else the recommended set, meets the requirement.

    A ``recording`` must have the scenario's users. The scheduler is then run on it, with
    measurements that are ``delay`` slots old. ``lost`` says what a lost reading means. Without it,
    each interval spans the two `lost.ENDS`.
    """
    analysis = Analysis(scenario)
    good_sets = GoodSets.of(analysis.nsnr)
    recommended_set = OrderET(recommend(analysis.nsnr, requirement, good_sets.front).orders)
    scheduler = require_scheduler(scheduler or recommended_set, scenario.users)
    recommended = outcome_by_model(analysis, requirement, recommended_set)
    if recording:
        runner = LogRunner(analysis, requirement, recording, delay, lost, seed)
        outcome, evidence = runner.examine(scheduler, good_sets.front)
        below_sensitivity = runner.below_sensitivity(scheduler)
        recording = recording.read_as(lost)
        fit_warnings = doubts.about_fit(
            recording.facts.names, recording.readings, scenario.laws, recording.heard_shares
        )
    else:
        outcome = outcome_by_model(analysis, requirement, scheduler)
        evidence = None
        below_sensitivity = sensitivity.by_model(scenario, scheduler)
        fit_warnings = []
    model_wait, _ = worst_wait(scenario, scheduler.rule(analysis), outcome.predicted)
    return Assessment(
        scenario=scenario,
        requirement=requirement,
        outcome=outcome,
        recommended=recommended,
        good_sets=good_sets.shown,
        model_wait=model_wait,
        percentile_gains=_percentile_gains(scenario, recording),
        log=evidence,
        below_sensitivity=below_sensitivity,
        fit_warnings=fit_warnings,
    )


def _percentile_gains(scenario: Scenario, recording: Recording | None) -> Floats:
    """Return each user's gain at the `PERCENTILES`, as (percentile, user).

    With one law for all they come from that law, so that they rank users just as their gains over
    their means do. With a law for each they come from the readings, if there are any.
    """
    shares = PERCENTILES / 100
    if recording and scenario.mixed:
        columns = [
            np.quantile(gains, shares, method="inverted_cdf") for gains in recording.readings
        ]
        return np.column_stack(columns)
    fades = [quantiles(law, shares, 1 - shares) for law in scenario.laws]
    return np.asarray(np.column_stack(fades) * scenario.mean_gains)
