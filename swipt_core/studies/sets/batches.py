"""Scores for thousands of sets at a time, assuming equal throughput, from one N-SNR table."""

from collections.abc import Callable, Iterator

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...methods.equal_throughput import is_feasible
from ...methods.performance import OrderTable
from .selection import from_masks

# A block of 2^12 sets stays in the processor's cache.
_BLOCK_BITS = 12


class Batch:
    """Equations (24), (25) and (28) for some sets.

    ``sums`` is (rate or forgone energy, user, set), summed over each set's orders. ``members``
    builds the rows of the few sets that turn out to matter.
    """

    def __init__(
        self, space: "SetSpace", sums: Floats, sizes: Ints, members: Callable[[Ints], Bools]
    ) -> None:
        self.sizes, self.members = sizes, members
        harvest, self._ranked = space.harvest, space.ranked
        self._harvest, self._forgone = harvest, sums[1]
        self._cost = 1 / sums[0]
        self._total_cost = self._cost.sum(axis=0)
        self.user_rates = len(harvest) / sizes / self._total_cost
        lost = np.einsum("ns,ns->s", self._cost, self._forgone)
        self.total_energies = np.maximum(harvest.sum() - self.user_rates * lost, 0)

    @property
    def least_energies(self) -> Floats:
        """The harvest of the user who harvests least."""
        energies = self._harvest[:, None] - self.user_rates * self._cost * self._forgone
        return np.maximum(energies.min(axis=0), 0)

    def feasible(self, among: Bools) -> Ints:
        """The indices of the feasible sets among those flagged."""
        index = np.flatnonzero(among & (self.sizes >= 2))
        required = (self._cost[:, index] / self._total_cost[index]).T
        return index[
            is_feasible(required if self._ranked else np.sort(required), self.sizes[index])
        ]


class SetSpace:
    """All the sets of one scenario."""

    def __init__(self, table: OrderTable) -> None:
        ranking = np.argsort(-table.rates.sum(axis=1), kind="stable")
        self.users = len(ranking)
        self.harvest = table.full_harvest[ranking]
        #: Whether the users are strongest first for every set, as they are with a common law.
        self.ranked = bool((np.diff(table.rates[ranking], axis=0) <= 0).all())
        # A last column of zeros stands for "no order".
        self._columns = np.pad(
            np.array([table.rates[ranking], table.forgone[ranking]]), [(0, 0), (0, 0), (0, 1)]
        )

    def batch(self, members: Bools) -> Batch:
        return Batch(self, self._sums(members), members.sum(axis=1), members.__getitem__)

    def everything(self) -> Iterator[Batch]:
        """Every set, in blocks that share their high orders."""
        bits = min(self.users, _BLOCK_BITS)
        low = from_masks(np.arange(2**bits), self.users)
        low_sums, low_sizes = self._sums(low), low.sum(axis=1)
        yield self.batch(low[1:])
        for mask in range(2**bits, 2**self.users, 2**bits):
            high = from_masks(np.array([mask]), self.users)
            yield Batch(
                self,
                low_sums + self._sums(high),
                low_sizes + high.sum(),
                lambda index, high=high: low[index] | high,  # type: ignore[misc]
            )

    def neighbours(self, row: Bools) -> Batch:
        """The sets one step from ``row``: with an order dropped, added, or both."""
        drop, add = (np.append(np.flatnonzero(side), self.users) for side in (row, ~row))
        kept = self._columns[:, :, drop[:-1]] @ (1 - np.eye(len(drop) - 1, len(drop)))
        sums = kept[:, :, :, None] + self._columns[:, :, None, add]
        sizes = row.sum() - (drop < self.users)[:, None] + (add < self.users)

        def members(index: Ints) -> Bools:
            rows = np.tile(np.append(row, False), (len(index), 1))
            each = np.arange(len(index))
            rows[each, drop[index // len(add)]], rows[each, add[index % len(add)]] = False, True
            return rows[:, :-1]

        return Batch(self, sums.reshape(2, self.users, -1), sizes.ravel(), members)

    def _sums(self, members: Bools) -> Floats:
        return self._columns[:, :, :-1] @ members.T.astype(float)
