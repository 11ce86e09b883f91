"""One value per user."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.common.formatting import RATE_UNIT, PowerUnit, number
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.schedulers.conventional import RoundRobin

from .style import (
    HELD,
    INK,
    SURFACE,
    Figure,
    Trace,
    axis,
    figure,
    held_line,
    named,
    per_user,
    plain,
    scatter,
    user_axis,
)

_LABELLED_UP_TO = 24
_WIDTH = 0.76
_LEAST_FILL = 0.3


class Quantity(NamedTuple):
    """What a per-user plot shows. ``field`` names it in a `Performance`."""

    field: str
    title: str
    unit: str
    scale: float = 1.0

    @property
    def axis_title(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def hover(self, title: str, more: str = "") -> str:
        return f"<b>{title}</b><br>%{{y:.5~g}}{more} {self.unit}<extra></extra>"


RATE = Quantity("rates", "Rate", RATE_UNIT)
SHARE = Quantity("access", "Share of the slots", "%", 0.01)


def energy(largest_w: float) -> Quantity:
    unit = PowerUnit.fitting(largest_w)
    return Quantity("energies", "Energy", unit.name, unit.watts)


def bar(
    scenario: Scenario, quantity: Quantity, name: str, values: Floats, fill: str, **more: object
) -> Trace:
    return {
        "type": "bar",
        **named(name),
        "y": values / quantity.scale,
        "marker": {"color": fill, "line": {"width": 0}},
        **per_user(scenario),
        "hovertemplate": quantity.hover("%{hovertext} · %{fullData.name}"),
        **more,
    }


def limits(series: Sequence[Floats], span: tuple[float, float]) -> tuple[float, float]:
    """``span`` covers every order, so that the axis stays put, unless that dwarfs the bars."""
    own = max(0.0, *(values.max() for values in series))
    low, high = min(0.0, span[0], *(values.min() for values in series)), max(span[1], own)
    if 0 < own < _LEAST_FILL * high:
        high /= 2 ** math.floor(math.log2(high / own))
    return 1.08 * low, 1.08 * high


def against_round_robin(
    scenario: Scenario,
    chosen: tuple[str, str],
    quantity: Quantity,
    shown: tuple[Floats, Floats],
    ends: tuple[float, float],
    held: Sequence[tuple[str, Floats]] = (),
) -> Figure:
    """``shown`` are the chosen values, and round robin's behind them. Held ones are lines.

    ``chosen`` is the name and the colour of the chosen scheduler.
    """
    (values, baseline), (low, high) = shown, (end / quantity.scale for end in ends)
    (name, fill), meaning = chosen, "The baseline: users are served in turn."
    traces = [
        bar(
            scenario, quantity, RoundRobin.label, baseline, "var(--baseline)", width=0.92,
            meta={"help": meaning},
        ),
        bar(
            scenario, quantity, "Your choice", values, fill, width=_WIDTH,
            meta={"fullName": name, "help": f"{name}, as set in the controls."},
        ),
    ]  # fmt: skip
    places = max([scenario.users, *(len(others) for _, others in held)])
    if places <= _LABELLED_UP_TO:
        lines = [others / quantity.scale for _, others in held]
        traces.append(value_labels(values / quantity.scale, high - low or 1, places, lines))
    for index, (label, others) in enumerate(held):
        traces.append(
            scatter(
                plain(label), np.arange(1, len(others) + 1), others / quantity.scale,
                "lines+markers" if len(others) <= _LABELLED_UP_TO else "lines",
                line=held_line(index),
                marker={"color": held_line(index)["color"], "size": 5, "symbol": "circle"},
                hovertemplate=quantity.hover("User %{x} · %{fullData.name}"),
                legendgroup=f"held-{index + 1}",
                meta={"help": HELD},
            )
        )  # fmt: skip
    x = user_axis(scenario, max((len(others) for _, others in held), default=0))
    return figure(traces, x, axis(quantity.axis_title, (low, high or 1)), barmode="overlay")


def value_labels(values: Floats, height: float, places: int, lines: Sequence[Floats] = ()) -> Trace:
    """Values as a text trace, because Plotly measures a bar's own text in every redraw.

    The axis has room for so many ``places``, which sets how wide a value may be. A value above
    its bar also clears the points of ``lines`` that lie just there.
    """
    inside, tops = abs(values) > 0.22 * height, values.clip(0)
    for line in lines:
        own, other = tops[: len(line)], line[: len(tops)]
        own[:] = np.where((own < other) & (other < own + 0.12 * height), other, own)
    return scatter(
        "Values",
        list(range(1, len(values) + 1)),
        np.where(inside, values / 2, tops + 0.025 * height),
        mode="text",
        text=[number(value, 3 if abs(value) >= 1 else 2) for value in values.tolist()],
        textposition=["middle center" if within else "top center" for within in inside],
        textfont={"color": [SURFACE if within else INK for within in inside]},
        hoverinfo="skip",
        showlegend=False,
        legendgroup="your-choice",
        meta={"decoration": True, "share": _WIDTH / (places + 0.2)},
    )
