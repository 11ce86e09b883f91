"""A feasible set that is much like an infeasible one."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import positions
from ...methods.equal_throughput import as_members, outcomes
from ...methods.performance import OrderTable


def feasible_nearby(table: OrderTable, orders: Sequence[int]) -> tuple[int, ...]:
    """Return ``orders`` with the fewest of their nearest orders added that make them feasible.

    A larger set leaves the rule more users to choose from, and the set of all orders is always
    feasible. Orders are added on both sides, only below or only above.
    """
    users = len(table.rates)
    all_orders = np.arange(1, users + 1)
    distances = np.abs(all_orders[:, None] - np.array(orders)).min(axis=1)
    given = as_members([orders], users)
    sizes = np.arange(len(orders), users + 1)[:, None]

    # Each way of growing gives one set of each size. It takes the orders that it avoids last.
    avoided_by_way = (
        np.zeros(users, dtype=bool),
        all_orders > max(orders),
        all_orders < min(orders),
    )
    grown = []
    for avoided in avoided_by_way:
        nearest_first = np.argsort(np.where(avoided, distances + users, distances), kind="stable")
        ranks = np.argsort(nearest_first)
        grown.append(given | (ranks < sizes))

    by_rising_size = np.stack(grown, axis=1).reshape(-1, users)
    first_feasible = outcomes(table, by_rising_size).feasible.argmax()
    return positions(by_rising_size[first_feasible])
