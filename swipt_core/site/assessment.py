"""Whether a scheduler meets a requirement on a site: by the model, and on the site's log.

This judges a scheduler, with a verdict on each bound, as docs/report.md describes. How far the
model's prediction is from the log is the question of `model_accuracy`.
"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, positions
from ..common.parameters import Parameter
from ..methods.analysis import Analysis
from ..methods.performance import Performance
from ..models.fading.percentiles import quantiles
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from ..scheduling.schedulers.base import Scheduler, require_scheduler
from ..scheduling.schedulers.conventional import EqualThroughput
from ..scheduling.schedulers.order_based import OrderET
from ..simulation.recorded import Sequential
from ..simulation.replay import SHORT_RUN, ranking_of
from ..simulation.worst_wait import worst_wait
from ..studies.sets.best import recommend
from ..studies.sets.cloud import Cloud, GoodSets, thinned
from ..studies.sets.pareto import ParetoSets
from ..studies.sets.requirement import PARAMETERS, SLACK, Requirement
from ..studies.sets.selection import all_sets, count_sets
from .recording import Facts, Recording
from .trial import STRETCHES, Interval, Trial, run_trial, stretches_for

#: From the worst to the best.
VERDICTS = ("missed", "uncertain", "met")
#: The rows of the tables by which users are ranked.
PERCENTILES = np.arange(1, 100)

# The search for another set runs about so many gains in all, which bounds its time.
_SEARCHED_GAINS = 2e8
# However long the log, it may try this many sets.
_FEWEST_SETS = 40
# However short the log, it tries no more than this, which admits the 1,013 sets of 10 users.
_MOST_SETS = 1100
# A log is also shown in this many equal parts, to reveal drift.
_TENTHS = 10
# The model promises a gain only if it is larger than this share, and so more than rounding.
_LEAST_GAIN = 1e-9
# The places of two quantities among an outcome's findings.
_TOTAL_ENERGY = 0
_LEAST_USER_RATE = 2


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
    """What a scheduler gains over conventional ET, run on the same slots.

    It is in watts or in bit per channel use.
    """

    #: "total energy" or "sum rate".
    quantity: str
    interval: Interval
    #: What conventional ET achieves.
    base: float


class Outcome(NamedTuple):
    """What one scheduler achieves. Without a log, it has no ``trial``."""

    scheduler: Scheduler
    predicted: Performance
    #: In the order of a `Requirement`'s bounds.
    findings: tuple[Finding, ...]
    trial: Trial | None = None
    #: One for each quantity of which the model promises more than conventional ET gives.
    gains: tuple[Gain, ...] = ()

    @property
    def gain_is_clear(self) -> bool:
        """Whether the interval of some gain lies wholly above 0."""
        return any(gain.interval.low > 0 for gain in self.gains)

    @property
    def verdict(self) -> str:
        """The worst verdict of the findings. With no bound at all it is "met"."""
        verdicts = [finding.verdict for finding in self.findings if finding.verdict]
        return min(verdicts, key=VERDICTS.index, default="met")


@dataclass(frozen=True, eq=False)
class LogEvidence:
    """What the log adds to an assessment, beside the trial of the scheduler itself."""

    facts: Facts
    #: The age of a measurement, in slots.
    delay: int
    #: The log's own ρ at that delay.
    knowledge: float
    #: How many stretches the intervals rest on, and whether those are long enough to be trusted.
    stretches: int
    long_enough: bool
    #: The slots at which the tenths of the run begin, and that at which the last ends.
    tenths: list[int]
    #: The outcome of conventional ET on the same slots.
    conventional: Outcome
    #: If the verdict is not "met": the best set that is, and how many sets were tried.
    alternative: Outcome | None
    tried: int
    #: Whether those were all the feasible sets.
    tried_all: bool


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
    log: LogEvidence | None = None


def assess(
    scenario: Scenario,
    requirement: Requirement,
    scheduler: Scheduler | None = None,
    recording: Recording | None = None,
    delay: int = 0,
    seed: int = 0,
) -> Assessment:
    """Judge whether ``scheduler``, or else the recommended set, meets the requirement.

    A ``recording`` must have the scenario's users. The scheduler is then run on it, with
    measurements that are ``delay`` slots old.
    """
    analysis = Analysis(scenario)
    good_sets = GoodSets.of(analysis.nsnr)
    recommended_set = OrderET(recommend(analysis.nsnr, requirement, good_sets.front).orders)
    scheduler = require_scheduler(scheduler or recommended_set, scenario.users)
    outcome = _outcome_by_model(analysis, requirement, scheduler)
    recommended = _outcome_by_model(analysis, requirement, recommended_set)
    model_wait, _ = worst_wait(scenario, scheduler.rule(analysis), outcome.predicted)
    percentile_gains = _percentile_gains(scenario, recording)
    evidence = None
    if recording:
        runner = _LogRunner(analysis, requirement, recording, delay, seed)
        outcome, evidence = runner.examine(outcome, good_sets.front)
    return Assessment(
        scenario=scenario,
        requirement=requirement,
        outcome=outcome,
        recommended=recommended,
        good_sets=good_sets.shown,
        model_wait=model_wait,
        percentile_gains=percentile_gains,
        log=evidence,
    )


def _outcome_by_model(
    analysis: Analysis, requirement: Requirement, scheduler: Scheduler
) -> Outcome:
    """Return the scheduler's predicted values beside the requirement's bounds."""
    predicted = scheduler.performance(analysis)
    values = predicted.total_energy, float(predicted.energies.min()), float(predicted.rates.min())
    findings = tuple(
        Finding(parameter=parameter, bound=bound, predicted=value)
        for parameter, bound, value in zip(PARAMETERS, astuple(requirement), values, strict=True)
    )
    return Outcome(scheduler=scheduler, predicted=predicted, findings=findings)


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


class _LogRunner:
    """Runs schedulers on the same slots of a log."""

    def __init__(
        self,
        analysis: Analysis,
        requirement: Requirement,
        recording: Recording,
        delay: int,
        seed: int,
    ) -> None:
        self._analysis = analysis
        self._requirement = requirement
        self._recording = recording
        self._delay = delay
        self._seed = seed
        self._gains_in_order, self._slots = recording.in_order(delay, seed)
        # There is one channel for rules that rank by N-SNR, and one for the others.
        self._channels: dict[bool, Sequential] = {}
        stretches = stretches_for(self._length_of_log(), recording.memory)
        self._long_enough = stretches is not None
        self._stretches = STRETCHES[-1] if stretches is None else stretches

    def examine(self, outcome: Outcome, front: ParetoSets) -> tuple[Outcome, LogEvidence]:
        """Run the outcome's scheduler and conventional ET, and other sets if it falls short.

        ``front`` holds the model's good sets.
        """
        outcome = self._run(outcome)
        conventional = self._run(self._by_model(EqualThroughput()))
        sets, are_all_sets = self._candidate_sets(front)
        alternative = None
        if outcome.verdict != "met":
            alternative = self._best_that_is_met(sets)
        outcome = self._with_gains(outcome, conventional)
        knowledge = self._recording.knowledge(self._delay)
        if alternative:
            alternative = self._with_gains(alternative, conventional)
        evidence = LogEvidence(
            facts=self._recording.facts,
            delay=self._delay,
            knowledge=knowledge,
            stretches=self._stretches,
            long_enough=self._long_enough,
            tenths=self._edges_of_tenths(),
            conventional=conventional,
            alternative=alternative,
            tried=len(sets),
            tried_all=are_all_sets,
        )
        return outcome, evidence

    def _length_of_log(self) -> int:
        """Return how many of the log's own slots the run spans.

        Slots drawn at random reuse readings, so there it is the fewest readings of any user.
        """
        recording = self._recording
        if recording.facts.aligned:
            span = int(self._slots[-1] - self._slots[0] + 1)
        else:
            span = min(len(gains) for gains in recording.readings)
        return min(span, len(recording.slots))

    def _edges_of_tenths(self) -> list[int]:
        """Return the slots at which the tenths of the run begin, and the one after its end."""
        first_rows = np.arange(_TENTHS) * len(self._slots) // _TENTHS
        return [*self._slots[first_rows].tolist(), int(self._slots[-1]) + 1]

    def _by_model(self, scheduler: Scheduler) -> Outcome:
        return _outcome_by_model(self._analysis, self._requirement, scheduler)

    def _trial(self, rule: Rule, runs: int) -> Trial:
        """Run one rule, as one of so many ``runs``. Compiling pays if their slots are many."""
        scenario = self._analysis.scenario
        if rule.normalised not in self._channels:
            self._channels[rule.normalised] = Sequential(
                scenario, rule.normalised, ranking_of(scenario), self._gains_in_order
            )
        channel = self._channels[rule.normalised]
        slots = len(self._slots)
        compiled = runs * slots > 2 * SHORT_RUN
        return run_trial(scenario, rule, channel, slots, self._seed, compiled)

    def _run(self, outcome: Outcome, runs: int = 1) -> Outcome:
        """Return the model's outcome with a trial on the log, and the findings' intervals."""
        trial = self._trial(outcome.scheduler.rule(self._analysis), runs)
        findings = []
        for finding, sums in zip(outcome.findings, trial.quantities, strict=True):
            interval = trial.interval(sums, self._stretches)
            # No energy or rate is negative.
            interval = interval._replace(low=max(interval.low, 0))
            tenths = trial.means(sums, _TENTHS).min(axis=1)
            findings.append(finding._replace(interval=interval, tenths=tenths))
        return outcome._replace(findings=tuple(findings), trial=trial)

    def _with_gains(self, outcome: Outcome, conventional: Outcome) -> Outcome:
        """Return the outcome with its gains on the log, where the model promises any.

        Both schedulers meet the same readings, so their difference is surer than either.
        """
        trial = outcome.trial
        base_trial = conventional.trial
        if not (trial and base_trial):
            return outcome
        gains = []
        for quantity, field in (("total energy", "energies"), ("sum rate", "rates")):
            promised = getattr(outcome.predicted, field).sum()
            promised_base = getattr(conventional.predicted, field).sum()
            if promised > promised_base * (1 + _LEAST_GAIN):
                sums = getattr(trial, field).sum(axis=1, keepdims=True)
                base_sums = getattr(base_trial, field).sum(axis=1, keepdims=True)
                gain = Gain(
                    quantity=quantity,
                    interval=trial.interval(sums - base_sums, self._stretches),
                    base=trial.means(base_sums).item(),
                )
                gains.append(gain)
        return outcome._replace(gains=tuple(gains))

    def _candidate_sets(self, front: ParetoSets) -> tuple[Bools, bool]:
        """Return the sets to try as (set, order), and whether they are all the feasible ones.

        If there are too many sets to run, some or all of the model's good ones are tried instead.
        """
        table = self._analysis.nsnr
        users = len(table.rates)
        affordable = _SEARCHED_GAINS / (len(self._slots) * users)
        most = int(np.clip(affordable, _FEWEST_SETS, _MOST_SETS))
        if count_sets(users) > most:
            return thinned(front, most), False
        cloud = Cloud.of(table, all_sets(users))
        return cloud.members[cloud.feasible], True

    def _best_that_is_met(self, sets: Bools) -> Outcome | None:
        """Return the fastest set that meets the requirement on the log, or None if none does.

        If only a rate is required, it is the one that harvests most.
        """
        aim = _TOTAL_ENERGY if self._requirement.wants_energy else _LEAST_USER_RATE
        # Intervals compare by their value first.
        return max(
            self._outcomes_that_are_met(sets),
            key=lambda outcome: outcome.findings[aim].interval or (),
            default=None,
        )

    def _outcomes_that_are_met(self, sets: Bools) -> Iterator[Outcome]:
        """Run each set on the log, and yield the outcomes that meet the requirement."""
        for members in sets:
            outcome = self._run(self._by_model(OrderET(positions(members))), runs=len(sets))
            if outcome.verdict == "met":
                yield outcome
