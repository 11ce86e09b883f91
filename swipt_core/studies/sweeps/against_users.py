"""N-SNR scheduling against the number of users, as in the paper's Fig. 5."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints
from ...methods.analysis import Analysis
from ...models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class ByUsers:
    """Sums for each number of users, by the name of the order."""

    counts: Ints
    sum_rates: dict[str, Floats]
    total_energies: dict[str, Floats]


def sweep_counts(users: int) -> list[int]:
    """About a dozen even numbers of users, up to 20 or to ``users``. An odd one has no N/2."""
    largest = max(users, 20)
    return sorted({2, *range(0, largest + 1, 2 * -(-largest // 24)), users - users % 2} - {0})


def by_users(scenarios: Sequence[Scenario]) -> ByUsers:
    counts = np.array([scenario.users for scenario in scenarios])
    tables = [Analysis(scenario).nsnr for scenario in scenarios]
    orders = {"j = 1": np.ones_like(counts), "j = N/2": counts // 2, "j = N": counts}
    results = {
        name: [table.at(j) for table, j in zip(tables, column, strict=True)]
        for name, column in orders.items()
    }
    return ByUsers(
        counts,
        {name: np.array([r.sum_rate for r in line]) for name, line in results.items()},
        {name: np.array([r.total_energy for r in line]) for name, line in results.items()},
    )
