"""The one validated value from which the whole page is drawn."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from swipt_core.errors import InputError
from swipt_core.fading import FADINGS
from swipt_core.harvesters import HARVESTERS, MeasuredHarvester
from swipt_core.parameters import Model
from swipt_core.scenario import Scenario
from swipt_core.schedulers import ORDER, SCHEDULERS, OrderET, Scheduler
from swipt_core.sets.requirement import Requirement

from .fields import DEFAULTS, REQUIREMENT
from .profiles import PROFILES, Values

M = TypeVar("M", bound=Model)


class ViewState:
    """Values by URL key. Making one raises `InputError` unless they form a valid scenario."""

    def __init__(self, values: Values = DEFAULTS) -> None:
        self.values = values = _fitted({**DEFAULTS, **values})
        users, names = values["n"], values["names"]
        self.profile = PROFILES[values["profile"]]
        self.scenario = Scenario(
            self.profile.gains(values, users),
            self._build(FADINGS[values["fading"]]),
            harvester=self._build(HARVESTERS[values["harvester"]]),
            names=names and [*names[:users], *map(str, range(len(names) + 1, users + 1))],
            **{parameter.name: values[parameter.key] for parameter in Scenario.parameters},
        )
        self.scheduler = self._build(SCHEDULERS[values["sched"]])
        bounds = ((values[parameter.key], unit) for parameter, unit in REQUIREMENT)
        self.requirement = Requirement(*(bound and bound * unit for bound, unit in bounds))

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def changed(self, **changes: Any) -> "ViewState":
        return ViewState({**self.values, **changes})

    def _build(self, model: type[M]) -> M:
        if model is MeasuredHarvester:
            return self["curve"]
        if model is OrderET:
            return model(self["sa"])  # type: ignore[call-arg]
        return model(**{parameter.name: self[parameter.key] for parameter in model.parameters})


def model_values(key: str, model: Model) -> dict[str, Any]:
    """The values that make ``model`` the choice of the field ``key``."""
    values = {parameter.key: getattr(model, parameter.name) for parameter in model.parameters}
    if isinstance(model, OrderET):
        values["sa"] = model.orders
    if isinstance(model, MeasuredHarvester):
        values["curve"] = model
    return {key: model.key, **values}


def scenario_values(scenario: Scenario, present: Scenario) -> dict[str, Any]:
    """The values that turn ``present`` into ``scenario``. A profile that still fits is kept."""
    values = {parameter.key: getattr(scenario, parameter.name) for parameter in Scenario.parameters}
    if scenario.mean_gains != present.mean_gains:
        values.update(profile="custom", gains=scenario.mean_gains, n=scenario.users)
    if scenario.names != present.names:
        values["names"] = scenario.names
    return (
        values
        | model_values("fading", scenario.fading)
        | model_values("harvester", scenario.harvester)
    )


def _fitted(values: dict[str, Any]) -> dict[str, Any]:
    """Bring everything that depends on N into line with it."""
    users = values["n"]
    values["j"], values["user"] = min(values["j"], users), min(values["user"], users)
    values["sa"] = _fitted_orders(values["sa"], users)
    values["pins"] = tuple(dict.fromkeys(_fitted_pin(pin, users) for pin in values["pins"]))
    if key := PROFILES[values["profile"]].listed_in:
        if not values[key]:
            raise InputError(f"The profile {values['profile']} needs a list of {key}.")
        values[key] = (*values[key], *values[key][-1:] * (users - len(values[key])))
    return values


def _fitted_pin(pin: Scheduler, users: int) -> Scheduler:
    if isinstance(pin, OrderET):
        return OrderET(_fitted_orders(pin.orders, users))
    if ORDER in pin.parameters:
        return replace(pin, order=min(pin.order, users))  # type: ignore
    return pin


def _fitted_orders(orders: Sequence[int], users: int) -> tuple[int, ...]:
    """Push the orders that no longer exist down, so that the set keeps its size while it can."""
    kept = orders[:users]
    return tuple(min(order, users - len(kept) + i) for i, order in enumerate(kept, 1))
