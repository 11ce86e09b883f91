"""How far a scenario's prediction is from what its scheduler does on a log's own readings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..common import formatting
from ..common.arrays import Floats
from ..common.errors import InputError
from ..files.cells import fold
from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.evaluation import evaluate
from ..scheduling.schedulers.base import Scheduler
from ..simulation.estimate import Estimate
from ..simulation.replay import RANKINGS, ranking_of

_VERDICTS = ((0.05, "holds well"), (0.2, "is roughly right"), (np.inf, "is far off"))
# Errors are relative to the prediction, but to no less than these shares of a user's rate under
# round robin and of its received power. Nothing is learnt from 1e-9 against 1e-12.
_LEAST_RATE, _LEAST_ENERGY = 1e-2, 1e-3


@dataclass(frozen=True)
class Miss:
    """The user whose value lies furthest from the prediction."""

    user: str
    predicted: float
    replayed: float
    #: Relative to the prediction, and not signed.
    error: float


@dataclass(frozen=True, eq=False)
class Check:
    predicted: Performance
    replayed: Estimate
    ranking: str
    rate: Miss
    energy: Miss
    #: The outcome in words.
    message: str


def check_prediction(
    scenario: Scenario, scheduler: Scheduler, replayed: Estimate, ranking: str | None, run: str
) -> Check:
    """Compare `evaluate` with what was ``replayed``. ``run`` says how, such as "shuffled"."""
    predicted, ranking = evaluate(scenario, scheduler), ranking_of(scenario, ranking)
    means, users = np.array(scenario.mean_gains), scenario.users
    least_rates = _LEAST_RATE * scenario.rate(means) / users
    least_energies = _LEAST_ENERGY * scenario.tx_power_w * means
    rate = _worst(scenario, predicted.rates, replayed.rates, least_rates)
    energy = _worst(scenario, predicted.energies, replayed.energies, least_energies)
    worst = max(rate.error, energy.error)
    verdict = next(words for limit, words in _VERDICTS if worst <= limit)
    ranks = scheduler.normalises(users)
    how = f", with each user ranked by {RANKINGS[ranking]}" if ranks else ""
    message = (
        f"On the log's own readings, {run}{how}, the prediction {verdict}. "
        f"{_in_words('Rates', rate, formatting.rate)} "
        f"{_in_words('Energies', energy, formatting.power)}"
    )
    if ranks and ranking == "mean" and scenario.mixed:
        message += " The prediction assumes that the access point ranks by percentile."
    elif ranks and ranking == "mean" and worst > _VERDICTS[0][0]:
        message += " If the users fade differently, give each a law and rank by percentile."
    return Check(predicted, replayed, ranking, rate, energy, message)


def _worst(scenario: Scenario, predicted: Floats, replayed: Floats, least: Floats) -> Miss:
    errors = np.abs(replayed - predicted) / np.maximum(predicted, least)
    n = int(errors.argmax())
    return Miss(scenario.labels[n], float(predicted[n]), float(replayed[n]), float(errors[n]))


def _in_words(title: str, miss: Miss, amount: Callable[[float], str]) -> str:
    who = f"user {miss.user}" if miss.user.isdigit() else miss.user
    return (
        f"{title} are off by {formatting.percent(miss.error)} at most: {who} gets "
        f"{amount(miss.replayed)} where {amount(miss.predicted)} is predicted."
    )


def match_users(scenario: Scenario, names: Sequence[str]) -> tuple[list[int], list[str]]:
    """Each of the scenario's users as an index into a log's ``names``, and notes on the pairing.

    Users are paired by name. Those left over are paired in order, if they are equally many.
    """
    spare, paired = dict(enumerate(names)), {}
    for user, name in enumerate(scenario.names):
        found = next((index for index in spare if fold(spare[index]) == fold(name)), None)
        if found is not None:
            paired[user] = found
            del spare[found]
    missing = [user for user in range(scenario.users) if user not in paired]
    labels, others = [scenario.labels[user] for user in missing], list(spare.values())
    notes = []
    if missing and len(missing) != len(spare):
        raise InputError(
            f"The scenario has {scenario.users} users and the log {len(names)}, and they cannot "
            f"be paired by name: the log has {', '.join(names)}, but not {', '.join(labels)}."
        )
    if missing:
        paired.update(zip(missing, spare, strict=True))
        pairs = ", ".join(map("{} with {}".format, labels, others))
        notes.append(f"Paired in order, since the names do not match: {pairs}.")
    elif spare:
        notes.append(f"Left out for not being in the scenario: {', '.join(others)}.")
    return [paired[user] for user in range(scenario.users)], notes
