"""One figure of merit against a varied number, with a line for each scheduler."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.common.formatting import PowerUnit
from swipt_core.reporting.naming import scheduler_name
from swipt_core.studies.sweeps.sweep import METRICS

from ..state import sweeping
from ..state.view_state import ViewState
from .bars import Quantity
from .style import (
    DASHES,
    MUTED,
    OTHER_SYMBOLS,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    padded,
    scatter,
)

Points = Mapping[float, Sequence[Mapping[str, Any] | None]]


class Scale(NamedTuple):
    """How an axis shows its values."""

    title: str
    unit: str
    shown: Callable[[Floats], Floats]

    @property
    def quantity(self) -> Quantity:
        return Quantity("", self.title, self.unit)


def _in_dbm(watts: Floats) -> Floats:
    return 10 * np.log10(np.where(watts > 0, watts, np.nan)) + 30


def along(state: ViewState) -> Scale:
    parameter = sweeping.swept(state)
    if state.dbm and parameter.unit == "W" and min(sweeping.ends(state)) > 0:
        return Scale(parameter.label, "dBm", _in_dbm)
    return Scale(parameter.label, parameter.unit, np.asarray)


def upwards(state: ViewState, points: Points) -> Scale:
    """Relative values are those of `_column`: ratios to round robin."""
    metric = METRICS[state.metric]
    if state.relative:
        return Scale("Change from round robin", "%", lambda ratios: 100 * (ratios - 1))
    if metric.unit != "W":
        return Scale(metric.label, metric.unit, np.asarray)
    if state.dbm:
        return Scale(metric.label, "dBm", _in_dbm)
    found = [point[state.metric] for row in points.values() for point in row if point]
    unit = PowerUnit.fitting(float(np.nan_to_num(np.median(found or 0))))
    return Scale(metric.label, unit.name, lambda watts: watts / unit.watts)


def lines(
    state: ViewState, across: Scale, up: Scale, points: Points, simulated: Points
) -> list[Trace]:
    """Each point's ``customdata`` is its value, for a click to move there."""
    schedulers, traces, marks = sweeping.schedulers(state), [], []
    keys, x = [scheduler.key for scheduler in schedulers], across.shown(np.array(list(points)))
    crossed, symbols = np.zeros((2, 0)), _own_symbols(keys)
    for index, scheduler in enumerate(schedulers):
        y, name = up.shown(_column(state, points, index, points)), scheduler_name(scheduler)
        dash = ("solid", *DASHES)[keys[:index].count(scheduler.key)]
        infeasible = np.array(
            [not (row[index] or {}).get("feasible", True) for row in points.values()], bool
        )
        crossed = np.hstack([crossed, [x[infeasible], y[infeasible]]])
        traces.append(
            scatter(
                name, x, y, "lines" if simulated or len(x) > 40 else "lines+markers",
                line={"color": colour(scheduler.key), "width": 2, "dash": dash},
                marker=marker(scheduler.key, 6),
                customdata=list(map(repr, points)),
                hovertemplate=up.quantity.hover(f"{name}, at %{{x}}"),
                meta={"pending": not points, "help": scheduler.help},
            )
        )  # fmt: skip
        look = marker(scheduler.key, 11, line={"width": 1.5}) | {"symbol": f"{symbols[index]}-open"}
        marks.append(
            scatter(
                f"{name}, simulated", across.shown(np.array(list(simulated))),
                up.shown(_column(state, simulated, index, points)), marker=look, hoverinfo="skip",
                meta={"help": "Averages over slots run one by one."},
            )
        )  # fmt: skip
    traces.append(
        scatter(
            "Infeasible", *crossed[:, ~np.isnan(crossed[1])], hoverinfo="skip",
            marker={"color": "var(--bad)", "symbol": "x", "size": 10},
            meta={"help": "Here the set cannot give all users one rate. This is what it reaches."},
        )
    )  # fmt: skip
    # A link may hide the simulations of all schedulers by this one key.
    return traces if "sweep.simulated" in state.hide else traces + marks


def _own_symbols(keys: list[str]) -> list[str]:
    """Each scheduler's own, and others for a second or a third of its kind."""
    spare = iter(OTHER_SYMBOLS)
    return [next(spare) if key in keys[:n] else marker(key)["symbol"] for n, key in enumerate(keys)]


def _column(state: ViewState, points: Points, index: int, exact: Points) -> Floats:
    """If relative, it is over round robin's ``exact`` values, which come last in their rows."""

    def column(rows: Points, place: int) -> Floats:
        cells = (rows[value][place] if value in rows else None for value in points)
        return np.array([cell[state.metric] if cell else np.nan for cell in cells], dtype=float)

    if not state.relative:
        return column(points, index)
    base = column(exact, -1)
    return column(points, index) / np.where(base > 0, base, np.nan)


def plot(state: ViewState, across: Scale, up: Scale, traces: list[Trace]) -> Figure:
    """The y-axis is logarithmic too where the values span decades over logarithmic steps."""
    parameter = sweeping.swept(state)
    ends = np.sort(across.shown(np.array(sweeping.ends(state))))
    now = across.shown(np.array(state.value(parameter.key))).item()
    log = sweeping.is_logarithmic(state) and across.unit == parameter.unit
    values = np.concatenate([trace["y"] for trace in traces])
    values = values[~np.isnan(values)]
    steep = (
        len(values)
        and up.unit not in ("%", "dBm")
        and (log or across.unit.startswith("dB"))
        and 0 < 50 * values.min() < values.max()
    )
    span = padded(np.log10(ends) if log else ends)  # as Plotly counts on each scale
    x = axis(across.quantity.axis_title, span, **_scale(log, ends))
    if parameter.integer and ends[1] <= 24 and not log:
        x["dtick"] = 1
    line = {"color": MUTED, "width": 1.5, "dash": "dot"}
    present = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "x0": now,
        "x1": now,
        "line": line,
        "name": "handle",
    }
    y = axis(up.quantity.axis_title, **_scale(bool(steep), values))
    shapes = [present] if ends[0] <= now <= ends[1] else []
    return figure(traces, x, y, shapes=shapes, meta={"click": "at"})


def _scale(log: bool, values: Any) -> dict[str, Any]:
    """Ticks are plain decimals where these are short, and only the decades where those are many."""
    if not log:
        return {"type": "linear"}
    low, high = np.min(values), np.max(values)
    return {
        "type": "log",
        "minorloglabels": "complete",
        "exponentformat": "none" if low >= 1e-4 and high <= 1e5 else "power",
        **({"dtick": 1 if high / low >= 1e2 else "D2"} if 10 <= high / low <= 1e9 else {}),
    }
