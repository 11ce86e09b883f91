"""Mean gains from distances."""

import math
from dataclasses import dataclass

from ..common.errors import InputError
from ..common.parameters import Model, Parameter, from_db, to_db
from .scenario import MEAN_GAIN

_LIGHT_M_PER_US = 299.792458

DISTANCE = Parameter(
    "distance_m", "distances", "Distance", "d", low=0.001, high=1e7, default=5, unit="m", step=0.1,
    help="From the access point.",
)  # fmt: skip


@dataclass(frozen=True)
class PathLoss(Model):
    """Ω = G_tx·G_rx·(λ/4π)²·d^(−exponent), with d in metres."""

    frequency_mhz: float
    exponent: float
    tx_gain_dbi: float
    rx_gain_dbi: float

    parameters = (
        Parameter(
            "frequency_mhz", "freq", "Frequency", "f", low=1, high=1e5, default=915, unit="MHz",
            log=True, step=0.1, help="Sets the loss over the first metre.",
        ),
        Parameter(
            "exponent", "exponent", "Path-loss exponent", "α", low=1, high=6, default=2.76,
            step=0.02, help="2 in free space; 2.76 on one office floor.",
        ),
        Parameter(
            "tx_gain_dbi", "gtx", "Transmit antenna gain", "Gₜ", low=-30, high=50, default=10,
            unit="dBi", step=0.5, help="Of the access point.",
        ),
        Parameter(
            "rx_gain_dbi", "grx", "User antenna gain", "Gᵣ", low=-30, high=50, default=2,
            unit="dBi", step=0.5, help="The same for every user.",
        ),
    )  # fmt: skip

    @classmethod
    def usual(cls, **changes: float) -> "PathLoss":
        """The paper's settings, except for those given."""
        return cls(**{parameter.name: parameter.default for parameter in cls.parameters} | changes)

    @property
    def _db_at_one_metre(self) -> float:
        wavelength = _LIGHT_M_PER_US / self.frequency_mhz
        return self.tx_gain_dbi + self.rx_gain_dbi + 2 * to_db(wavelength / (4 * math.pi))

    def gain(self, distance_m: float) -> float:
        decibels = self._db_at_one_metre - self.exponent * to_db(DISTANCE.check(distance_m))
        if not MEAN_GAIN.low <= from_db(decibels) <= MEAN_GAIN.high:
            raise InputError(
                f"A distance of {distance_m:g} m gives a mean gain of {decibels:.1f} dB, but it "
                f"must lie from {to_db(MEAN_GAIN.low):g} to {to_db(MEAN_GAIN.high):g} dB."
            )
        return from_db(decibels)

    def distance(self, gain: float) -> float:
        return from_db((self._db_at_one_metre - to_db(gain)) / self.exponent)
