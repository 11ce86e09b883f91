"""Mean gains from distances."""

import math
from dataclasses import dataclass

from ..common.errors import InputError
from ..common.parameters import Model, Parameter, from_db, to_db
from ..common.stops import by_ratios, evenly
from .scenario import MEAN_GAIN

# The speed of light in metres per microsecond. Over a frequency in MHz it gives a wavelength in m.
_LIGHT_M_PER_US = 299.792458

# The gain falls with nearly the third power of the distance, so each step is about 1.5 dB.
_METRES_IN_A_DECADE = (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
# Bands that need no licence. A slider stops at these as well as at round frequencies.
_BANDS_MHZ = (433, 868, 915, 2400, 5800)

DISTANCE = Parameter(
    name="distance_m",
    key="distances",
    label="Distance",
    symbol="d",
    low=0.001,
    high=1e7,
    default=5,
    unit="m",
    stops=by_ratios(0.5, 50, in_a_decade=_METRES_IN_A_DECADE),
    help="From the access point.",
)


@dataclass(frozen=True)
class PathLoss(Model):
    """The law that gives a mean gain: Ω = G_tx·G_rx·(λ/4π)²·d^(−exponent), with d in metres."""

    frequency_mhz: float
    exponent: float
    tx_gain_dbi: float
    rx_gain_dbi: float

    parameters = (
        Parameter(
            name="frequency_mhz",
            key="freq",
            label="Frequency",
            symbol="f",
            low=1,
            high=1e5,
            default=915,
            unit="MHz",
            stops=tuple(sorted({*by_ratios(100, 5000), *_BANDS_MHZ})),
            log=True,
            help="Sets the loss over the first metre.",
        ),
        Parameter(
            name="exponent",
            key="exponent",
            label="Path-loss exponent",
            symbol="α",
            low=1,
            high=6,
            default=2.76,
            stops=evenly(1.5, 4.5, step=0.1),
            help="2 in free space; 2.76 on one office floor.",
        ),
        Parameter(
            name="tx_gain_dbi",
            key="gtx",
            label="Transmit antenna gain",
            symbol="Gₜ",
            low=-30,
            high=50,
            default=10,
            unit="dBi",
            stops=evenly(-10, 25, step=1),
            help="Of the access point.",
        ),
        Parameter(
            name="rx_gain_dbi",
            key="grx",
            label="User antenna gain",
            symbol="Gᵣ",
            low=-30,
            high=50,
            default=2,
            unit="dBi",
            stops=evenly(-10, 25, step=1),
            help="The same for every user.",
        ),
    )

    @property
    def _db_at_one_metre(self) -> float:
        """The mean gain G_tx·G_rx·(λ/4π)² at a distance of one metre, in dB."""
        wavelength = _LIGHT_M_PER_US / self.frequency_mhz
        return self.tx_gain_dbi + self.rx_gain_dbi + 2 * to_db(wavelength / (4 * math.pi))

    def gain(self, distance_m: float) -> float:
        """Return the linear mean gain at a distance, or raise `InputError` if out of range."""
        decibels = self._db_at_one_metre - self.exponent * to_db(DISTANCE.check(distance_m))
        gain = from_db(decibels)
        if not MEAN_GAIN.low <= gain <= MEAN_GAIN.high:
            raise InputError(
                f"A distance of {distance_m:g} m gives a mean gain of {decibels:.1f} dB, but it "
                f"must lie from {to_db(MEAN_GAIN.low):g} to {to_db(MEAN_GAIN.high):g} dB."
            )
        return gain

    def distance(self, gain: float) -> float:
        """Return the distance in metres at which the linear mean gain is ``gain``."""
        loss_db = self._db_at_one_metre - to_db(gain)
        return from_db(loss_db / self.exponent)
