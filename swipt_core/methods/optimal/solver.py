"""The search for the price at which the best fair rule harvests just enough."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.errors import ConvergenceError, UnreachableEnergyError
from ...models.scenario import Scenario
from ..exact import full_time
from .fair import Budget, FairRules, Point
from .scoring import Solution
from .tracing import trace

# The share to which a solution is fair, and a point along a boundary.
_TOLERANCE, _ALONG = 1e-6, 1e-4
# The gap that is aimed at, and the widest that is returned.
_AIM, _WIDEST = 1e-5, 1e-4
# Equal throughput can end with a rate of almost 0. It is followed to this share of its start.
_LEAST = 1e-3
# Its end is a cliff, which is placed to this share of the loss. The integrals are no better.
_BLUR = 2e-5
_ROUNDING = 2e-6


def best_rule(scenario: Scenario, energy: float, fairness: str | None) -> Solution:
    """Try a hasty search, which is enough as a rule, and then ever more careful ones."""
    harvests, budget = full_time(scenario).energies, Budget(scenario.users)
    for fineness, hasty in ((1, True), (1, False), (2, False)):
        with suppress(ConvergenceError):
            rules = FairRules(scenario, fairness, _TOLERANCE, fineness, budget)
            return _search(rules, harvests, energy, hasty)
    return _search(FairRules(scenario, fairness, _TOLERANCE, 4, budget), harvests, energy, False)


def _search(rules: FairRules, harvests: Floats, energy: float, hasty: bool) -> Solution:
    total, fairness = float(harvests.sum()), rules.fairness
    allowed = total - energy
    low = None
    for high in _climb(rules, total, allowed if hasty else None):
        if high.loss <= allowed:
            break
        low = high
    else:
        high = rules.finished(high)
        most = max(total - high.loss, 0)
        if energy > most + _slack(total, high.loss):
            raise UnreachableEnergyError(energy, most, fairness)
        low, allowed = None, high.loss
    parts = _narrow(rules, low, high, allowed, hasty) if low else [(1.0, rules.finished(high))]
    rates, forgone, access = np.sum(
        [share * np.array([point.rates, point.forgone, point.access]) for share, point in parts], 0
    )
    value = len(rates) * rates.min() if fairness == "throughput" else rates.sum()
    bound = min(point.value + point.price * (allowed - point.loss) for _, point in parts)
    gap = max(1 - value / bound, 0)
    if not gap <= (2 * _AIM if hasty else _WIDEST) or (hasty and len(parts) > 1):
        raise ConvergenceError(f"the best rule found may be {gap:.2g} of the rate short")
    if forgone.sum() > total - energy + _slack(total, forgone.sum()):
        raise ConvergenceError("the best rule found harvests too little")
    main, *others = (
        replace(point.scoring, share=share) for share, point in sorted(parts, key=lambda p: -p[0])
    )
    return Solution(
        rates, np.maximum(harvests - forgone, 0), access,
        main.weights, main.offsets, main.price, others[0] if others else None, float(gap),
    )  # fmt: skip


def _slack(total: float, loss: float) -> float:
    """The energy that is within the error of the integrals, or of a printed value."""
    return _ROUNDING * total + _WIDEST * loss


def fair_curve(scenario: Scenario, fairness: str | None) -> tuple[Floats, Floats]:
    """Rates and total energies along a fair boundary."""
    total, budget = float(full_time(scenario).energies.sum()), Budget(scenario.users)
    for fineness in (1, 2):
        with suppress(ConvergenceError):
            return _curve(FairRules(scenario, fairness, _ALONG, fineness, budget), total)
    return _curve(FairRules(scenario, fairness, _ALONG, 4, budget), total)


def _curve(rules: FairRules, total: float) -> tuple[Floats, Floats]:
    def between(low: Point, high: Point) -> Point:
        point = rules.towards(*_split(low, high))
        if not (point and low.price < point.price < high.price):
            raise ConvergenceError(f"no fair rule was found beyond {total - low.loss:.6g} W")
        return point

    known = list(_climb(rules, total))
    # The far end is the most that `best_rule` is asked for, so it is found as exactly.
    rules.tolerance = _TOLERANCE
    known[-1] = rules.finished(known[-1])
    rules.tolerance = _ALONG
    blur = _BLUR if rules.fairness == "throughput" else 0.0
    rates, losses = trace(known, between, _LEAST * known[0].value, 1e-12 * total, blur=blur)
    return rates, np.maximum(total - np.maximum(losses, known[-1].loss), 0)


def _climb(rules: FairRules, total: float, allowed: float | None = None) -> Iterator[Point]:
    """Points by rising price, until no price could save more energy.

    By duality, no higher price saves more than value/price. Steps are kept from overshooting an
    ``allowed`` loss by far.
    """
    point, growth, boldness = rules.first(allowed), 10.0, 1.0
    least = _LEAST * point.value if rules.fairness == "throughput" else 0.0
    yield point
    while point.loss > 1e-80:
        negligible = (1e-6 if point.value < least else 1e-14) * total + 1e-5 * point.loss
        if point.value <= point.price * negligible:
            return
        price = point.price * growth or 2.5 * min(point.value, 1) / point.loss
        if allowed is not None and allowed > 0 and point.response > 0:
            reach = boldness * (point.loss - allowed) / point.response
            price, boldness = min(price, point.price * 1.001 + reach), boldness * 2
        if not (reached := rules.towards(point, price, allowed)):
            if point.value <= point.price * total * _ROUNDING / 2:
                return
            raise ConvergenceError(f"no fair rule was found beyond {total - point.loss:.6g} W")
        growth = min(growth * 2, 30) if reached.price > 0.7 * price else max(growth / 2, 2)
        yield (point := reached)


def _narrow(
    rules: FairRules, low: Point, high: Point, allowed: float, hasty: bool
) -> list[tuple[float, Point]]:
    """One point that loses what is ``allowed``, or two that do so together, with their shares."""
    slow = False
    for _ in range(10 if hasty else 80):
        margin = _AIM * min(high.value / high.price, allowed)
        if allowed - high.loss <= margin:
            return [(1.0, high)]
        if high.price - low.price <= _AIM * high.price:
            break
        aim = allowed - margin / 2
        start = min(
            low, high, key=lambda point: abs(point.loss - aim) / (point.loss + aim + 1e-200)
        )
        loss, price = start.loss - start.saving, -1.0
        if min(start.response, loss, aim) > 0:  # Newton's step for 1/√loss, which is near linear
            price = start.price + 2 * loss * (math.sqrt(loss / aim) - 1) / start.response
        if slow or not low.price < price < high.price:
            start, price = _split(low, high)
        if not (point := rules.towards(start, price, aim if hasty and not slow else None)):
            break
        slow = not slow and abs(point.loss - aim) > abs(start.loss - aim) / 2
        low, high = (low, point) if point.loss <= allowed else (point, high)
    low, high = rules.finished(low), rules.finished(high)
    if not high.loss < allowed < low.loss:
        return [(1.0, min(low, high, key=lambda point: abs(point.loss - allowed)))]
    share = (low.loss - allowed) / (low.loss - high.loss)
    return [(share, high), (1 - share, low)]


def _split(low: Point, high: Point) -> tuple[Point, float]:
    """A price between two points, and the point to approach it from.

    It is the slope of their chord, but just short of it, since all scores may tie right there.
    """
    slope = (low.value - high.value) / (low.loss - high.loss)
    if not low.price < slope < high.price:
        slope = math.sqrt(low.price * high.price) or high.price / 2
    near, far = (high, low) if slope - low.price > high.price - slope else (low, high)
    if abs(near.price - slope) > 0.02 * abs(far.price - slope):
        return near, slope + math.copysign(_AIM / 100 * slope, near.price - slope)
    return far, slope + 0.02 * (far.price - slope)
