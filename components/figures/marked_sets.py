"""The visitor's set and the recommended one, marked in Choose's plane and on its map."""

from typing import Any

from swipt_core.reporting.naming import order_set, scheduler_name
from swipt_core.scheduling.schedulers.order_based import OrderET

from ..results.choosing.answer import Answer, Rating
from ..results.view_results import Results
from . import order_map
from .plane import INFEASIBLE, Plane, Spans
from .style import INK, Trace, colour

YOURS = "Your choice"

# The recommended set is named at its point if that takes at most so many characters.
_LONGEST_LABEL = 14
# Beyond this share of the axis, that label would run into the map, and lies inside the front.
_LABEL_TURNS_AT = 0.7


def marked_sets(
    plane: Plane, results: Results, spans: Spans, answer: Answer, yours: Rating | None
) -> list[Trace]:
    """Return the marks of the recommended set, and those of ``yours`` if that is to be shown."""
    state = results.state
    best = answer.recommended
    traces = []
    if answer.is_from_log:
        ratings = [rating for rating in (best, yours) if rating]
        traces.append(_intervals(plane, ratings, state.n, of_rates=bool(state.user_rate)))
    if best:
        is_met = best.meets(state.requirement)
        if is_met and answer.rows is not None:
            traces.append(order_map.recommended_row(plane, spans, answer.rows, best))
        traces.append(_recommended(plane, spans, best, is_met))
    if yours:
        traces += _yours(plane, results, yours)
    return traces


def _point(plane: Plane, name: str, rating: Rating, **more: Any) -> Trace:
    """Return a set's point. The pointer ignores it, and finds the good set beneath."""
    energies = [rating.total_energy.low]
    return plane.points(name, [rating.sum_rate], energies, hoverinfo="skip", **more)


def _recommended(plane: Plane, spans: Spans, best: Rating, is_met: bool) -> Trace:
    name = "Recommended" if is_met else "Closest"
    label = order_set(best.orders)
    left, right = spans.rates
    is_near_the_map = best.sum_rate > left + _LABEL_TURNS_AT * (right - left)
    return _point(
        plane,
        name,
        best,
        mode="markers+text",
        marker={"symbol": "diamond", "size": 16, "color": "var(--good)"},
        text=[label if len(label) <= _LONGEST_LABEL else ""],
        textposition="bottom left" if is_near_the_map else "top right",
        textfont={"color": "var(--good)", "weight": 700},
        cliponaxis=False,
        meta={"fullName": f"{name}: Sₐ = {label}", "help": "It suits your requirement best."},
    )


def _yours(plane: Plane, results: Results, yours: Rating) -> list[Trace]:
    """Return the dot of the visitor's set, the ring around it, and its orders on the map."""
    scheduler = OrderET(yours.orders)
    is_infeasible = results.infeasibility(scheduler) is not None
    look = INFEASIBLE if is_infeasible else {"symbol": "circle", "color": INK}
    dot = _point(
        plane, YOURS, yours, marker={**look, "size": 6}, showlegend=False, meta={"decoration": True}
    )
    name = scheduler_name(scheduler)
    ring = _point(
        plane,
        YOURS,
        yours,
        marker={"symbol": "circle-open", "size": 24, "color": INK, "line": {"width": 2}},
        meta={"fullName": name, "help": f"{name}. Click a set to change it."},
    )
    return [dot, ring, order_map.your_orders(plane, yours, results.state.n)]


def _intervals(plane: Plane, ratings: list[Rating], users: int, of_rates: bool) -> Trace:
    """Return a stroke along each set's interval of energy, and if asked along that of its rate."""
    gap = float("nan")
    rates = []
    energies = []
    for rating in ratings:
        energy = rating.total_energy
        rates += [rating.sum_rate, rating.sum_rate, gap]
        energies += [energy.low, energy.high, gap]
        if of_rates:
            rates += [users * rating.least_rate.low, users * rating.least_rate.high, gap]
            energies += [energy.low, energy.low, gap]
    return plane.points(
        "90 % interval on the log",
        rates,
        energies,
        mode="lines",
        line={"color": colour(OrderET.key), "width": 2.4},
        hoverinfo="skip",
        meta={"help": "A set meets a bound if all of its interval does."},
    )
