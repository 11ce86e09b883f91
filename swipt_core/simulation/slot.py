"""The first slots of a run in full detail, for teaching."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Bools, Floats, Ints
from ..models.fading.quadrature import distributions
from ..models.scenario import Scenario
from .draws import Draws
from .run import Run

# The running averages are given at up to this many times, evenly spaced on a logarithmic axis.
_HISTORY_POINTS = 150
# The last of those times is at most this many times the first. A long run's history so leaves out
# its first slots, which are wild and would dwarf the rest.
_HISTORY_RATIO = 30


@dataclass(frozen=True, eq=False)
class Slot:
    """One slot, by user, and the running averages up to it, as (point in time, user)."""

    #: The true X, and the true gain h.
    fades: Floats
    gains: Floats
    #: The X that the access point has measured. With ρ = 1 it is the true one.
    measured: Floats
    #: What users are ranked by: "gain" (h), "mean" (h/Ω), "percentile" (from 0 to 1) or "score".
    ranking: str
    ranked: Floats
    #: What `ranked` would be if the true gains were known.
    true_ranked: Floats
    #: Each user's order, from 1 for the lowest, and whether the rule allows that order to decode.
    orders: Ints
    eligible: Bools
    throughput_before: Floats
    #: The user who decodes, counted from 0, its rate in bit/use, and all users' harvests in watts.
    chosen: int
    slot_rate: float
    slot_harvests: Floats
    #: Of all that could have been harvested up to now, what the decoding users gave up.
    forgone_share: float
    #: The slots, counted from 1, up to which the two running averages are taken.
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


class _Ranking(NamedTuple):
    """How users are ranked in one slot. `Slot` describes the fields; ``name`` is its ranking."""

    name: str
    ranked: Floats
    true_ranked: Floats
    orders: Ints
    rate_terms: Floats | None = None
    energy_terms: Floats | None = None


def slot_of(run: Run, slot: int) -> Slot:
    """Take a new run up to ``slot``, counted from 1, and describe that slot."""
    scenario = run.scenario
    blocks = []
    while run.slots < slot - 1:
        blocks.append(run.advance_block(slot - 1 - run.slots))
    throughput_before = run.throughput
    blocks.append(run.advance_block(1))
    last_draws, _ = blocks[-1]

    # The whole run so far, as (slot, user).
    fades = np.concatenate([draws.fades for draws, _ in blocks])
    chosen = np.concatenate([users for _, users in blocks])
    gains = fades * scenario.mean_gains
    rates, harvests, forgone_share = _outcomes(scenario, gains, chosen)

    measured = run.channel.measured(last_draws)[0]
    ranking = _last_ranking(run, last_draws, measured)
    # A rule that picks the user itself allows just that user's order.
    allowed_orders = run.rule.orders if run.rule.orders else ranking.orders[chosen[-1]]

    first_time = max(slot / _HISTORY_RATIO, 1)
    times = np.unique(np.geomspace(first_time, slot, _HISTORY_POINTS).round().astype(np.intp))

    access_by_mean = None
    if ranking.name == "percentile" and len(run.rule.orders) == 1 and scenario.knowledge == 1:
        order = run.rule.orders[0]
        access_by_mean = _access(fades.argsort(axis=1)[:, order - 1], scenario.users)

    return Slot(
        fades=fades[-1],
        gains=gains[-1],
        measured=measured,
        ranking=ranking.name,
        ranked=ranking.ranked,
        true_ranked=ranking.true_ranked,
        orders=ranking.orders,
        eligible=np.isin(ranking.orders, allowed_orders),
        throughput_before=throughput_before,
        chosen=int(chosen[-1]),
        slot_rate=float(rates[-1].sum()),
        slot_harvests=harvests[-1],
        forgone_share=forgone_share,
        times=times,
        mean_rates=_running_means(rates, times),
        mean_energies=_running_means(harvests, times),
        rate_terms=ranking.rate_terms,
        energy_terms=ranking.energy_terms,
        access=_access(chosen, scenario.users),
        access_by_mean=access_by_mean,
    )


def _outcomes(scenario: Scenario, gains: Floats, chosen: Ints) -> tuple[Floats, Floats, float]:
    """Return the rates and the harvests as (slot, user), and the share of energy given up."""
    decoding = (np.arange(len(chosen)), chosen)
    harvests = scenario.harvest(gains)
    on_offer = harvests.sum()
    forgone_share = float(harvests[decoding].sum() / on_offer) if on_offer else 0.0
    harvests[decoding] = 0
    rates = np.zeros_like(gains)
    rates[decoding] = scenario.rate(gains[decoding])
    return rates, harvests, forgone_share


def _last_ranking(run: Run, draws: Draws, measured: Floats) -> _Ranking:
    """Describe how users were ranked in the run's last slot, for which ``draws`` were made."""
    scenario = run.scenario
    true_gains = draws.fades * scenario.mean_gains
    block = replace(run.block_for_rule(draws), start=run.slots - 1)
    if terms := run.rule.scores(block):
        true_values = (scenario.rate(true_gains), scenario.harvest(true_gains))
        true_terms = run.rule.scores(replace(block, expected=lambda: true_values))
        assert true_terms  # a rule has scores for every block, or for none
        rate_terms, energy_terms = terms
        true_rate_terms, true_energy_terms = true_terms
        scores = rate_terms[0] - energy_terms[0]
        return _Ranking(
            name="score",
            ranked=scores,
            true_ranked=true_rate_terms[0] - true_energy_terms[0],
            orders=_orders(scores),
            rate_terms=rate_terms[0],
            energy_terms=energy_terms[0],
        )

    ranked = draws.ranked[0]
    orders = _orders(ranked)
    if not run.rule.normalised:
        return _Ranking(name="gain", ranked=ranked, true_ranked=true_gains[0], orders=orders)
    if not scenario.mixed:
        return _Ranking(name="mean", ranked=measured, true_ranked=draws.fades[0], orders=orders)
    # The run ranks by normal scores, which are shown as the percentiles that they stand for.
    _, true_percentiles, _ = distributions(scenario.laws, np.log(draws.fades.T))
    return _Ranking(
        name="percentile",
        ranked=special.ndtr(ranked),
        true_ranked=true_percentiles[:, 0],
        orders=orders,
    )


def _orders(values: Floats) -> Ints:
    """Return the order of each value, from 1 for the lowest."""
    return values.argsort().argsort() + 1


def _running_means(values: Floats, times: Ints) -> Floats:
    """Average ``values``, which are (slot, user), over the first slots up to each of ``times``."""
    return values.cumsum(axis=0)[times - 1] / times[:, None]


def _access(chosen: Ints, users: int) -> Floats:
    """Return each user's share of the slots."""
    return np.bincount(chosen, minlength=users) / len(chosen)
