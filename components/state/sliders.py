"""Where the sliders stop, and where they stand.

A slider's position is the index of a stop. A stop is the text that the slider's edit takes, and
that its box then shows. A value between or beyond the stops puts the slider at the nearest one.
"""

import math
from collections.abc import Iterable

from swipt_core.common.arrays import Floats
from swipt_core.common.parameters import Parameter, format_number, to_db
from swipt_core.common.stops import nearest, spanning
from swipt_core.models.scenario import GAIN_DB
from swipt_core.scheduling.orders import format_orders

from .inputs import number_of
from .view_state import ViewState

#: The name of the slider that moves the whole set Sₐ.
SHIFT = "sa"

# Up to so many users, the slider of j stops at every order.
_EVERY_ORDER_UP_TO = 48
# With more, it does so this far from either end, where one order changes the most.
_ORDERS_AT_AN_END = 8
# Between those, it stops at up to so many even steps.
_ORDERS_BETWEEN = 32

# The gains' window has so many steps on each side of its middle, and the finest of these steps that
# lets it hold all users. With the last it spans all that a gain may be.
_WINDOW_STEPS = 20
_WINDOW_STEPS_DB = (1, 2, 4)
# Its middle is a multiple of so many steps, so that a small change of a gain leaves it in place.
_WINDOW_GRID = 5

# Results that are all alike still get a span of this share of their size.
_NARROWEST_SPAN = 1e-3
# Results up to this size count as zero, and get a span of 1.
_NEGLIGIBLE = 1e-60
# A slider over some results goes beyond them by this share of their span.
_MARGIN = 0.08
# An axis is longer than a slider's track, so a line on it needs more steps to move smoothly.
_MOST_STEPS_ALONG_AN_AXIS = 100


def declared_stops(parameter: Parameter) -> list[str]:
    """Return a parameter's stops. Its default replaces the nearest, so that one can go back."""
    least_step = 1 if parameter.integer else 0
    stops = parameter.stops or spanning(parameter.low, parameter.high, least_step)
    replaced = stops[nearest(stops, parameter.default)]
    return _texts(parameter.default if stop == replaced else stop for stop in stops)


def user_stops(state: ViewState) -> list[str]:
    """Return the stops of the slider that picks a user, which must reach every one."""
    return _texts(range(1, state.n + 1))


def order_stops(state: ViewState) -> list[str]:
    """Return the stops of the order j."""
    users = state.n
    if users <= _EVERY_ORDER_UP_TO:
        return _texts(range(1, users + 1))
    lowest = range(1, _ORDERS_AT_AN_END + 1)
    highest = range(users - _ORDERS_AT_AN_END + 1, users + 1)
    step = math.ceil(users / _ORDERS_BETWEEN)
    between = range(step, users, step)
    return _texts(sorted({*lowest, *between, *highest}))


def shift_stops(state: ViewState) -> list[str]:
    """Return every set that has the shape of Sₐ, from the lowest to the highest."""
    lowest_shift = 1 - state.sa[0]
    highest_shift = state.n - state.sa[-1]
    shifts = range(lowest_shift, highest_shift + 1)
    return [format_orders(order + shift for order in state.sa) for shift in shifts]


def gain_stops(state: ViewState) -> list[str]:
    """Return the window that all sliders of a gain share: stops in dB around the present users."""
    weakest = to_db(min(state.scenario.mean_gains))
    strongest = to_db(max(state.scenario.mean_gains))
    for step in _WINDOW_STEPS_DB:
        reach = _WINDOW_STEPS * step
        grid = _WINDOW_GRID * step
        middle = grid * round((weakest + strongest) / 2 / grid)
        has_room = middle - reach < weakest and strongest < middle + reach
        if has_room:
            break
    middle = min(max(middle, int(GAIN_DB.low) + reach), int(GAIN_DB.high) - reach)
    return _texts(range(middle - reach, middle + reach + 1, step))


def stops_around(values: Floats, beyond_top: bool) -> list[str]:
    """Return even stops that start a little below some results.

    They end a little above them if they go ``beyond_top``, and otherwise within them.
    """
    low = float(values.min())
    high = float(values.max())
    if high <= _NEGLIGIBLE:
        return _texts(spanning(0, 1))
    span = max(high - low, _NARROWEST_SPAN * high)
    start = max(high - span - _MARGIN * span, 0)
    end = high + _MARGIN * span if beyond_top else high
    return _texts(spanning(start, end))


def stops_along(bottom: float, top: float) -> list[str]:
    """Return the stops of a line that is dragged along an axis with these ends."""
    return _texts(spanning(max(bottom, 0), top, most_steps=_MOST_STEPS_ALONG_AN_AXIS))


def position_of(state: ViewState, name: str, stops: list[str]) -> int:
    """Return where the slider ``name`` stands among its stops."""
    if name == SHIFT:
        return state.sa[0] - 1
    return nearest(stops, number_of(state, name) or 0)


def _texts(stops: Iterable[float]) -> list[str]:
    return [format_number(stop) for stop in stops]
