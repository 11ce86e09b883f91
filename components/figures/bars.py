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
    BASELINE,
    FAINT,
    HELD_HELP,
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

#: With more users, the page draws an `outline` in place of bars, which is quicker.
BARS_UP_TO = 32

# With more users, the bars are too narrow for their values, and markers crowd a line.
_LABELLED_UP_TO = 24
# As shares of the distance between users. Round robin's bars show on both sides of the chosen.
_WIDTH = 0.76
_BASELINE_WIDTH = 0.92

# The axis is made shorter if the highest bar would fill less than this share of it.
_LEAST_FILL = 0.3
# By this factor the axis reaches beyond the bars, which leaves room for their values.
_HEADROOM = 1.08

# These are shares of the axis's height: the least bar that holds its value inside, the gap below
# a value that stands above its bar, and the room that such a value takes up.
_LEAST_BAR_AROUND_LABEL = 0.22
_LABEL_GAP = 0.025
_LABEL_HEIGHT = 0.12


class Quantity(NamedTuple):
    """What an axis of a plot shows."""

    title: str
    unit: str
    #: The size of the unit. Values are divided by it.
    scale: float = 1.0
    #: The attribute of a `Performance` that holds the values, if there is one.
    field: str = ""

    @property
    def axis_title(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def hover(self, title: str, after_value: str = "") -> str:
        """Return Plotly's template for a hover label: a title, and the value with its unit."""
        return f"<b>{title}</b><br>%{{y:.5~g}}{after_value} {self.unit}<extra></extra>"


RATE = Quantity(title="Rate", unit=RATE_UNIT, field="rates")
SHARE = Quantity(title="Share of the slots", unit="%", scale=0.01, field="access")


def energy(largest_w: float) -> Quantity:
    """Return the harvested energy as a quantity, in the unit that suits so many watts."""
    unit = PowerUnit.fitting(largest_w)
    return Quantity(title="Energy", unit=unit.name, scale=unit.watts, field="energies")


def bar(scenario: Scenario, quantity: Quantity, name: str, values: Floats, fill: str) -> Trace:
    """Return a trace with a bar in the colour ``fill`` for each user."""
    return {
        "type": "bar",
        **named(name),
        "y": values / quantity.scale,
        "marker": {"color": fill, "line": {"width": 0}},
        **per_user(scenario),
        "hovertemplate": quantity.hover("%{hovertext} · %{fullData.name}"),
    }


def outline(scenario: Scenario, quantity: Quantity, name: str, values: Floats, fill: str) -> Trace:
    """Return the outline of the bars that `bar` would draw, as a single line of steps.

    It is filled, except for a baseline, which is to lie in front of the others.
    """
    trace = scatter(
        name,
        y=values / quantity.scale,
        **per_user(scenario),
        mode="lines",
        line={"shape": "hvh", "width": 1.5, "color": fill},
        hovertemplate=quantity.hover("%{hovertext} · %{fullData.name}"),
    )
    if fill in (BASELINE, FAINT):
        trace["line"] |= {"color": INK, "dash": "dot"}
        return trace
    return {**trace, "fill": "tozeroy", "fillcolor": fill}


def limits(series: Sequence[Floats], span: tuple[float, float]) -> tuple[float, float]:
    """Return the ends of an axis that holds zero, all of the series, and ``span``.

    ``span`` covers every order, so that the axis stays put while the order changes. Where that
    would dwarf the bars, the top is halved as often as they allow.
    """
    highest_bar = max(0.0, *(values.max() for values in series))
    low = min(0.0, span[0], *(values.min() for values in series))
    high = max(span[1], highest_bar)
    if 0 < highest_bar < _LEAST_FILL * high:
        halvings = math.floor(math.log2(high / highest_bar))
        high /= 2**halvings
    return _HEADROOM * low, _HEADROOM * high


def against_round_robin(
    scenario: Scenario,
    quantity: Quantity,
    *,
    name: str,
    fill: str,
    values: Floats,
    baseline: Floats,
    ends: tuple[float, float],
    held: Sequence[tuple[str, Floats]] = (),
    outlined: bool = False,
) -> Figure:
    """Draw the chosen scheduler's ``values`` as bars, with round robin's ``baseline`` behind.

    ``name`` and ``fill`` are the chosen scheduler's. ``held`` pairs a label with the values of each
    held scenario, which are drawn as lines. Values and ``ends`` are not yet in the axis's unit.
    If it is ``outlined``, an `outline` takes the place of each set of bars.
    """
    low = ends[0] / quantity.scale
    high = ends[1] / quantity.scale
    draw = outline if outlined else bar
    round_robin = draw(scenario, quantity, RoundRobin.label, baseline, BASELINE)
    round_robin["meta"] = {"help": "The baseline: users are served in turn."}
    chosen = draw(scenario, quantity, "Your choice", values, fill)
    chosen["meta"] = {"fullName": name, "help": f"{name}, as set in the controls."}
    if outlined:
        traces = [chosen, round_robin]
    else:
        traces = [{**round_robin, "width": _BASELINE_WIDTH}, {**chosen, "width": _WIDTH}]

    most_held_users = max((len(held_values) for _, held_values in held), default=0)
    places = max(scenario.users, most_held_users)
    if places <= _LABELLED_UP_TO:
        height = high - low if high != low else 1
        lines = [held_values / quantity.scale for _, held_values in held]
        traces.append(value_labels(values / quantity.scale, height, places, lines))
    for index, (label, held_values) in enumerate(held):
        traces.append(_held_trace(quantity, index, label, held_values))

    x_axis = user_axis(scenario, fewest=most_held_users)
    y_axis = axis(quantity.axis_title, (low, high if high != 0 else 1))
    return figure(traces, x_axis, y_axis, barmode="overlay", hovermode=hover_mode(outlined))


def hover_mode(outlined: bool) -> str:
    """Return Plotly's ``hovermode``. As with a bar, any height over a user finds its outline."""
    return "x" if outlined else "closest"


def _held_trace(quantity: Quantity, index: int, label: str, values: Floats) -> Trace:
    """Return a line through the values of a held scenario, which may have another N."""
    line = held_line(index)
    return scatter(
        plain(label),
        np.arange(1, len(values) + 1),
        values / quantity.scale,
        mode="lines+markers" if len(values) <= _LABELLED_UP_TO else "lines",
        line=line,
        marker={"color": line["color"], "size": 5, "symbol": "circle"},
        hovertemplate=quantity.hover("User %{x} · %{fullData.name}"),
        legendgroup=f"held-{index + 1}",
        meta={"help": HELD_HELP},
    )


def value_labels(values: Floats, height: float, places: int, lines: Sequence[Floats] = ()) -> Trace:
    """Return the values of bars as a text trace, on an axis of the given ``height``.

    The bars carry no text of their own, because Plotly measures that in every redraw. The plot has
    room for so many ``places``, which sets how wide a value may be. A value above its bar also
    clears the points of ``lines`` that lie just there.
    """
    inside = abs(values) > _LEAST_BAR_AROUND_LABEL * height
    tops = values.clip(0)
    for line in lines:
        shared = min(len(tops), len(line))
        below = tops[:shared]
        points = line[:shared]
        in_the_way = (below < points) & (points < below + _LABEL_HEIGHT * height)
        tops[:shared] = np.where(in_the_way, points, below)

    axis_width = places + 0.2  # see `span_of_places`
    return scatter(
        "Values",
        list(range(1, len(values) + 1)),
        np.where(inside, values / 2, tops + _LABEL_GAP * height),
        mode="text",
        text=[number(value, digits=3 if abs(value) >= 1 else 2) for value in values.tolist()],
        textposition=["middle center" if is_inside else "top center" for is_inside in inside],
        textfont={"color": [SURFACE if is_inside else INK for is_inside in inside]},
        hoverinfo="skip",
        showlegend=False,
        legendgroup="your-choice",
        meta={"decoration": True, "share": _WIDTH / axis_width},
    )
