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
    """Return the model of path loss that the state's numbers describe."""
    return PathLoss(*(numbers[parameter.key] for parameter in PathLoss.parameters))


def _resampled(gains: Sequence[float], users: int) -> Sequence[float]:
    """Return the same spread of gains among another number of users."""
    if users == len(gains):
        return gains
    quantiles = np.quantile(np.log(gains), np.linspace(0, 1, users))
    # Rounding must not take a gain beyond the limits that the given ones keep.
    resampled = np.exp(quantiles).clip(min(gains), max(gains))
    return tuple(resampled.tolist())


def _by_distance(numbers: Numbers, distances: Sequence[float], users: int) -> Sequence[float]:
    model = path_loss(numbers)
    return _resampled([model.gain(distance) for distance in distances], users)


PROFILES = {
    "paper": Profile(
        label="Rising",
        help="User n's mean channel gain Ωₙ is n·10⁻⁵.",
        gains=lambda numbers, listed, n: paper_gains(n),
    ),
    "equal": Profile(
        label="Equal",
        help="All users alike.",
        gains=lambda numbers, listed, n: [from_db(numbers["level"])] * n,
        parameters=(LEVEL,),
    ),
    "normalised": Profile(
        label="Normalised",
        help="Rising, but averaging 10⁻⁵ at every N.",
        gains=lambda numbers, listed, n: normalised_gains(n),
    ),
    "spread": Profile(
        label="Spread",
        help="Spread evenly over a range in dB.",
        gains=lambda numbers, listed, n: spread_gains(numbers["first"], numbers["last"], n),
        parameters=(FIRST, LAST),
    ),
    "distance": Profile(
        label="Distance",
        help="Drag a user. Its distance gives its gain.",
        gains=_by_distance,
        parameters=PathLoss.parameters,
        listed_in="distances",
    ),
    "custom": Profile(
        label="Edited",
        help="Your own gains. They are kept when N changes.",
        gains=lambda numbers, listed, n: _resampled(listed, n),
        listed_in="gains",
    ),
}
