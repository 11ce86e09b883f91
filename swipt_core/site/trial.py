"""A scheduler run on a log in its order, with intervals that respect the log's memory.

Neighbouring readings depend on each other, but the means of long stretches hardly do. So those
means are the sample, and Student's t gives the interval.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from ..simulation.draws import Channel
from ..simulation.estimate import split_tiers
from ..simulation.run import Run

CONFIDENCE = 0.9
#: A run is summed in so many parts, which make up any of these numbers of stretches.
PARTS, STRETCHES = 20, (10, 5, 4)
# A stretch should be this many times as long as the log's memory.
_MEMORIES = 8


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def stretches_for(slots: int, memory: int) -> int | None:
    """The most stretches that are still long enough. None if even the fewest are too short."""
    return next((count for count in STRETCHES if slots >= count * _MEMORIES * memory), None)


@dataclass(frozen=True, eq=False)
class Trial:
    #: Sums, as (part, user).
    rates: Floats
    energies: Floats
    turns: Floats
    #: Whether the rule goes by throughput so far.
    equalised: bool
    waits_p99: Floats
    #: The most slots that any user went without a turn.
    longest_wait: int

    @property
    def slots(self) -> int:
        return int(self.turns.sum())

    @property
    def quantities(self) -> tuple[Floats, Floats, Floats]:
        """In the order of a `Requirement`. Each bound is on the least of its columns."""
        return self.energies.sum(axis=1, keepdims=True), self.energies, self.rates

    def means(self, sums: Floats, stretches: int = 1) -> Floats:
        """As (stretch, column)."""
        lengths = _joined(self.turns, stretches).sum(axis=1, keepdims=True)
        return np.asarray(_joined(sums, stretches) / lengths)

    def interval(self, sums: Floats, stretches: int) -> Interval:
        """For the least of the columns' long-run means."""
        means, lags = self.means(sums)[0], np.zeros((1, 1))
        if self.equalised and sums is self.rates:
            # A user who falls behind in one stretch catches up in the next. See `estimate`.
            totals, turns = sums.sum(axis=0), self.turns.sum(axis=0)
            sums, lags = split_tiers(sums, totals, turns, totals / np.maximum(turns, 1))
        variances = self.means(sums, stretches).var(axis=0, ddof=1) / stretches
        errors = np.sqrt(variances + (lags**2).mean(axis=0) / self.slots**2)
        # Of many columns that are alike, one would be too low by chance (Bonferroni).
        tails = (1 - CONFIDENCE) / 2 / np.array([1, len(means)])
        below, above = -special.stdtrit(stretches - 1, tails)
        ends = means, means - below * errors, means + above * errors
        return Interval(*(float(values.min()) for values in ends))


def _joined(sums: Floats, stretches: int) -> Floats:
    return np.asarray(sums.reshape(stretches, PARTS // stretches, -1).sum(axis=1))


def run_trial(
    scenario: Scenario, rule: Rule, channel: Channel, slots: int, seed: int, compiled: bool
) -> Trial:
    run = Run(scenario, rule, seed, None, compiled, channel, least_batch=slots)
    ends, totals, chosen = np.arange(PARTS + 1) * slots // PARTS, [run.totals], []
    for start, end in pairwise(ends.tolist()):
        chosen.append(run.block(end - start)[1])
        totals.append(run.totals)
    rates, energies, turns = np.diff(totals, axis=0).transpose(1, 0, 2)
    longest = _longest_wait(np.concatenate(chosen), scenario.users)
    return Trial(rates, energies, turns, rule.equalises, run.waits_p99, longest)


def _longest_wait(chosen: Ints, users: int) -> int:
    """The start and the end of the run count as turns, so that no wait goes unseen."""
    turns = (np.flatnonzero(chosen == user) for user in range(users))
    return max(int(np.diff(own, prepend=-1, append=len(chosen) - 1).max()) for own in turns)
