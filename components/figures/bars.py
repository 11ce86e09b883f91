"""One value per user."""

from dataclasses import dataclass

from swipt_core.arrays import Floats
from swipt_core.scenario import Scenario
from swipt_core.schedulers import RoundRobin, Scheduler

from ..wording import RATE_UNIT, PowerUnit, number, scheduler_name
from .style import INK, SURFACE, Figure, Trace, axis, colour, figure, per_user, user_axis

_LABELLED_UP_TO = 16


@dataclass(frozen=True)
class Quantity:
    """What a per-user plot shows. ``field`` names it in a `Performance`."""

    field: str
    title: str
    unit: str
    scale: float = 1.0

    @property
    def axis_title(self) -> str:
        return f"{self.title} ({self.unit})"


RATE = Quantity("rates", "Rate", RATE_UNIT)


def energy(largest_w: float) -> Quantity:
    unit = PowerUnit.fitting(largest_w)
    return Quantity("energies", "Harvested", unit.name, unit.watts)


def bar(scenario: Scenario, quantity: Quantity, name: str, values: Floats, **more: object) -> Trace:
    value = f"%{{y:.5~g}} {quantity.unit}"
    return {
        "type": "bar",
        "name": name,
        "y": values / quantity.scale,
        **per_user(scenario),
        "hovertemplate": f"<b>%{{hovertext}}</b><br>{name}: {value}<extra></extra>",
        **more,
    }


def against_round_robin(
    scenario: Scenario,
    scheduler: Scheduler,
    quantity: Quantity,
    values: Floats,
    baseline: Floats,
    span: tuple[float, float],
) -> Figure:
    """Bars in front of round robin's. ``span`` covers every order, so that the axis stays put."""
    low = min(0.0, span[0], values.min())
    high = max(0.0, span[1], values.max(), baseline.max())
    labels = {}
    if scenario.users <= _LABELLED_UP_TO:
        roomy = (abs(values) > 0.2 * (high - low)).tolist()
        labels = {
            "text": [number(value / quantity.scale, 3) for value in values.tolist()],
            "textposition": ["inside" if inside else "outside" for inside in roomy],
            "textangle": 0 if scenario.users <= 8 else -90,
            "insidetextanchor": "middle",
            "insidetextfont": {"color": SURFACE},
            "outsidetextfont": {"color": INK},
        }
    traces = [
        bar(
            scenario, quantity, RoundRobin.label, baseline,
            uid="baseline", width=0.92, marker={"color": "var(--baseline)", "line": {"width": 0}},
        ),
        bar(
            scenario, quantity, scheduler_name(scheduler), values,
            uid="choice", width=0.72, marker={"color": colour(scheduler.key), "line": {"width": 0}},
            **labels,
        ),
    ]  # fmt: skip
    limits = [1.08 * low / quantity.scale, 1.08 * high / quantity.scale or 1]
    y = axis(quantity.axis_title, limits)
    return figure(traces, user_axis(scenario), y, barmode="overlay", showlegend=False)
