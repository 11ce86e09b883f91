"""The first slots of a run in full detail, for teaching."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..common.arrays import Bools, Floats, Ints
from ..models.fading.quadrature import distributions
from .run import Run

# A long run's history leaves out its first slots. They are wild, and would dwarf the rest.
_HISTORY_POINTS, _HISTORY_RATIO = 150, 30


@dataclass(frozen=True, eq=False)
class Slot:
    """One slot, by user, and the running averages up to it, as (point in time, user)."""

    fades: Floats
    gains: Floats
    #: The X that the access point has measured. With ρ = 1 it is the true one.
    measured: Floats
    #: What users are ranked by: "gain" (h), "mean" (h/Ω), "percentile" (from 0 to 1) or "score".
    ranking: str
    ranked: Floats
    #: What `ranked` would be if the true gains were known.
    truly: Floats
    orders: Ints
    eligible: Bools
    throughput_before: Floats
    chosen: int
    slot_rate: float
    slot_harvests: Floats
    #: Of all that could have been harvested up to now, what the decoding users gave up.
    forgone_share: float
    times: Ints
    mean_rates: Floats
    mean_energies: Floats
    #: A score is its rate term, w·R + b, less its energy term, ν·φ. Only `Optimal` has them.
    rate_terms: Floats | None
    energy_terms: Floats | None
    #: Each user's share of the slots so far. For one order among percentiles, also the share in
    #: which it would have held that order by gain over mean.
    access: Floats
    access_by_mean: Floats | None


def slot_of(run: Run, slot: int) -> Slot:
    """Take a new run up to ``slot``, counted from 1."""
    scenario, blocks = run.scenario, []
    while run.slots < slot - 1:
        blocks.append(run.block(slot - 1 - run.slots))
    before = run.throughput
    blocks.append(run.block(1))
    fades = np.concatenate([draws.fades for draws, _ in blocks])
    chosen, last = np.concatenate([users for _, users in blocks]), blocks[-1][0]
    gains, served = fades * scenario.mean_gains, (np.arange(slot), chosen)
    rates, harvests = np.zeros_like(gains), scenario.harvest(gains)
    forgone = float(harvests[served].sum() / (harvests.sum() or 1))
    rates[served], harvests[served] = scenario.rate(gains[served]), 0
    rule, ranked, rate_terms, energy_terms = run.rule, last.ranked[0], None, None
    measured = run.channel.measured(last)[0]
    ranking = "gain" if not rule.normalised else "percentile" if scenario.mixed else "mean"
    block, truly = replace(run.ahead(last), start=slot - 1), gains[-1]
    if terms := rule.scores(block):
        ranking, rate_terms, energy_terms = "score", terms[0][0], terms[1][0]
        ranked = rate_terms - energy_terms
        known = scenario.rate(gains[-1:]), scenario.harvest(gains[-1:])
        truly = np.subtract(*rule.scores(replace(block, expected=lambda: known)) or terms)[0]
    orders = ranked.argsort().argsort() + 1
    eligible = np.isin(orders, rule.orders or orders[chosen[-1]])
    if ranking == "percentile":
        ranked, truly = (
            special.ndtr(ranked),
            distributions(scenario.laws, np.log(fades[-1:].T))[1, :, 0],
        )
    elif ranking == "mean":
        ranked, truly = measured, fades[-1]
    times = np.unique(
        np.geomspace(max(slot / _HISTORY_RATIO, 1), slot, _HISTORY_POINTS).round().astype(np.intp)
    )
    mean_rates, mean_energies = (
        values.cumsum(axis=0)[times - 1] / times[:, None] for values in (rates, harvests)
    )
    by_mean = None
    if ranking == "percentile" and len(rule.orders) == 1 and scenario.knowledge == 1:
        by_mean = _shares(fades.argsort(axis=1)[:, rule.orders[0] - 1], scenario.users)
    return Slot(
        fades[-1], gains[-1], measured, ranking, ranked, truly, orders, eligible, before,
        int(chosen[-1]), float(rates[-1].sum()), harvests[-1], forgone, times, mean_rates,
        mean_energies, rate_terms, energy_terms, _shares(chosen, scenario.users), by_mean,
    )  # fmt: skip


def _shares(chosen: Ints, users: int) -> Floats:
    return np.bincount(chosen, minlength=users) / len(chosen)
