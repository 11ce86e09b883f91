"""What every scheduler offers: its rule, for the simulator, and its long-run result."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

from ...common.errors import InputError, quoted
from ...common.parameters import Model
from ...methods.analysis import Analysis
from ...methods.equal_throughput import Feasibility
from ...methods.performance import Performance
from ..rules import ByRank, Rule


class Scheduler(Model, ABC):
    """A way to pick the user who decodes. The defaults suit one that does not rank users."""

    #: Whether its rule and its result take a search, and not just a look into a table.
    needs_solving: ClassVar[bool] = False

    @abstractmethod
    def rule(self, analysis: Analysis) -> Rule:
        """Return the rule that says who decodes, slot by slot."""

    @abstractmethod
    def performance(self, analysis: Analysis) -> Performance:
        """Return each user's long-run rate, energy and access."""

    def feasibility(self, analysis: Analysis) -> Feasibility | None:
        """Judge whether it reaches equal throughput. Return None if it cannot fail at that."""
        return None

    @property
    def kept_fairness(self) -> str | None:
        """What it keeps equal among the users: "throughput", "access" or None."""
        return None

    @property
    def order_table(self) -> str | None:
        """The table that its results lie on, "snr" or "nsnr", if an order j is its setting.

        Those are the tables of `Analysis`. As j runs from 1 to N, the results trace a curve.
        """
        return None

    @property
    def order_set(self) -> Sequence[int]:
        """Its set S_a, if that is its setting."""
        return ()

    @property
    def energy_target(self) -> float | None:
        """The watts that it must harvest, if that is its setting."""
        return None

    @property
    def highest_order(self) -> int:
        """The highest order that its setting names, and so the fewest users that it needs."""
        return 0

    def ranking(self, users: int) -> ByRank | None:
        """Return its rule if that goes by the users' ranks. This needs no solving."""
        return None

    def picks_by_order(self, users: int) -> bool:
        """Return whether a user's order ever decides. It does not if all orders are allowed."""
        rule = self.ranking(users)
        return rule is not None and len(rule.orders) < users

    def normalises(self, users: int) -> bool:
        """Return whether the way in which gains are normalised ever decides."""
        rule = self.ranking(users)
        return bool(rule and rule.normalised and self.picks_by_order(users))

    def equalises(self, users: int) -> bool:
        """Return whether throughput so far ever decides."""
        rule = self.ranking(users)
        return rule is not None and rule.equalises

    def fitted(self, users: int) -> Self:
        """Return the nearest scheduler of its kind that so many users allow."""
        return self

    def check(self, users: int) -> None:
        """Raise `InputError` if the scheduler names an order that N users do not have."""


class RankScheduler(Scheduler):
    """Ranks the users by gain, and serves the neediest of those at certain ranks."""

    @abstractmethod
    def ranking(self, users: int) -> ByRank:
        """Return the ranks that may decode among so many users, and what they are ranked by."""

    def rule(self, analysis: Analysis) -> Rule:
        return self.ranking(analysis.scenario.users)


def require_scheduler(scheduler: object, users: int) -> Scheduler:
    """Return ``scheduler`` if it is one, and suits so many users. Otherwise raise `InputError`."""
    if not isinstance(scheduler, Scheduler):
        raise InputError(
            "scheduler must be one such as OrderNSNR(order=2) or CustomScheduler(function, label), "
            f"not {quoted(scheduler)}."
        )
    scheduler.check(users)
    return scheduler
