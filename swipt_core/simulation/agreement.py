"""Whether a simulation agrees with a theory."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..common.arrays import Bools, Floats
from ..methods.performance import Performance
from .estimate import Estimate

#: The chance that a correct theory is reported as wrong, over all the comparisons together.
FALSE_ALARM = 0.01
# An average of fewer events than this is too skewed for its error bar to be trusted far out.
_FEWEST_EVENTS = 200


@dataclass(frozen=True, eq=False)
class Agreement:
    """Arrays are (rate or energy, user)."""

    #: Estimate minus theory, in standard errors. Zero where not judged.
    scores: Floats
    judged: Bools
    #: The largest score that chance explains, given the number of comparisons (Bonferroni).
    limit: float

    @property
    def disagreeing(self) -> Bools:
        return np.abs(self.scores) > self.limit


def compare(result: Estimate, theory: Performance) -> Agreement:
    values, expected = (np.array([side.rates, side.energies]) for side in (result, theory))
    # A lag has an exponential tail, which reaches over twice as far as a Gaussian one out here.
    errors = np.array([np.hypot(result.rate_errors, 2 * result.rate_lags), result.energy_errors])
    # An average of n rare events has a relative error of about 1/√n.
    frequent = (errors > 0) & (values >= np.sqrt(_FEWEST_EVENTS) * errors)
    frequent[0] &= result.access * result.slots >= _FEWEST_EVENTS
    judged = frequent | ((values == 0) & (expected == 0) & (errors == 0))
    scores = np.divide(values - expected, errors, out=np.zeros_like(values), where=frequent)
    tail = FALSE_ALARM / 2 / max(frequent.sum(), 1)
    return Agreement(scores, judged, float(-special.stdtrit(max(result.batches - 1, 1), tail)))
