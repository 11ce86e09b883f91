"""The system under study: users, channel, link and harvester."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError, quoted
from ..common.parameters import Model, Parameter, as_list, dbm_to_watts, to_db
from ..common.stops import by_ratios, evenly
from .fading.base import Fading
from .harvesters import Harvester, LinearHarvester

T = TypeVar("T")

MAX_USERS = 128
MAX_NAME_LENGTH = 64
# Control characters below the space, such as line feeds, and surrogates, which UTF-8 cannot encode.
_FORBIDDEN_IN_NAMES = re.compile(r"[\x00-\x1f\ud800-\udfff]")

USERS = Parameter(
    name="users",
    key="n",
    label="Number of users N",
    symbol="N",
    low=2,
    high=MAX_USERS,
    default=7,
    stops=(*range(2, 17), 18, 20, 22, 24, 28, 32, 36, 40, 48, 56, 64, 80, 96, 112, MAX_USERS),
    integer=True,
    help="One decodes in each slot; the others harvest.",
)
MEAN_GAIN = Parameter(
    name="mean_gains",
    key="gains",
    label="Mean gain Ω",
    symbol="Ω",
    low=1e-16,
    high=1,
    default=1e-5,
    log=True,
    help="The mean channel power gain, antennas included.",
)
GAIN_DB = replace(
    MEAN_GAIN,
    name="Ω",
    low=to_db(MEAN_GAIN.low),
    high=to_db(MEAN_GAIN.high),
    default=-50,
    unit="dB",
    log=False,
)
TX_POWER = Parameter(
    name="tx_power_w",
    key="p",
    label="Transmit power P",
    symbol="P",
    low=1e-6,
    high=1e3,
    default=1,
    unit="W",
    stops=by_ratios(0.001, 10),
    log=True,
    help="The same in every slot.",
)
NOISE = Parameter(
    name="noise_dbm",
    key="noise",
    label="Noise power σ²",
    symbol="σ²",
    low=-174,
    high=30,
    default=-96,
    unit="dBm",
    stops=evenly(-120, 0, step=3),  # at a high SNR, each step is worth one bit
    help="At each user's receiver.",
)
KNOWLEDGE = Parameter(
    name="knowledge",
    key="knowledge",
    label="Channel knowledge ρ",
    symbol="ρ",
    low=0,
    high=1,
    default=1,
    stops=evenly(0, 1, step=0.02),
    help="1: measured exactly, in the very slot. 0: the measurement says nothing.",
)


@dataclass(frozen=True)
class Scenario(Model):
    """An access point and N users with gains h_n = Ω_n·X_n, the X_n independent with unit mean.

    Where the users' laws differ, N-SNR and Order ET rank them by their percentile F_n(X_n) and not
    by X_n (Park, Seo, Kwon and Lee, GLOBECOM 2003). With equal laws the two rankings are the same.
    To change a field, use ``dataclasses.replace``.

    Parameters
    ----------
    mean_gains : sequence of float
        Each user's mean power gain Ω, antennas included. It is linear, and not in dB: from 1e-16 to
        1. There are 2 to 128 users.
    fading : Fading, or a sequence with one for each user
        The law of X, such as ``Nakagami(m=3)``.
    tx_power_w : float, default 1
        The transmit power P, in watts, from 1e-6 to 1e3.
    noise_dbm : float, default -96
        The noise power σ² at each receiver, in dBm, from −174 to 30.
    harvester : Harvester, default LinearHarvester(0.5)
        How every user turns received power into DC power.
    names : sequence of str, optional
        A name of up to 64 characters for each user, for tables and plots.
    knowledge : float, default 1
        How well the access point knows the gains when it decides: the correlation ρ, from 0 to 1,
        between the normal scores Φ⁻¹(F(X)) of a measured gain and of the true one. Schedulers go by
        the measured gains, and users decode and harvest with the true ones. The paper assumes 1.

    Attributes
    ----------
    users : int
        The number of users N.

    Examples
    --------
    >>> from swipt_core import Nakagami, Rayleigh, Rice
    >>> Scenario(mean_gains=[1e-5, 2e-5, 3e-5], fading=Nakagami(m=3)).users
    3
    >>> Scenario([1e-5, 2e-5], fading=[Rice(10), Rayleigh()]).fading
    (Rice(k_factor=10.0), Rayleigh())
    """

    mean_gains: Sequence[float]
    fading: Fading | Sequence[Fading]
    tx_power_w: float = TX_POWER.default
    noise_dbm: float = NOISE.default
    harvester: Harvester = field(default_factory=LinearHarvester)
    names: Sequence[str] = ()
    knowledge: float = KNOWLEDGE.default

    parameters = (TX_POWER, NOISE, KNOWLEDGE)

    def __post_init__(self) -> None:
        super().__post_init__()
        gains = as_list("mean_gains (one for each of N users)", self.mean_gains, 2, MAX_USERS)
        self._set("mean_gains", tuple(for_each_user(MEAN_GAIN.check, gains)))
        if not isinstance(self.fading, Fading):
            self._set("fading", _check_laws(self.fading, self.users))
        if not isinstance(self.harvester, Harvester):
            raise InputError(
                "harvester must be a model such as LinearHarvester(efficiency=0.5), "
                f"not {quoted(self.harvester)}."
            )
        self._set("names", check_names(self.names))
        if len(self.names) not in (0, self.users):
            raise InputError(
                f"names must be empty or name all {self.users} users, not {len(self.names)}."
            )

    @property
    def users(self) -> int:
        return len(self.mean_gains)

    @property
    def laws(self) -> tuple[Fading, ...]:
        """Each user's fading model, as the methods use it."""
        if isinstance(self.fading, Fading):
            return (self.fading.hashable(),) * self.users
        return tuple(law.hashable() for law in self.fading)

    @property
    def mixed(self) -> bool:
        """Whether the users' laws differ, so that they are ranked by percentile."""
        if isinstance(self.fading, Fading):
            return False
        laws = self.laws
        return any(law != laws[0] for law in laws)

    @property
    def is_built_in(self) -> bool:
        """Whether links and files can name all of its laws and its harvester."""
        return all(model.is_built_in for model in (*self.laws, self.harvester))

    @property
    def labels(self) -> Sequence[str]:
        """The users' names or, without names, their numbers."""
        if self.names:
            return self.names
        return [str(user) for user in range(1, self.users + 1)]

    @property
    def transmit_snr(self) -> float:
        """The transmit power over the noise power, γ̄ = P/σ², linear."""
        return self.tx_power_w / dbm_to_watts(self.noise_dbm)

    def rate(self, gains: Floats) -> Floats:
        """Return the rate log₂(1 + γ̄h) for each gain h, in bit per channel use."""
        return np.log1p(self.transmit_snr * gains) / math.log(2)

    def harvest(self, gains: Floats) -> Floats:
        """Return the harvested power φ(Ph) for each gain h, in watts."""
        return self.harvester.output(self.tx_power_w * gains)


def _check_laws(fading: object, users: int) -> tuple[Fading, ...]:
    """Return one fading model for each user, or raise `InputError`."""
    wanted = "a model such as Nakagami(m=3)"
    if hasattr(fading, "cdf"):
        raise InputError("fading must be a model. For a law from SciPy, give ScipyFading(law).")
    if isinstance(fading, str | bytes | Mapping | Set) or not isinstance(fading, Iterable):
        raise InputError(
            f"fading must be {wanted}, or a list with one for each user, not {quoted(fading)}."
        )
    laws = as_list("fading", fading, 0, MAX_USERS)
    for user, law in enumerate(laws, 1):
        if not isinstance(law, Fading):
            raise InputError(f"User {user}: fading must be {wanted}, not {quoted(law)}.")
    if len(laws) != users:
        raise InputError(
            f"fading must be one model, or one for each of the {users} users, "
            f"not a list of {len(laws)}."
        )
    return tuple(laws)


def for_each_user(read: Callable[[Any], T], items: Iterable[Any]) -> list[T]:
    """Read one item for each user. An error says whose it is."""
    values: list[T] = []
    try:
        for item in items:
            values.append(read(item))
    except InputError as error:
        raise InputError(f"User {len(values) + 1}: {error}") from None
    return values


def check_names(names: object) -> tuple[str, ...]:
    """Return the users' names as plain strings, or raise `InputError`."""
    items = as_list("names", names, 0, MAX_USERS)
    for name in items:
        if not _is_valid_name(name):
            raise InputError(
                f"names must be one line of 1 to {MAX_NAME_LENGTH} characters each, "
                f"not {quoted(name)}."
            )
    return tuple(str(name) for name in items)


def _is_valid_name(name: object) -> bool:
    if not isinstance(name, str) or not 0 < len(name) <= MAX_NAME_LENGTH:
        return False
    return not _FORBIDDEN_IN_NAMES.search(name)


def paper_gains(users: int) -> tuple[float, ...]:
    """Return the mean gains of the paper's scenario, Ω_n = n·10⁻⁵."""
    return tuple(n / 1e5 for n in range(1, users + 1))
