"""A scheduler made from a user's own function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...common.errors import InputError, quoted
from ...methods.analysis import Analysis
from ...methods.performance import Performance
from ..rules import ByFunction, Rule
from .base import Scheduler


@dataclass(frozen=True)
class CustomScheduler(Scheduler):
    """A rule of your own, for `simulate` and `replay`.

    With the same seed it meets the same gains as a built-in scheduler. No formula gives its
    result, so `evaluate` and `sweep` refuse it, and no file can hold it.

    Parameters
    ----------
    choose : callable
        ``choose(slot)`` returns the index, from 0, of the user who decodes. It is called once for
        each slot, in order. ``slot.index`` counts the slots from 0. The rest of ``slot`` are arrays
        with a value for each user, which the function may keep or change:

        - ``gains``: the power gain h in this slot, linear, as the access point has measured it.
        - ``rates``: what the user would decode with that gain, in bit per channel use.
        - ``energies``: what the user would harvest with that gain, in watts.
        - ``mean_rates``, ``mean_energies``: what the user has truly had so far, averaged over all
          earlier slots, in the same units. They are 0 at the start. If `simulate` is given a
          ``beta``, ``mean_rates`` is smoothed by it, as in equation (8).
    label : str, default "Custom"
        Its name in messages.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, simulate
    >>> fair = CustomScheduler(lambda slot: (slot.rates / (slot.mean_rates + 1e-9)).argmax(), "PF")
    >>> simulate(Scenario([1e-5, 4e-5], Rayleigh()), fair, slots=10_000).access.round(1)
    array([0.5, 0.5])
    """

    choose: Callable[[Any], Any]
    label: str = "Custom"  # type: ignore[misc]

    def __post_init__(self) -> None:
        if not callable(self.choose):
            raise InputError(f"choose must be a function of the slot, not {quoted(self.choose)}.")
        if not (isinstance(self.label, str) and self.label.strip()):
            raise InputError(f"label must be a name, not {quoted(self.label)}.")

    def rule(self, analysis: Analysis) -> Rule:
        return ByFunction(choose=self.choose, label=self.label)

    def performance(self, analysis: Analysis) -> Performance:
        raise InputError(
            f"The scheduler {self.label!r} is a function of your own, so no formula gives its "
            "result. It must be simulated: use simulate(scenario, scheduler), or replay."
        )
