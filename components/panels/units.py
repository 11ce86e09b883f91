"""The units of the plots' axes, which the inputs and tables beside them use too."""

from swipt_core.common.formatting import PowerUnit

from ..figures.bars import Quantity
from ..figures.scales import units_of
from ..results.view_results import Results


def total_energy_unit(results: Results) -> PowerUnit:
    """Return the unit of the energy axis of the rate-energy plane."""
    plane, _ = units_of(results)
    return plane.unit


def user_energy_quantity(results: Results) -> Quantity:
    """Return the energy per user as its bars show it, with its ``unit`` and ``scale``."""
    _, (_, energy) = units_of(results)
    return energy
