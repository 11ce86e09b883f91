"""The first slots of a run in full detail, for teaching."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Bools, Floats, Ints
from .run import Run

_HISTORY_POINTS = 150


@dataclass(frozen=True, eq=False)
class Slot:
    """One slot, by user, and the running averages up to it, as (point in time, user)."""

    fades: Floats
    gains: Floats
    #: What users are ranked by: "gain" (h), "mean" (h/Ω), "percentile" (from 0 to 1) or "score".
    ranking: str
    ranked: Floats
    orders: Ints
    eligible: Bools
    throughput_before: Floats
    chosen: int
    slot_rate: float
    slot_harvests: Floats
    times: Ints
    mean_rates: Floats
    mean_energies: Floats
    #: A score is its rate term, w·R + b, less its energy term, ν·φ. Only `Optimal` has them.
    rate_terms: Floats | None
    energy_terms: Floats | None


def slot_of(run: Run, slot: int) -> Slot:
    """Take a new run up to ``slot``, counted from 1."""
    scenario, blocks = run.scenario, []
    while run.slots < slot - 1:
        blocks.append(run.block(slot - 1 - run.slots))
    before = run.throughput
    blocks.append(run.block(1))
    fades, scores, chosen = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    gains, served = fades * scenario.mean_gains, (np.arange(slot), chosen)
    rates, harvests = np.zeros_like(gains), scenario.harvest(gains)
    rates[served], harvests[served] = scenario.rate(gains[served]), 0
    ranking = "gain" if not run.rule.normalised else "percentile" if scenario.mixed else "mean"
    rate_terms = energy_terms = None
    if run.solution:
        terms = run.solution.terms(
            slot - 1, scenario.rate(gains[-1:]), scenario.harvest(gains[-1:])
        )
        ranking, rate_terms, energy_terms = "score", terms[0][0], terms[1][0]
    ranked = special.ndtr(scores[-1]) if ranking == "percentile" else scores[-1]
    orders = scores[-1].argsort().argsort() + 1
    eligible = np.isin(orders, run.rule.orders)
    if run.rule.in_turn:
        eligible = np.arange(scenario.users) == chosen[-1]
    times = np.unique(np.geomspace(1, slot, _HISTORY_POINTS).round().astype(np.intp))
    mean_rates, mean_energies = (
        values.cumsum(axis=0)[times - 1] / times[:, None] for values in (rates, harvests)
    )
    return Slot(
        fades[-1], gains[-1], ranking, ranked, orders, eligible, before, int(chosen[-1]),
        float(rates[-1].sum()), harvests[-1], times, mean_rates, mean_energies,
        rate_terms, energy_terms,
    )  # fmt: skip
