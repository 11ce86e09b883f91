"""Laws that all differ, each list beside the common law that it is timed against."""

from typing import NamedTuple

from swipt_core import Nakagami, Rayleigh, Rice, Weibull
from swipt_core.models.fading.base import Fading

USERS = 32


class Mix(NamedTuple):
    """A law for each of `USERS` users, and one for all of them to compare with."""

    common: Fading
    laws: list[Fading]


def _extreme_laws() -> list[Fading]:
    """Return laws of three families in turn, whose shapes span most of the allowed ranges."""
    laws = []
    for user in range(USERS):
        families = [Nakagami(0.5 + user), Rice(3 * user), Weibull(0.5 + user / 4)]
        laws.append(families[user % len(families)])
    return laws


MIXES = {
    "Nakagami laws": Mix(
        common=Nakagami(3),
        laws=[Nakagami(1 + user / 4) for user in range(USERS)],
    ),
    "Rice laws": Mix(
        common=Rice(6),
        laws=[Rice(1 + user / 2) for user in range(USERS)],
    ),
    "Extreme laws": Mix(
        common=Rayleigh(),
        laws=_extreme_laws(),
    ),
}
