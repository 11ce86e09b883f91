"""A scenario with one of its numbers changed. Which numbers there are follows from the models."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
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

# Numbers that differ by no more than this share are the same, but for rounding.
_SAME_WITHIN = 1e-9
# The values of a sweep keep this many digits beyond those that their steps leave unchanged.
_SPARE_DIGITS = 3

_MODELS: tuple[Any, ...] = (Scenario, *FADINGS.values(), *HARVESTERS.values(), PathLoss)

#: Every number that can be varied, by its link key.
SWEPT: dict[str, Parameter] = by_key(
    *(parameter for model in _MODELS for parameter in model.parameters), USERS, LEVEL, FIRST, LAST
)


def swept_parameter(argument: str, over: object) -> Parameter:
    """Find the number ``over`` by its link key, its name as an argument, or that of its flag.

    ``argument`` is what an error calls it.
    """
    names = {parameter.name: parameter for parameter in SWEPT.values() if parameter.name.isascii()}
    key = over.replace("-", "_") if isinstance(over, str) else over
    return choose(argument, key, SWEPT | names)


def spaced(parameter: Parameter, low: float, high: float, count: int, log: bool) -> list[float]:
    """Return values in even steps or even ratios, with no more digits than tell them apart."""
    low = parameter.check(low)
    high = parameter.check(high)
    if high - low <= _SAME_WITHIN * abs(high):
        raise InputError(f"The range must rise, but it runs from {low:g} to {high:g}.")
    if log and low <= 0:
        raise InputError(f"Logarithmic steps need a range above zero, not one from {low:g}.")
    values = np.geomspace(low, high, count) if log else np.linspace(low, high, count)
    if parameter.integer:
        return np.unique(values.round().astype(int)).tolist()
    most_steps_in_a_value = np.max(np.abs(values[1:]) / np.diff(values))
    digits = _SPARE_DIGITS + int(np.log10(most_steps_in_a_value + 1))
    rounded = [float(f"{value:.{digits}g}") for value in values[1:-1]]
    return [low, *rounded, high]


def varied(scenario: Scenario, parameter: Parameter, value: float, path_loss: PathLoss) -> Scenario:
    """Return the scenario with ``parameter`` at ``value``, or raise `InputError` if it has none.

    ``path_loss`` is what gave the gains, if they came from distances.
    """
    value = parameter.check(value)
    gains = scenario.mean_gains
    users = scenario.users
    if parameter in Scenario.parameters:
        return _with_value(scenario, parameter, value)
    if parameter is USERS:
        return _with_users(scenario, int(value))

    if parameter is LEVEL:
        return replace(scenario, mean_gains=[from_db(value)] * users)
    if parameter is FIRST:
        return replace(scenario, mean_gains=spread_gains(value, to_db(gains[-1]), users))
    if parameter is LAST:
        return replace(scenario, mean_gains=spread_gains(to_db(gains[0]), value, users))
    if parameter in PathLoss.parameters:
        new_path_loss = _with_value(path_loss, parameter, value)
        new_gains = [new_path_loss.gain(path_loss.distance(gain)) for gain in gains]
        return replace(scenario, mean_gains=new_gains)

    if parameter in scenario.harvester.parameters:
        return replace(scenario, harvester=_with_value(scenario.harvester, parameter, value))
    given_laws = [scenario.fading] if isinstance(scenario.fading, Fading) else scenario.fading
    if any(parameter in law.parameters for law in given_laws):
        laws = [_with_value(law, parameter, value) for law in given_laws]
        return replace(scenario, fading=laws if scenario.mixed else laws[0])

    owners = " or ".join(model.label for model in _MODELS if parameter in model.parameters)
    raise InputError(f"{parameter.key} belongs to the {owners} model, which this scenario lacks.")


def _with_value(model: Any, parameter: Parameter, value: float) -> Any:
    """Return a model with ``parameter`` at ``value``, or as it is if it has no such parameter."""
    if parameter not in model.parameters:
        return model
    return replace(model, **{parameter.name: value})


def _with_users(scenario: Scenario, users: int) -> Scenario:
    """Return the scenario with another number of users, and without names."""
    gains = _resize_gains(scenario.mean_gains, users)
    fading = _cut_or_repeat(scenario.laws, users) if scenario.mixed else scenario.laws[0]
    return replace(scenario, mean_gains=gains, fading=fading, names=())


def _resize_gains(gains: Sequence[float], users: int) -> Sequence[float]:
    """Return gains for so many users: by the pattern of these ``gains``, if they follow one."""
    even_in_db = partial(spread_gains, to_db(gains[0]), to_db(gains[-1]))
    patterns: list[Callable[[int], Sequence[float]]] = [paper_gains, normalised_gains, even_in_db]
    for pattern in patterns:
        if np.allclose(pattern(len(gains)), gains, rtol=_SAME_WITHIN, atol=0):
            return pattern(users)
    return _cut_or_repeat(gains, users)


def _cut_or_repeat(items: Sequence[Any], count: int) -> list[Any]:
    """Return ``count`` items, by dropping some from the end or by repeating the last."""
    repeats = [items[-1]] * (count - len(items))
    return [*items[:count], *repeats]
