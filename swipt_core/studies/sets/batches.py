"""Scores for thousands of sets at a time, assuming equal throughput, from one N-SNR table."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...methods.equal_throughput import is_feasible
from ...methods.performance import OrderTable
from .selection import from_masks

# A block of 2^12 sets stays in the processor's cache.
_BLOCK_BITS = 12


class Batch:
    """What some sets give if they are feasible, by equations (24), (25) and (28).

    ``sums`` is (rate or forgone energy, user, set), summed over each set's orders. ``members``
    takes the indices of the few sets that turn out to matter, and builds their rows.
    """

    def __init__(
        self, space: "SetSpace", sums: Floats, sizes: Ints, members: Callable[[Ints], Bools]
    ) -> None:
        self.sizes = sizes
        self.members = members
        self._full_harvest = space.full_harvest
        self._is_ranked = space.is_ranked
        rate_sums, self._forgone_sums = sums
        # A user's access p_n is in proportion to its demand, by (25). It is (user, set).
        self._demands = 1 / rate_sums
        self._total_demands = self._demands.sum(axis=0)

        #: The rate r that each user gets from each set, by (24).
        self.user_rates = space.users / sizes / self._total_demands
        # (28), summed over the users. Each forgoes r times its demand times its forgone sum.
        forgone_per_rate = np.einsum("ns,ns->s", self._demands, self._forgone_sums)
        total_harvest = self._full_harvest.sum()
        self.total_energies = np.maximum(total_harvest - self.user_rates * forgone_per_rate, 0)

    @property
    def least_energies(self) -> Floats:
        """For each set, the harvest of the user who harvests least."""
        forgone = self.user_rates * self._demands * self._forgone_sums  # (user, set)
        return np.maximum((self._full_harvest[:, None] - forgone).min(axis=0), 0)

    def feasible(self, among: Bools) -> Ints:
        """Return the indices of the feasible sets, of two orders or more, among those flagged."""
        indices = np.flatnonzero(among & (self.sizes >= 2))
        required = (self._demands[:, indices] / self._total_demands[indices]).T  # (set, user)
        if not self._is_ranked:
            required = np.sort(required)
        return indices[is_feasible(required, self.sizes[indices])]


class SetSpace:
    """All the sets of one scenario. Its arrays list the users by falling mean rate."""

    def __init__(self, table: OrderTable) -> None:
        ranking = np.argsort(-table.rates.sum(axis=1), kind="stable")
        rates = table.rates[ranking]
        self.users = len(ranking)
        self.full_harvest = table.full_harvest[ranking]
        #: Whether the users are strongest first for every set, as they are with a common law.
        self.is_ranked = bool((np.diff(rates, axis=0) <= 0).all())
        # As (rate or forgone energy, user, order − 1). A last column of zeros stands for no order.
        by_order = np.array([rates, table.forgone[ranking]])
        self._by_order = np.pad(by_order, [(0, 0), (0, 0), (0, 1)])

    def batch(self, members: Bools) -> Batch:
        """Return the batch of the sets that are the rows of ``members``."""
        return Batch(
            self,
            sums=self._sums(members),
            sizes=members.sum(axis=1),
            members=lambda indices: members[indices],
        )

    def everything(self) -> Iterator[Batch]:
        """Yield every set, in blocks that share their high orders."""
        block_size = 2 ** min(self.users, _BLOCK_BITS)
        low = from_masks(np.arange(block_size), self.users)
        low_sums = self._sums(low)
        low_sizes = low.sum(axis=1)

        def members(high: Bools, indices: Ints) -> Bools:
            return low[indices] | high

        yield self.batch(low[1:])  # without the empty set
        for mask in range(block_size, 2**self.users, block_size):
            high = from_masks(np.array([mask]), self.users)
            yield Batch(
                self,
                sums=low_sums + self._sums(high),
                sizes=low_sizes + high.sum(),
                members=partial(members, high),
            )

    def neighbours(self, row: Bools) -> Batch:
        """Return the set ``row`` and those one step away: with an order dropped, added, or both."""
        no_order = self.users
        present = np.flatnonzero(row)
        drops = np.append(present, no_order)
        additions = np.append(np.flatnonzero(~row), no_order)

        # Summing all orders but the one that is dropped needs no subtraction.
        after_drop = self._by_order[:, :, present] @ (1 - np.eye(len(present), len(drops)))
        # Both end in the axes (drop, addition), which are flattened into one for the sets.
        sums = after_drop[:, :, :, None] + self._by_order[:, :, None, additions]
        sizes = row.sum() - (drops != no_order)[:, None] + (additions != no_order)

        def members(indices: Ints) -> Bools:
            drop_indices, addition_indices = np.divmod(indices, len(additions))
            rows = np.tile(np.append(row, False), (len(indices), 1))  # with a column for no order
            row_indices = np.arange(len(indices))
            rows[row_indices, drops[drop_indices]] = False
            rows[row_indices, additions[addition_indices]] = True
            return rows[:, :-1]

        return Batch(
            self,
            sums=sums.reshape(2, self.users, -1),
            sizes=sizes.ravel(),
            members=members,
        )

    def _sums(self, members: Bools) -> Floats:
        """Sum over each set's orders, into (rate or forgone energy, user, set)."""
        return self._by_order[:, :, :-1] @ members.T.astype(float)
