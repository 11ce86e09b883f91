"""Numbers, units and names as the page and the reports write them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .orders import format_orders
from .parameters import Model
from .scenario import Scenario
from .schedulers import Scheduler

RATE_UNIT = "bit/use"
FAIRNESS = {"throughput": "Equal rates", "access": "Equal turns", "none": "No fairness"}
#: The power of ten of each unit, in watts.
POWERS = {
    f"{prefix}W": power
    for power, prefix in zip(range(-24, 7, 3), [*"yzafpnµm", "", *"kM"], strict=True)
}

_UNITS = {power: name for name, power in POWERS.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class PowerUnit:
    name: str
    watts: float

    @classmethod
    def fitting(cls, watts: float) -> "PowerUnit":
        """The SI unit in which ``watts`` lies from 1 to 1000; µW for nothing at all."""
        power = min(max(3 * math.floor(math.log10(abs(watts)) / 3), -24), 6) if watts else -6
        return cls(_UNITS[power], 10.0**power)


def number(value: float, digits: int = 4) -> str:
    """Significant digits, with trailing zeros, so that a figure keeps its width as it changes."""
    if value == 0:
        return "0"
    if 1e-3 <= abs(value) < 1e6:
        decimals = digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2])
        return f"{value:.{max(decimals, 0)}f}".replace("-", "−")
    return f"{value:.{max(digits - 2, 1)}e}".replace("e-0", "e-").replace("-", "−")


def power(watts: float, digits: int = 4) -> str:
    unit = PowerUnit.fitting(watts)
    return f"{number(watts / unit.watts, digits)} {unit.name}"


def rate(bits: float) -> str:
    return f"{number(bits)} {RATE_UNIT}"


def duration(seconds: float) -> str:
    for unit, size, least in (("h", 3600, 3), ("min", 60, 3), ("s", 1, 0.1), ("ms", 1e-3, 0.1)):
        if seconds >= least * size:
            return f"{float(f'{seconds / size:.3g}'):g} {unit}"
    return f"{seconds * 1e6:.3g} µs" if seconds else "0 s"


def slots(count: float, interval_s: float | None = None) -> str:
    """Such as "12 slots (6 s)"."""
    text = f"{count:,.0f} {'slot' if count == 1 else 'slots'}"
    return f"{text} ({duration(count * interval_s)})" if interval_s else text


def percent(share: float) -> str:
    value = 100 * abs(share)
    if 0.95 <= value < 1e3:
        return f"{value:.1f} %" if value < 9.95 else f"{value:.0f} %"
    return f"{number(value, 3 if value > 1 else 2)} %"


def change(value: float, base: float, noun: str) -> str:
    """Such as "3.1 % more energy"."""
    if abs(value - base) <= 5e-6 * abs(base):
        return f"the same {noun}"
    direction = "more" if value > base else "less"
    return f"{percent(value / base - 1)} {direction} {noun}" if base else f"{direction} {noun}"


def subscript(index: int) -> str:
    return str(index).translate(_SUBSCRIPTS)


def order_set(orders: Iterable[int]) -> str:
    return f"{{{format_orders(orders, ', ', '–')}}}"


def scheduler_name(scheduler: Scheduler) -> str:
    if scheduler.order_set:
        return f"{scheduler.label}, Sₐ = {order_set(scheduler.order_set)}"
    if scheduler.energy_target is not None:
        fairness = FAIRNESS[scheduler.kept_fairness or "none"].lower()
        return f"{scheduler.label}, {fairness} at {power(scheduler.energy_target)}"
    return model_name(scheduler)


def model_name(model: Model) -> str:
    settings = (f"{p.symbol} = {getattr(model, p.name):.4g}" for p in model.parameters)
    return ", ".join([model.label, *settings])


def fading_name(scenario: Scenario) -> str:
    return "a fading law for each user" if scenario.mixed else model_name(scenario.laws[0])


def user_names(scenario: Scenario) -> Sequence[str]:
    return scenario.names or [f"User {n}" for n in range(1, scenario.users + 1)]


def user_list(scenario: Scenario, users: Sequence[int]) -> str:
    """Such as "users 6, 7", for users counted from 1."""
    if scenario.names and len(users) <= 6:
        return ", ".join(scenario.names[user - 1] for user in users)
    return f"{'users' if len(users) > 1 else 'user'} {format_orders(users, ', ', '–')}"
