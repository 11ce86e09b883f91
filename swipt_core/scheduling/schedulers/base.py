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
        """Who decodes, slot by slot."""

    @abstractmethod
    def performance(self, analysis: Analysis) -> Performance:
        """The long-run result."""

    def feasibility(self, analysis: Analysis) -> Feasibility | None:
        """Whether it reaches equal throughput, if it can fail at that."""
        return None

    @property
    def kept_fairness(self) -> str | None:
        """What it keeps equal among the users: "throughput", "access" or None."""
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
        """Its rule, if that goes by the users' ranks. This needs no solving."""
        return None

    def picks_by_order(self, users: int) -> bool:
        """Whether a user's order ever decides. It does not if all orders are allowed."""
        rule = self.ranking(users)
        return bool(rule and len(rule.orders) < users)

    def normalises(self, users: int) -> bool:
        """Whether the way in which gains are normalised ever decides."""
        rule = self.ranking(users)
        return bool(rule and rule.normalised and self.picks_by_order(users))

    def equalises(self, users: int) -> bool:
        """Whether throughput so far ever decides."""
        rule = self.ranking(users)
        return bool(rule and rule.equalises)

    def fitted(self, users: int) -> Self:
        """The nearest scheduler of its kind that so many users allow."""
        return self

    def check(self, users: int) -> None:
        """Raise `InputError` if the scheduler names an order that N users do not have."""


class RankScheduler(Scheduler):
    """Ranks the users by gain, and serves the neediest of those at certain ranks."""

    @abstractmethod
    def ranking(self, users: int) -> ByRank: ...

    def rule(self, analysis: Analysis) -> Rule:
        return self.ranking(analysis.scenario.users)


def require_scheduler(scheduler: object, users: int) -> Scheduler:
    if not isinstance(scheduler, Scheduler):
        raise InputError(
            "scheduler must be one such as OrderNSNR(order=2) or CustomScheduler(function, label), "
            f"not {quoted(scheduler)}."
        )
    scheduler.check(users)
    return scheduler
