"""Models as short text, such as ``nakagami:3`` or ``order-et:1,2``, for flags and links."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import TypeVar

from .errors import InputError, quoted
from .fading import FADINGS, Fading
from .optimal.scoring import FAIRNESS
from .parameters import Model, as_list, choose, from_db
from .scenario import GAIN_DB, MAX_USERS, MEAN_GAIN, for_each_user
from .schedulers import ENERGY, ORDER, SCHEDULERS, Optimal, OrderET, Scheduler

M = TypeVar("M", bound=Model)


def parse_model(name: str, text: str, models: Mapping[str, type[M]]) -> M:
    """Read ``key`` or ``key:value,value``, with the values in their declared order."""
    key, _, rest = text.partition(":")
    model = choose(name, key.strip().lower(), models)
    values = rest.split(",") if rest.strip() else []
    if len(values) != len(model.parameters):
        raise InputError(f"{name} must have the form {spec_form(model)}, not {quoted(text)}.")
    return model(*(p.parse(value) for p, value in zip(model.parameters, values, strict=True)))


def spec_form(model: type[Model]) -> str:
    return ":".join(filter(None, [model.key, ",".join(p.name.upper() for p in model.parameters)]))


def format_model(model: Model) -> str:
    values = ",".join(format_number(getattr(model, p.name)) for p in model.parameters)
    return f"{model.key}:{values}" if values else model.key


def parse_fading(text: str) -> Fading | tuple[Fading, ...]:
    """Read one law, ``rice:6``, or one for each user, ``rice:10,rayleigh,nakagami:2.5``."""
    parts = as_list("fading", re.split(r",(?=\s*[^\W\d])", text), 1, MAX_USERS)
    if len(parts) == 1:
        return parse_model("fading", text, FADINGS)
    return tuple(for_each_user(lambda part: parse_model("fading", part, FADINGS), parts))


def format_fading(fading: Fading | Sequence[Fading]) -> str:
    return ",".join(map(format_model, [fading] if isinstance(fading, Fading) else fading))


def parse_gain(text: str) -> float:
    """Read ``1e-5`` or ``-50dB``."""
    if text.strip().lower().endswith("db"):
        return from_db(GAIN_DB.parse(text.strip()[:-2]))
    return float(MEAN_GAIN.parse(text))


def parse_scheduler(text: str) -> Scheduler:
    key, _, rest = text.partition(":")
    if key.strip().lower() == OrderET.key:
        return OrderET(parse_orders(rest))
    if key.strip().lower() == Optimal.key:
        energy, comma, name = rest.partition(",")
        if not energy.strip():
            raise InputError(
                "scheduler must have the form optimal:WATTS or optimal:WATTS,FAIRNESS, such as "
                f"optimal:125e-6,access, not {quoted(text)}."
            )
        fairness = choose("fairness", name.strip().lower() if comma else "throughput", FAIRNESS)
        return Optimal(ENERGY.parse(energy), fairness)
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
    if isinstance(scheduler, Optimal):
        text = f"{scheduler.key}:{format_number(scheduler.min_total_energy)}"
        fairness = scheduler.fairness or "none"
        return text if fairness == "throughput" else f"{text},{fairness}"
    return format_model(scheduler)


def format_number(value: float) -> str:
    """The shortest text that reads back as exactly the same number."""
    if isinstance(value, int):
        return str(value)
    return repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace("e+", "e")
