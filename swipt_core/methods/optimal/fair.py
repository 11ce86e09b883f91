"""The fair rule at one price of energy.

From a guess, Newton's method solves the `Conditions` loosely while the mesh is adapted to the rule,
and then to the full tolerance on that mesh.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...common.arrays import Floats
from ...common.errors import ConvergenceError
from ...models.scenario import Scenario
from .cells import TINY, Cells, Mesh
from .conditions import Conditions, NewtonStep
from .guess import guess_by_quantiles, guess_by_threshold, reweight_outliers
from .refinement import MeshReview, review_mesh
from .scoring import Scoring
from .wins import Wins

# The work of all attempts together, in entries of the tables in `Wins`. Beyond so many users, it
# grows in proportion to them.
_WORK = 1.3e8
_WORK_USERS = 32
# Beside its tables, each `Wins` is charged for its usual share of the guesses and meshes: this much
# for each thin cell, and a fixed amount.
_WORK_PER_THIN_CELL = 0.25
_WORK_PER_CALL = 8000

# Tolerances are the share by which a user's rate or access may be off. The loosest is enough to
# tell where a mesh must be fine, and no rule is solved beyond the tightest.
_LOOSEST_TOLERANCE = 0.1
_TIGHTEST_TOLERANCE = 1e-8
# Any tolerance below this needs exact `Wins`, and the thinnest cells.
_EXACT_BELOW = 5e-5

# How many rules Newton's method may try: from a neighbouring point, where a shorter step in price
# is the cheaper remedy, and where there is no other remedy.
_FEW_TRIALS = 20
_MANY_TRIALS = 60
# A step must lower the squared error by a share, which is its length over this.
_DECREASE_DIVISOR = 10
# A step that does not is shortened by this factor, and tried again.
_STEP_SHORTENING = 3
# Each step starts out this many times as long as the one before, up to the full length of 1.
_STEP_LENGTHENING = 4

# How many ever shorter steps in price are tried.
_PRICE_ATTEMPTS = 12
# A step that multiplies the price by more than this is halved in ln ν. Any other is cut to a third.
_LONG_PRICE_RATIO = 4
_PRICE_SHORTENING = 3
# A guess may rescale the price. A point that is off by less than this share is moved back to the
# price that was asked for.
_SMALL_PRICE_MISS = 0.03
# A point is accepted if it falls short of that price by at most this share of the step.
_MOST_SHORTFALL = 0.9
# Setbacks for each unit of fineness, before a finer attempt takes over. A step in price that
# fails counts as many as it has been shortened, since single failures are ordinary.
_SETBACKS = 60

# A guess is close if no user's error is as large as this, which is a factor of e in its share.
_CLOSE_ERROR = 1
# A fresh guess lowers the least rate by at most this factor.
_MOST_RATE_FALL = 100
# For equal access, a fresh guess goes before the tangent if the loss is to change by a share of
# more than 2/N^this. The more users there are, the better a guess is.
_TANGENT_REACH_EXPONENT = 0.7
# Weights are repaired up to so many times, until no user's error is as large as this.
_REPAIRS = 6
_REPAIRED_ERROR = 3

# How many meshes are tried for one point, and for how many of them the regret must be small too.
_MESHES = 6
_MESHES_JUDGED_BY_REGRET = 2
# A mesh suits a rule if its `MeshReview` has at most this error, and a regret of at most this
# share of what is at stake. That is the value, or this share of the priced loss if that is more.
_MOST_MESH_ERROR = 8
_MOST_REGRET = 1e-5
_STAKE_IN_LOSS = 0.03
# From this tolerance on, as along a boundary, a mesh may be so many times worse.
_LENIENT_FROM = 1e-5
_LENIENCE = 4
# A point that was solved to this tolerance has had its mesh reviewed. That mesh still suits a rule
# whose loss is within this share, at ρ = 1.
_REVIEWED_TOLERANCE = _LOOSEST_TOLERANCE / 100
_NEAR_LOSS = 0.01
# The least access that a mesh must resolve. With fairness, the rarest wins may be all of a user's
# rate. Without it, they hardly add to the sum.
_LEAST_FAIR_ACCESS = 1e-30
_LEAST_FREE_ACCESS = 1e-3


@dataclass(frozen=True, eq=False)
class Point:
    """A fair rule, what it achieves, and how that moves with the price."""

    scoring: Scoring
    mesh: Mesh
    rates: Floats
    forgone: Floats
    access: Floats
    #: The rate that is maximised, with the constraints' slack valued at the multipliers.
    value: float
    #: By what share the constraints may still be off.
    tolerance: float
    newton: NewtonStep

    @property
    def price(self) -> float:
        return self.scoring.price

    @property
    def loss(self) -> float:
        """The total energy that decoding gives up."""
        return float(self.forgone.sum())


class Budget:
    """The work that one solve or boundary may do. It is counted, not timed, so results repeat."""

    def __init__(self, users: int) -> None:
        self._left = _WORK * max(users / _WORK_USERS, 1)

    def spend(self, wins: Wins, cells: Cells) -> None:
        """Pay for computing ``wins``, and raise `ConvergenceError` if the budget is used up."""
        self._left -= wins.size + len(cells.chances) * _WORK_PER_THIN_CELL + _WORK_PER_CALL
        if self._left < 0:
            raise ConvergenceError("it took too many steps")


class FairRules:
    """The fair rules of one scenario, each found from a neighbour at another price.

    Their constraints hold to ``tolerance``, as a share. A method that is given an ``allowed_loss``
    may save work: its point is only as exact as is needed to tell whether it loses more than that.
    """

    def __init__(
        self,
        scenario: Scenario,
        fairness: str | None,
        tolerance: float,
        fineness: int,
        budget: Budget,
    ) -> None:
        self.fairness = fairness
        self.tolerance = tolerance
        self._budget = budget
        self._users = scenario.users
        self._cells = Cells(scenario, fineness, exact=tolerance < _EXACT_BELOW)
        self._conditions = Conditions(self._cells, fairness)
        self._setbacks_left = _SETBACKS * fineness
        # With less knowledge, the same change of the rule moves the loss less.
        self._near_loss = _NEAR_LOSS * scenario.knowledge**2

    def at_price_zero(self, allowed_loss: float | None = None) -> Point:
        """Return the point with the highest rate, from which all others are reached."""
        point = self._solve(self._guess_by_quantiles(0.0), allowed_loss, _MANY_TRIALS)
        if not point:
            raise ConvergenceError("no fair rule was found to start from")
        self._conditions.start_weights = point.scoring.weights
        return point

    def towards(
        self, start: Point, price: float, allowed_loss: float | None = None
    ) -> Point | None:
        """Return the point at ``price`` or, if Newton's method fails there, one on the way to it.

        Return None if even the shortest step from ``start`` fails.
        """
        for times_shortened in range(_PRICE_ATTEMPTS):
            point = self._step_to(start, price, allowed_loss)
            low, high = sorted((price, price + _MOST_SHORTFALL * (start.price - price)))
            if point and low <= point.price <= high:
                return point

            self._setbacks_left -= times_shortened
            if self._setbacks_left < 0:
                raise ConvergenceError("its steps became too short")
            if price > _LONG_PRICE_RATIO * start.price > 0:
                price = (price * start.price) ** 0.5
            else:
                price = start.price + (price - start.price) / _PRICE_SHORTENING
        return None

    def to_full_tolerance(self, point: Point) -> Point:
        """Return the same point, solved as exactly as `tolerance` asks."""
        if point.tolerance <= self.tolerance:
            return point
        solved = self._solve(next(self._guesses(point, point.price)), None, _MANY_TRIALS)
        if not solved:
            raise ConvergenceError("the rule that was found is not fair enough")
        return solved

    def _step_to(self, start: Point, price: float, allowed_loss: float | None) -> Point | None:
        """Return the point from the first guess for ``price`` that can be solved, if any can."""
        for guess in self._guesses(start, price):
            point = self._solve(guess, allowed_loss, _FEW_TRIALS, start)
            if point:
                break
        else:
            return None
        if 0 < abs(point.price - price) < _SMALL_PRICE_MISS * price:  # the scores were rescaled
            corrected = self._solve(
                self._guess_by_tangent(point, price), allowed_loss, _FEW_TRIALS, point
            )
            if corrected:
                return corrected
        return point

    def _guesses(self, start: Point, price: float) -> Iterator[Wins]:
        """Yield each guess for ``price`` that comes close or, if none does, the best of them."""
        guessers = self._guessers(start, price)
        distant = []
        for guesser in guessers:
            wins = guesser()
            if np.abs(self._conditions.errors(wins)).max() < _CLOSE_ERROR:
                yield wins
            else:
                distant.append(wins)
        if len(distant) == len(guessers):
            yield min(distant, key=self._error_norm)

    def _error_norm(self, wins: Wins) -> float:
        return float(np.linalg.norm(self._conditions.errors(wins)))

    def _guessers(self, start: Point, price: float) -> list[Callable[[], Wins]]:
        """Return the ways to guess the rule at ``price``, the most promising first."""
        by_tangent = partial(self._guess_by_tangent, start, price)
        if not self.fairness:
            return [by_tangent]
        if self._conditions.weighted:
            return [by_tangent, partial(self._guess_by_threshold, start, price)]

        by_quantiles = partial(self._guess_by_quantiles, price)
        price_change = abs(price - start.price)
        loss_change = price_change * start.newton.energy_by_price
        tangent_reach = 2 * start.loss / self._users**_TANGENT_REACH_EXPONENT
        if loss_change > tangent_reach or price_change > price / 2:
            return [by_quantiles, by_tangent]
        return [by_tangent, by_quantiles]

    def _guess_by_tangent(self, start: Point, price: float) -> Wins:
        move = start.newton.move + start.newton.move_by_price * (price - start.price)
        scoring = self._conditions.apply_move(start.scoring, start.rates, move, price)
        return self._wins(start.mesh, scoring)

    def _guess_by_threshold(self, start: Point, price: float) -> Wins:
        floors = self._conditions.weight_floors()
        least_rate = start.rates.min() / _MOST_RATE_FALL
        mesh, scoring = guess_by_threshold(self._cells, price, floors, least_rate)
        return self._wins(mesh, scoring)

    def _guess_by_quantiles(self, price: float) -> Wins:
        mesh, scoring = guess_by_quantiles(self._cells, price, self.fairness)
        return self._wins(mesh, scoring)

    def _solve(
        self, wins: Wins, allowed_loss: float | None, trials: int, neighbour: Point | None = None
    ) -> Point | None:
        """Turn a guess into a fair point, or return None if Newton's method fails.

        It is solved loosely until the mesh suits the rule, and then fully. The mesh of a
        ``neighbour`` needs no review while the rule stays near it.
        """
        tolerance_of = partial(self._tolerance_for, allowed_loss=allowed_loss)
        least_access = _LEAST_FAIR_ACCESS if self.fairness else _LEAST_FREE_ACCESS
        if self._conditions.weighted:
            wins = self._repair_weights(wins)

        for meshes_tried in range(1, _MESHES + 1):
            solved = self._newton(wins, lambda _: _LOOSEST_TOLERANCE, trials)
            if not solved:
                return None
            wins = solved
            if tolerance_of(wins) >= _LOOSEST_TOLERANCE or meshes_tried == _MESHES:
                break
            if neighbour and self._can_keep_mesh_of(neighbour, wins):
                break
            review = review_mesh(wins, self._cells, least_access)
            if self._mesh_suits(wins, review, meshes_tried):
                break
            wins = self._wins(self._cells.mesh_for(review.need), wins.scoring)

        if not wins.exact and tolerance_of(wins) < _EXACT_BELOW:
            wins = self._wins(wins.mesh, wins.scoring, exact=True)
        solved = self._newton(wins, tolerance_of, trials)
        if not solved:
            return None
        return self._as_point(solved, tolerance_of(solved))

    def _can_keep_mesh_of(self, neighbour: Point, wins: Wins) -> bool:
        """Tell whether ``wins`` is on the neighbour's reviewed mesh, and loses about as much."""
        return bool(
            neighbour.mesh is wins.mesh
            and neighbour.tolerance < _REVIEWED_TOLERANCE
            and abs(wins.forgone.sum() - neighbour.loss) <= self._near_loss * neighbour.loss
        )

    def _mesh_suits(self, wins: Wins, review: MeshReview, meshes_tried: int) -> bool:
        """Tell whether the mesh of ``wins`` is good enough, by its review."""
        scoring = wins.scoring
        lenience = 1 if self.tolerance < _LENIENT_FROM else _LENIENCE
        value = float(scoring.weights @ wins.rates)
        at_stake = max(value, _STAKE_IN_LOSS * scoring.price * wins.forgone.sum())
        has_small_error = review.error <= _MOST_MESH_ERROR * lenience
        has_small_regret = review.regret <= _MOST_REGRET * lenience * at_stake
        return has_small_error and (has_small_regret or meshes_tried > _MESHES_JUDGED_BY_REGRET)

    def _repair_weights(self, wins: Wins) -> Wins:
        """Bring rates that are orders of magnitude apart within the reach of Newton's method."""
        cells = self._cells
        floors = self._conditions.weight_floors()
        best = wins
        least_error = np.inf
        for _ in range(_REPAIRS):
            error = np.abs(self._conditions.errors(wins)).max()
            if error < least_error:
                best = wins
                least_error = error
            if least_error < _REPAIRED_ERROR:
                break
            wins = self._wins(wins.mesh, reweight_outliers(cells, wins, floors))
            need = review_mesh(wins, cells, _LEAST_FAIR_ACCESS).need
            wins = self._wins(cells.mesh_for(need), wins.scoring)
        return best

    def _tolerance_for(self, wins: Wins, allowed_loss: float | None) -> float:
        """Return the tolerance to which the rule of ``wins`` must be solved."""
        loss = wins.forgone.sum() + TINY
        tolerance = self.tolerance
        if allowed_loss is not None:
            distance = abs(1 - allowed_loss / loss)
            tolerance = np.clip(distance / 2, tolerance, _LOOSEST_TOLERANCE)
        if self.fairness == "access":
            # It must be tighter where a slot's energy is worth far more than its rate.
            energy_over_rate = wins.scoring.price * loss / wins.rates.sum()
            tolerance = tolerance / max(energy_over_rate, 1)
        return float(max(tolerance, _TIGHTEST_TOLERANCE))

    def _newton(
        self, wins: Wins, tolerance_of: Callable[[Wins], float], trials: int
    ) -> Wins | None:
        """Make a rule fair on its mesh, by damped steps. Return None if the ``trials`` run out."""
        conditions = self._conditions
        errors = conditions.errors(wins)
        length = 1.0
        while np.abs(errors).max() > tolerance_of(wins):
            move = conditions.newton_step(wins).move
            length = min(1, _STEP_LENGTHENING * length)
            while True:
                if trials == 0:
                    return None
                trials -= 1
                price = wins.scoring.price
                scoring = conditions.apply_move(wins.scoring, wins.rates, length * move, price)
                trial = self._wins(wins.mesh, scoring, wins.exact)
                trial_errors = conditions.errors(trial)
                error_to_beat = (1 - length / _DECREASE_DIVISOR) * (errors @ errors)
                if trial_errors @ trial_errors < error_to_beat:
                    break
                length /= _STEP_SHORTENING
            wins = trial
            errors = trial_errors
        return wins

    def _wins(self, mesh: Mesh, scoring: Scoring, exact: bool = False) -> Wins:
        """Compute `Wins`, and charge the work to the budget."""
        wins = Wins(mesh, scoring, exact)
        self._budget.spend(wins, self._cells)
        return wins

    def _as_point(self, wins: Wins, tolerance: float) -> Point:
        """Return the point of a rule that is fair to ``tolerance``."""
        scoring = wins.scoring
        # Σ w_n·rate_n + Σ b_n·(access_n − 1/N). At the tightest tolerance the offsets are huge and
        # the slack is mere rounding, so the second sum is left out.
        value = scoring.weights @ wins.rates
        if tolerance > _TIGHTEST_TOLERANCE:
            value += scoring.offsets @ (wins.access - 1 / self._users)
        return Point(
            scoring=scoring,
            mesh=wins.mesh,
            rates=wins.rates,
            forgone=wins.forgone,
            access=wins.access,
            value=float(value),
            tolerance=tolerance,
            newton=self._conditions.newton_step(wins),
        )
