"""A scheduler run on recorded gains, with no fading model."""

from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError, quoted
from ..common.parameters import Parameter, as_list, choose
from ..methods.analysis import require_scenario
from ..models.scenario import Scenario
from ..scheduling.schedulers.base import Scheduler
from .estimate import Estimate
from .recorded import InOrder, Sequential, Shuffled
from .run import SLOTS, Run, rule_of

RANKINGS = {"mean": "its gain over its mean gain", "percentile": "its percentile"}
DELAY = Parameter(
    "delay", "delay", "Age of the measurement", "", low=0, high=1e6, default=0, integer=True,
    unit="slots", help="How old the access point's measurement is when it decides.",
)  # fmt: skip

#: The plain loop finishes this many slots before Numba has loaded.
SHORT_RUN = 100_000
# Far beyond any passive channel, and far below overflow.
_HIGHEST_GAIN = 1e6


def replay(
    scenario: Scenario,
    scheduler: Scheduler,
    gains: Any,
    slots: int | None = None,
    ranking: str | None = None,
    seed: int = 0,
    delay: int = 0,
) -> Estimate:
    """Run a scheduler on power gains of your own, with no fading model.

    A table is run in order. With ``slots``, readings are **shuffled**: each slot draws them at
    random, which removes their dependence in time and between users. Waits then look shorter than
    they are on the site.

    Parameters
    ----------
    scenario : Scenario
        The link and the harvester, and the mean gains and laws that the scheduler assumes.
        `Optimal` keeps the weights and the price that suit it. Its ``knowledge`` blurs what the
        scheduler sees of shuffled readings. In order, ``delay`` does that instead.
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
    delay : int, default 0
        The scheduler sees the gains of so many slots before, while users decode and harvest with
        the present ones. The first ``delay`` slots of the table are only seen, and not run.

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
    >>> replay(Scenario([1e-5, 2e-5], Rayleigh()), OrderSNR(2), gains, delay=2).access
    array([0.5, 0.5])
    """
    users, delay = require_scenario(scenario).users, DELAY.check(delay)
    if slots is not None and delay:
        raise InputError(
            "A delay needs the gains in their order, and slots would shuffle them. Give a table "
            "(slot, user), and leave slots out."
        )
    if slots is not None:
        return run_shuffled(scenario, scheduler, gains, slots, ranking, seed)
    table = _table(gains, users)
    if delay >= len(table):
        raise InputError(f"delay must be less than the {len(table):,} slots given, not {delay:,}.")
    order = InOrder(table[delay:], table[: len(table) - delay], list(table.T))
    return run_in_order(scenario, scheduler, order, ranking, seed)


def run_shuffled(
    scenario: Scenario,
    scheduler: Scheduler,
    gains: Any,
    slots: int,
    ranking: str | None,
    seed: int,
    compiled: bool = True,
) -> Estimate:
    """It never loads Numba unless it may be ``compiled``."""
    ranking, readings = ranking_of(scenario, ranking), _sequences(gains, scenario.users)
    slots, rule = SLOTS.check(slots), rule_of(scenario, scheduler)
    channel = Shuffled(scenario, rule.normalised, ranking, readings)
    return _finished(
        Run(scenario, rule, seed, None, compiled and slots > SHORT_RUN, channel), slots
    )


def run_in_order(
    scenario: Scenario, scheduler: Scheduler, order: InOrder, ranking: str | None, seed: int
) -> Estimate:
    ranking, rule, slots = (
        ranking_of(scenario, ranking),
        rule_of(scenario, scheduler),
        len(order.true),
    )
    channel = Sequential(scenario, rule.normalised, ranking, order)
    return _finished(Run(scenario, rule, seed, None, slots > SHORT_RUN, channel), slots)


def _finished(run: Run, slots: int) -> Estimate:
    run.advance(slots, progress=run.rule.slow)
    return run.estimate()


def ranking_of(scenario: Scenario, ranking: str | None = None) -> str:
    """The ranking asked for, or else the scenario's own."""
    if ranking is None:
        return "percentile" if scenario.mixed else "mean"
    choose("ranking", ranking, RANKINGS)
    return ranking


def _table(gains: Any, users: int) -> Floats:
    hint = "To draw from one sequence for each user, give slots."
    array = _numbers("gains", gains, f"a table (slot, user). {hint}")
    if array.ndim != 2 or array.shape[1] != users or not len(array):
        raise InputError(
            f"gains must have the shape (slots, {users}), with a column for each of the "
            f"scenario's {users} users, not {array.shape}. {hint}"
        )
    return np.column_stack([_checked(user, column) for user, column in enumerate(array.T, 1)])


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
