"""A scheduler run on recorded gains, with no fading model."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError, quoted
from ..common.parameters import Parameter, as_list, choose
from ..methods.analysis import require_scenario
from ..models.scenario import Scenario
from ..scheduling.schedulers.base import Scheduler
from .estimate import Estimate, estimate_from_batches
from .lost import MEANINGS, slots_to_run, sums_where_heard
from .recorded import InOrder, Sequential, Shuffled
from .run import SLOTS, Run, rule_of

#: What N-SNR and Order ET can rank a user by, in words.
RANKINGS = {"mean": "its gain over its mean gain", "percentile": "its percentile"}
DELAY = Parameter(
    name="delay",
    key="delay",
    label="Age of the measurement",
    symbol="",
    low=0,
    high=1e6,
    default=0,
    unit="slots",
    integer=True,
    help="How old the access point's measurement is when it decides.",
)

#: The plain loop finishes this many slots before Numba has loaded.
SHORT_RUN = 100_000
# Far beyond any passive channel, and far below overflow.
_HIGHEST_GAIN = 1e6
# The standard errors rest on at least so many batches, as those of any long run do.
_BATCHES = 32


def replay(
    scenario: Scenario,
    scheduler: Scheduler,
    gains: Any,
    slots: int | None = None,
    ranking: str | None = None,
    seed: int = 0,
    delay: int = 0,
    lost: str = "weak",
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
        Power gains h, linear and not in dB. It is a table (slot, user), which is run in order and
        may hold NaN for a lost reading. With ``slots`` it is one sequence for each user, of any
        lengths, as `fit_log` gives them.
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
    lost : "weak", "chance" or "unchanged", default "weak"
        What NaN in a table means. The scheduler always goes by each user's latest reading. With
        "weak" the true gain was 0. With "chance" it is unknown, so a user's means are over the
        slots in which it was heard. With "unchanged" it is the latest reading.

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
    users = require_scenario(scenario).users
    delay = DELAY.check(delay)
    choose("lost", lost, MEANINGS)
    if slots is not None and delay:
        raise InputError(
            "A delay needs the gains in their order, and slots would shuffle them. Give a table "
            "(slot, user), and leave slots out."
        )
    if slots is not None:
        return run_shuffled(scenario, scheduler, gains, slots, ranking, seed)
    table = _checked_table(gains, users)
    if delay >= len(table):
        raise InputError(f"delay must be less than the {len(table):,} slots given, not {delay:,}.")
    rows = np.arange(delay, len(table))[:, None]
    order = slots_to_run(table, true_rows=rows, measured_rows=rows - delay, lost=lost)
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
    """Run a scheduler on ``slots`` random picks from each user's sequence in ``gains``.

    Numba is loaded only for a long run, and never if ``compiled`` is false.
    """
    ranking = ranking_of(scenario, ranking)
    readings = _checked_sequences(gains, scenario.users)
    slots = SLOTS.check(slots)
    rule = rule_of(scenario, scheduler)
    channel = Shuffled(scenario, rule.normalised, ranking, readings)
    run = Run(scenario, rule, seed, compiled=compiled and slots > SHORT_RUN, channel=channel)
    run.advance(slots, progress=rule.slow)
    return run.estimate()


def run_in_order(
    scenario: Scenario, scheduler: Scheduler, order: InOrder, ranking: str | None, seed: int
) -> Estimate:
    """Run a scheduler once through recorded slots. The ``seed`` only settles ties."""
    ranking = ranking_of(scenario, ranking)
    rule = rule_of(scenario, scheduler)
    slots = len(order.true)
    channel = Sequential(scenario, rule.normalised, ranking, order)
    run = Run(scenario, rule, seed, compiled=slots > SHORT_RUN, channel=channel)
    if order.counted is not None:
        return _estimate_where_heard(run, order)
    run.advance(slots, progress=rule.slow)
    return run.estimate()


def _estimate_where_heard(run: Run, order: InOrder) -> Estimate:
    """Carry out a run, and take each user's means over the slots in which it was heard."""
    scenario = run.scenario
    slots = len(order.true)
    blocks = []
    while run.slots < slots:
        blocks.append(run.advance_block(slots - run.slots)[1])
    chosen = np.concatenate(blocks)

    batch_length = max(slots // _BATCHES, 1)
    starts = np.arange(0, slots, batch_length)
    rates, harvests = sums_where_heard(scenario, order, chosen, starts)
    is_served = chosen[:, None] == np.arange(scenario.users)
    estimate = estimate_from_batches(
        rates=rates,
        harvests=harvests,
        served=np.add.reduceat(is_served.astype(float), starts),
        slots=slots,
        batch_length=batch_length,
        # A sample of the slots keeps neither whole rounds nor equal totals.
        in_turn=False,
        equalised=False,
        waits_p99=run.waits_p99,
    )
    return replace(estimate, names=scenario.names)


def ranking_of(scenario: Scenario, ranking: str | None = None) -> str:
    """Check and return the ranking that was asked for, or else the one that suits the scenario."""
    if ranking is None:
        return "percentile" if scenario.mixed else "mean"
    choose("ranking", ranking, RANKINGS)
    return ranking


def _checked_table(gains: Any, users: int) -> Floats:
    """Return ``gains`` as an array (slot, user), or raise `InputError`."""
    hint = "To draw from one sequence for each user, give slots."
    array = _as_floats("gains", gains, form=f"a table (slot, user). {hint}")
    if array.ndim != 2 or array.shape[1] != users or not len(array):
        raise InputError(
            f"gains must have the shape (slots, {users}), with a column for each of the "
            f"scenario's {users} users, not {array.shape}. {hint}"
        )
    for user, column in enumerate(array.T, 1):
        is_lost = np.isnan(column)
        if is_lost.all():
            raise InputError(f"User {user}: gains must hold a reading, but all are NaN.")
        _check_range(user, np.where(is_lost, 0, column))
    return np.column_stack(list(array.T))


def _checked_sequences(gains: Any, users: int) -> list[Floats]:
    """Return ``gains`` as one array for each user, or raise `InputError`."""
    wanted = f"With slots, gains must hold one sequence for each of the scenario's {users} users"
    try:
        items = as_list("gains", gains, fewest=users, most=users)
    except InputError:
        has_length = isinstance(gains, list | tuple) or np.ndim(gains) > 0
        found = len(gains) if has_length else quoted(gains)
        raise InputError(
            f"{wanted}, not {found}. A table (slot, user) must be transposed, or run without slots."
        ) from None
    readings = []
    for user, item in enumerate(items, 1):
        array = _as_floats(f"User {user}: gains", item, form="a sequence.")
        if array.ndim != 1 or not len(array):
            raise InputError(f"{wanted}, but that of user {user} has the shape {array.shape}.")
        _check_range(user, array)
        readings.append(array)
    return readings


def _as_floats(name: str, values: Any, form: str) -> Floats:
    """Convert real numbers to an array. An error calls them ``name``, and asks for ``form``."""
    if np.ma.is_masked(values):
        raise InputError(
            f"{name} must not be masked. In a table, give NaN for a lost reading. With slots, "
            "leave it out."
        )
    not_numbers = f"{name} must be numbers that form {form}"
    try:
        array = np.asarray(values)
        if array.dtype.kind in "fiuO":  # floats, signed and unsigned integers, or Python objects
            return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(not_numbers) from None
    if array.dtype.kind == "c":
        raise InputError(f"{name} must be power gains, not complex amplitudes. Give abs(h)**2.")
    raise InputError(not_numbers)


def _check_range(user: int, readings: Floats) -> None:
    """Raise `InputError` at the first reading that is negative, too high or NaN."""
    in_range = (readings >= 0) & (readings <= _HIGHEST_GAIN)
    if in_range.all():
        return
    first_bad = np.flatnonzero(~in_range)[0]
    value = readings[first_bad]
    hint = " If they are in dB, give 10**(gains / 10)." if value < 0 else ""
    raise InputError(
        f"User {user}: gains must be linear power gains from 0 to {_HIGHEST_GAIN:g}, but "
        f"reading {first_bad + 1} is {value:g}.{hint}"
    )
