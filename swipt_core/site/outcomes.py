"""What one scheduler achieves, held against the bounds of a requirement."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.parameters import Parameter
from ..methods.analysis import Analysis
from ..methods.performance import Performance
from ..scheduling.schedulers.base import Scheduler
from ..studies.sets.requirement import PARAMETERS, SLACK, Requirement
from .trial import Interval, Trial

#: From the worst to the best.
VERDICTS = ("missed", "uncertain", "met")


class Finding(NamedTuple):
    """One of the three quantities that a requirement can bound, in its parameter's unit."""

    parameter: Parameter
    bound: float | None
    predicted: float
    #: On the log: over all of it, and in each tenth.
    interval: Interval | None = None
    tenths: Floats | None = None

    @property
    def verdict(self) -> str:
        """One of `VERDICTS`, by the interval or else by the prediction. Empty without a bound."""
        if self.bound is None:
            return ""
        if self.interval:
            ends = self.interval.low, self.interval.high
        else:
            ends = self.predicted, self.predicted
        reached = [end >= self.bound * (1 - SLACK) for end in ends]
        if all(reached):
            return "met"
        return "uncertain" if any(reached) else "missed"


class Gain(NamedTuple):
    """What a scheduler gains or loses against conventional ET, run on the same slots."""

    #: "total energy" or "sum rate".
    quantity: str
    #: As a share of what conventional ET achieves.
    interval: Interval
    #: Whether the model promises more of it than conventional ET gives.
    is_promised: bool


class Outcome(NamedTuple):
    """What one scheduler achieves. Without a log, it has no ``trial``."""

    scheduler: Scheduler
    predicted: Performance
    #: In the order of a `Requirement`'s bounds.
    findings: tuple[Finding, ...]
    trial: Trial | None = None
    gains: tuple[Gain, ...] = ()
    #: If its intervals span two meanings of a lost reading, the outcome for each.
    cases: Mapping[str, "Outcome"] = {}

    @property
    def gain_is_clear(self) -> bool:
        """Whether the interval of some promised gain lies wholly above 0."""
        return any(gain.is_promised and gain.interval.low > 0 for gain in self.gains)

    @property
    def trials(self) -> list[Trial]:
        """Its runs on the log: one for each meaning of a lost reading."""
        outcomes = self.cases.values() if self.cases else [self]
        return [outcome.trial for outcome in outcomes if outcome.trial]

    @property
    def waits_p99(self) -> Floats:
        """Each user's 99th-percentile wait in slots: the longest of its `trials`."""
        return np.max([trial.waits_p99 for trial in self.trials], axis=0)

    @property
    def turns_on_lost_readings(self) -> bool:
        """Whether the verdict would be another for one of the meanings alone."""
        return any(case.verdict != self.verdict for case in self.cases.values())

    @property
    def verdict(self) -> str:
        """The worst verdict of the findings. With no bound at all it is "met"."""
        verdicts = [finding.verdict for finding in self.findings if finding.verdict]
        return min(verdicts, key=VERDICTS.index, default="met")


def outcome_by_model(analysis: Analysis, requirement: Requirement, scheduler: Scheduler) -> Outcome:
    """Return the scheduler's predicted values beside the requirement's bounds."""
    predicted = scheduler.performance(analysis)
    values = predicted.total_energy, float(predicted.energies.min()), float(predicted.rates.min())
    findings = tuple(
        Finding(parameter=parameter, bound=bound, predicted=value)
        for parameter, bound, value in zip(PARAMETERS, astuple(requirement), values, strict=True)
    )
    return Outcome(scheduler=scheduler, predicted=predicted, findings=findings)


def spanning(cases: Mapping[str, Outcome]) -> Outcome:
    """Join the outcomes for one or two meanings of a lost reading.

    The values are those of the first, and each interval spans both.
    """
    first, *others = cases.values()
    if not others:
        return first
    [second] = others
    findings = []
    for finding, other in zip(first.findings, second.findings, strict=True):
        assert finding.interval
        assert other.interval
        findings.append(finding._replace(interval=finding.interval.spanning(other.interval)))
    gains = [
        gain._replace(interval=gain.interval.spanning(other.interval))
        for gain, other in zip(first.gains, second.gains, strict=True)
    ]
    return first._replace(findings=tuple(findings), gains=tuple(gains), cases=dict(cases))
