"""The rule of an optimal scheduler, and what it achieves."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from ..performance import Performance

#: Each kind of fairness, by the name that it has in links, flags and files.
FAIRNESS = {"throughput": "throughput", "access": "access", "none": None}


def check_fairness(fairness: object) -> None:
    """Raise `InputError` unless ``fairness`` is "throughput", "access" or None."""
    if fairness is None:
        return
    if not isinstance(fairness, str) or fairness not in FAIRNESS.values():
        raise InputError(
            f"fairness must be 'throughput', 'access' or None, not {quoted(fairness)}."
        )


@dataclass(frozen=True, eq=False)
class Scoring:
    """The rule that serves argmax_n [w_n·log₂(1 + γ̄h_n) + b_n − ν·φ(Ph_n)]."""

    #: Each user's w_n, without a unit.
    weights: Floats
    #: Each user's b_n, in bit per channel use.
    offsets: Floats
    #: ν, in bit per channel use and watt.
    price: float
    #: The share of the slots in which the rule is used, if it takes turns with another.
    share: float = 1.0

    def terms(self, rates: Floats, harvests: Floats) -> tuple[Floats, Floats]:
        """Return the rate term w·R + b and the energy term ν·φ, whose difference is the score.

        All arrays have the users along their last axis.
        """
        return self.weights * rates + self.offsets, self.price * harvests


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Performance):
    """What `evaluate` gives for `Optimal`: the performance, and the rule that reaches it.

    In each slot, serve argmax_n [weights[n]·log₂(1 + P·h_n/σ²) + offsets[n] − price·φ(P·h_n)], with
    φ in watts. Keep all the digits.

    Attributes
    ----------
    rates, energies, access : ndarray
        As in `Performance`, whose other attributes it has too: in bit per channel use, in watts,
        and as shares of the slots.
    weights : ndarray
        Each user's weight, without a unit.
    offsets : ndarray
        Each user's offset, in bit per channel use.
    price : float
        The price of energy, in bit per channel use and watt.
    alternative : object or None
        Where all scores would tie at the best price, no one rule meets the energy. This then holds
        other ``weights``, ``offsets`` and ``price``, to be used in its ``share`` of the slots.
    gap : float
        By duality, no scheduler of this fairness and energy has a rate that is higher by more than
        this share. It is about 1e-5 or less as a rule, and never above 1e-4.

    Examples
    --------
    >>> from swipt_core import Optimal, Rayleigh, Scenario, evaluate
    >>> best = evaluate(Scenario([1e-5, 4e-5], Rayleigh()), Optimal(15e-6))
    >>> best.weights.round(2), f"{best.price:.2g}", best.alternative
    (array([1., 1.]), '1.4e+05', None)
    """

    weights: Floats
    offsets: Floats
    price: float
    alternative: Scoring | None
    gap: float

    def _table(self) -> tuple[dict[str, Iterable[Any]], list[str]]:
        columns, summary = super()._table()
        columns |= {"weight": self.weights, "offset (bit/use)": self.offsets}
        summary.append(f"Price {self.price:.6g} bit/use per W.")
        if self.alternative:
            summary.append(f"Its alternative serves a share of {self.alternative.share:.4g}.")
        return columns, summary

    def terms(self, first_slot: int, rates: Floats, harvests: Floats) -> tuple[Floats, Floats]:
        """Return `Scoring.terms` as (slot, user), each slot by the rule whose turn it is.

        The rows are the slots from ``first_slot`` on, counted from 0.
        """
        main = Scoring(weights=self.weights, offsets=self.offsets, price=self.price)
        rate_terms, energy_terms = main.terms(rates, harvests)
        if alternative := self.alternative:
            # Slot t uses the alternative if ⌊(t + 1)·share⌋ > ⌊t·share⌋.
            slots = first_slot + np.arange(len(rates) + 1)
            turns = np.diff(np.floor(slots * alternative.share)) > 0
            rate_terms[turns], energy_terms[turns] = alternative.terms(
                rates[turns], harvests[turns]
            )
        return rate_terms, energy_terms
