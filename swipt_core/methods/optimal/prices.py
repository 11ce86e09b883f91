"""The search among prices. A higher price lowers both the value and the loss of the fair rule."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...common.errors import ConvergenceError
from .cells import TINY
from .fair import FairRules, Point

#: The duality gap that is aimed at, as a share of the rate.
AIMED_GAP = 1e-5
#: Equal throughput can end with a rate of almost 0. It is followed to this share of its start.
LEAST_RATE_SHARE = 1e-3
#: The share of the total harvest that counts as rounding, as in a value printed to six digits.
ROUNDING = 2e-6

# A loss below this many watts is no loss at all.
_NO_LOSS = 1e-80
# The climb ends when all that is left to save is a share of the loss plus a share of the total
# harvest. The latter is larger once the rate has fallen below `LEAST_RATE_SHARE`.
_NEGLIGIBLE_OF_LOSS = 1e-5
_NEGLIGIBLE_OF_TOTAL = 1e-14
_NEGLIGIBLE_OF_TOTAL_AT_LOW_RATE = 1e-6
# The first price values the loss at this many bits, or at so many times the rate if that is less.
_FIRST_WORTH_OF_LOSS = 2.5
# The factor from one price to the next. It doubles after a step that reached this share of the
# price that it aimed at, and otherwise halves, within its limits.
_FIRST_GROWTH = 10.0
_LEAST_GROWTH = 2
_MOST_GROWTH = 30
_GOOD_STEP = 0.7
# A step that is held back, so as not to overshoot, still raises the price by this factor.
_LEAST_RISE = 1.001

# How many prices are tried between two points, in a hasty search and in a careful one.
_HASTY_STEPS = 10
_CAREFUL_STEPS = 80
# A chord's slope is at one end's price if its distance from that is at most this share of its
# distance from the other's. The next price then lies the same share of the way to the other end.
_AT_AN_END = 0.02
# Otherwise it is moved off the slope by this share, which is too little to widen the gap.
_OFF_THE_TIE = AIMED_GAP / 100


class Part(NamedTuple):
    """A point, and the share of the slots in which its rule is used."""

    share: float
    point: Point


def climb(rules: FairRules, total: float, allowed_loss: float | None = None) -> Iterator[Point]:
    """Yield points by rising price from 0, until no price could save more energy.

    ``total`` is what the users would harvest if none decoded. Steps are kept from overshooting an
    ``allowed_loss`` by far.
    """
    point = rules.at_price_zero(allowed_loss)
    least_value = LEAST_RATE_SHARE * point.value if rules.fairness == "throughput" else 0.0
    growth = _FIRST_GROWTH
    overshoot = 1.0
    yield point

    while point.loss > _NO_LOSS:
        if _saves_all_it_can(point, total, least_value):
            return

        price = point.price * growth
        if price == 0:
            price = _FIRST_WORTH_OF_LOSS * min(point.value, 1) / point.loss
        energy_by_price = point.newton.energy_by_price
        if allowed_loss is not None and allowed_loss > 0 and energy_by_price > 0:
            # Newton's step to the allowed loss, made twice as long each time that it falls short.
            rise = overshoot * (point.loss - allowed_loss) / energy_by_price
            price = min(price, point.price * _LEAST_RISE + rise)
            overshoot *= 2

        reached = rules.towards(point, price, allowed_loss)
        if not reached:
            if point.value <= point.price * total * ROUNDING / 2:  # only rounding is left to save
                return
            raise ConvergenceError(f"no fair rule was found beyond {total - point.loss:.6g} W")
        if reached.price > _GOOD_STEP * price:
            growth = min(growth * 2, _MOST_GROWTH)
        else:
            growth = max(growth / 2, _LEAST_GROWTH)
        point = reached
        yield point


def _saves_all_it_can(point: Point, total: float, least_value: float) -> bool:
    """Tell whether a higher price could save next to nothing: by duality, value/price at most."""
    is_low_rate = point.value < least_value
    of_total = _NEGLIGIBLE_OF_TOTAL_AT_LOW_RATE if is_low_rate else _NEGLIGIBLE_OF_TOTAL
    negligible = of_total * total + _NEGLIGIBLE_OF_LOSS * point.loss
    return point.value <= point.price * negligible


def narrow(
    rules: FairRules, low: Point, high: Point, allowed_loss: float, hasty: bool
) -> list[Part]:
    """Return one point that loses what is allowed, or two that do so by taking turns.

    The point at the ``low`` price loses too much, and that at the ``high`` price does not. Newton's
    method closes in from the nearer one. Where it is slow or strays, the chord gives the price.
    """
    was_slow = False
    for _ in range(_HASTY_STEPS if hasty else _CAREFUL_STEPS):
        # Losing this much less than is allowed costs no more than the gap that is aimed at.
        margin = AIMED_GAP * min(high.value / high.price, allowed_loss)
        if allowed_loss - high.loss <= margin:
            return [Part(share=1.0, point=high)]
        if high.price - low.price <= AIMED_GAP * high.price:
            break

        aim = allowed_loss - margin / 2
        start = high if _distance(high, aim) < _distance(low, aim) else low
        price = _newton_price(start, aim)
        if was_slow or price is None or not low.price < price < high.price:
            start, price = price_between(low, high)
        may_be_loose = hasty and not was_slow
        point = rules.towards(start, price, aim if may_be_loose else None)
        if not point:
            break

        # A step that does not halve the distance is followed by one step by the chord.
        was_slow = not was_slow and abs(point.loss - aim) > abs(start.loss - aim) / 2
        if point.loss <= allowed_loss:
            high = point
        else:
            low = point
    return _take_turns(rules.to_full_tolerance(low), rules.to_full_tolerance(high), allowed_loss)


def _distance(point: Point, aim: float) -> float:
    """Return how far a point's loss is from ``aim``, relative to their sum."""
    return abs(point.loss - aim) / (point.loss + aim + TINY)


def _newton_price(start: Point, aim: float) -> float | None:
    """Return the price at which the loss should be ``aim``, or None if it cannot be predicted.

    This is Newton's step for 1/√loss, which is nearly linear in the price.
    """
    loss = start.loss - start.newton.saving  # once the rule is exactly fair
    energy_by_price = start.newton.energy_by_price
    if min(energy_by_price, loss, aim) > 0:
        return start.price + 2 * loss * (math.sqrt(loss / aim) - 1) / energy_by_price
    return None


def _take_turns(low: Point, high: Point, allowed_loss: float) -> list[Part]:
    """Share the slots between two points so that they lose what is allowed, or take the closer."""
    if not high.loss < allowed_loss < low.loss:
        closer = min(low, high, key=lambda point: abs(point.loss - allowed_loss))
        return [Part(share=1.0, point=closer)]
    high_share = (low.loss - allowed_loss) / (low.loss - high.loss)
    return [Part(share=high_share, point=high), Part(share=1 - high_share, point=low)]


def price_between(low: Point, high: Point) -> tuple[Point, float]:
    """Return one of two points to start from, and a price between them to go to.

    The price is the slope of their chord, but just short of it, since all scores may tie there.
    """
    slope = (low.value - high.value) / (low.loss - high.loss)
    if not low.price < slope < high.price:  # which only the points' errors can cause
        slope = math.sqrt(low.price * high.price)
        if slope == 0:
            slope = high.price / 2

    if slope - low.price > high.price - slope:
        near, far = high, low
    else:
        near, far = low, high
    if abs(near.price - slope) > _AT_AN_END * abs(far.price - slope):
        return near, slope + math.copysign(_OFF_THE_TIE * slope, near.price - slope)
    return far, slope + _AT_AN_END * (far.price - slope)
