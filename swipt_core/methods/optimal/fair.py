"""The fair rule at one price of energy, by Newton's method on the dual's optimality conditions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import ConvergenceError
from ...models.scenario import Scenario
from .cells import Cells, Mesh
from .guess import aligned, levelled, reweighted, stepped
from .scoring import Scoring
from .wins import Wins

# Weight times surplus rate is held at this, and not at 0. No weight then vanishes, so scores do
# not tie where the harvester is flat. It costs this share of the rate.
_BARRIER = 2e-7
# A weight counts as large down to this share of its size at price 0, if harvest is cheaper still.
_CHEAPEST = 1e-4
# The loosest and the tightest tolerance.
_ROUGH, _FINEST = 0.1, 1e-8
# Any tolerance below this needs exact `Wins`, and the thinnest cells.
_COARSE = 5e-5
# Setbacks for each unit of fineness, before a finer attempt takes over. A step in price that
# fails counts as many as it has been shortened.
_SETBACKS = 60
# The work of all attempts together, for up to 32 users, in entries of the tables in `Wins`.
_WORK = 1.3e8


@dataclass(frozen=True, eq=False)
class Point:
    """A fair rule, what it achieves, and how that moves with the price."""

    scoring: Scoring
    mesh: Mesh
    rates: Floats
    forgone: Floats
    access: Floats
    #: What is maximised, with the constraints' slack valued at the multipliers.
    value: float
    #: By what share the constraints may still be off, and Newton's next step in ln w or in b.
    error: float
    step: Floats
    #: The energy that this step would save.
    saving: float
    #: The slopes in the price: of ln w or of b, and of the total energy.
    drift: Floats
    response: float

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
        self._left = _WORK * max(users / 32, 1)

    def spend(self, wins: Wins, cells: Cells) -> None:
        """Pay for computing ``wins``, and for its usual share of the guesses and meshes."""
        self._left -= wins.size + len(cells.chances) / 4 + 8000
        if self._left < 0:
            raise ConvergenceError("it took too many steps")


class FairRules:
    """Finds `Point`s, each from a neighbour. Constraints hold to ``tolerance``, as a share."""

    def __init__(
        self,
        scenario: Scenario,
        fairness: str | None,
        tolerance: float,
        fineness: int,
        budget: Budget,
    ) -> None:
        self.fairness, self.tolerance, self._budget = fairness, tolerance, budget
        self._cells = Cells(scenario, fineness, tolerance < _COARSE)
        self._users = scenario.users
        #: A mesh still suits a rule whose loss is within this share. Less knowledge moves it less.
        self._near = 0.01 * scenario.knowledge**2
        self._weighted = fairness == "throughput"
        self._setbacks = _SETBACKS * fineness
        rates, harvests = map(self._cells.totals, self._cells.chances * self._cells.means)
        #: Each user's mean harvest for a unit of rate.
        self._costs = harvests / rates
        #: The weights at price 0, against which a weight counts as small.
        self._scale: Floats | None = None

    def first(self, allowed: float | None = None) -> Point:
        """The point at price 0. For ``allowed``, see `towards`."""
        wins = self._wins(*aligned(self._cells, 0.0, self.fairness))
        if not (point := self._settle(wins, allowed, 60)):
            raise ConvergenceError("no fair rule was found to start from")
        self._scale = point.scoring.weights
        return point

    def towards(self, start: Point, price: float, allowed: float | None = None) -> Point | None:
        """The point at ``price`` or, if Newton's method fails there, one on the way to it.

        Given an ``allowed`` loss, it is only as exact as is needed to tell which loss is greater.
        """
        for shortened in range(12):
            settled = (self._settle(r, allowed, 20, start) for r in self._guesses(start, price))
            point = next(filter(None, settled), None)
            if point and 0 < abs(point.price - price) < 0.03 * price:  # the scores were rescaled
                point = self._settle(self._tangent(point, price), allowed, 20, point) or point
            low, high = sorted((price, price + 0.9 * (start.price - price)))
            if point and low <= point.price <= high:
                return point
            self._setbacks -= shortened
            if self._setbacks < 0:
                raise ConvergenceError("its steps became too short")
            far = price > 4 * start.price > 0
            price = (price * start.price) ** 0.5 if far else start.price + (price - start.price) / 3
        return None

    def finished(self, point: Point) -> Point:
        """The same point, to the full tolerance."""
        if point.error <= self.tolerance:
            return point
        if not (exact := self._settle(next(self._guesses(point, point.price)), None, 60)):
            raise ConvergenceError("the rule that was found is not fair enough")
        return exact

    def _tangent(self, start: Point, price: float) -> Wins:
        step = start.step + start.drift * (price - start.price)
        return self._wins(start.mesh, self._moved(start, step, price))

    def _guesses(self, start: Point, price: float) -> Iterator[Wins]:
        """Follow the tangent, or guess afresh. If no way comes close, take the better."""
        ways = [lambda: self._tangent(start, price)]
        if self._weighted and self._scale is not None:
            floors, least = _BARRIER * self._scale, start.rates.min() / 100
            ways.append(lambda: self._wins(*levelled(self._cells, price, floors, least)))
        elif self.fairness:
            ways.append(lambda: self._wins(*aligned(self._cells, price, self.fairness)))
            change = abs(price - start.price)
            if change * start.response > 2 * start.loss / self._users**0.7 or change > price / 2:
                ways.reverse()
        distant = []
        for way in ways:
            if np.abs(self._errors(wins := way())[0]).max() < 1:
                yield wins
            else:
                distant.append(wins)
        if len(distant) == len(ways):
            yield min(distant, key=lambda wins: float(np.linalg.norm(self._errors(wins)[0])))

    def _settle(
        self, wins: Wins, allowed: float | None, steps: int, start: Point | None = None
    ) -> Point | None:
        """Solve roughly until the mesh suits the rule, and then fully."""
        cells, wins = self._cells, self._repaired(wins)
        for attempt in range(6):
            if not (rough := self._newton(wins, lambda _: _ROUGH, steps)):
                return None
            wins = rough
            if self._wanted(wins, allowed) >= _ROUGH or attempt == 5:
                break
            proven = start and start.mesh is wins.mesh and start.error < _ROUGH / 100
            if start and proven and abs(wins.forgone.sum() - start.loss) <= self._near * start.loss:
                break
            need, error, regret = wins.need(cells, 1e-30 if self.fairness else 1e-3)
            scoring, slack = wins.scoring, 1 if self.tolerance < 1e-5 else 4
            stake = max(scoring.weights @ wins.rates, 0.03 * scoring.price * wins.forgone.sum())
            if error <= 8 * slack and (regret <= 1e-5 * slack * stake or attempt > 1):
                break
            wins = self._wins(cells.mesh(need), wins.scoring)
        if not wins.exact and self._wanted(wins, allowed) < _COARSE:
            wins = self._wins(wins.mesh, wins.scoring, exact=True)
        solved = self._newton(wins, lambda wins: self._wanted(wins, allowed), steps)
        return self._point(solved, self._wanted(solved, allowed)) if solved else None

    def _repaired(self, wins: Wins) -> Wins:
        """Bring rates that are orders of magnitude apart within the reach of Newton's method."""
        cells = self._cells
        floors = np.zeros(self._users) if self._scale is None else _BARRIER * self._scale
        trial, least = wins, np.inf
        for _ in range(6 * self._weighted):
            if (error := np.abs(self._errors(trial)[0]).max()) < least:
                wins, least = trial, error
            if least < 3:
                break
            trial = self._wins(trial.mesh, reweighted(cells, trial, floors))
            trial = self._wins(cells.mesh(trial.need(cells, 1e-30)[0]), trial.scoring)
        return wins

    def _wanted(self, wins: Wins, allowed: float | None) -> float:
        """The tolerance, which must be tighter where a slot is worth far more than its rate."""
        loss, tolerance = wins.forgone.sum() + 1e-200, self.tolerance
        if allowed is not None:
            tolerance = np.clip(abs(1 - allowed / loss) / 2, tolerance, _ROUGH)
        worth = wins.scoring.price * loss / wins.rates.sum() if self.fairness == "access" else 0
        return float(max(tolerance / max(worth, 1), _FINEST))

    def _wins(self, mesh: Mesh, scoring: Scoring, exact: bool = False) -> Wins:
        self._budget.spend(wins := Wins(mesh, scoring, exact), self._cells)
        return wins

    def _newton(self, wins: Wins, tolerance: Callable[[Wins], float], steps: int) -> Wins | None:
        errors, length = self._errors(wins)[0], 1.0
        while np.abs(errors).max() > tolerance(wins):
            step, length = self._steps(wins)[0], min(1, 4 * length)
            while (steps := steps - 1) >= 0:
                scoring = self._moved(wins, length * step, wins.scoring.price)
                left = self._errors(trial := self._wins(wins.mesh, scoring, wins.exact))[0]
                if left @ left < (1 - length / 10) * (errors @ errors):
                    break
                length /= 3
            else:
                return None
            wins, errors = trial, left
        return wins

    def _errors(self, wins: Wins) -> tuple[Floats, Floats, Floats]:
        """How far each user is from its condition, and the slopes in ln(its share) and ln w.

        A user gets the least rate, or else has no weight. Fischer and Burmeister's function makes
        one smooth equation of the two.
        """
        ones, weights = np.ones(self._users), wins.scoring.weights
        if not self._weighted:
            errors = np.log(wins.access * self._users + 1e-100) if self.fairness else 0 * ones
            return errors, ones, 0 * ones
        logs = np.log(wins.rates + 1e-200)
        surplus = logs - weights @ logs / self._users
        if self._scale is None:
            return logs - logs.mean(), ones, 0 * ones
        lift = np.exp(surplus.clip(0, 100))
        # A weak user's weight is not small while it outweighs the price of that user's harvest.
        zoom = 1 / np.clip(wins.scoring.price * self._costs / self._scale, _CHEAPEST, 1)
        size, surplus = weights * lift / self._scale, surplus + _BARRIER
        capped, size = size > 1e3, np.minimum(size, 1e3) * zoom
        rest = surplus**2 + 2 * _BARRIER * zoom
        root = np.sqrt(size**2 + rest)
        excess = rest / (root + size)
        by_weight = size * excess / root * ~capped
        return surplus - excess, 1 - surplus / root + by_weight * (lift > 1), by_weight

    def _steps(self, wins: Wins) -> tuple[Floats, float, Floats, float]:
        """Newton's step in ln w or b and the energy that it saves; the slopes of both in price."""
        matrix, by_price, curvature = wins.slopes(self._weighted)
        users, weights = self._users, wins.scoring.weights
        if not self.fairness:
            return np.zeros(users), 0.0, np.zeros(users), curvature
        errors, by_share, by_weight = self._errors(wins)
        shares = (wins.rates if self._weighted else wins.access) + 1e-200
        matrix, pull = matrix * weights / shares[:, None], by_price / shares
        # One more unknown, the common level, and one more equation, which fixes the scale.
        system = np.zeros((users + 1, users + 1))
        system[:-1, :-1] = by_share[:, None] * matrix + np.diag(by_weight)
        system[:-1, :-1] += np.diag(1e-13 * system.diagonal()[:-1] + 1e-100)
        system[:-1, -1] = -by_share
        system[-1, :-1] = weights if self._weighted else np.arange(users) == self._cells.weakest
        sides = np.vstack([-np.column_stack([errors, by_share * pull]), [0, 0]])
        try:
            step, drift = np.nan_to_num(np.linalg.solve(system, sides)[:-1].T).clip(-1e90, 1e90)
        except np.linalg.LinAlgError:
            step = drift = np.zeros(users)
        saving, response = (float(by_price @ (move * weights)) for move in (step, drift))
        return step, saving, drift, curvature + response

    def _moved(self, start: Wins | Point, step: Floats, price: float) -> Scoring:
        scoring = start.scoring
        if not self._weighted:
            return Scoring(scoring.weights, scoring.offsets + step, price)
        if price:
            weights = np.maximum(stepped(self._cells, scoring, step, price), scoring.weights / 50)
        else:  # only the weights' ratios count
            weights = scoring.weights * np.exp(step.clip(-8, 8))
        if self._scale is not None:  # far below the barrier, a weight could not find its way back
            lifts = (start.rates + 1e-200) / (start.rates.min() + 1e-200)
            floors = np.minimum(_BARRIER / 100 * self._scale / lifts, scoring.weights)
            weights = np.maximum(weights, floors)
        return Scoring(weights / weights.mean(), scoring.offsets, price)

    def _point(self, wins: Wins, error: float) -> Point:
        scoring = wins.scoring
        value = scoring.weights @ wins.rates
        if error > _FINEST:  # else the offsets are huge, and the slack is mere rounding
            value += scoring.offsets @ (wins.access - 1 / self._users)
        return Point(
            scoring, wins.mesh, wins.rates, wins.forgone, wins.access, float(value), error,
            *self._steps(wins),
        )  # fmt: skip
