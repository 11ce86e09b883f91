"""The names of schedulers, sets, laws and users, as the page and the reports write them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ..common.formatting import power, setting
from ..common.parameters import Model
from ..models.scenario import Scenario
from ..scheduling.orders import format_orders
from ..scheduling.schedulers.base import Scheduler

#: The name of each fairness that an optimal scheduler can keep.
FAIRNESS = {"throughput": "Fair rates", "access": "Equal turns", "none": "No fairness"}

# More users than this are listed by number, since numbers fold into ranges and names do not.
_MOST_NAMED_USERS = 6
# What names share is dropped in whole words, whole numbers and single other signs.
_PIECE_OF_A_NAME = re.compile(r"\d+|[^\W\d_]+|.", re.DOTALL)


def order_set(orders: Iterable[int]) -> str:
    """Write a set of orders in braces, such as "{1–3, 7}"."""
    return "{" + format_orders(orders, ", ", "–") + "}"


def scheduler_name(scheduler: Scheduler) -> str:
    """Return a scheduler's label with its settings, such as "Order ET, Sₐ = {1, 2}"."""
    if scheduler.order_set:
        return f"{scheduler.label}, Sₐ = {order_set(scheduler.order_set)}"
    if scheduler.energy_target is not None:
        fairness = FAIRNESS[scheduler.kept_fairness or "none"].lower()
        return f"{scheduler.label}, {fairness} at {power(scheduler.energy_target)}"
    return model_name(scheduler)


def set_or_label(scheduler: Scheduler) -> str:
    """Return a name such as "{1, 2}" or "Round robin", for where a whole one has no room."""
    return order_set(scheduler.order_set) if scheduler.order_set else scheduler.label


def model_name(model: Model) -> str:
    """Return a model's label, followed by the symbol and the value of each parameter."""
    parts = [model.label]
    for parameter in model.parameters:
        value = getattr(model, parameter.name)
        parts.append(f"{parameter.symbol} = {setting(value)}")
    return ", ".join(parts)


def fading_name(scenario: Scenario) -> str:
    """Name the fading law that the users share, or say that each has its own."""
    return "a fading law for each user" if scenario.mixed else model_name(scenario.laws[0])


def user_names(scenario: Scenario) -> Sequence[str]:
    """Return the users' names or, if they have none, "User 1", "User 2" and so on."""
    if scenario.names:
        return scenario.names
    return [f"User {number}" for number in range(1, scenario.users + 1)]


def shortened(name: str, most: int) -> str:
    """Cut a name to ``most`` characters or fewer.

    The middle goes, since names often differ only at their ends.
    """
    if len(name) <= most:
        return name
    kept_at_each_end = (most - 1) // 2
    return f"{name[:kept_at_each_end]}…{name[-kept_at_each_end:]}"


def short_names(names: Sequence[str], most: int) -> list[str]:
    """Cut names to ``most`` characters or fewer, so that they can still be told apart.

    What they all share goes first. If some then still read alike, each gets its number.
    """
    cut = _cut_together(names, most)
    for text, count in Counter(cut).items():
        if count > 1:  # those may share more among themselves
            alike = [index for index, other in enumerate(cut) if other == text]
            recut = _cut_together([names[index] for index in alike], most)
            for index, name in zip(alike, recut, strict=True):
                cut[index] = name
    if len(set(cut)) == len(cut):
        return cut
    marks = [f"{number}:" for number in range(1, len(cut) + 1)]
    return [mark + shortened(name, most - len(mark)) for mark, name in zip(marks, cut, strict=True)]


def _cut_together(names: Sequence[str], most: int) -> list[str]:
    """Drop the names' common end, their common start, or both, whichever first makes them fit."""
    pieces = [_PIECE_OF_A_NAME.findall(name) for name in names]
    spare = min(len(each) for each in pieces) - 1  # each name keeps a piece
    shared_end = min(_count_shared([each[::-1] for each in pieces]), spare)
    shared_start = min(_count_shared(pieces), spare - shared_end)
    for start, end in ((0, 0), (0, shared_end), (shared_start, 0), (shared_start, shared_end)):
        before = "…" if start else ""
        after = "…" if end else ""
        cut = [before + "".join(each[start : len(each) - end]) + after for each in pieces]
        if max(len(name) for name in cut) <= most:
            return cut
    return [shortened(name, most) for name in cut]


def _count_shared(lists: Sequence[Sequence[str]]) -> int:
    """Return in how many of their first items all the lists agree."""
    count = 0
    for items in zip(*lists, strict=False):
        if len(set(items)) > 1:
            break
        count += 1
    return count


def user_list(scenario: Scenario, users: Sequence[int]) -> str:
    """List users, who are counted from 1, by name or else as in "users 6, 7"."""
    if scenario.names and len(users) <= _MOST_NAMED_USERS:
        return ", ".join(scenario.names[user - 1] for user in users)
    noun = "users" if len(users) > 1 else "user"
    return f"{noun} {format_orders(users, ', ', '–')}"
