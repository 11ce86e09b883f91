"""Averages and their standard errors, from sums over batches of slots.

The spread of the batch sums gives the error of a sum that wanders like a random walk. Two rules
add an error that stays bounded instead, and that batch means would misjudge:

- Equal throughput ties users together. Each one's total is a walk that it shares with its tier,
  plus its own lead or lag of a few slots, which includes the start-up transient.
- Round robin can stop in the middle of a round.

These offsets are measured apart, and their mean square is added to the variance of the walk.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..methods.performance import Performance

# Two users are in one tier if their totals differ by no more than a lead of so many turns, plus so
# many standard deviations of a random walk of their turns. These are judgements: more would join
# tiers that are distinct, and less would split one by chance.
_TIER_LEAD_TURNS = 4
_TIER_DEVIATIONS = 2


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Performance):
    """Simulated averages with their standard errors, which are infinite until two batches end.

    Attributes
    ----------
    rates, energies, access : ndarray
        As in `Performance`, whose other attributes it has too: in bit per channel use, in watts,
        and as shares of the slots.
    rate_errors, energy_errors : ndarray
        The standard errors of each user's values, in bit per channel use and in watts.
    sum_rate_error, total_energy_error : float
        Those of the sums, in the same units.
    waits_p99 : ndarray
        For each user, the number of slots within which 99 % of its turns follow the one before. It
        is exact below 1,024, and rounded up by at most 1/64 beyond. With 100 turns or fewer it is
        the longest wait seen, and with fewer than two it is infinite.
    slots : int
        The length of the run.
    batches : int
        How many batches of slots the errors rest on: one more than their degrees of freedom.
    rate_lags : ndarray
        The part of ``rate_errors`` that is a bounded lead or lag, whose tails are not Gaussian.

    Examples
    --------
    >>> from swipt_core import Rayleigh, RoundRobin, Scenario, simulate
    >>> simulate(Scenario([1e-5, 2e-5], Rayleigh()), RoundRobin(), slots=1000).waits_p99
    array([2., 2.])
    """

    rate_errors: Floats
    energy_errors: Floats
    sum_rate_error: float
    total_energy_error: float
    rate_lags: Floats
    slots: int
    batches: int
    waits_p99: Floats = field(default_factory=lambda: np.zeros(0))

    def _table(self) -> tuple[dict[str, Iterable[Any]], list[str]]:
        columns, summary = super()._table()
        columns["rate error (bit/use)"] = self.rate_errors
        columns["energy error (W)"] = self.energy_errors
        columns["wait p99 (slots)"] = self.waits_p99
        return columns, [*summary, f"{self.slots:,} slots. Errors are standard errors."]


def estimate_from_batches(
    *,
    rates: Floats,
    harvests: Floats,
    served: Floats,
    slots: int,
    batch_length: int,
    in_turn: bool,
    equalised: bool,
    waits_p99: Floats,
) -> Estimate:
    """Work out a run's averages and their errors.

    ``rates``, ``harvests`` and ``served`` are sums as (batch, user). The last batch may be
    unfinished: it counts towards the averages, but not towards their spread. ``in_turn`` says that
    the rule is round robin, and ``equalised`` that it ties the users' totals together.
    """
    full_batches = slots // batch_length
    turns = served.sum(axis=0)
    total_bits = rates.sum(axis=0)
    total_harvests = harvests.sum(axis=0)
    bits_per_turn = total_bits / np.maximum(turns, 1)

    rate_walks = rates[:full_batches]
    rate_offsets = energy_offsets = np.zeros((1, len(turns)))
    if equalised:
        rate_walks, rate_offsets = split_tiers(rate_walks, total_bits, turns, bits_per_turn)
    elif in_turn:
        # A turn more than the others brings a user its rate, and costs it one slot's harvest.
        extra_turns = (turns - turns.mean())[None]
        rate_offsets = extra_turns * bits_per_turn
        energy_offsets = -extra_turns * total_harvests / np.maximum(slots - turns, 1)

    rate_errors, sum_rate_error = _standard_errors(rate_walks, rate_offsets, slots, batch_length)
    energy_errors, total_energy_error = _standard_errors(
        harvests[:full_batches], energy_offsets, slots, batch_length
    )
    # Never having been served does not prove a rate of zero: allow for one typical slot.
    rate_errors = np.where(turns > 0, rate_errors, rate_errors + total_bits.sum() / slots**2)
    mean_square_offsets = (rate_offsets**2).sum(axis=0) / max(len(rate_offsets), 1)
    return Estimate(
        rates=total_bits / slots,
        energies=total_harvests / slots,
        access=turns / slots,
        rate_errors=rate_errors,
        energy_errors=energy_errors,
        sum_rate_error=sum_rate_error,
        total_energy_error=total_energy_error,
        rate_lags=np.sqrt(mean_square_offsets) / slots,
        slots=slots,
        batches=full_batches,
        waits_p99=waits_p99,
    )


def _standard_errors(
    walks: Floats, offsets: Floats, slots: int, batch_length: int
) -> tuple[Floats, float]:
    """Return the standard errors of each user's average, and that of their sum.

    ``walks`` are the steps of the random walks, as (batch, user). Each row of ``offsets`` is a
    sample of the users' bounded offsets.
    """
    if len(walks) < 2:
        return np.full(walks.shape[1], np.inf), np.inf
    # The sum over the users is treated as one more user.
    walks = np.column_stack([walks, walks.sum(axis=1)])
    offsets = np.column_stack([offsets, offsets.sum(axis=1)])
    walk_variances = walks.var(axis=0, ddof=1) * slots / batch_length
    offset_variances = (offsets**2).mean(axis=0)
    errors = np.sqrt(walk_variances + offset_variances) / slots
    return errors[:-1], float(errors[-1])


def split_tiers(
    rates: Floats, totals: Floats, turns: Floats, per_turn: Floats
) -> tuple[Floats, Floats]:
    """Separate each tier's common walk from its users' offsets.

    ``rates`` are sums as (batch, user). The other arrays hold each user's bits over the whole run,
    its turns, and its mean bits per turn. Return the steps of the walks in all batches, and the
    offsets at the ends of the later half of them.

    Counted in turns (bits over the user's mean bits per turn), a tier's total does not depend on
    which of its users was served, so it is free of their offsets.
    """
    walks = np.zeros_like(rates)
    for tier in _tiers(totals, turns, per_turn):
        tier_per_turn = per_turn[tier]
        weights = np.divide(1, tier_per_turn, out=np.zeros(len(tier)), where=tier_per_turn > 0)
        if weights.any():
            common_walk = rates[:, tier] @ weights / weights.sum()
            walks[:, tier] = common_walk[:, None]
    offsets = (rates - walks).cumsum(axis=0)
    return walks, offsets[len(rates) // 2 :]


def _tiers(totals: Floats, turns: Floats, per_turn: Floats) -> list[Ints]:
    """Group users whose totals are closer than a random walk of their turns would leave them."""
    widest_gaps = per_turn * (_TIER_LEAD_TURNS + _TIER_DEVIATIONS * np.sqrt(turns))
    rising = np.argsort(totals)
    gaps = np.diff(totals[rising])
    tier_starts = np.flatnonzero(gaps > widest_gaps[rising[1:]]) + 1
    return np.split(rising, tier_starts)
