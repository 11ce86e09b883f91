"""Random gains, and what the access point measures of them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..methods.knowledge.scores import noise_of
from ..models.fading.percentiles import TableDraws
from ..models.scenario import Scenario

# NumPy draws so few numbers in the time that it takes to call compiled code.
_FEW = 4000


class Draws(NamedTuple):
    """Some slots. Arrays are (slot, user)."""

    #: The true X.
    fades: Floats
    #: What users are ranked by.
    ranked: Floats
    #: The measured X, unless the rule does without it, and its normal score if it was drawn as one.
    measured: Floats | None
    scores: Floats | None = None
    #: Random numbers that settle ties, where gains can tie.
    ties: Floats | None = None


class Channel:
    """Draws from a scenario's laws. ``normalised`` is that of the `Rule`."""

    def __init__(self, scenario: Scenario, normalised: bool, compiled: bool = False) -> None:
        self._scenario, self._normalised, self._compiled = scenario, normalised, compiled
        self._law = None if scenario.mixed else scenario.laws[0]
        #: What X is multiplied by to give the gain.
        self.means = np.array(scenario.mean_gains)

    @cached_property
    def _table(self) -> TableDraws:
        return TableDraws(self._scenario.laws)

    def draw(self, rng: np.random.Generator, start: int, slots: int) -> Draws:
        """The next ``slots``, after the ``start`` that came before."""
        if self._scenario.knowledge < 1:
            return self._with_errors(rng, slots)
        if self._law is None:
            fades, scores = self._table.draw(rng, slots)
        else:
            fades = scores = self._law.draw(rng, (slots, len(self.means)))
        return Draws(fades, scores if self._normalised else fades * self.means, fades)

    def measured(self, draws: Draws) -> Floats:
        """The measured X, whether or not the rule needed it."""
        return self._table.fades(draws.ranked) if draws.measured is None else draws.measured

    def _with_errors(self, rng: np.random.Generator, slots: int) -> Draws:
        true, scores = self._scores(rng, slots)
        if self._normalised:
            return Draws(self._table.fades(true), scores, None, scores)
        measured = self._table.fades(scores)
        return Draws(self._table.fades(true), measured * self.means, measured, scores)

    def _scores(self, rng: np.random.Generator, slots: int) -> tuple[Floats, Floats]:
        """True and measured normal scores. The true ones are the same for every ρ < 1."""
        normals, knowledge = np.empty((slots, 2, len(self.means))), self._scenario.knowledge
        if self._compiled and normals.size > _FEW:
            from .kernel import compiled_normals

            compiled_normals()(rng, normals.ravel())
        else:
            rng.standard_normal(out=normals)
        true, errors = normals.transpose(1, 0, 2)
        scores = errors * noise_of(knowledge)
        scores += knowledge * true
        return true, scores
