"""The order j, and sets of orders S_a: their limits and their form as text."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..common.errors import InputError, quoted
from ..common.parameters import Parameter, as_list
from ..models.scenario import MAX_USERS

ORDER = Parameter(
    name="order",
    key="j",
    label="Selection order j",
    symbol="j",
    low=1,
    high=MAX_USERS,
    default=4,
    integer=True,
    help="1 serves the weakest, which leaves strong links to harvest. N serves the strongest.",
)

# So many consecutive orders are written as a range. For two, "1-2" is no shorter than "1,2".
_SHORTEST_RANGE = 3


def check_orders(orders: object, users: int = MAX_USERS) -> tuple[int, ...]:
    """Return a set S_a as rising orders, or raise `InputError` if it is not one for N users."""
    member = replace(ORDER, name="orders", label="Each order in Sₐ", high=users)
    given = as_list("The set Sₐ (orders)", orders, 2, MAX_USERS)
    checked = [member.check(order) for order in given]
    if len(set(checked)) < len(checked):
        raise InputError(
            f"The set Sₐ (orders) must hold at least 2 orders, each once, not {quoted(checked)}."
        )
    return tuple(sorted(checked))


def fitted_orders(orders: Sequence[int], users: int) -> tuple[int, ...]:
    """Push the orders that no longer exist down, so that the set keeps its size while it can."""
    kept = orders[:users]
    highest_allowed = range(users - len(kept) + 1, users + 1)
    return tuple(min(order, limit) for order, limit in zip(kept, highest_allowed, strict=True))


def parse_orders(text: str) -> tuple[int, ...]:
    """Read a set of orders such as ``1,2,5-7``."""
    parts = (part for part in text.split(",") if part.strip())
    orders: set[int] = set()
    for part in as_list("The set Sₐ", parts, 1, MAX_USERS):
        first, dash, last = part.partition("-")
        if dash and first.strip():  # a dash at the start is a minus sign
            low, high = sorted([ORDER.parse(first), ORDER.parse(last)])
            orders.update(range(low, high + 1))
        else:
            orders.add(ORDER.parse(part))
    return check_orders(orders)


def format_orders(orders: Iterable[int], comma: str = ",", dash: str = "-") -> str:
    """Write rising orders, with runs of three or more as ranges."""
    runs: list[list[int]] = []
    for order in orders:
        if runs and order == runs[-1][-1] + 1:
            runs[-1].append(order)
        else:
            runs.append([order])

    parts = []
    for run in runs:
        if len(run) >= _SHORTEST_RANGE:
            parts.append(f"{run[0]}{dash}{run[-1]}")
        else:
            parts += [str(order) for order in run]
    return comma.join(parts)
