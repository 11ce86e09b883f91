"""Laws that all differ, each list beside the common law that it is timed against."""

from swipt_core import Nakagami, Rayleigh, Rice, Weibull
from swipt_core.models.fading.base import Fading

USERS = 32
MIXES: dict[str, tuple[Fading, list[Fading]]] = {
    "Nakagami laws": (Nakagami(3), [Nakagami(1 + n / 4) for n in range(USERS)]),
    "Rice laws": (Rice(6), [Rice(1 + n / 2) for n in range(USERS)]),
    "Extreme laws": (
        Rayleigh(),
        [(Nakagami(0.5 + n), Rice(3 * n), Weibull(0.5 + n / 4))[n % 3] for n in range(USERS)],
    ),
}
