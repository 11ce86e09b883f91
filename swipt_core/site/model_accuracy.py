"""How accurate the model is: how far its prediction lies from a replay of a log's readings.

This judges the model, by relative errors, and knows of no requirement. Whether a scheduler is
good enough for a site is the question of `assessment`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..common import formatting
from ..common.arrays import Floats
from ..methods.performance import Performance
from ..models.scenario import Scenario
from ..scheduling.evaluation import evaluate
from ..scheduling.schedulers.base import Scheduler
from ..simulation.estimate import Estimate
from ..simulation.replay import RANKINGS, ranking_of

# Up to the first relative error a prediction "holds well", and beyond the second it is "far off"
# (docs/library.md, on `swipt replay`).
_SMALL_ERROR = 0.05
_LARGE_ERROR = 0.2
# Errors are relative to the prediction, but to no less than these shares of a user's rate under
# round robin and of its received power. Nothing is learnt from 1e-9 against 1e-12.
_LEAST_RATE_SHARE = 1e-2
_LEAST_ENERGY_SHARE = 1e-3


@dataclass(frozen=True)
class LargestError:
    """The user whose replayed value lies furthest from the prediction."""

    user: str
    predicted: float
    replayed: float
    #: Relative to the prediction, and not signed.
    error: float


@dataclass(frozen=True, eq=False)
class ModelAccuracy:
    """A prediction beside its replay, with the largest errors in rate and in energy."""

    predicted: Performance
    replayed: Estimate
    #: How the replay ranked the users: a key of `RANKINGS`.
    ranking: str
    rate: LargestError
    energy: LargestError
    #: The accuracy in words.
    message: str


def measure_accuracy(
    scenario: Scenario, scheduler: Scheduler, replayed: Estimate, ranking: str | None, run: str
) -> ModelAccuracy:
    """Measure how far the result of `evaluate` is from what was ``replayed``.

    ``run`` says how the readings were replayed, such as "shuffled".
    """
    predicted = evaluate(scenario, scheduler)
    ranking = ranking_of(scenario, ranking)
    means = np.array(scenario.mean_gains)
    least_rates = _LEAST_RATE_SHARE * scenario.rate(means) / scenario.users
    least_energies = _LEAST_ENERGY_SHARE * scenario.tx_power_w * means
    rate = _largest_error(scenario, predicted.rates, replayed.rates, least_rates)
    energy = _largest_error(scenario, predicted.energies, replayed.energies, least_energies)
    error = max(rate.error, energy.error)
    accuracy = _accuracy_in_words(error)

    ranking_matters = scheduler.normalises(scenario.users)
    how = f", with each user ranked by {RANKINGS[ranking]}" if ranking_matters else ""
    sentences = [
        f"On the log's own readings, {run}{how}, the prediction {accuracy}.",
        _error_in_words("Rates", rate, formatting.rate),
        _error_in_words("Energies", energy, formatting.power),
    ]
    if ranking_matters and ranking == "mean":
        if scenario.mixed:
            sentences.append("The prediction assumes that the access point ranks by percentile.")
        elif error > _SMALL_ERROR:
            sentences.append(
                "If the users fade differently, give each a law and rank by percentile."
            )
    return ModelAccuracy(
        predicted=predicted,
        replayed=replayed,
        ranking=ranking,
        rate=rate,
        energy=energy,
        message=" ".join(sentences),
    )


def _largest_error(
    scenario: Scenario, predicted: Floats, replayed: Floats, least: Floats
) -> LargestError:
    """Find the user with the largest error, relative to its prediction or to ``least`` if more."""
    errors = np.abs(replayed - predicted) / np.maximum(predicted, least)
    user = int(errors.argmax())
    return LargestError(
        user=scenario.labels[user],
        predicted=float(predicted[user]),
        replayed=float(replayed[user]),
        error=float(errors[user]),
    )


def _accuracy_in_words(error: float) -> str:
    """Return what a prediction with this relative error does, such as "holds well"."""
    grades = {_SMALL_ERROR: "holds well", _LARGE_ERROR: "is roughly right", np.inf: "is far off"}
    return next(words for limit, words in grades.items() if error <= limit)


def _error_in_words(title: str, largest: LargestError, with_unit: Callable[[float], str]) -> str:
    """Return a sentence on the largest error in the quantity that ``title`` names."""
    who = f"user {largest.user}" if largest.user.isdigit() else largest.user
    return (
        f"{title} are off by {formatting.percent(largest.error)} at most: {who} gets "
        f"{with_unit(largest.replayed)} where {with_unit(largest.predicted)} is predicted."
    )
