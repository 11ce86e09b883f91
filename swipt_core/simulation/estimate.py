"""Averages and their standard errors, from sums over batches of slots.

The spread of the batch sums gives the error of a sum that wanders like a random walk. Two rules
add an error that stays bounded instead, and that batch means would misjudge:

- Equal throughput ties users together. Each one's total is a walk that it shares with its tier,
  plus its own lead or lag of a few slots, which includes the start-up transient.
- Round robin can stop in the middle of a round.

These offsets are measured apart, and their mean square is added to the variance of the walk.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..methods.performance import Performance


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


def estimate(
    rates: Floats,
    harvests: Floats,
    served: Floats,
    slots: int,
    length: int,
    in_turn: bool,
    equalised: bool,
    waits_p99: Floats,
) -> Estimate:
    """The arrays are sums by (batch, user); batches have ``length`` slots."""
    full, turns = slots // length, served.sum(axis=0)
    totals, harvested = rates.sum(axis=0), harvests.sum(axis=0)
    per_turn = totals / np.maximum(turns, 1)
    walks, offsets = rates[:full], np.zeros((1, len(turns)))
    energy_offsets = offsets
    if equalised:
        walks, offsets = split_tiers(walks, totals, turns, per_turn)
    elif in_turn:
        extra = (turns - turns.mean())[None]
        offsets, energy_offsets = (
            extra * per_turn,
            -extra * harvested / np.maximum(slots - turns, 1),
        )
    rate_errors, sum_rate_error = _errors(walks, offsets, slots, length)
    energy_errors, total_energy_error = _errors(harvests[:full], energy_offsets, slots, length)
    # Never having been served does not prove a rate of zero: allow for one typical slot.
    rate_errors = np.where(turns > 0, rate_errors, rate_errors + totals.sum() / slots**2)
    lags = np.sqrt((offsets**2).sum(axis=0) / max(len(offsets), 1)) / slots
    return Estimate(
        totals / slots, harvested / slots, turns / slots,
        rate_errors, energy_errors, sum_rate_error, total_energy_error, lags, slots, full,
        waits_p99,
    )  # fmt: skip


def _errors(walks: Floats, offsets: Floats, slots: int, length: int) -> tuple[Floats, float]:
    """The standard errors of each user's average and of their sum."""
    if len(walks) < 2:
        return np.full(walks.shape[1], np.inf), np.inf
    walks, offsets = (np.column_stack([part, part.sum(axis=1)]) for part in (walks, offsets))
    errors = np.sqrt(walks.var(axis=0, ddof=1) * slots / length + (offsets**2).mean(axis=0)) / slots
    return errors[:-1], float(errors[-1])


def split_tiers(
    rates: Floats, totals: Floats, turns: Floats, per_turn: Floats
) -> tuple[Floats, Floats]:
    """Separate each tier's common walk from its users' offsets in the later batches.

    Counted in turns (bits over the user's mean bits per turn), a tier's total does not depend on
    which of its users was served, so it is free of their offsets.
    """
    walks = np.zeros_like(rates)
    for tier in _tiers(totals, turns, per_turn):
        weights = np.divide(1, per_turn[tier], out=np.zeros(len(tier)), where=per_turn[tier] > 0)
        if weights.any():
            walks[:, tier] = (rates[:, tier] @ weights / weights.sum())[:, None]
    return walks, (rates - walks).cumsum(axis=0)[len(rates) // 2 :]


def _tiers(totals: Floats, turns: Floats, per_turn: Floats) -> Iterator[Ints]:
    """Group users whose totals are closer than a random walk of their turns would leave them."""
    rising = np.argsort(totals)
    reach = (per_turn * (4 + 2 * np.sqrt(turns)))[rising]
    yield from np.split(rising, np.flatnonzero(np.diff(totals[rising]) > reach[1:]) + 1)
