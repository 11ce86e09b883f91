"""One figure of merit against a varied number, with a line for each scheduler."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from swipt_core.parameters import Parameter
from swipt_core.schedulers import Scheduler
from swipt_core.wording import scheduler_name

from .bars import Quantity
from .style import DASHES, INK, MUTED, Figure, Trace, axis, colour, figure, marker, padded, scatter

Points = Mapping[float, Sequence[Mapping[str, Any] | None]]


def lines(
    schedulers: Sequence[Scheduler], quantity: Quantity, points: Points, simulated: Points
) -> list[Trace]:
    """Each point's ``customdata`` is its value, for a click to move there."""
    traces, keys, x = [], [scheduler.key for scheduler in schedulers], np.array(list(points))
    crossed = np.zeros((2, 0))
    for index, scheduler in enumerate(schedulers):
        y, name = _column(points, index, quantity), scheduler_name(scheduler)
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
                hovertemplate=quantity.hover(f"{name}, at %{{x}}"),
                meta={"pending": not points, "help": scheduler.help},
            )
        )  # fmt: skip
    traces.append(
        scatter(
            "Infeasible", *crossed[:, ~np.isnan(crossed[1])], hoverinfo="skip",
            marker={"color": "var(--bad)", "symbol": "x", "size": 10},
            meta={"help": "Here the set cannot give all users one rate. This is what it reaches."},
        )
    )  # fmt: skip
    marks = [_column(simulated, index, quantity) for index in range(len(schedulers))]
    traces.append(
        scatter(
            "Simulated", list(simulated) * len(schedulers), np.concatenate(marks),
            marker={"color": INK, "symbol": "circle-open", "size": 10, "line": {"width": 1.5}},
            hoverinfo="skip", meta={"help": "Averages over slots run one by one."},
        )
    )  # fmt: skip
    return traces


def _column(points: Points, index: int, quantity: Quantity) -> Any:
    values = [(row[index] or {}).get(quantity.field, np.nan) for row in points.values()]
    return np.array(values, dtype=float) / quantity.scale


def plot(
    traces: list[Trace],
    parameter: Parameter,
    ends: tuple[float, float],
    log: bool,
    now: float,
    quantity: Quantity,
) -> Figure:
    """The y-axis is logarithmic too where the values span decades over logarithmic steps."""
    values = np.concatenate([trace["y"] for trace in traces])
    values = values[~np.isnan(values)]
    steep = (
        len(values)
        and (log or parameter.unit.startswith("dB"))
        and 0 < 50 * values.min() < values.max()
    )
    unit = parameter.unit and f" ({parameter.unit})"
    span = padded(np.log10(ends) if log else np.array(ends))  # as Plotly counts on each scale
    x = axis(parameter.label + unit, span, **_scale(log, ends))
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
    y = axis(quantity.axis_title, **_scale(bool(steep), values))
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
