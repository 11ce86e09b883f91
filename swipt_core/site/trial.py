"""A scheduler run on a log in its order, with intervals that respect the log's memory.

Neighbouring readings depend on each other, but the means of long stretches hardly do. So those
means are the sample, and Student's t gives the interval. docs/report.md describes it under "The
intervals", with how often they hold the true value.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..models.scenario import Scenario
from ..scheduling.rules import Rule
from ..simulation.estimate import split_tiers
from ..simulation.lost import sums_where_heard
from ..simulation.recorded import Sequential
from ..simulation.run import Run

#: The chance with which an interval is meant to hold the long-run value.
CONFIDENCE = 0.9
#: The numbers of stretches into which a run may be cut, the preferred one first.
STRETCHES = (10, 5, 4)
#: A run is summed in so many parts, which make up any of those numbers of stretches.
PARTS = 20
# A stretch should be this many times as long as the log's memory.
_MEMORIES_IN_A_STRETCH = 8


class Interval(NamedTuple):
    """A value on the log, with the ends of its confidence interval."""

    value: float
    low: float
    high: float

    def spanning(self, other: "Interval") -> "Interval":
        """Return this value, with ends that take in the other interval too."""
        return self._replace(low=min(self.low, other.low), high=max(self.high, other.high))


def stretches_for(slots: int, memory: int) -> int | None:
    """Return the most stretches that are long enough, or None if even the fewest are too short."""
    for count in STRETCHES:
        if slots >= count * _MEMORIES_IN_A_STRETCH * memory:
            return count
    return None


@dataclass(frozen=True, eq=False)
class Trial:
    """What one run of a scheduler on a log has given each user."""

    #: These three are sums over the slots of each part, as (part, user).
    rates: Floats
    energies: Floats
    turns: Floats
    #: Whether the rule ties the users' sums of rates together.
    equalised: bool
    #: Each user's 99th-percentile wait, in slots.
    waits_p99: Floats
    #: The most slots that any user went without a turn.
    longest_wait: int

    @property
    def slots(self) -> int:
        """The length of the run. Each slot is one user's turn."""
        return int(self.turns.sum())

    @property
    def quantities(self) -> tuple[Floats, Floats, Floats]:
        """The sums of the total energy, the energies and the rates, in a `Requirement`'s order.

        Each bound is on the least of its quantity's columns.
        """
        return self.energies.sum(axis=1, keepdims=True), self.energies, self.rates

    def means(self, sums: Floats, stretches: int = 1) -> Floats:
        """Return the means per slot of the parts' ``sums``, as (stretch, column)."""
        lengths = _sum_by_stretch(self.turns, stretches).sum(axis=1, keepdims=True)
        return np.asarray(_sum_by_stretch(sums, stretches) / lengths)

    def interval(self, sums: Floats, stretches: int) -> Interval:
        """Return the interval for the least of the columns' long-run means."""
        means = self.means(sums)[0]
        errors = self._standard_errors(sums, stretches)
        tail = (1 - CONFIDENCE) / 2
        # Of many columns that are alike, one would be too low by chance. So the upper end gets a
        # tail that is smaller by their number (Bonferroni).
        t_below, t_above = -special.stdtrit(stretches - 1, [tail, tail / len(means)])
        return Interval(
            value=float(means.min()),
            low=float((means - t_below * errors).min()),
            high=float((means + t_above * errors).min()),
        )

    def _standard_errors(self, sums: Floats, stretches: int) -> Floats:
        """Return the standard error of each column's mean."""
        lags = np.zeros((1, 1))
        if self.equalised and sums is self.rates:
            # A user who falls behind in one stretch catches up in the next. So its error is that of
            # the rate which it shares with others, plus the size of such a lag.
            totals = sums.sum(axis=0)
            turns = self.turns.sum(axis=0)
            sums, lags = split_tiers(sums, totals, turns, totals / np.maximum(turns, 1))
        variances = self.means(sums, stretches).var(axis=0, ddof=1) / stretches
        return np.sqrt(variances + (lags**2).mean(axis=0) / self.slots**2)


def _sum_by_stretch(sums: Floats, stretches: int) -> Floats:
    """Add up neighbouring parts, from (part, column) to (stretch, column)."""
    return np.asarray(sums.reshape(stretches, PARTS // stretches, -1).sum(axis=1))


def run_trial(
    scenario: Scenario, rule: Rule, channel: Sequential, seed: int, compiled: bool
) -> Trial:
    """Run the rule on all slots of a recorded channel, and sum the outcome in `PARTS` parts."""
    order = channel.order
    slots = len(order.true)
    run = Run(scenario, rule, seed, compiled=compiled, channel=channel, least_batch=slots)
    edges = np.arange(PARTS + 1) * slots // PARTS
    running_totals = [run.totals]
    blocks = []
    for start, end in pairwise(edges.tolist()):
        blocks.append(run.advance_block(end - start)[1])
        running_totals.append(run.totals)
    # From (part, quantity, user) to (quantity, part, user).
    rates, energies, turns = np.diff(running_totals, axis=0).transpose(1, 0, 2)
    chosen = np.concatenate(blocks)
    if order.counted is not None:
        rates, energies = sums_where_heard(scenario, order, chosen, edges[:-1])
    return Trial(
        rates=rates,
        energies=energies,
        turns=turns,
        equalised=rule.equalises and order.counted is None,
        waits_p99=run.waits_p99,
        longest_wait=_longest_wait(chosen, scenario.users),
    )


def _longest_wait(chosen: Ints, users: int) -> int:
    """Return the most slots between two turns of one user, given who was chosen in each slot.

    The start and the end of the run count as turns, so that no wait goes unseen.
    """
    longest = []
    for user in range(users):
        turns = np.flatnonzero(chosen == user)
        longest.append(int(np.diff(turns, prepend=-1, append=len(chosen) - 1).max()))
    return max(longest)
