"""One figure of merit against a varied number, with a line for each scheduler."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats
from swipt_core.common.formatting import PowerUnit
from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.sweep import METRICS

from ..state import sweeping
from ..state.view_state import ViewState
from .bars import Quantity
from .style import (
    BAD,
    MUTED,
    OTHER_SYMBOLS,
    REPEAT_DASHES,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    padded,
    scatter,
)

#: For each value of the varied number, a row with each scheduler's figures of merit by name. A
#: scheduler that has no result there has None.
Points = Mapping[float, Sequence[Mapping[str, Any] | None]]

# Round robin's place in a row, when values are relative to it.
_ROUND_ROBIN = -1

# Up to so many points have markers on their line. More would hide its dashes.
_MARKED_UP_TO = 40
# An axis of whole numbers that ends no higher than this has a tick at each.
_EVERY_TICK_UP_TO = 24
# Values that differ by more than this factor are hard to read on a linear axis.
_STEEP_RATIO = 50

# Between these, the ticks of a logarithmic axis are short enough as plain decimals.
_LEAST_DECIMAL = 1e-4
_GREATEST_DECIMAL = 1e5
# By the ratio of its ends, it has ticks at 1, 2 and 5, or only at the decades. Outside of these
# ratios, Plotly chooses.
_ONE_TWO_FIVE_FROM = 10
_DECADES_FROM = 1e2
_DECADES_UP_TO = 1e9


class Scale(NamedTuple):
    """How an axis shows its values."""

    title: str
    unit: str
    #: Converts values into the unit.
    shown: Callable[[Floats], Floats] = np.asarray

    @property
    def quantity(self) -> Quantity:
        return Quantity(title=self.title, unit=self.unit)


def _in_dbm(watts: Floats) -> Floats:
    """Convert watts to dBm. No power at all becomes a gap in the line."""
    return 10 * np.log10(np.where(watts > 0, watts, np.nan)) + 30


def _as_percent_change(ratios: Floats) -> Floats:
    return 100 * (ratios - 1)


def x_scale(state: ViewState) -> Scale:
    """Return the scale of the x-axis, which shows the varied number."""
    parameter = sweeping.swept(state)
    if state.dbm and parameter.unit == "W" and min(sweeping.ends(state)) > 0:
        return Scale(title=parameter.label, unit="dBm", shown=_in_dbm)
    return Scale(title=parameter.label, unit=parameter.unit)


def y_scale(state: ViewState, points: Points) -> Scale:
    """Return the scale of the y-axis, which shows the figure of merit as `_merits` gives it."""
    metric = METRICS[state.metric]
    if state.relative:
        return Scale(title="Change from round robin", unit="%", shown=_as_percent_change)
    if metric.unit != "W":
        return Scale(title=metric.label, unit=metric.unit)
    if state.dbm:
        return Scale(title=metric.label, unit="dBm", shown=_in_dbm)

    energies: list[float] = []
    for row in points.values():
        energies += [point[state.metric] for point in row if point]
    typical = np.nan_to_num(np.median(energies)) if energies else 0
    unit = PowerUnit.fitting(float(typical))
    return Scale(title=metric.label, unit=unit.name, shown=lambda watts: watts / unit.watts)


def lines(
    state: ViewState, across: Scale, up: Scale, points: Points, simulated: Points
) -> list[Trace]:
    """Return each scheduler's line, crosses where a set is infeasible, and the simulated points.

    Each point's ``customdata`` is its value of the varied number, for a click to move there.
    """
    schedulers = sweeping.schedulers(state)
    keys = [scheduler.key for scheduler in schedulers]
    symbols = _distinct_symbols(keys)
    x = across.shown(np.array(list(points)))
    simulated_x = across.shown(np.array(list(simulated)))
    has_markers = not simulated and len(x) <= _MARKED_UP_TO

    traces = []
    simulations = []
    crosses = np.zeros((2, 0))
    for index, scheduler in enumerate(schedulers):
        name = scheduler_name(scheduler)
        y = up.shown(_merits(state, points, index, exact=points))
        earlier_alike = keys[:index].count(scheduler.key)
        line = scatter(
            name,
            x,
            y,
            mode="lines+markers" if has_markers else "lines",
            line={"color": colour(scheduler.key), "width": 2, "dash": REPEAT_DASHES[earlier_alike]},
            marker=marker(scheduler.key, size=6),
            customdata=[repr(value) for value in points],
            hovertemplate=up.quantity.hover(f"{name}, at %{{x}}"),
            meta={"pending": not points, "help": scheduler.help},
        )
        traces.append(line)

        is_crossed = _is_infeasible(points, index) & ~np.isnan(y)
        crosses = np.hstack([crosses, [x[is_crossed], y[is_crossed]]])

        simulated_y = up.shown(_merits(state, simulated, index, exact=points))
        simulations.append(_simulation(scheduler, simulated_x, simulated_y, symbols[index]))

    traces.append(_crosses(*crosses))
    # A link may hide the simulations of all schedulers by this one key.
    if "sweep.simulated" in state.hide:
        return traces
    return traces + simulations


def _simulation(scheduler: Scheduler, x: Floats, y: Floats, symbol: str) -> Trace:
    """Return a scheduler's simulated points as hollow markers."""
    return scatter(
        f"{scheduler_name(scheduler)}, simulated",
        x,
        y,
        marker=marker(scheduler.key, size=11, line={"width": 1.5}, symbol=f"{symbol}-open"),
        hoverinfo="skip",
        meta={"help": "Averages over slots run one by one."},
    )


def _crosses(x: Floats, y: Floats) -> Trace:
    """Return the marks on the points at which a set is infeasible."""
    return scatter(
        "Infeasible",
        x,
        y,
        hoverinfo="skip",
        marker={"color": BAD, "symbol": "x", "size": 10},
        meta={"help": "Here the set cannot give all users one rate. This is what it reaches."},
    )


def _is_infeasible(points: Points, index: int) -> Bools:
    """Return, for each value, whether the scheduler at ``index`` has an infeasible set there."""
    column = [row[index] for row in points.values()]
    return np.array(
        [point is not None and not point.get("feasible", True) for point in column], dtype=bool
    )


def _distinct_symbols(keys: list[str]) -> list[str]:
    """Return each scheduler's own symbol, and spare ones for a second or a third of its kind."""
    spare = iter(OTHER_SYMBOLS)
    symbols = []
    for index, key in enumerate(keys):
        is_repeat = key in keys[:index]
        symbols.append(next(spare) if is_repeat else marker(key)["symbol"])
    return symbols


def _merits(state: ViewState, points: Points, index: int, exact: Points) -> Floats:
    """Return the figure of merit of the scheduler at ``index``, with NaN where it has none.

    If the sweep is relative, these are ratios to round robin's ``exact`` values.
    """

    def column(rows: Points, place: int) -> Floats:
        cells = (rows[value][place] if value in rows else None for value in points)
        return np.array([cell[state.metric] if cell else np.nan for cell in cells], dtype=float)

    if not state.relative:
        return column(points, index)
    round_robin = column(exact, _ROUND_ROBIN)
    return column(points, index) / np.where(round_robin > 0, round_robin, np.nan)


def plot(state: ViewState, across: Scale, up: Scale, traces: list[Trace]) -> Figure:
    """Put the traces on axes, with a dotted line at the present value of the varied number."""
    parameter = sweeping.swept(state)
    ends = np.sort(across.shown(np.array(sweeping.ends(state))))
    present = across.shown(np.array(state.value(parameter.key))).item()

    # An axis in dBm is logarithmic already.
    x_is_log = sweeping.is_logarithmic(state) and across.unit == parameter.unit
    span = padded(np.log10(ends) if x_is_log else ends)  # as Plotly counts on each scale
    x_axis = axis(across.quantity.axis_title, span, **_axis_type(x_is_log, ends))
    if parameter.integer and ends[1] <= _EVERY_TICK_UP_TO and not x_is_log:
        x_axis["dtick"] = 1

    # The y-axis is logarithmic too where the values span decades over logarithmic steps.
    values = np.concatenate([trace["y"] for trace in traces])
    values = values[~np.isnan(values)]
    has_log_steps = x_is_log or across.unit.startswith("dB")
    y_is_log = has_log_steps and up.unit not in ("%", "dBm") and _is_steep(values)
    y_axis = axis(up.quantity.axis_title, **_axis_type(y_is_log, values))

    shapes = [_upright_line(present)] if ends[0] <= present <= ends[1] else []
    return figure(traces, x_axis, y_axis, shapes=shapes, meta={"click": "at"})


def _is_steep(values: Floats) -> bool:
    """Return whether the values are positive, and differ too much for a linear axis."""
    return len(values) > 0 and 0 < _STEEP_RATIO * values.min() < values.max()


def _upright_line(x: float) -> dict[str, Any]:
    """Return a dotted line across the plot. As a handle, it is left out of a printed figure."""
    return {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "x0": x,
        "x1": x,
        "line": {"color": MUTED, "width": 1.5, "dash": "dot"},
        "name": "handle",
    }


def _axis_type(is_log: bool, values: Floats) -> dict[str, Any]:
    """Return the type of an axis and, for a logarithmic one, ticks that suit its values.

    Ticks are plain decimals where these are short, and only the decades where those are many.
    """
    if not is_log:
        return {"type": "linear"}
    low = np.min(values)
    high = np.max(values)
    has_short_decimals = low >= _LEAST_DECIMAL and high <= _GREATEST_DECIMAL
    options: dict[str, Any] = {
        "type": "log",
        "minorloglabels": "complete",
        "exponentformat": "none" if has_short_decimals else "power",
    }
    ratio = high / low
    if _ONE_TWO_FIVE_FROM <= ratio < _DECADES_FROM:
        options["dtick"] = "D2"
    elif _DECADES_FROM <= ratio <= _DECADES_UP_TO:
        options["dtick"] = 1
    return options
