"""The order j, and sets of orders S_a: their limits and their form as text."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from ..common.errors import InputError, quoted
from ..common.parameters import Parameter, as_list
from ..models.scenario import MAX_USERS

ORDER = Parameter(
    "order", "j", "Selection order j", "j", low=1, high=MAX_USERS, default=4, integer=True,
    help="1 serves the weakest, which leaves strong links to harvest. N serves the strongest.",
)  # fmt: skip


def check_orders(orders: object, users: int = MAX_USERS) -> tuple[int, ...]:
    """A set S_a as rising orders, or `InputError`."""
    member = replace(ORDER, name="orders", label="Each order in Sₐ", high=users)
    checked = list(map(member.check, as_list("The set Sₐ (orders)", orders, 2, MAX_USERS)))
    if len(set(checked)) < len(checked):
        raise InputError(
            f"The set Sₐ (orders) must hold at least 2 orders, each once, not {quoted(checked)}."
        )
    return tuple(sorted(checked))


def fitted_orders(orders: Sequence[int], users: int) -> tuple[int, ...]:
    """Push the orders that no longer exist down, so that the set keeps its size while it can."""
    kept = orders[:users]
    return tuple(min(order, users - len(kept) + i) for i, order in enumerate(kept, 1))


def parse_orders(text: str) -> tuple[int, ...]:
    """Read ``1,2,5-7``."""
    orders: set[int] = set()
    for part in as_list("The set Sₐ", filter(str.strip, text.split(",")), 1, MAX_USERS):
        first, dash, last = part.partition("-")
        if not (dash and first.strip()):
            first = last = part
        low, high = sorted(map(ORDER.parse, (first, last)))
        orders.update(range(low, high + 1))
    return check_orders(orders)


def format_orders(orders: Iterable[int], comma: str = ",", dash: str = "-") -> str:
    """Write rising orders, with runs of three or more as ranges."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(orders), lambda pair: pair[1] - pair[0]):
        run = [str(order) for _, order in pairs]
        parts += [f"{run[0]}{dash}{run[-1]}"] if len(run) > 2 else run
    return comma.join(parts)
