"""A scheduler run on recorded gains, with no fading model."""

from typing import Any

import numpy as np

from ..analysis import require_scenario
from ..arrays import Floats
from ..errors import InputError, quoted
from ..parameters import as_list, choose
from ..scenario import Scenario
from ..schedulers import Scheduler
from .estimate import Estimate
from .run import SLOTS, Run, rule_of

RANKINGS = {"mean": "its gain over its mean gain", "percentile": "its percentile"}

# The plain loop finishes this many slots before Numba has loaded.
_SHORT = 100_000
# Far beyond any passive channel, and far below overflow.
_HIGHEST_GAIN = 1e6


def replay(
    scenario: Scenario,
    scheduler: Scheduler,
    gains: Any,
    slots: int | None = None,
    ranking: str | None = None,
    seed: int = 0,
) -> Estimate:
    """Run a scheduler on power gains of your own, with no fading model.

    Parameters
    ----------
    scenario : Scenario
        The link and the harvester, and the mean gains and laws that the scheduler assumes.
        `Optimal` keeps the weights and the price that suit it.
    scheduler : scheduler
        A built-in one, or a `CustomScheduler`.
    gains : array_like
        Power gains h, linear and not in dB. It is a table (slot, user), which is run in order. With
        ``slots`` it is one sequence for each user, of any lengths, as `fit_log` gives them.
    slots : int, optional
        The number of slots to draw from each user's sequence, at random.
    ranking : "mean" or "percentile", optional
        How N-SNR and Order ET rank users: by h over the scenario's Ω, or by percentile among the
        user's own readings. The default is by percentile if the scenario's laws differ.
    seed : int, default 0
        For the draws, and for ranking users who tie.

    Returns
    -------
    Estimate
        Rates in bit per channel use, and energies in watts. The standard errors are those of the
        run, and not those of the log.

    Examples
    --------
    >>> from swipt_core import OrderSNR, Rayleigh
    >>> gains = [[1e-5, 2e-5], [3e-5, 2e-5], [1e-5, 4e-5], [1e-5, 2e-5]]
    >>> replay(Scenario([1e-5, 2e-5], Rayleigh()), OrderSNR(2), gains).access
    array([0.25, 0.75])
    """
    return run_on(scenario, scheduler, gains, slots, ranking, seed)


def run_on(
    scenario: Scenario,
    scheduler: Scheduler,
    gains: Any,
    slots: int | None,
    ranking: str | None,
    seed: int,
    compiled: bool = True,
) -> Estimate:
    """`replay`, which never loads Numba unless it may be ``compiled``."""
    users = require_scenario(scenario).users
    ranking = ranking_of(scenario, ranking)
    readings = _columns(gains, users) if slots is None else _sequences(gains, users)
    length = len(readings[0]) if slots is None else SLOTS.check(slots)
    rule = rule_of(scenario, scheduler)
    run = _RecordedRun(scenario, rule, seed, compiled=compiled and length > _SHORT)
    run.load(readings, ranking, in_order=slots is None)
    run.advance(length, progress=rule.slow)
    return run.estimate()


def ranking_of(scenario: Scenario, ranking: str | None = None) -> str:
    """The ranking asked for, or else the scenario's own."""
    if ranking is None:
        return "percentile" if scenario.mixed else "mean"
    choose("ranking", ranking, RANKINGS)
    return ranking


class _RecordedRun(Run):
    """Each reading owns an interval of scores. A random point in it breaks ties."""

    def load(self, readings: list[Floats], ranking: str, in_order: bool) -> None:
        self._in_order, self._gains = in_order, np.concatenate(readings)
        self._counts = np.array([len(own) for own in readings])
        self._starts = self._counts.cumsum() - self._counts
        if self.rule.normalised and ranking == "percentile":
            self._floors, self._widths = np.hstack([_percentiles(own) for own in readings])
        else:
            means = self._means.repeat(self._counts) if self.rule.normalised else 1
            self._floors = np.unique(self._gains / means, return_inverse=True)[1]
            self._widths = np.ones_like(self._gains)
        # Gains pass unscaled, so that rounding moves none across a harvester's threshold.
        self._means = np.ones_like(self._means)

    def _draw(self, slots: int) -> tuple[Floats, Floats]:
        picks, ties = self._rng.random((slots, 2, len(self._counts))).transpose(1, 0, 2)
        self._ties = ties
        if self._in_order:
            index = self._starts + np.arange(self.slots, self.slots + slots)[:, None]
        else:
            index = self._starts + (picks * self._counts).astype(np.intp)
        return self._gains[index], self._floors[index] + self._widths[index] * ties


def _percentiles(readings: Floats) -> Floats:
    """For each reading, the shares of the readings that lie below it and that equal it."""
    _, level, counts = np.unique(readings, return_inverse=True, return_counts=True)
    return np.array([counts.cumsum() - counts, counts])[:, level] / len(readings)


def _columns(gains: Any, users: int) -> list[Floats]:
    hint = "To draw from one sequence for each user, give slots."
    array = _numbers("gains", gains, f"a table (slot, user). {hint}")
    if array.ndim != 2 or array.shape[1] != users or not len(array):
        raise InputError(
            f"gains must have the shape (slots, {users}), with a column for each of the "
            f"scenario's {users} users, not {array.shape}. {hint}"
        )
    return [_checked(user, column) for user, column in enumerate(array.T, 1)]


def _sequences(gains: Any, users: int) -> list[Floats]:
    wanted = f"With slots, gains must hold one sequence for each of the scenario's {users} users"
    try:
        items = as_list("gains", gains, users, users)
    except InputError:
        found = len(gains) if isinstance(gains, list | tuple) or np.ndim(gains) else quoted(gains)
        raise InputError(
            f"{wanted}, not {found}. A table (slot, user) must be transposed, or run without slots."
        ) from None
    readings = []
    for user, item in enumerate(items, 1):
        array = _numbers(f"User {user}: gains", item, "a sequence.")
        if array.ndim != 1 or not len(array):
            raise InputError(f"{wanted}, but that of user {user} has the shape {array.shape}.")
        readings.append(_checked(user, array))
    return readings


def _numbers(name: str, values: Any, form: str) -> Floats:
    if np.ma.is_masked(values):
        raise InputError(f"{name} must not be masked. Leave the missing readings out.")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "fiuO":
            return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    else:
        if array.dtype.kind == "c":
            raise InputError(f"{name} must be power gains, not complex amplitudes. Give abs(h)**2.")
    raise InputError(f"{name} must be numbers that form {form}")


def _checked(user: int, readings: Floats) -> Floats:
    bad = np.flatnonzero(~((readings >= 0) & (readings <= _HIGHEST_GAIN)))
    if len(bad):
        value = readings[bad[0]]
        hint = " If they are in dB, give 10**(gains / 10)." if value < 0 else ""
        raise InputError(
            f"User {user}: gains must be linear power gains from 0 to {_HIGHEST_GAIN:g}, but "
            f"reading {bad[0] + 1} is {value:g}.{hint}"
        )
    return readings
