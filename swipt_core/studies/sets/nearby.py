"""A feasible set that is much like an infeasible one."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import positions
from ...methods.equal_throughput import as_members, outcomes
from ...methods.performance import OrderTable


def feasible_nearby(table: OrderTable, orders: Sequence[int]) -> tuple[int, ...]:
    """``orders`` with the fewest of their nearest orders added that make them feasible.

    A larger set leaves the rule more users to choose from, and the set of all orders is always
    feasible. Orders are added on both sides, only below or only above.
    """
    users = len(table.rates)
    every = np.arange(1, users + 1)
    distance = np.abs(every[:, None] - np.array(orders)).min(axis=1)
    own, counts = as_members([orders], users), np.arange(len(orders), users + 1)[:, None]
    sides = (0, every > max(orders), every < min(orders))
    ranks = [np.argsort(np.argsort(distance + users * last, kind="stable")) for last in sides]
    members = np.stack([own | (rank < counts) for rank in ranks], axis=1).reshape(-1, users)
    return positions(members[outcomes(table, members).feasible.argmax()])
