"""The fair rule at one price of energy, by Newton's method on the dual's optimality conditions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import ConvergenceError
from ..scenario import Scenario
from .cells import Cells, Mesh
from .guess import aligned, levelled, reweighted, stepped
from .race import Race
from .scoring import Scoring

# Weight times surplus rate is held at this, and not at 0. No weight then vanishes, so scores do
# not tie where the harvester is flat. It costs this share of the rate.
_BARRIER = 2e-7
# A weight counts as large down to this share of its size at price 0, if harvest is cheaper still.
_CHEAPEST = 1e-4
# The loosest and the tightest tolerance.
_ROUGH, _FINEST = 0.1, 1e-8
# Any tolerance below this needs exact races, and the thinnest cells.
_COARSE = 5e-5
# Setbacks for each unit of fineness, before a finer attempt takes over. A step in price that
# fails counts as many as it has been shortened.
_SETBACKS = 60
# The work of all attempts together, for up to 32 users, in entries of a race's table of levels.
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

    def spend(self, race: Race, cells: Cells) -> None:
        """Pay for a race, and for its usual share of the guesses and meshes."""
        self._left -= race.size + len(cells.chances) / 4 + 8000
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
        self._weighted = fairness == "throughput"
        self._setbacks = _SETBACKS * fineness
        rates, harvests = map(self._cells.totals, self._cells.chances * self._cells.means)
        #: Each user's mean harvest for a unit of rate.
        self._costs = harvests / rates
        #: The weights at price 0, against which a weight counts as small.
        self._scale: Floats | None = None

    def first(self, allowed: float | None = None) -> Point:
        """The point at price 0. For ``allowed``, see `towards`."""
        race = self._race(*aligned(self._cells, 0.0, self.fairness))
        if not (point := self._settle(race, allowed, 60)):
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

    def _tangent(self, start: Point, price: float) -> Race:
        step = start.step + start.drift * (price - start.price)
        return self._race(start.mesh, self._moved(start, step, price))

    def _guesses(self, start: Point, price: float) -> Iterator[Race]:
        """Follow the tangent, or guess afresh. If no way comes close, take the better."""
        ways = [lambda: self._tangent(start, price)]
        if self._weighted and self._scale is not None:
            floors, least = _BARRIER * self._scale, start.rates.min() / 100
            ways.append(lambda: self._race(*levelled(self._cells, price, floors, least)))
        elif self.fairness:
            ways.append(lambda: self._race(*aligned(self._cells, price, self.fairness)))
            change = abs(price - start.price)
            if change * start.response > 2 * start.loss / self._users**0.7 or change > price / 2:
                ways.reverse()
        distant = []
        for way in ways:
            if np.abs(self._errors(race := way())[0]).max() < 1:
                yield race
            else:
                distant.append(race)
        if len(distant) == len(ways):
            yield min(distant, key=lambda race: float(np.linalg.norm(self._errors(race)[0])))

    def _settle(
        self, race: Race, allowed: float | None, steps: int, start: Point | None = None
    ) -> Point | None:
        """Solve roughly until the mesh suits the rule, and then fully."""
        cells, race = self._cells, self._repaired(race)
        for attempt in range(6):
            if not (rough := self._newton(race, lambda _: _ROUGH, steps)):
                return None
            race = rough
            if self._wanted(race, allowed) >= _ROUGH or attempt == 5:
                break
            proven = start and start.mesh is race.mesh and start.error < _ROUGH / 100
            if start and proven and abs(race.forgone.sum() - start.loss) <= 0.01 * start.loss:
                break
            need, error, regret = race.need(cells, 1e-30 if self.fairness else 1e-3)
            scoring, slack = race.scoring, 1 if self.tolerance < 1e-5 else 4
            stake = max(scoring.weights @ race.rates, 0.03 * scoring.price * race.forgone.sum())
            if error <= 8 * slack and (regret <= 1e-5 * slack * stake or attempt > 1):
                break
            race = self._race(cells.mesh(need), race.scoring)
        if not race.exact and self._wanted(race, allowed) < _COARSE:
            race = self._race(race.mesh, race.scoring, exact=True)
        solved = self._newton(race, lambda race: self._wanted(race, allowed), steps)
        return self._point(solved, self._wanted(solved, allowed)) if solved else None

    def _repaired(self, race: Race) -> Race:
        """Bring rates that are orders of magnitude apart within the reach of Newton's method."""
        cells = self._cells
        floors = np.zeros(self._users) if self._scale is None else _BARRIER * self._scale
        trial, least = race, np.inf
        for _ in range(6 * self._weighted):
            if (error := np.abs(self._errors(trial)[0]).max()) < least:
                race, least = trial, error
            if least < 3:
                break
            trial = self._race(trial.mesh, reweighted(cells, trial, floors))
            trial = self._race(cells.mesh(trial.need(cells, 1e-30)[0]), trial.scoring)
        return race

    def _wanted(self, race: Race, allowed: float | None) -> float:
        """The tolerance, which must be tighter where a slot is worth far more than its rate."""
        loss, tolerance = race.forgone.sum() + 1e-200, self.tolerance
        if allowed is not None:
            tolerance = np.clip(abs(1 - allowed / loss) / 2, tolerance, _ROUGH)
        worth = race.scoring.price * loss / race.rates.sum() if self.fairness == "access" else 0
        return float(max(tolerance / max(worth, 1), _FINEST))

    def _race(self, mesh: Mesh, scoring: Scoring, exact: bool = False) -> Race:
        self._budget.spend(race := Race(mesh, scoring, exact), self._cells)
        return race

    def _newton(self, race: Race, tolerance: Callable[[Race], float], steps: int) -> Race | None:
        errors, length = self._errors(race)[0], 1.0
        while np.abs(errors).max() > tolerance(race):
            step, length = self._steps(race)[0], min(1, 4 * length)
            while (steps := steps - 1) >= 0:
                scoring = self._moved(race, length * step, race.scoring.price)
                left = self._errors(trial := self._race(race.mesh, scoring, race.exact))[0]
                if left @ left < (1 - length / 10) * (errors @ errors):
                    break
                length /= 3
            else:
                return None
            race, errors = trial, left
        return race

    def _errors(self, race: Race) -> tuple[Floats, Floats, Floats]:
        """How far each user is from its condition, and the slopes in ln(its share) and ln w.

        A user gets the least rate, or else has no weight. Fischer and Burmeister's function makes
        one smooth equation of the two.
        """
        ones, weights = np.ones(self._users), race.scoring.weights
        if not self._weighted:
            errors = np.log(race.access * self._users + 1e-100) if self.fairness else 0 * ones
            return errors, ones, 0 * ones
        logs = np.log(race.rates + 1e-200)
        surplus = logs - weights @ logs / self._users
        if self._scale is None:
            return logs - logs.mean(), ones, 0 * ones
        lift = np.exp(surplus.clip(0, 100))
        # A weak user's weight is not small while it outweighs the price of that user's harvest.
        zoom = 1 / np.clip(race.scoring.price * self._costs / self._scale, _CHEAPEST, 1)
        size, surplus = weights * lift / self._scale, surplus + _BARRIER
        capped, size = size > 1e3, np.minimum(size, 1e3) * zoom
        rest = surplus**2 + 2 * _BARRIER * zoom
        root = np.sqrt(size**2 + rest)
        excess = rest / (root + size)
        by_weight = size * excess / root * ~capped
        return surplus - excess, 1 - surplus / root + by_weight * (lift > 1), by_weight

    def _steps(self, race: Race) -> tuple[Floats, float, Floats, float]:
        """Newton's step in ln w or b and the energy that it saves; the slopes of both in price."""
        matrix, by_price, curvature = race.slopes(self._weighted)
        users, weights = self._users, race.scoring.weights
        if not self.fairness:
            return np.zeros(users), 0.0, np.zeros(users), curvature
        errors, by_share, by_weight = self._errors(race)
        shares = (race.rates if self._weighted else race.access) + 1e-200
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

    def _moved(self, start: Race | Point, step: Floats, price: float) -> Scoring:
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

    def _point(self, race: Race, error: float) -> Point:
        scoring = race.scoring
        value = scoring.weights @ race.rates
        if error > _FINEST:  # else the offsets are huge, and the slack is mere rounding
            value += scoring.offsets @ (race.access - 1 / self._users)
        return Point(
            scoring, race.mesh, race.rates, race.forgone, race.access, float(value), error,
            *self._steps(race),
        )  # fmt: skip
