"""A scenario with one of its numbers changed. Which numbers there are follows from the models."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.parameters import Parameter, by_key, choose, from_db, to_db
from ...models.fading.base import Fading
from ...models.fading.laws import FADINGS
from ...models.harvesters import HARVESTERS
from ...models.path_loss import PathLoss
from ...models.profiles import FIRST, LAST, LEVEL, normalised_gains, spread_gains
from ...models.scenario import USERS, Scenario, paper_gains

_MODELS: tuple[Any, ...] = (Scenario, *FADINGS.values(), *HARVESTERS.values(), PathLoss)

#: By link key.
SWEPT: dict[str, Parameter] = by_key(
    *(parameter for model in _MODELS for parameter in model.parameters), USERS, LEVEL, FIRST, LAST
)


def swept_parameter(argument: str, over: object) -> Parameter:
    """By its link key, by its name as an argument, or by that of its flag."""
    names = {parameter.name: parameter for parameter in SWEPT.values() if parameter.name.isascii()}
    key = over.replace("-", "_") if isinstance(over, str) else over
    return choose(argument, key, SWEPT | names)


def spaced(parameter: Parameter, low: float, high: float, count: int, log: bool) -> list[float]:
    """Values in even steps or even ratios, with no more digits than tell them apart."""
    low, high = parameter.check(low), parameter.check(high)
    if high - low <= 1e-9 * abs(high):
        raise InputError(f"The range must rise, but it runs from {low:g} to {high:g}.")
    if log and low <= 0:
        raise InputError(f"Logarithmic steps need a range above zero, not one from {low:g}.")
    values = (np.geomspace if log else np.linspace)(low, high, count)
    if parameter.integer:
        return np.unique(values.round().astype(int)).tolist()
    digits = 3 + int(np.log10(np.max(np.abs(values[1:]) / np.diff(values)) + 1))
    return [low, *(float(f"{value:.{digits}g}") for value in values[1:-1]), high]


def varied(scenario: Scenario, parameter: Parameter, value: float, path_loss: PathLoss) -> Scenario:
    """``path_loss`` is what gave the gains, if they came from distances."""
    value, gains, users = parameter.check(value), scenario.mean_gains, scenario.users
    change: dict[str, Any] = {parameter.name: value}
    if parameter in Scenario.parameters:
        return replace(scenario, **change)
    if parameter is USERS:
        return _resized(scenario, int(value))
    if parameter is LEVEL:
        return replace(scenario, mean_gains=[from_db(value)] * users)
    if parameter in (FIRST, LAST):
        ends = (value, to_db(gains[-1])) if parameter is FIRST else (to_db(gains[0]), value)
        return replace(scenario, mean_gains=spread_gains(ends[0], ends[1], users))
    if parameter in PathLoss.parameters:
        other = replace(path_loss, **change)
        return replace(scenario, mean_gains=[other.gain(path_loss.distance(g)) for g in gains])
    if parameter in scenario.harvester.parameters:
        return replace(scenario, harvester=_with(scenario.harvester, parameter, value))
    if any(parameter in law.parameters for law in _given_laws(scenario)):
        laws = [_with(law, parameter, value) for law in _given_laws(scenario)]
        return replace(scenario, fading=laws if scenario.mixed else laws[0])
    owners = " or ".join(model.label for model in _MODELS if parameter in model.parameters)
    raise InputError(f"{parameter.key} belongs to the {owners} model, which this scenario lacks.")


def _given_laws(scenario: Scenario) -> Sequence[Fading]:
    fading = scenario.fading
    return [fading] if isinstance(fading, Fading) else fading


def _with(model: Any, parameter: Parameter, value: float) -> Any:
    return replace(model, **{parameter.name: value}) if parameter in model.parameters else model


def _resized(scenario: Scenario, users: int) -> Scenario:
    """Gains that follow a pattern keep it. Otherwise users go from the end, or repeat the last."""
    gains, ends = scenario.mean_gains, [to_db(scenario.mean_gains[i]) for i in (0, -1)]
    patterns: Any = (
        paper_gains,
        normalised_gains,
        lambda count: spread_gains(ends[0], ends[1], count),
    )
    fitting = (rule for rule in patterns if np.allclose(rule(len(gains)), gains, 1e-9, 0))
    rule = next(fitting, lambda count: _cut(gains, count))
    fading = _cut(scenario.laws, users) if scenario.mixed else scenario.laws[0]
    return replace(scenario, mean_gains=rule(users), fading=fading, names=())


def _cut(items: Sequence[Any], count: int) -> list[Any]:
    return [*items[:count], *[items[-1]] * (count - len(items))]
