"""The best fair rule that harvests a given energy, and the boundary that all such rules form."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.errors import ConvergenceError, UnreachableEnergyError
from ...models.scenario import Scenario
from ..exact import full_time
from .fair import Budget, FairRules, Point
from .prices import AIMED_GAP, LEAST_RATE_SHARE, ROUNDING, Part, climb, narrow, price_between
from .scoring import Solution
from .tracing import trace

# The share to which a solution is fair, and to which a point along a boundary is.
_SOLUTION_TOLERANCE = 1e-6
_BOUNDARY_TOLERANCE = 1e-4
# The widest duality gap that is returned, as `Solution` promises. A hasty search must do better,
# since a careful one can follow it.
_WIDEST_GAP = 1e-4
_WIDEST_HASTY_GAP = 2 * AIMED_GAP
# The share of the loss by which a result may miss its energy, for the error of the integrals.
_LOSS_ERROR = 1e-4
# The boundary of equal throughput ends in a cliff, which is placed to this share of the loss. The
# integrals are no better.
_CLIFF_ERROR = 2e-5
# A boundary does not resolve steps in energy below this share of the total harvest.
_LEAST_STEP = 1e-12


def best_rule(scenario: Scenario, energy: float, fairness: str | None) -> Solution:
    """Find the rule of this fairness with the highest rate that harvests ``energy`` watts in all.

    A hasty search, which solves points only loosely while they are far from that energy, is enough
    as a rule. If it fails, careful ones follow on ever finer cells.
    """
    harvests = full_time(scenario).energies
    budget = Budget(scenario.users)

    def attempt(fineness: int, hasty: bool) -> Solution:
        rules = FairRules(scenario, fairness, _SOLUTION_TOLERANCE, fineness, budget)
        return _search(rules, harvests, energy, hasty)

    with suppress(ConvergenceError):
        return attempt(fineness=1, hasty=True)
    for fineness in (1, 2):
        with suppress(ConvergenceError):
            return attempt(fineness, hasty=False)
    return attempt(fineness=4, hasty=False)


def _search(rules: FairRules, harvests: Floats, energy: float, hasty: bool) -> Solution:
    """Find the price for ``energy``. ``harvests`` is what each user gets if it never decodes."""
    total = float(harvests.sum())
    allowed_loss = total - energy

    # Find the first point that harvests enough, and the one before it.
    low = None
    for high in climb(rules, total, allowed_loss if hasty else None):
        if high.loss <= allowed_loss:
            break
        low = high
    else:
        # None does. The last will serve if it misses by no more than its own error.
        high = rules.to_full_tolerance(high)
        most_energy = max(total - high.loss, 0)
        if energy > most_energy + _energy_error(total, high.loss):
            raise UnreachableEnergyError(energy, most_energy, rules.fairness)
        low = None
        allowed_loss = high.loss

    if low:
        parts = narrow(rules, low, high, allowed_loss, hasty)
    else:
        parts = [Part(share=1.0, point=rules.to_full_tolerance(high))]
    rates, forgone, access = _mean_results(parts)

    gap = _duality_gap(parts, rates, allowed_loss, rules.fairness)
    widest_gap = _WIDEST_HASTY_GAP if hasty else _WIDEST_GAP
    # Only a careful search may conclude that two rules must take turns.
    if not gap <= widest_gap or (hasty and len(parts) > 1):
        raise ConvergenceError(f"the best rule found may be {gap:.2g} of the rate short")
    if forgone.sum() > total - energy + _energy_error(total, forgone.sum()):
        raise ConvergenceError("the best rule found harvests too little")

    largest_first = sorted(parts, key=lambda part: -part.share)
    main, *others = [replace(point.scoring, share=share) for share, point in largest_first]
    return Solution(
        rates=rates,
        energies=np.maximum(harvests - forgone, 0),
        access=access,
        weights=main.weights,
        offsets=main.offsets,
        price=main.price,
        alternative=others[0] if others else None,
        gap=float(gap),
    )


def _mean_results(parts: list[Part]) -> Floats:
    """Return the rates, forgone energies and access of rules that take turns, as (3, user)."""
    weighted = [
        share * np.array([point.rates, point.forgone, point.access]) for share, point in parts
    ]
    return np.sum(weighted, axis=0)


def _duality_gap(
    parts: list[Part], rates: Floats, allowed_loss: float, fairness: str | None
) -> float:
    """Return the share by which ``rates`` may fall short of the best that is possible.

    The boundary is concave, so it lies below the tangent at every point.
    """
    value = len(rates) * rates.min() if fairness == "throughput" else rates.sum()
    bound = min(point.value + point.price * (allowed_loss - point.loss) for _, point in parts)
    return max(1 - value / bound, 0)


def _energy_error(total: float, loss: float) -> float:
    """Return the energy that is within the error of a printed value, and of the integrals."""
    return ROUNDING * total + _LOSS_ERROR * loss


def fair_curve(scenario: Scenario, fairness: str | None) -> tuple[Floats, Floats]:
    """Return rates and total energies along a fair boundary, by rising price.

    If an attempt fails, another follows on finer cells.
    """
    total = float(full_time(scenario).energies.sum())
    budget = Budget(scenario.users)

    def attempt(fineness: int) -> tuple[Floats, Floats]:
        rules = FairRules(scenario, fairness, _BOUNDARY_TOLERANCE, fineness, budget)
        return _trace_curve(rules, total)

    for fineness in (1, 2):
        with suppress(ConvergenceError):
            return attempt(fineness)
    return attempt(fineness=4)


def _trace_curve(rules: FairRules, total: float) -> tuple[Floats, Floats]:
    """Climb to the highest price that matters, and then fill in the boundary where it bends."""

    def between(low: Point, high: Point) -> Point:
        start, price = price_between(low, high)
        point = rules.towards(start, price)
        if point and low.price < point.price < high.price:
            return point
        raise ConvergenceError(f"no fair rule was found beyond {total - low.loss:.6g} W")

    known = list(climb(rules, total))
    # The far end is the most that `best_rule` is asked for, so it is found as exactly.
    rules.tolerance = _SOLUTION_TOLERANCE
    known[-1] = rules.to_full_tolerance(known[-1])
    rules.tolerance = _BOUNDARY_TOLERANCE

    rates, losses = trace(
        known,
        between,
        least_rate=LEAST_RATE_SHARE * known[0].value,
        least_step=_LEAST_STEP * total,
        loss_error=_CLIFF_ERROR if rules.fairness == "throughput" else 0.0,
    )
    energies = total - np.maximum(losses, known[-1].loss)
    return rates, np.maximum(energies, 0)
