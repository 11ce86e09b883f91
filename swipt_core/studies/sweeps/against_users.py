"""N-SNR scheduling against the number of users, as in the paper's Fig. 5."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints
from ...methods.analysis import Analysis
from ...models.scenario import Scenario

# The sweep goes to at least this many users, in about so many steps.
_LEAST_REACH = 20
_STEPS = 12


@dataclass(frozen=True, eq=False)
class ByUsers:
    """Sums for each number of users, by the name of the order."""

    counts: Ints
    sum_rates: dict[str, Floats]
    total_energies: dict[str, Floats]


def sweep_counts(users: int) -> list[int]:
    """Return about a dozen even numbers of users, up to 20 or to ``users``.

    They are even because an odd number has no order N/2.
    """
    largest = max(users, _LEAST_REACH)
    step = 2 * math.ceil(largest / (2 * _STEPS))
    nearest_even = users - users % 2
    return sorted({2, nearest_even, *range(step, largest + 1, step)} - {0})


def by_users(scenarios: Sequence[Scenario]) -> ByUsers:
    """Evaluate the lowest, the middle and the highest N-SNR order in each scenario."""
    counts = np.array([scenario.users for scenario in scenarios])
    tables = [Analysis(scenario).nsnr for scenario in scenarios]
    orders_by_name = {"j = 1": np.ones_like(counts), "j = N/2": counts // 2, "j = N": counts}
    sum_rates = {}
    total_energies = {}
    for name, orders in orders_by_name.items():
        results = [table.at(order) for table, order in zip(tables, orders, strict=True)]
        sum_rates[name] = np.array([result.sum_rate for result in results])
        total_energies[name] = np.array([result.total_energy for result in results])
    return ByUsers(counts=counts, sum_rates=sum_rates, total_energies=total_energies)
