"""The running Pareto front of the sets seen so far."""

import math

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from .batches import Batch
from .selection import first_of_each


def undominated(rates: Floats, energies: Floats) -> Ints:
    """The points that no other matches or beats in both, by rising energy."""
    falling = np.lexsort((-energies, -rates))
    best_before = np.maximum.accumulate(np.append(-np.inf, energies[falling]))[:-1]
    return falling[energies[falling] > best_before]


class Front:
    """Feasible sets, by rising energy. ``energy`` names the attribute of a `Batch` to trade."""

    def __init__(self, users: int, energy: str = "total_energies", most: float = math.inf) -> None:
        """At low SNR nearly every set is on the front. It is thinned to about ``most`` of them."""
        self._most = most
        # The margin keeps a set from beating its own copy through rounding.
        self._margin = 1e-14
        #: How many sets were ever let in, which is what offering them cost.
        self.admitted = 0
        self.energy = energy
        self.members: Bools = np.zeros((0, users), dtype=bool)
        self.user_rates: Floats = np.zeros(0)
        self.energies: Floats = np.zeros(0)
        self._rates_to_beat = np.zeros(1)
        self._waiting: list[tuple[Bools, Floats, Floats]] = []
        self._waiting_count = 0

    def offer(self, batch: Batch) -> None:
        energies = getattr(batch, self.energy)
        promising = self.standing(batch.user_rates, energies) > 1 + self._margin
        if not promising.any():
            return
        index = batch.feasible(promising)
        self._waiting.append((batch.members(index), batch.user_rates[index], energies[index]))
        self._waiting_count += len(index)
        self.admitted += len(index)
        # The front can be huge, so merging for each batch would be slow.
        if self._waiting_count > len(self.energies):
            self.settle()

    def standing(self, user_rates: Floats, energies: Floats) -> Floats:
        """Each rate over the best on the front with at least that energy."""
        with np.errstate(divide="ignore"):
            return user_rates / self._rates_to_beat[self.energies.searchsorted(energies)]

    def settle(self) -> None:
        """Merge in the sets that wait. Call this before reading the arrays."""
        parts = zip((self.members, self.user_rates, self.energies), *self._waiting, strict=True)
        members, rates, energies = map(np.concatenate, parts)
        kept = undominated(rates, energies)
        if len(kept) > self._most:
            falls = np.log(rates[kept[0]] / rates[kept])
            self._margin = falls[-1] / self._most * 1.25
            kept = kept[np.append(np.diff(falls // self._margin) > 0, True) | (falls == 0)]
        kept = kept[first_of_each(members[kept])]
        self.members, self.user_rates, self.energies = members[kept], rates[kept], energies[kept]
        self._rates_to_beat = np.append(self.user_rates, 0.0)
        self._waiting, self._waiting_count = [], 0
