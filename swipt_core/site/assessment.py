"""Whether a scheduler meets a requirement on a site: by the model, and on the site's log."""

from dataclasses import astuple, dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, positions
from ..common.parameters import Parameter
from ..methods.analysis import Analysis
from ..methods.performance import OrderTable, Performance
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

# The search for another set runs about so many gains, within these numbers of sets.
_SEARCHED_GAINS, _FEWEST_SETS, _MOST_SETS = 2e8, 40, 1100


class Finding(NamedTuple):
    """One of the three quantities that a requirement can bound."""

    parameter: Parameter
    bound: float | None
    predicted: float
    #: On the log: over all of it, and in each tenth.
    interval: Interval | None = None
    tenths: Floats | None = None

    @property
    def verdict(self) -> str:
        """Empty without a bound."""
        if self.bound is None:
            return ""
        _, low, high = self.interval or [self.predicted] * 3
        least = self.bound * (1 - SLACK)
        return VERDICTS[int(high >= least) + int(low >= least)]


class Gain(NamedTuple):
    """Over conventional ET, run on the same slots. It is in watts or in bit per channel use."""

    quantity: str
    interval: Interval
    base: float


class Outcome(NamedTuple):
    """What one scheduler achieves. Without a log, it has no ``trial``."""

    scheduler: Scheduler
    predicted: Performance
    findings: tuple[Finding, ...]
    trial: Trial | None = None
    #: In what the model promises more of than conventional ET gives.
    gains: tuple[Gain, ...] = ()

    @property
    def gain_is_clear(self) -> bool:
        return any(gain.interval.low > 0 for gain in self.gains)

    @property
    def verdict(self) -> str:
        return min(
            (f.verdict for f in self.findings if f.verdict), key=VERDICTS.index, default="met"
        )


@dataclass(frozen=True, eq=False)
class LogEvidence:
    facts: Facts
    delay: int
    #: The log's own ρ at that delay.
    knowledge: float
    #: How many stretches the intervals rest on, and whether those are long enough to be trusted.
    stretches: int
    long_enough: bool
    #: The slots at which the tenths of the run begin, and that at which the last ends.
    tenths: list[int]
    conventional: Outcome
    #: If the verdict is not "met": the best set that is, and how many sets were tried.
    alternative: Outcome | None
    tried: int
    tried_all: bool


@dataclass(frozen=True, eq=False)
class Assessment:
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
    """Of ``scheduler``, or else of the recommended set. The ``recording`` has the same users."""
    analysis = Analysis(scenario)
    good = GoodSets.of(analysis.nsnr)
    recommended = OrderET(recommend(analysis.nsnr, requirement, good.front).orders)
    scheduler = require_scheduler(scheduler or recommended, scenario.users)
    outcome, best = (_by_model(analysis, requirement, one) for one in (scheduler, recommended))
    wait, _ = worst_wait(scenario, scheduler.rule(analysis), outcome.predicted)
    tables, log = _percentile_gains(scenario, recording), None
    if recording:
        outcome, log = _Bench(analysis, requirement, recording, delay, seed).test(
            outcome, good.front
        )
    return Assessment(scenario, requirement, outcome, best, good.shown, wait, tables, log)


def _by_model(analysis: Analysis, requirement: Requirement, scheduler: Scheduler) -> Outcome:
    result = scheduler.performance(analysis)
    values = result.total_energy, float(result.energies.min()), float(result.rates.min())
    return Outcome(scheduler, result, tuple(map(Finding, PARAMETERS, astuple(requirement), values)))


def _percentile_gains(scenario: Scenario, recording: Recording | None) -> Floats:
    """With one law for all, these tables rank users just as their gains over their means do."""
    shares = PERCENTILES / 100
    if recording and scenario.mixed:
        columns = [np.quantile(own, shares, method="inverted_cdf") for own in recording.readings]
        return np.column_stack(columns)
    fades = [quantiles(law, shares, 1 - shares) for law in scenario.laws]
    return np.asarray(np.column_stack(fades) * scenario.mean_gains)


class _Bench:
    """Runs schedulers on the same slots of a log."""

    def __init__(
        self,
        analysis: Analysis,
        requirement: Requirement,
        recording: Recording,
        delay: int,
        seed: int,
    ) -> None:
        self._analysis, self._requirement, self._recording = analysis, requirement, recording
        self._delay, self._seed, scenario = delay, seed, analysis.scenario
        order, self._slots = recording.in_order(delay, seed)
        self._channel = cache(
            lambda normalised: Sequential(scenario, normalised, ranking_of(scenario), order)
        )
        span = (
            self._slots[-1] - self._slots[0] + 1
            if recording.facts.aligned
            else min(map(len, recording.readings))
        )
        self._enough = stretches_for(int(min(span, len(recording.slots))), recording.memory)
        self._stretches = self._enough or STRETCHES[-1]

    def test(self, outcome: Outcome, front: ParetoSets) -> tuple[Outcome, LogEvidence]:
        outcome = self._run(outcome)
        conventional = self._run(_by_model(self._analysis, self._requirement, EqualThroughput()))
        sets, everything = self._candidates(front)
        alternative = self._best_that_is_met(sets) if outcome.verdict != "met" else None
        slots, recording = self._slots, self._recording
        tenths = [*slots[np.arange(10) * len(slots) // 10].tolist(), int(slots[-1]) + 1]
        return self._compared(outcome, conventional), LogEvidence(
            recording.facts, self._delay, recording.knowledge(self._delay), self._stretches,
            bool(self._enough), tenths, conventional,
            alternative and self._compared(alternative, conventional), len(sets), everything,
        )  # fmt: skip

    def _trial(self, rule: Rule, runs: int = 1) -> Trial:
        slots, channel = len(self._slots), self._channel(rule.normalised)
        compiled = runs * slots > 2 * SHORT_RUN
        return run_trial(self._analysis.scenario, rule, channel, slots, self._seed, compiled)

    def _run(self, outcome: Outcome, runs: int = 1) -> Outcome:
        trial = self._trial(outcome.scheduler.rule(self._analysis), runs)
        findings = []
        for finding, sums in zip(outcome.findings, trial.quantities, strict=True):
            value, low, high = trial.interval(sums, self._stretches)
            tenths = trial.means(sums, 10).min(axis=1)
            findings.append(
                finding._replace(interval=Interval(value, max(low, 0), high), tenths=tenths)
            )
        return outcome._replace(findings=tuple(findings), trial=trial)

    def _compared(self, outcome: Outcome, conventional: Outcome) -> Outcome:
        """Both meet the same readings, so their difference is surer than either."""
        own, other, gains = outcome.trial, conventional.trial, list[Gain]()
        if not (own and other):
            return outcome
        for quantity, field in (("total energy", "energies"), ("sum rate", "rates")):
            promised, usual = (
                getattr(one.predicted, field).sum() for one in (outcome, conventional)
            )
            if promised > usual * (1 + 1e-9):
                sums, base = (
                    getattr(one, field).sum(axis=1, keepdims=True) for one in (own, other)
                )
                interval = own.interval(sums - base, self._stretches)
                gains.append(Gain(quantity, interval, own.means(base).item()))
        return outcome._replace(gains=tuple(gains))

    def _candidates(self, front: ParetoSets) -> tuple[Bools, bool]:
        """Every feasible set if they are few, and else the model's good ones."""
        table: OrderTable = self._analysis.nsnr
        users = len(table.rates)
        most = int(np.clip(_SEARCHED_GAINS / (len(self._slots) * users), _FEWEST_SETS, _MOST_SETS))
        if count_sets(users) > most:
            return thinned(front, most), False
        cloud = Cloud.of(table, all_sets(users))
        return cloud.members[cloud.feasible], True

    def _best_that_is_met(self, sets: Bools) -> Outcome | None:
        """The fastest on the log or, if only a rate is required, the one that harvests most."""
        aim = 0 if self._requirement.wants_energy else 2
        models = (
            _by_model(self._analysis, self._requirement, OrderET(positions(row))) for row in sets
        )
        met = (one for model in models if (one := self._run(model, len(sets))).verdict == "met")
        return max(met, key=lambda one: one.findings[aim].interval or (), default=None)
