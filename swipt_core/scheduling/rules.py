"""Who decodes in a slot. A scheduler gives the simulator one of these rules."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.errors import InputError, quoted
from ..methods.optimal.scoring import Solution
from ..models.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Block:
    """The next slots of a run. Arrays are (slot, user), or (user) for what was had before."""

    scenario: Scenario
    #: The number of slots before these.
    start: int
    #: As the access point has measured them, and as they are.
    gains: Floats
    true_gains: Floats
    #: Works out the mean rates and harvests, given the measured gains.
    expected: Callable[[], tuple[Floats, Floats]]
    #: Random numbers that settle ties, where gains can tie.
    ties: Floats | None
    #: The sum of the rates or, with ``beta``, the throughput r_n(t) of equation (8).
    throughput: Floats
    beta: float | None
    harvested: Floats


class Rule:
    """Unless it names `orders`, a rule picks the users for a whole block of slots itself."""

    #: The slot loop serves the user with the least throughput so far among those at these ranks.
    orders: Sequence[int] = ()
    #: Whether users are ranked by gain over mean or, where their laws differ, by percentile.
    normalised = False
    in_turn = False
    #: Whether it is plain Python, and so slow enough for a progress bar.
    slow = False

    @property
    def equalises(self) -> bool:
        """Whether throughput so far ever decides among the `orders`."""
        return len(self.orders) > 1

    @property
    def alternates(self) -> bool:
        """Whether it takes turns between two ways of scoring."""
        return False

    def pick(self, block: Block) -> Ints:
        raise NotImplementedError

    def scores(self, block: Block) -> tuple[Floats, Floats] | None:
        """The rate terms and the energy terms, if the highest difference decodes."""
        return None


@dataclass(frozen=True)
class ByRank(Rule):
    orders: Sequence[int] = ()
    normalised: bool = True


class InTurn(Rule):
    normalised = in_turn = True

    def pick(self, block: Block) -> Ints:
        slots, users = block.gains.shape
        return np.arange(block.start, block.start + slots) % users


@dataclass(frozen=True)
class ByScore(Rule):
    solution: Solution

    @property
    def alternates(self) -> bool:
        return self.solution.alternative is not None

    def scores(self, block: Block) -> tuple[Floats, Floats]:
        return self.solution.terms(block.start, *block.expected())

    def pick(self, block: Block) -> Ints:
        scores = np.subtract(*self.scores(block))
        if block.ties is not None:
            scores = np.where(scores == scores.max(axis=1, keepdims=True), block.ties, -1)
        return scores.argmax(axis=1)


class SlotState:
    """What a `CustomScheduler` knows in one slot. Its arrays are copies, which it may change."""

    index: int
    gains: Floats
    rates: Floats
    energies: Floats
    mean_rates: Floats
    #: What users would have harvested had none decoded in this block, and what they gave up.
    _offered: Floats
    _forgone: list[float]

    @cached_property
    def mean_energies(self) -> Floats:
        """Only on demand, since many rules do without."""
        return np.maximum(self._offered - self._forgone, 0) / max(self.index, 1)


@dataclass(frozen=True)
class ByFunction(Rule):
    choose: Callable[[Any], Any]
    label: str

    slow = True

    def pick(self, block: Block) -> Ints:
        gains, beta, choose = block.gains, block.beta, self.choose
        rates, energies = known = block.scenario.rate(gains), block.scenario.harvest(gains)
        if (true := block.true_gains) is not gains:
            rates, energies = block.scenario.rate(true), block.scenario.harvest(true)
        offered = np.vstack([block.harvested, energies]).cumsum(axis=0)
        users, throughput, chosen = gains.shape[1], block.throughput.copy(), []
        forgone = [0.0] * users
        rows = zip(*(values.copy() for values in (gains, *known)), offered, strict=False)
        for row, arrays in enumerate(rows):
            slot = SlotState()
            slot.index = index = block.start + row
            slot.gains, slot.rates, slot.energies, slot._offered = arrays
            slot.mean_rates = throughput / (1.0 if beta else float(index or 1))
            slot._forgone, forgone = forgone, forgone.copy()
            try:
                answer = choose(slot)
            except Exception as error:
                error.add_note(f"The scheduler {self.label!r} raised this in slot {index}.")
                raise
            user = _as_index(answer)
            if not 0 <= user < users:
                raise InputError(
                    f"In slot {index}, the scheduler {self.label!r} returned {quoted(answer)}. It "
                    f"must return the index of one user: an integer from 0 to {users - 1}."
                )
            if beta:
                throughput *= 1 - beta
            throughput[user] += rates.item(row, user) * (beta or 1)
            forgone[user] += energies.item(row, user)
            chosen.append(user)
        return np.array(chosen, np.intp)


def _as_index(answer: Any) -> int:
    """Negative for what is no integer. True and False are more likely a slip than a user."""
    try:
        return -1 if answer is True or answer is False else operator.index(answer)
    except TypeError:
        return -1
