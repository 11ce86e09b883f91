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
# A lag has an exponential tail, which reaches over twice as far as a Gaussian one at the limit. So
# it is added to the error once more, in quadrature and at this many times its size.
_LAG_FACTOR = 2


@dataclass(frozen=True, eq=False)
class Agreement:
    """A simulation compared with a theory. Arrays are (rate or energy, user)."""

    #: Estimate minus theory, in standard errors. Zero where not judged.
    scores: Floats
    #: Where the run has seen enough for a judgement.
    judged: Bools
    #: The largest score that chance explains, given the number of comparisons (Bonferroni).
    limit: float

    @property
    def disagreeing(self) -> Bools:
        """Where the difference is more than chance explains."""
        return np.abs(self.scores) > self.limit


def compare(result: Estimate, theory: Performance) -> Agreement:
    """Compare each user's simulated rate and energy with the theory's, in standard errors."""
    values = np.array([result.rates, result.energies])
    expected = np.array([theory.rates, theory.energies])
    rate_errors = np.hypot(result.rate_errors, _LAG_FACTOR * result.rate_lags)
    errors = np.array([rate_errors, result.energy_errors])

    # An average of n rare events has a relative error of about 1/√n.
    frequent = (errors > 0) & (values >= np.sqrt(_FEWEST_EVENTS) * errors)
    # The events behind a rate are the user's turns, which can be counted.
    turns = result.access * result.slots
    frequent[0] &= turns >= _FEWEST_EVENTS
    both_zero = (values == 0) & (expected == 0) & (errors == 0)
    scores = np.divide(values - expected, errors, out=np.zeros_like(values), where=frequent)

    comparisons = max(frequent.sum(), 1)
    tail = FALSE_ALARM / 2 / comparisons
    degrees_of_freedom = max(result.batches - 1, 1)
    limit = float(-special.stdtrit(degrees_of_freedom, tail))
    return Agreement(scores=scores, judged=frequent | both_zero, limit=limit)
