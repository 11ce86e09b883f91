"""Ways to give the N users their mean gains."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from swipt_core.common.parameters import Parameter, from_db
from swipt_core.models.path_loss import PathLoss
from swipt_core.models.profiles import FIRST, LAST, LEVEL, normalised_gains, spread_gains
from swipt_core.models.scenario import paper_gains

#: The parameters of all models, by key.
Numbers = Mapping[str, float]


@dataclass(frozen=True)
class Profile:
    label: str
    help: str
    #: From the numbers and the profile's own list, the gains for any number of users.
    gains: Callable[[Numbers, Sequence[float], int], Sequence[float]]
    parameters: tuple[Parameter, ...] = ()
    #: The field that lists one value per user, if the profile has one.
    listed_in: str | None = None


def path_loss(numbers: Numbers) -> PathLoss:
    return PathLoss(*(numbers[parameter.key] for parameter in PathLoss.parameters))


def _resampled(gains: Sequence[float], users: int) -> Sequence[float]:
    """The same spread of gains among another number of users."""
    if users == len(gains):
        return gains
    quantiles = np.quantile(np.log(gains), np.linspace(0, 1, users))
    return tuple(np.exp(quantiles).clip(min(gains), max(gains)).tolist())


def _by_distance(numbers: Numbers, distances: Sequence[float], users: int) -> Sequence[float]:
    return _resampled(list(map(path_loss(numbers).gain, distances)), users)


PROFILES = {
    "paper": Profile(
        "Rising",
        "User n's mean channel gain Ωₙ is n·10⁻⁵.",
        lambda numbers, listed, n: paper_gains(n),
    ),
    "equal": Profile(
        "Equal",
        "All users alike.",
        lambda numbers, listed, n: [from_db(numbers["level"])] * n,
        (LEVEL,),
    ),
    "normalised": Profile(
        "Normalised",
        "Rising, but averaging 10⁻⁵ at every N.",
        lambda numbers, listed, n: normalised_gains(n),
    ),
    "spread": Profile(
        "Spread",
        "Spread evenly over a range in dB.",
        lambda numbers, listed, n: spread_gains(numbers["first"], numbers["last"], n),
        (FIRST, LAST),
    ),
    "distance": Profile(
        "Distance",
        "Drag a user. Its distance gives its gain.",
        _by_distance,
        PathLoss.parameters,
        listed_in="distances",
    ),
    "custom": Profile(
        "Edited",
        "Your own gains. They are kept when N changes.",
        lambda numbers, listed, n: _resampled(listed, n),
        listed_in="gains",
    ),
}
