"""Random gains, and what the access point measures of them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..methods.knowledge.scores import noise_of
from ..models.fading.percentiles import TableDraws
from ..models.scenario import Scenario

# NumPy draws this many normal numbers in the time that it takes to call compiled code.
_MOST_NORMALS_FOR_NUMPY = 4000


class Draws(NamedTuple):
    """What was drawn for a block of slots. Arrays are (slot, user)."""

    #: The true X.
    fades: Floats
    #: What users are ranked by.
    ranked: Floats
    #: The measured X, unless the rule does without it. `Channel.measured` gives it in any case.
    measured: Floats | None
    #: The normal score of the measured X, if it was drawn as one.
    scores: Floats | None = None
    #: Random numbers that settle ties, where gains can tie.
    ties: Floats | None = None


class Channel:
    """The source of a run's gains, which it draws from a scenario's laws.

    ``normalised`` is that of the `Rule`: whether users are ranked by X or its percentile, and not
    by gain. If ``compiled``, it may load Numba to draw faster.
    """

    def __init__(self, scenario: Scenario, normalised: bool, compiled: bool = False) -> None:
        self._scenario = scenario
        self._normalised = normalised
        self._compiled = compiled
        self._common_law = None if scenario.mixed else scenario.laws[0]
        #: What X is multiplied by to give the gain.
        self.means = np.array(scenario.mean_gains)

    @cached_property
    def _table(self) -> TableDraws:
        return TableDraws(self._scenario.laws)

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        """Draw the next ``slots``, after the ``start`` slots that came before."""
        if self._scenario.knowledge < 1:
            return self._draw_with_errors(rng, slots)
        if self._common_law is None:
            fades, normalised_values = self._table.draw(rng, slots)
        else:
            fades = self._common_law.draw(rng, (slots, len(self.means)))
            normalised_values = fades
        ranked = normalised_values if self._normalised else fades * self.means
        return Draws(fades=fades, ranked=ranked, measured=fades)

    def measured(self, draws: Draws) -> Floats:
        """Return the measured X, whether or not the rule needed it."""
        if draws.measured is None:
            return self._table.fades(draws.ranked)
        return draws.measured

    def _draw_with_errors(self, rng: np.random.Generator, slots: int) -> Draws:
        """Draw true gains, and measured ones that differ from them since ρ < 1."""
        true_scores, measured_scores = self._draw_scores(rng, slots)
        if self._normalised:
            # The scores rank the users, which saves looking up the measured X.
            return Draws(
                fades=self._table.fades(true_scores),
                ranked=measured_scores,
                measured=None,
                scores=measured_scores,
            )
        measured = self._table.fades(measured_scores)
        return Draws(
            fades=self._table.fades(true_scores),
            ranked=measured * self.means,
            measured=measured,
            scores=measured_scores,
        )

    def _draw_scores(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """Draw true and measured normal scores, whose correlation is ρ.

        The true ones are the same for every ρ < 1.
        """
        # Slots come first in the array, so that two short draws equal one long one.
        normals = np.empty((slots, 2, len(self.means)))
        if self._compiled and normals.size > _MOST_NORMALS_FOR_NUMPY:
            from .kernel import compiled_normals

            fill_with_normals = compiled_normals()
            fill_with_normals(rng, normals.ravel())
        else:
            rng.standard_normal(out=normals)
        true_scores, errors = normals.transpose(1, 0, 2)
        knowledge = self._scenario.knowledge
        measured_scores = errors * noise_of(knowledge)
        measured_scores += knowledge * true_scores
        return true_scores, measured_scores
