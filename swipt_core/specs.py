"""Models as short text, such as ``nakagami:3`` or ``order-et:1,2``, for flags and links."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TypeVar

from .errors import InputError, shown
from .parameters import Model, as_list, choose, from_db
from .scenario import GAIN_DB, MAX_USERS, MEAN_GAIN
from .schedulers import ORDER, SCHEDULERS, OrderET, Scheduler

M = TypeVar("M", bound=Model)


def parse_model(name: str, text: str, models: Mapping[str, type[M]]) -> M:
    """Read ``key`` or ``key:value,value``, with the values in their declared order."""
    key, _, rest = text.partition(":")
    model = choose(name, key.strip().lower(), models)
    values = rest.split(",") if rest.strip() else []
    if len(values) != len(model.parameters):
        raise InputError(f"{name} must have the form {spec_form(model)}, not {shown(text)}.")
    return model(*(p.parse(value) for p, value in zip(model.parameters, values, strict=True)))


def spec_form(model: type[Model]) -> str:
    return ":".join(filter(None, [model.key, ",".join(p.name.upper() for p in model.parameters)]))


def parse_gain(text: str) -> float:
    """Read ``1e-5`` or ``-50dB``."""
    if text.strip().lower().endswith("db"):
        return from_db(GAIN_DB.parse(text.strip()[:-2]))
    return float(MEAN_GAIN.parse(text))


def parse_scheduler(text: str) -> Scheduler:
    key, _, rest = text.partition(":")
    if key.strip().lower() == OrderET.key:
        return OrderET(parse_orders(rest))
    return parse_model("scheduler", text, SCHEDULERS)


def parse_orders(text: str) -> tuple[int, ...]:
    """Read ``1,2,5-7``."""
    orders: set[int] = set()
    for part in as_list("The set Sₐ", filter(str.strip, text.split(",")), 1, MAX_USERS):
        first, dash, last = part.partition("-")
        if not (dash and first.strip()):
            first = last = part
        low, high = sorted(map(ORDER.parse, (first, last)))
        orders.update(range(low, high + 1))
    return tuple(OrderET(sorted(orders)).orders)


def format_orders(orders: Iterable[int], comma: str = ",", dash: str = "-") -> str:
    """Write rising orders, with runs of three or more as ranges."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(orders), lambda pair: pair[1] - pair[0]):
        run = [str(order) for _, order in pairs]
        parts += [f"{run[0]}{dash}{run[-1]}"] if len(run) > 2 else run
    return comma.join(parts)


def format_scheduler(scheduler: Scheduler) -> str:
    if isinstance(scheduler, OrderET):
        return f"{scheduler.key}:{format_orders(scheduler.orders)}"
    values = ",".join(format_number(getattr(scheduler, p.name)) for p in scheduler.parameters)
    return f"{scheduler.key}:{values}" if values else scheduler.key


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly the same number."""
    if isinstance(value, int):
        return str(value)
    return repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
