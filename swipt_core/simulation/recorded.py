"""Recorded gains in the place of random ones: in their order, or shuffled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ..common.arrays import Bools, Floats, Ints
from ..models.scenario import Scenario
from .draws import Channel, Draws

# The percentile of a greater normal score could round to 1, and point past a user's last reading.
_GREATEST_SCORE = 8


class InOrder(NamedTuple):
    """Gains as (slot, user): as they were, and as the access point knew them."""

    true: Floats
    measured: Floats
    #: All of each user's readings, among which a measured one has its percentile.
    readings: Sequence[Floats]
    #: The slots over which each user's means are taken, unless that is all of them.
    counted: Bools | None = None


class _Recorded(Channel):
    """A channel whose gains are readings. All users' readings lie end to end in one array.

    Readings often tie. So each owns an interval of the values that users are ranked by, which equal
    readings share, and it is ranked by a random point in that interval.
    """

    def __init__(
        self, scenario: Scenario, normalised: bool, ranking: str, readings: Sequence[Floats]
    ) -> None:
        super().__init__(scenario, normalised)
        self._gains = np.concatenate(readings)
        #: How many readings each user has, and the index of its first.
        self._counts = np.array([len(user_readings) for user_readings in readings])
        self._starts = self._counts.cumsum() - self._counts
        # Each reading's interval starts at its floor.
        if normalised and ranking == "percentile":
            self._floors, self._widths = np.hstack(
                [percentiles(user_readings) for user_readings in readings]
            )
        else:
            # The floor is the reading's rank among the distinct values of all users.
            means = self.means.repeat(self._counts) if normalised else 1
            self._floors = np.unique(self._gains / means, return_inverse=True)[1]
            self._widths = np.ones_like(self._gains)
        # Gains pass unscaled, so that rounding moves none across a harvester's threshold.
        self.means = np.ones_like(self.means)

    def _draw_uniforms(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """Draw numbers to pick readings by, and numbers to break ties by, each as (slot, user)."""
        picks, ties = rng.random((slots, 2, len(self._counts))).transpose(1, 0, 2)
        return picks, ties

    def _as_draws(self, true_gains: Floats, measured_indices: Ints, ties: Floats) -> Draws:
        """Rank the readings that the access point has measured, and add the true gains."""
        return Draws(
            fades=true_gains,
            ranked=self._floors[measured_indices] + self._widths[measured_indices] * ties,
            measured=self._gains[measured_indices],
            ties=ties,
        )


class Sequential(_Recorded):
    """A channel that gives the readings in their recorded order."""

    def __init__(self, scenario: Scenario, normalised: bool, ranking: str, order: InOrder) -> None:
        sorted_readings = [np.sort(user_readings) for user_readings in order.readings]
        super().__init__(scenario, normalised, ranking, sorted_readings)
        self.order = order
        indices_by_user = [
            user_readings.searchsorted(measured)
            for user_readings, measured in zip(sorted_readings, order.measured.T, strict=True)
        ]
        self._measured_indices = self._starts + np.column_stack(indices_by_user)
        self._true_gains = np.array(order.true, order="C")  # as the compiled loop needs them

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        rows = slice(start, start + slots)
        _, ties = self._draw_uniforms(rng, slots)
        return self._as_draws(self._true_gains[rows], self._measured_indices[rows], ties)


class Shuffled(_Recorded):
    """A channel that picks one of each user's readings at random in each slot.

    With ρ < 1, the access point sees another reading, with a correlated normal score.
    """

    def __init__(
        self, scenario: Scenario, normalised: bool, ranking: str, readings: Sequence[Floats]
    ) -> None:
        if scenario.knowledge < 1:  # a higher score must then pick a higher reading
            readings = [np.sort(user_readings) for user_readings in readings]
        super().__init__(scenario, normalised, ranking, readings)

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        picks, ties = self._draw_uniforms(rng, slots)
        if self._scenario.knowledge < 1:
            true_scores, measured_scores = self._draw_scores(rng, slots)
            true_indices = self._indices_at_scores(true_scores)
            measured_indices = self._indices_at_scores(measured_scores)
        else:
            true_indices = measured_indices = self._indices_at(picks)
        return self._as_draws(self._gains[true_indices], measured_indices, ties)

    def _indices_at(self, shares: Floats) -> Ints:
        """Return the indices that lie so far, from 0 to below 1, through each user's readings."""
        return np.asarray(self._starts + (shares * self._counts).astype(np.intp))

    def _indices_at_scores(self, scores: Floats) -> Ints:
        return self._indices_at(special.ndtr(scores.clip(max=_GREATEST_SCORE)))


def percentiles(readings: Floats) -> Floats:
    """Return two rows: for each reading, the shares of the readings below it and equal to it."""
    _, level_of_reading, equal = np.unique(readings, return_inverse=True, return_counts=True)
    below = equal.cumsum() - equal
    return np.array([below, equal])[:, level_of_reading] / len(readings)
