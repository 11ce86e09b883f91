"""The running Pareto front of the sets seen so far."""

import math

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from .batches import Batch
from .selection import first_of_each

#: Two rates within this share count as equal, so that rounding never lets a set beat its own copy.
RATE_ROUNDING = 1e-14
# Thinning leaves this many times fewer sets than the limit, so that there is room for new ones.
_THINNING_HEADROOM = 1.25


def undominated(rates: Floats, energies: Floats) -> Ints:
    """Return the indices of the points that no other matches or beats in both, by rising energy."""
    by_falling_rate = np.lexsort((-energies, -rates))
    sorted_energies = energies[by_falling_rate]
    most_energy_before = np.maximum.accumulate(np.append(-np.inf, sorted_energies))[:-1]
    return by_falling_rate[sorted_energies > most_energy_before]


class Front:
    """Feasible, undominated sets, by rising energy.

    ``energy`` names the attribute of a `Batch` that is traded against the rate. At low SNR nearly
    every set is on the front, so it is thinned whenever it has more than ``most_sets``.
    """

    def __init__(
        self, users: int, energy: str = "total_energies", most_sets: float = math.inf
    ) -> None:
        self.members: Bools = np.zeros((0, users), dtype=bool)
        self.user_rates: Floats = np.zeros(0)
        self.energies: Floats = np.zeros(0)
        #: How many sets were ever let in, which is what offering them cost.
        self.admitted = 0

        self._energy = energy
        self._most_sets = most_sets
        # The share by which a set must beat the front's rate to be let in.
        self._margin = RATE_ROUNDING
        # The front's rates, and a 0 for any set with more energy than all of them.
        self._rates_to_beat = np.zeros(1)
        # The members, rates and energies of the sets that were let in but are not yet merged.
        self._waiting: list[tuple[Bools, Floats, Floats]] = []
        self._waiting_count = 0

    def offer(self, batch: Batch, among: Bools | None = None) -> None:
        """Let in the sets of a batch, or ``among`` some, that are feasible and beat the front."""
        energies = getattr(batch, self._energy)
        promising = self._standing(batch.user_rates, energies) > 1 + self._margin
        if among is not None:
            promising &= among
        if not promising.any():
            return
        indices = batch.feasible(promising)
        self._waiting.append((batch.members(indices), batch.user_rates[indices], energies[indices]))
        self._waiting_count += len(indices)
        self.admitted += len(indices)
        # The front can be huge, so merging for each batch would be slow.
        if self._waiting_count > len(self.energies):
            self.merge_waiting()

    def standing_of(self, batch: Batch) -> Floats:
        """Return each set's rate over the best on the front with at least as much energy."""
        return self._standing(batch.user_rates, getattr(batch, self._energy))

    def _standing(self, user_rates: Floats, energies: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return user_rates / self._rates_to_beat[self.energies.searchsorted(energies)]

    def merge_waiting(self) -> None:
        """Merge in the sets that wait. Call this before reading the arrays."""
        groups = [(self.members, self.user_rates, self.energies), *self._waiting]
        members = np.concatenate([members for members, _, _ in groups])
        rates = np.concatenate([rates for _, rates, _ in groups])
        energies = np.concatenate([energies for _, _, energies in groups])

        kept = undominated(rates, energies)
        if len(kept) > self._most_sets:
            kept = kept[self._thin(rates[kept])]
        kept = kept[first_of_each(members[kept])]

        self.members = members[kept]
        self.user_rates = rates[kept]
        self.energies = energies[kept]
        self._rates_to_beat = np.append(self.user_rates, 0.0)
        self._waiting = []
        self._waiting_count = 0

    def _thin(self, rates: Floats) -> Bools:
        """Flag the first of the falling ``rates``, and the last in each even step of ln(rate).

        The step becomes the margin, so that the sets left out are not let in again.
        """
        log_falls = np.log(rates[0] / rates)
        self._margin = log_falls[-1] / self._most_sets * _THINNING_HEADROOM
        is_last_in_step = np.append(np.diff(log_falls // self._margin) > 0, True)
        return is_last_in_step | (log_falls == 0)
