"""The one validated value from which the whole page is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar, cast

import numpy as np

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Model
from swipt_core.methods.optimal.scoring import FAIRNESS
from swipt_core.models.fading.base import Fading
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.harvesters import HARVESTERS, MeasuredHarvester
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.orders import ORDER, fitted_orders
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.requirement import Requirement

from .fields import USUAL_SORT, Settings, Values, read_values
from .lessons.lesson import Step
from .lessons.library import lesson_of
from .profiles import PROFILES
from .units import STORED, converted

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class ViewState(Settings):
    """The settings, with the scenario, the scheduler and the requirement that they describe.

    Making one raises `InputError` unless the settings form a valid scenario.
    """

    scenario: Scenario = field(init=False, compare=False)
    scheduler: Scheduler = field(init=False, compare=False)
    requirement: Requirement = field(init=False, compare=False)
    held_states: tuple["ViewState", ...] = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        # A frozen dataclass refuses assignment, so these go into its dictionary.
        vars(self).update(_fitted_to_n(self))
        vars(self).update(
            scenario=self._make_scenario(),
            scheduler=self._build(SCHEDULERS[self.sched]),
            requirement=Requirement(
                min_total_energy=_in_watts(self.energy),
                min_user_energy=_in_watts(self.user_energy),
                min_user_rate=self.user_rate,
            ),
            held_states=tuple(state_of(snapshot) for snapshot in self.held),
        )

    @property
    def current_step(self) -> Step | None:
        steps = lesson_of(self.lesson).steps
        return steps[self.step - 1] if steps else None

    @property
    def taught(self) -> Step | None:
        """The step that decides what the page shows, if a lesson is being played."""
        return None if self.author else self.current_step

    @property
    def staged(self) -> Step | None:
        """The step whose parts the view shows: when it is played, and in the editor too."""
        step = self.current_step
        if step and self.author and step.view != self.view:
            return None  # the author has gone to another view
        return step

    @property
    def shows_all(self) -> bool:
        """Whether Explore's plane has all schedulers.

        In a lesson that is the default, since steps from releases before 1.3 do not say.
        """
        if self.others:
            return self.others == "all"
        return self.current_step is not None

    @property
    def detail(self) -> str:
        """Which of the `DETAILS` Choose has open, or "none".

        Links from releases before 1.5 do not say, but may have pins or a sorted table to show.
        """
        if self.more:
            return self.more
        if self.pins:
            return "pins"
        return "none" if self.sort == USUAL_SORT else "sets"

    @property
    def shows_rivals(self) -> bool:
        """Whether Choose's plane has all sets and the other schedulers, beside the good sets.

        In a lesson that is the default, since steps from releases before 1.5 do not say.
        """
        if self.more:
            return self.more == "costs"
        return self.current_step is not None

    @property
    def has_log(self) -> bool:
        """Whether the site came from a log. Links of release 1.3 show that only by their delay."""
        return bool(self.log) or self.delay is not None

    def label_of(self, place: int) -> str:
        """Return the name given to a held scenario, counted from 1."""
        return self.labels[place - 1] if place <= len(self.labels) else ""

    @property
    def is_asking(self) -> bool:
        """Whether a lesson's question stands in place of the plots."""
        return bool(self.taught and self.taught.question and not self.reveal)

    @property
    def screen(self) -> str:
        """The view on show, where each figure of Compare counts as one. A question has none."""
        if self.is_asking:
            return ""
        return f"fig{self.fig}" if self.view == "compare" else self.view

    @property
    def unused_sections(self) -> tuple[str, ...]:
        """The sections of the side panel that have no effect in this view.

        A view without "method" is always exact.
        """
        if self.view == "compare" and self.fig == "5":
            return ("scheduler", "method")
        if self.view == "compare" and self.fig != "sweep":
            return ("scheduler",)  # the paper's figures have their own schedulers
        if self.view == "theory" and not self.scheduler.needs_solving:
            return ("users",)
        if self.view == "choose":
            return ("method",)
        return ()

    def scenario_among(self, users: int) -> Scenario:
        """Return the scenario with its profile of gains laid out for any number of users.

        Each takes the law of the present user who has the same place by gain.
        """
        gains = self._gains(users)
        fading = self.scenario.fading
        if self.laws:
            ranks = np.argsort(np.argsort(gains))
            present_ranks = (ranks * (self.n - 1) / (users - 1)).round().astype(int)
            weakest_first = np.argsort(self.scenario.mean_gains)
            fading = [self.laws[user] for user in weakest_first[present_ranks]]
        return replace(self.scenario, mean_gains=gains, fading=fading, names=())

    def with_picked_law(self) -> "ViewState":
        """Return the state that the channel's controls show: all with the picked user's law."""
        if not self.laws:
            return self
        return self.changed(fading_values(self.laws[self.user - 1]))

    def changed(self, values: Values) -> "ViewState":
        """Return a copy with other values, given by their keys."""
        numbers = {key: values.get(key, number) for key, number in self.numbers.items()}
        others = {key: value for key, value in values.items() if key not in numbers}
        return replace(self, numbers=numbers, **others)

    def _make_scenario(self) -> Scenario:
        numbers = {parameter.name: self.numbers[parameter.key] for parameter in Scenario.parameters}
        return Scenario(
            mean_gains=self._gains(self.n),
            fading=self.laws[: self.n] or self._build(FADINGS[self.fading]),
            harvester=self._build(HARVESTERS[self.harvester]),
            names=self._names(),
            **numbers,
        )

    def _names(self) -> Sequence[str]:
        """Return no names, or one for each user. Users beyond the list get their numbers."""
        if not self.names:
            return ()
        unnamed = range(len(self.names) + 1, self.n + 1)
        return [*self.names[: self.n], *(str(user) for user in unnamed)]

    def _gains(self, users: int) -> Sequence[float]:
        """Return the mean gains that the profile gives to so many users."""
        profile = PROFILES[self.profile]
        listed = self.value(profile.listed_in)[: self.n] if profile.listed_in else ()
        return profile.gains(self.numbers, listed, users)

    def _build(self, model: type[M]) -> M:
        """Make a fading law, a harvester or a scheduler from the settings."""
        if model is MeasuredHarvester:
            return cast(M, self.curve)
        if model is OrderET:
            return cast(M, OrderET(self.sa))
        if model is Optimal:
            return cast(M, Optimal(converted(self.target, STORED, "W"), FAIRNESS[self.fair]))
        return model(**{p.name: self.numbers[p.key] for p in model.parameters})


@lru_cache(maxsize=64)
def state_of(snapshot: str) -> ViewState:
    """Return the state of a held scenario, from what `holding.snapshot` wrote."""
    values = read_values(snapshot, ";")
    if "held" in values:
        raise InputError("A held scenario cannot hold others.")
    return ViewState().changed(values)


def model_values(key: str, model: Model) -> dict[str, Any]:
    """Return the values that make ``model`` the choice of the field ``key``."""
    values = {parameter.key: getattr(model, parameter.name) for parameter in model.parameters}
    if isinstance(model, MeasuredHarvester):
        values["curve"] = model
    return {key: model.key, **values}


def scheduler_values(scheduler: Scheduler) -> dict[str, Any]:
    """Return the values that choose a scheduler with its setting."""
    values = model_values("sched", scheduler)
    if scheduler.order_set:
        values["sa"] = scheduler.order_set
    if scheduler.energy_target is not None:
        values["target"] = converted(scheduler.energy_target, "W", STORED)
        values["fair"] = scheduler.kept_fairness or "none"
    return values


def fading_values(fading: Fading | Sequence[Fading]) -> dict[str, Any]:
    """Return the values that choose one law for all users, or a law for each."""
    if isinstance(fading, Fading):
        return {**model_values("fading", fading), "laws": ()}
    return {"laws": tuple(fading)}


def scenario_values(scenario: Scenario, present: Scenario) -> dict[str, Any]:
    """Return the values that turn ``present`` into ``scenario``.

    A profile that still fits is kept.
    """
    values = {parameter.key: getattr(scenario, parameter.name) for parameter in Scenario.parameters}
    if scenario.mean_gains != present.mean_gains:
        values.update(profile="custom", gains=scenario.mean_gains, n=scenario.users)
    if scenario.names != present.names:
        values["names"] = scenario.names
    if scenario.fading != present.fading:
        values |= fading_values(scenario.fading)
    return values | model_values("harvester", scenario.harvester)


def _in_watts(microwatts: float | None) -> float | None:
    return None if microwatts is None else converted(microwatts, STORED, "W")


def _fitted_to_n(settings: Settings) -> dict[str, Any]:
    """Return everything that depends on N, or on the lesson's length, brought into line with it."""
    users = settings.n
    order = min(settings.numbers[ORDER.key], users)
    last_step = len(lesson_of(settings.lesson).steps) or 1
    values = {
        "numbers": {**settings.numbers, ORDER.key: order},
        "step": min(settings.step, last_step),
        "user": min(settings.user, users),
        "sa": fitted_orders(settings.sa, users),
        "pins": tuple(dict.fromkeys(pin.fitted(users) for pin in settings.pins)),
        "laws": _filled(settings.laws, users),
    }
    key = PROFILES[settings.profile].listed_in
    if key:
        listed = settings.value(key)
        if not listed:
            raise InputError(f"The profile {settings.profile} needs a list of {key}.")
        values[key] = _filled(listed, users)
    return values


def _filled(listed: tuple[Any, ...], users: int) -> tuple[Any, ...]:
    """Lengthen a list to so many users by repeating its last value. An empty one stays empty."""
    if not listed:
        return ()
    repeats = [listed[-1]] * (users - len(listed))
    return (*listed, *repeats)
