"""Recorded gains in the place of random ones: in their order, or shuffled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..models.scenario import Scenario
from .draws import Channel, Draws


class InOrder(NamedTuple):
    """Gains as (slot, user): as they were, and as the access point knew them."""

    true: Floats
    measured: Floats
    #: All of each user's readings, among which a measured one has its percentile.
    readings: Sequence[Floats]


class _Recorded(Channel):
    """Each reading owns an interval of scores. A random point in it breaks ties."""

    def __init__(
        self, scenario: Scenario, normalised: bool, ranking: str, readings: Sequence[Floats]
    ) -> None:
        super().__init__(scenario, normalised)
        self._gains, self._counts = np.concatenate(readings), np.array(list(map(len, readings)))
        self._starts = self._counts.cumsum() - self._counts
        if normalised and ranking == "percentile":
            self._floors, self._widths = np.hstack([percentiles(own) for own in readings])
        else:
            means = self.means.repeat(self._counts) if normalised else 1
            self._floors = np.unique(self._gains / means, return_inverse=True)[1]
            self._widths = np.ones_like(self._gains)
        # Gains pass unscaled, so that rounding moves none across a harvester's threshold.
        self.means = np.ones_like(self.means)

    def _uniform(self, rng: np.random.Generator, slots: int) -> Floats:
        """Numbers to pick readings by, and numbers to break ties by."""
        return rng.random((slots, 2, len(self._counts))).transpose(1, 0, 2)

    def _draws(self, true: Floats, seen: Ints, ties: Floats) -> Draws:
        """``seen`` is where the measured readings lie among all."""
        ranked = self._floors[seen] + self._widths[seen] * ties
        return Draws(true, ranked, self._gains[seen], ties=ties)


class Sequential(_Recorded):
    def __init__(self, scenario: Scenario, normalised: bool, ranking: str, order: InOrder) -> None:
        rising = list(map(np.sort, order.readings))
        super().__init__(scenario, normalised, ranking, rising)
        places = [
            own.searchsorted(seen) for own, seen in zip(rising, order.measured.T, strict=True)
        ]
        self._seen = self._starts + np.column_stack(places)
        self._true = np.array(order.true, order="C")

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        now = slice(start, start + slots)
        return self._draws(self._true[now], self._seen[now], self._uniform(rng, slots)[1])


class Shuffled(_Recorded):
    """With ρ < 1, the access point sees another reading, with a correlated normal score."""

    def __init__(
        self, scenario: Scenario, normalised: bool, ranking: str, readings: Sequence[Floats]
    ) -> None:
        rising = readings if scenario.knowledge == 1 else list(map(np.sort, readings))
        super().__init__(scenario, normalised, ranking, rising)

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        picks, ties = self._uniform(rng, slots)
        true = seen = self._places(picks)
        if self._scenario.knowledge < 1:
            scores = self._scores(rng, slots)
            true, seen = (self._places(special.ndtr(own.clip(max=8))) for own in scores)
        return self._draws(self._gains[true], seen, ties)

    def _places(self, shares: Floats) -> Ints:
        return np.asarray(self._starts + (shares * self._counts).astype(np.intp))


def percentiles(readings: Floats) -> Floats:
    """For each reading, the shares of the readings that lie below it and that equal it."""
    _, level, counts = np.unique(readings, return_inverse=True, return_counts=True)
    return np.array([counts.cumsum() - counts, counts])[:, level] / len(readings)
