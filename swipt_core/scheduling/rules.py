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
    """The next slots of a run, for a rule to choose users in.

    Arrays are (slot, user). Those that sum up the earlier slots have one value for each user.
    """

    scenario: Scenario
    #: The number of slots before these.
    start: int
    #: The power gains h as the access point has measured them.
    gains: Floats
    #: The same array as `gains` if the access point knows the gains exactly.
    true_gains: Floats
    #: Works out the mean rates and harvests, given the measured gains.
    expected: Callable[[], tuple[Floats, Floats]]
    #: Random numbers that settle ties, where gains can tie.
    ties: Floats | None
    #: The sum of the rates or, with ``beta``, the throughput r_n(t) of equation (8).
    throughput: Floats
    #: The weight of a new slot in equation (8), or None for a plain mean.
    beta: float | None
    #: The sum of what each user has harvested in the earlier slots, in watts.
    harvested: Floats


class Rule:
    """A way to choose the user who decodes in each slot.

    A rule either names `orders`, and leaves the choice to the simulator's slot loop, or it picks
    the users for a whole block of slots itself.
    """

    #: The slot loop serves the user with the least throughput so far among those at these ranks.
    orders: Sequence[int] = ()
    #: Whether users are ranked by gain over mean or, where their laws differ, by percentile.
    normalised = False
    #: Whether the users simply take turns.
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
        """Return the index of the user who decodes, for each slot of the block."""
        raise NotImplementedError

    def scores(self, block: Block) -> tuple[Floats, Floats] | None:
        """Return the rate terms and the energy terms, if the highest difference decodes."""
        return None


@dataclass(frozen=True)
class ByRank(Rule):
    """Serves the user with the least throughput so far among those at the given orders."""

    orders: Sequence[int] = ()
    normalised: bool = True


class InTurn(Rule):
    """Serves the users one after another, whatever their gains."""

    normalised = True
    in_turn = True

    def pick(self, block: Block) -> Ints:
        slots, users = block.gains.shape
        return np.arange(block.start, block.start + slots) % users


@dataclass(frozen=True)
class ByScore(Rule):
    """Serves the user with the highest score, by the weights and the price of a solution."""

    solution: Solution

    @property
    def alternates(self) -> bool:
        return self.solution.alternative is not None

    def scores(self, block: Block) -> tuple[Floats, Floats]:
        return self.solution.terms(block.start, *block.expected())

    def pick(self, block: Block) -> Ints:
        scores = np.subtract(*self.scores(block))
        if block.ties is not None:
            # Of the users who share the best score, the one with the highest random number wins.
            best = scores.max(axis=1, keepdims=True)
            scores = np.where(scores == best, block.ties, -1)
        return scores.argmax(axis=1)


class SlotState:
    """What a `CustomScheduler` knows in one slot. Its arrays are copies, which it may change."""

    index: int
    gains: Floats
    rates: Floats
    energies: Floats
    mean_rates: Floats
    #: What each user would have harvested up to now, had none decoded in this block.
    _offered: Floats
    #: What each user has given up by decoding in this block.
    _forgone: list[float]

    @cached_property
    def mean_energies(self) -> Floats:
        """Each user's mean harvest so far, in watts. It is lazy, since many rules do without."""
        return np.maximum(self._offered - self._forgone, 0) / max(self.index, 1)


@dataclass(frozen=True)
class ByFunction(Rule):
    """Serves the user that a `CustomScheduler`'s function chooses, slot by slot."""

    choose: Callable[[Any], Any]
    label: str

    slow = True

    def pick(self, block: Block) -> Ints:
        scenario = block.scenario
        users = block.gains.shape[1]
        beta = block.beta

        # The function sees what the access point has measured. The users get what is true.
        known_rates = scenario.rate(block.gains)
        known_energies = scenario.harvest(block.gains)
        true_rates = known_rates
        true_energies = known_energies
        if block.true_gains is not block.gains:
            true_rates = scenario.rate(block.true_gains)
            true_energies = scenario.harvest(block.true_gains)
        offered = np.vstack([block.harvested, true_energies]).cumsum(axis=0)

        throughput = block.throughput.copy()
        forgone = [0.0] * users
        chosen = []
        # The function may change its arrays, so it gets copies. ``offered`` has one row too many.
        rows = zip(
            block.gains.copy(), known_rates.copy(), known_energies.copy(), offered, strict=False
        )
        for row, arrays in enumerate(rows):
            index = block.start + row
            slot = SlotState()
            slot.index = index
            slot.gains, slot.rates, slot.energies, slot._offered = arrays
            if beta or index == 0:  # there is no sum to divide by the number of slots
                slot.mean_rates = throughput.copy()
            else:
                slot.mean_rates = throughput / float(index)
            slot._forgone = forgone
            forgone = forgone.copy()  # the function may keep the slot, and look at it later

            try:
                answer = self.choose(slot)
            except Exception as error:
                error.add_note(f"The scheduler {self.label!r} raised this in slot {index}.")
                raise
            user = _as_index(answer)
            if user is None or not 0 <= user < users:
                raise InputError(
                    f"In slot {index}, the scheduler {self.label!r} returned {quoted(answer)}. It "
                    f"must return the index of one user: an integer from 0 to {users - 1}."
                )

            if beta:
                throughput *= 1 - beta
                throughput[user] += true_rates.item(row, user) * beta
            else:
                throughput[user] += true_rates.item(row, user)
            forgone[user] += true_energies.item(row, user)
            chosen.append(user)
        return np.array(chosen, np.intp)


def _as_index(answer: Any) -> int | None:
    """Return the answer as an integer, or None if it is not one."""
    if answer is True or answer is False:  # these are more likely a slip than a user
        return None
    try:
        return operator.index(answer)
    except TypeError:
        return None
