"""Schedulers run on the same slots of a log, for each meaning that its lost readings may have."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Bools, Floats, positions
from ..methods.analysis import Analysis
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from ..scheduling.schedulers.base import Scheduler
from ..scheduling.schedulers.conventional import EqualThroughput
from ..scheduling.schedulers.order_based import OrderET
from ..simulation.lost import ENDS
from ..simulation.recorded import Sequential
from ..simulation.replay import SHORT_RUN, ranking_of
from ..studies.sets.cloud import Cloud, thinned
from ..studies.sets.pareto import ParetoSets
from ..studies.sets.requirement import Requirement
from ..studies.sets.selection import all_sets, count_sets
from . import sensitivity
from .outcomes import Gain, Outcome, outcome_by_model, spanning
from .recording import Facts, Recording
from .trial import STRETCHES, Interval, Trial, run_trial, stretches_for

#: A log is also shown in this many equal parts, to reveal drift.
TENTHS = 10

# The search for another set runs about so many gains in all, which bounds its time.
_SEARCHED_GAINS = 2e8
# However long the log, it may try this many sets.
_FEWEST_SETS = 40
# However short the log, it tries no more than this, which admits the 1,013 sets of 10 users.
_MOST_SETS = 1100
# The model promises a gain only if it is larger than this share, and so more than rounding.
_LEAST_GAIN = 1e-9
# The places of two quantities among an outcome's findings.
_TOTAL_ENERGY = 0
_LEAST_USER_RATE = 2


@dataclass(frozen=True, eq=False)
class LogEvidence:
    """What the log adds to an assessment, beside the trial of the scheduler itself."""

    facts: Facts
    #: The age of a measurement, in slots.
    delay: int
    #: What a lost reading was said to mean, if that was said.
    lost: str | None
    #: The share of the slots in which each user was heard.
    heard_shares: Floats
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
    #: If no set is offered: the meanings of a lost reading for which, alone, one would be.
    met_if: tuple[str, ...]


class LogRunner:
    """Runs schedulers on the same slots of a log."""

    def __init__(
        self,
        analysis: Analysis,
        requirement: Requirement,
        recording: Recording,
        delay: int,
        lost: str | None,
        seed: int,
    ) -> None:
        self._analysis = analysis
        self._requirement = requirement
        self._heard_shares = recording.heard_shares
        self._recording = recording.read_as(lost)
        self._delay = delay
        self._lost = lost
        self._seed = seed

        meanings = ENDS if lost is None and recording.has_gaps else (lost or ENDS[0],)
        self._gains_in_order = {}
        for meaning in meanings:
            self._gains_in_order[meaning], self._slots = recording.in_order(delay, meaning, seed)
        # For each meaning, there is one channel for rules that rank by N-SNR, and one for others.
        self._channels: dict[tuple[str, bool], Sequential] = {}

        # For each meaning, the number of stretches, or None if even the fewest are too short.
        self._sound_stretches = {
            meaning: stretches_for(self._length_of_log(), self._memory(meaning))
            for meaning in meanings
        }

    def run(self, scheduler: Scheduler, runs: int = 1) -> Outcome:
        """Return a scheduler's outcome, as one of so many ``runs``, without any comparison."""
        return spanning(self._run_each_way(scheduler, runs))

    def examine(self, scheduler: Scheduler, front: ParetoSets) -> tuple[Outcome, LogEvidence]:
        """Run the scheduler and conventional ET, and other sets if it falls short.

        ``front`` holds the model's good sets.
        """
        conventional = self._run_each_way(EqualThroughput())
        outcome = self._compared(scheduler, conventional)
        sets, are_all_sets = self.candidate_sets(front)
        alternative = None
        met_if: tuple[str, ...] = ()
        if outcome.verdict != "met":
            best = self._best_that_is_met(sets)
            if best:
                alternative = self._compared(best.scheduler, conventional)
            elif outcome.cases:
                met_if = tuple(meaning for meaning in ENDS if self._any_is_met(sets, meaning))
        evidence = LogEvidence(
            facts=self._recording.facts,
            delay=self._delay,
            lost=self._lost,
            heard_shares=self._heard_shares,
            knowledge=self._recording.knowledge(self._delay),
            stretches=min(map(self._stretches, self._gains_in_order)),
            long_enough=None not in self._sound_stretches.values(),
            tenths=self._edges_of_tenths(),
            conventional=spanning(conventional),
            alternative=alternative,
            tried=len(sets),
            tried_all=are_all_sets,
            met_if=met_if,
        )
        return outcome, evidence

    def below_sensitivity(self, scheduler: Scheduler) -> sensitivity.BelowSensitivity | None:
        """Return what a real harvester would leave, if much of the log's energy is too weak."""
        scenario = self._analysis.scenario
        meaning, order = next(iter(self._gains_in_order.items()))
        share = sensitivity.share_in_readings(scenario, order.true)
        if share is None:
            return None
        realistic = sensitivity.with_real_harvester(scenario)
        trial = self._trial(realistic, scheduler.rule(self._analysis), meaning, runs=1)
        return sensitivity.BelowSensitivity(share, total_energy=trial.means(trial.energies).sum())

    def _memory(self, meaning: str) -> int:
        """Return the log's memory in slots. Outages, as gains of 0, can last longer than fades."""
        recording = self._recording
        if meaning == "weak" and recording.has_gaps:
            return max(recording.memory, recording.with_gaps_as_zero().memory)
        return recording.memory

    def _stretches(self, meaning: str) -> int:
        return self._sound_stretches[meaning] or STRETCHES[-1]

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
        first_rows = np.arange(TENTHS) * len(self._slots) // TENTHS
        return [*self._slots[first_rows].tolist(), int(self._slots[-1]) + 1]

    def _trial(self, scenario: Scenario, rule: Rule, meaning: str, runs: int) -> Trial:
        """Run one rule, as one of so many ``runs``. Compiling pays if their slots are many."""
        key = (meaning, rule.normalised)
        if key not in self._channels:
            order = self._gains_in_order[meaning]
            self._channels[key] = Sequential(scenario, rule.normalised, ranking_of(scenario), order)
        compiled = runs * len(self._slots) > 2 * SHORT_RUN
        return run_trial(scenario, rule, self._channels[key], self._seed, compiled)

    def _run(self, scheduler: Scheduler, meaning: str, runs: int = 1) -> Outcome:
        """Return the model's outcome with a trial on the log, and the findings' intervals."""
        analysis = self._analysis
        outcome = outcome_by_model(analysis, self._requirement, scheduler)
        trial = self._trial(analysis.scenario, scheduler.rule(analysis), meaning, runs)
        findings = []
        for finding, sums in zip(outcome.findings, trial.quantities, strict=True):
            interval = trial.interval(sums, self._stretches(meaning))
            # No energy or rate is negative.
            interval = interval._replace(low=max(interval.low, 0))
            tenths = trial.means(sums, TENTHS).min(axis=1).clip(0)
            findings.append(finding._replace(interval=interval, tenths=tenths))
        return outcome._replace(findings=tuple(findings), trial=trial)

    def _run_each_way(self, scheduler: Scheduler, runs: int = 1) -> dict[str, Outcome]:
        """Return the scheduler's outcome for each meaning of a lost reading."""
        return {meaning: self._run(scheduler, meaning, runs) for meaning in self._gains_in_order}

    def _compared(self, scheduler: Scheduler, conventional: dict[str, Outcome]) -> Outcome:
        """Return the scheduler's outcome over all meanings, with its gains over conventional ET."""
        cases = {
            meaning: self._with_gains(outcome, conventional[meaning], self._stretches(meaning))
            for meaning, outcome in self._run_each_way(scheduler).items()
        }
        return spanning(cases)

    def _with_gains(self, outcome: Outcome, conventional: Outcome, stretches: int) -> Outcome:
        """Return the outcome with what it gains or loses in energy and in rate.

        Both schedulers meet the same readings, so their difference is surer than either.
        """
        trial = outcome.trial
        base_trial = conventional.trial
        assert trial
        assert base_trial
        gains = []
        for quantity, field in (("total energy", "energies"), ("sum rate", "rates")):
            promised = getattr(outcome.predicted, field).sum()
            promised_base = getattr(conventional.predicted, field).sum()
            sums = getattr(trial, field).sum(axis=1, keepdims=True)
            base_sums = getattr(base_trial, field).sum(axis=1, keepdims=True)
            difference = trial.interval(sums - base_sums, stretches)
            base = trial.means(base_sums).item()
            shares = [end / base if base else np.nan for end in difference]
            gain = Gain(
                quantity=quantity,
                interval=Interval(*shares),
                is_promised=bool(promised > promised_base * (1 + _LEAST_GAIN)),
            )
            gains.append(gain)
        return outcome._replace(gains=tuple(gains))

    def candidate_sets(self, front: ParetoSets) -> tuple[Bools, bool]:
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
        """Yield the first outcome of each set that meets the requirement for every meaning."""
        first, *others = self._gains_in_order
        for members in sets:
            scheduler = OrderET(positions(members))
            outcome = self._run(scheduler, first, runs=len(sets))
            if outcome.verdict == "met" and all(
                self._is_met(scheduler, meaning, runs=len(sets)) for meaning in others
            ):
                yield outcome

    def _any_is_met(self, sets: Bools, meaning: str) -> bool:
        """Say whether any set meets the requirement for one meaning of a lost reading."""
        schedulers = (OrderET(positions(members)) for members in sets)
        return any(self._is_met(scheduler, meaning, runs=len(sets)) for scheduler in schedulers)

    def _is_met(self, scheduler: Scheduler, meaning: str, runs: int) -> bool:
        return self._run(scheduler, meaning, runs).verdict == "met"
