"""The equations that make a rule fair at one price, and Newton's step for them.

They are the conditions for the dual's minimum. A user's *share* is what must be fair.

- For equal access, the share is the access, and ln(N·access_n) = 0. The unknowns are the offsets.
- For equal throughput, the share is the rate. Each user either gets the least rate, or has no
  weight. The unknowns are the logarithms of the weights.
- Without fairness there is nothing to solve.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .cells import TINY, Cells
from .guess import weights_after_step
from .scoring import Scoring
from .wins import Wins

# Weight times surplus rate is held at this, and not at 0. No weight then vanishes, so scores do
# not tie where the harvester is flat. It costs this share of the rate.
_BARRIER = 2e-7
# A weight counts as large down to this share of its size at price 0, if harvest is cheaper still.
_LEAST_LARGE_WEIGHT = 1e-4
# The caps on the logarithm of a user's lead, and on its weight over that at price 0 times its lead.
# They keep the squares of these finite.
_MOST_LOG_LEAD = 100
_MOST_RELATIVE_WEIGHT = 1e3
# Added to N times a user's access, so that one who never wins has a finite error.
_LEAST_ACCESS = 1e-100

# The diagonal of Newton's system grows by this share and this amount, so that it can be solved
# even if a user ties with nobody. The solution is then huge, and is cut to a size that is safe.
_RELATIVE_DAMPING = 1e-13
_ABSOLUTE_DAMPING = 1e-100
_LONGEST_MOVE = 1e90

# At a price above 0, one step divides a weight by at most this.
_MOST_SHRINKING = 50
# At price 0, one step changes ln w by at most this.
_LONGEST_LOG_STEP = 8
# A step takes a weight at most this many times below the barrier, or it could not come back.
_DEEPEST_BELOW_BARRIER = 100


class NewtonStep(NamedTuple):
    """The conditions, linearised at one rule. A *move* is a change of each ln w, or of each b."""

    #: The move that would make the rule fair at its price.
    move: Floats
    #: The energy that this move would save.
    saving: float
    #: The slopes in the price while the rule stays fair: of ln w or b, and of the total energy.
    move_by_price: Floats
    energy_by_price: float


class _Residuals(NamedTuple):
    """How far each user is from its condition, and the slopes of that."""

    errors: Floats
    by_log_share: Floats
    by_log_weight: Floats


class Conditions:
    """The conditions for one kind of fairness, among the users of ``cells``."""

    def __init__(self, cells: Cells, fairness: str | None) -> None:
        self._cells = cells
        self._fairness = fairness
        #: Whether the unknowns are the weights. If not, they are the offsets.
        self.weighted = fairness == "throughput"
        #: The fair weights at price 0, against which a weight counts as small. Until they are
        #: known, the price is 0 and all users must get the same rate.
        self.start_weights: Floats | None = None
        rates, harvests = cells.chances * cells.means
        self._harvest_per_rate = cells.sum_by_user(harvests) / cells.sum_by_user(rates)

    def weight_floors(self) -> Floats:
        """Return where the barrier holds each user's weight times its lead over the least rate."""
        if self.start_weights is None:
            return np.zeros(self._cells.users)
        return _BARRIER * self.start_weights

    def errors(self, wins: Wins) -> Floats:
        """Return how far each user is from its condition, about as a share of its share."""
        return self._residuals(wins).errors

    def _residuals(self, wins: Wins) -> _Residuals:
        users = self._cells.users
        if self.weighted and self.start_weights is not None:
            return self._least_rate_residuals(wins, self.start_weights)
        if self.weighted:
            log_rates = np.log(wins.rates + TINY)
            errors = log_rates - log_rates.mean()
        elif self._fairness:
            errors = np.log(wins.access * users + _LEAST_ACCESS)
        else:
            errors = np.zeros(users)
        return _Residuals(errors=errors, by_log_share=np.ones(users), by_log_weight=np.zeros(users))

    def _least_rate_residuals(self, wins: Wins, start_weights: Floats) -> _Residuals:
        """Return the residuals of "a user gets the least rate, or else has no weight".

        Fischer and Burmeister's function makes one smooth equation of the two. With a for the
        weight and s for the surplus rate, a + s − √(a² + s² + 2μ) is 0 exactly if both are positive
        and a·s = μ, which is the barrier.
        """
        scoring = wins.scoring
        log_rates = np.log(wins.rates + TINY)
        # Only users with the least rate have weight, so the weighted mean stands for that rate.
        log_leads = log_rates - scoring.weights @ log_rates / self._cells.users
        leads = np.exp(log_leads.clip(0, _MOST_LOG_LEAD))
        surplus = log_leads + _BARRIER  # s

        # A weak user's weight is not small while it outweighs the price of that user's harvest.
        relative_price = scoring.price * self._harvest_per_rate / start_weights
        magnification = 1 / np.clip(relative_price, _LEAST_LARGE_WEIGHT, 1)
        relative_weights = scoring.weights * leads / start_weights
        is_capped = relative_weights > _MOST_RELATIVE_WEIGHT
        sizes = np.minimum(relative_weights, _MOST_RELATIVE_WEIGHT) * magnification  # a

        other_terms = surplus**2 + 2 * _BARRIER * magnification  # s² + 2μ
        root = np.sqrt(sizes**2 + other_terms)
        root_minus_size = other_terms / (root + sizes)  # in the form that does not cancel

        by_log_weight = sizes * root_minus_size / root * ~is_capped
        # A rate acts through s and, where the user is in the lead, through a as well.
        by_log_share = 1 - surplus / root + by_log_weight * (leads > 1)
        return _Residuals(
            errors=surplus - root_minus_size,
            by_log_share=by_log_share,
            by_log_weight=by_log_weight,
        )

    def newton_step(self, wins: Wins) -> NewtonStep:
        """Linearise the conditions, and solve them at this price and for a change of it."""
        users = self._cells.users
        weights = wins.scoring.weights
        slopes = wins.slopes(self.weighted)
        if not self._fairness:
            return NewtonStep(
                move=np.zeros(users),
                saving=0.0,
                move_by_price=np.zeros(users),
                energy_by_price=slopes.energy_by_price,
            )

        # The slopes of ln(share). The factor w turns a slope in w into one in ln w. It is 1 where
        # the unknowns are offsets.
        residuals = self._residuals(wins)
        shares = (wins.rates if self.weighted else wins.access) + TINY
        log_share_by_move = slopes.by_multiplier * weights / shares[:, None]
        log_share_by_price = slopes.by_price / shares

        system = self._system(residuals, log_share_by_move, weights)
        errors_by_price = residuals.by_log_share * log_share_by_price
        right_sides = np.vstack([-np.column_stack([residuals.errors, errors_by_price]), [0, 0]])
        try:
            moves = np.linalg.solve(system, right_sides)[:-1].T
            move, move_by_price = np.nan_to_num(moves).clip(-_LONGEST_MOVE, _LONGEST_MOVE)
        except np.linalg.LinAlgError:
            move = move_by_price = np.zeros(users)

        saving = float(slopes.by_price @ (move * weights))
        saving_by_price = float(slopes.by_price @ (move_by_price * weights))
        return NewtonStep(
            move=move,
            saving=saving,
            move_by_price=move_by_price,
            energy_by_price=slopes.energy_by_price + saving_by_price,
        )

    def _system(self, residuals: _Residuals, log_share_by_move: Floats, weights: Floats) -> Floats:
        """Return the matrix of Newton's method, which is (N + 1, N + 1).

        Its last unknown is the logarithm of the common share. Its last equation fixes the scale:
        the weights keep their mean, or the weakest user keeps its offset.
        """
        users = self._cells.users
        system = np.zeros((users + 1, users + 1))
        through_shares = residuals.by_log_share[:, None] * log_share_by_move
        system[:-1, :-1] = through_shares + np.diag(residuals.by_log_weight)
        system[:-1, :-1] += np.diag(_RELATIVE_DAMPING * system.diagonal()[:-1] + _ABSOLUTE_DAMPING)
        system[:-1, -1] = -residuals.by_log_share
        if self.weighted:
            system[-1, :-1] = weights
        else:
            system[-1, self._cells.weakest] = 1
        return system

    def apply_move(self, scoring: Scoring, rates: Floats, move: Floats, price: float) -> Scoring:
        """Return the rule at ``price``, a ``move`` from the ``scoring`` that gave ``rates``."""
        if not self.weighted:
            return Scoring(weights=scoring.weights, offsets=scoring.offsets + move, price=price)

        if price:
            weights = weights_after_step(self._cells, scoring, move, price)
            weights = np.maximum(weights, scoring.weights / _MOST_SHRINKING)
        else:  # only the weights' ratios count
            weights = scoring.weights * np.exp(move.clip(-_LONGEST_LOG_STEP, _LONGEST_LOG_STEP))
        if self.start_weights is not None:
            leads = (rates + TINY) / (rates.min() + TINY)
            lowest = _BARRIER / _DEEPEST_BELOW_BARRIER * self.start_weights / leads
            weights = np.maximum(weights, np.minimum(lowest, scoring.weights))
        return Scoring(weights=weights / weights.mean(), offsets=scoring.offsets, price=price)
