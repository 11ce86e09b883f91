"""The names of schedulers, sets, laws and users, as the page and the reports write them."""

from collections.abc import Iterable, Sequence

from ..common.formatting import power, setting
from ..common.parameters import Model
from ..models.scenario import Scenario
from ..scheduling.orders import format_orders
from ..scheduling.schedulers.base import Scheduler

FAIRNESS = {"throughput": "Fair rates", "access": "Equal turns", "none": "No fairness"}


def order_set(orders: Iterable[int]) -> str:
    return f"{{{format_orders(orders, ', ', '–')}}}"


def scheduler_name(scheduler: Scheduler) -> str:
    if scheduler.order_set:
        return f"{scheduler.label}, Sₐ = {order_set(scheduler.order_set)}"
    if scheduler.energy_target is not None:
        fairness = FAIRNESS[scheduler.kept_fairness or "none"].lower()
        return f"{scheduler.label}, {fairness} at {power(scheduler.energy_target)}"
    return model_name(scheduler)


def set_or_label(scheduler: Scheduler) -> str:
    """Such as "{1, 2}" or "Round robin", where a whole name has no room."""
    return order_set(scheduler.order_set) if scheduler.order_set else scheduler.label


def model_name(model: Model) -> str:
    settings = (f"{p.symbol} = {setting(getattr(model, p.name))}" for p in model.parameters)
    return ", ".join([model.label, *settings])


def fading_name(scenario: Scenario) -> str:
    return "a fading law for each user" if scenario.mixed else model_name(scenario.laws[0])


def user_names(scenario: Scenario) -> Sequence[str]:
    return scenario.names or [f"User {n}" for n in range(1, scenario.users + 1)]


def shortened(name: str, most: int) -> str:
    """Without its middle, since names often differ only at their ends."""
    return name if len(name) <= most else f"{name[: (most - 1) // 2]}…{name[-((most - 1) // 2) :]}"


def user_list(scenario: Scenario, users: Sequence[int]) -> str:
    """Such as "users 6, 7", for users counted from 1."""
    if scenario.names and len(users) <= 6:
        return ", ".join(scenario.names[user - 1] for user in users)
    return f"{'users' if len(users) > 1 else 'user'} {format_orders(users, ', ', '–')}"
