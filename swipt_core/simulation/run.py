"""A simulation that can be advanced in steps, saved and resumed."""

import base64
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from tqdm import tqdm

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.parameters import Parameter
from ..methods.analysis import Analysis
from ..methods.knowledge.expected import Expected, expected_of
from ..models.scenario import Scenario
from ..scheduling.rules import Block, Rule
from ..scheduling.schedulers.base import Scheduler, require_scheduler
from . import plain
from .draws import Channel, Draws
from .estimate import Estimate, estimate
from .waits import LONGEST, percentile_99

SLOTS = Parameter(
    "slots", "slots", "Slots", "T", low=1, high=1e9, default=1_000_000, integer=True,
    help="Four times the slots halve the error bars.",
)  # fmt: skip
SEED = Parameter(
    "seed", "seed", "Seed", "", low=0, high=2**64 - 1, default=0, integer=True,
    help="The same seed gives the same run.",
)  # fmt: skip
BETA = Parameter(
    "beta", "beta", "Smoothing β", "β", low=1e-9, high=0.999, default=0.01,
    help="The weight of the new sample in (8). Left out, it is 1/t.",
)  # fmt: skip

_BATCHES = 64
# Gains drawn at a time: few enough to stay in the processor's cache.
_BLOCK = 2**15


class Run:
    """Sums over consecutive batches of slots.

    When all batches are full, neighbours merge, so memory does not grow. The result does not
    depend on how a run is cut into steps, nor on whether its loop is ``compiled``.
    """

    def __init__(
        self,
        scenario: Scenario,
        rule: Rule,
        seed: int = 0,
        beta: float | None = None,
        compiled: bool = True,
        channel: Channel | None = None,
        least_batch: int = 1,
    ) -> None:
        """A ``channel`` stands in for the scenario's laws. No block spans two batches."""
        self._least_batch = least_batch
        self.channel = channel or Channel(scenario, rule.normalised, compiled and has_compiler())
        self.scenario, self.rule, users = scenario, rule, scenario.users
        self.beta = None if beta is None else BETA.check(beta)
        self.slots, self._compiled = 0, compiled
        self._rng = np.random.default_rng(SEED.check(seed))
        self._throughput = np.zeros(users)
        self._sums = np.zeros((_BATCHES, 3, users))
        self._means = self.channel.means
        self._allowed = np.isin(np.arange(1, users + 1), self.rule.orders)
        # A linear harvest is summed as X and scaled once, which saves passes over the gains.
        self._linear = scenario.harvester.is_linear
        self._last_turns = np.zeros(users, np.intp)
        self._waits = np.zeros((users, len(LONGEST)), np.intp)

    @property
    def throughput(self) -> Floats:
        """r_n(t) of equation (8)."""
        return self._throughput / (1 if self.beta else max(self.slots, 1))

    @property
    def totals(self) -> Floats:
        """Each user's rate, harvest and turns, summed over the slots so far."""
        totals: Floats = self._sums.sum(axis=0)
        if self._linear:
            totals[1] *= self.scenario.harvest(self._means)
        return totals

    @property
    def waits_p99(self) -> Floats:
        return percentile_99(self._waits)

    @property
    def _batch_length(self) -> int:
        # Round robin's batches hold whole rounds, or the turns themselves would look like noise.
        unit = self._least_batch * (self.scenario.users if self.rule.in_turn else 1)
        return unit << (self.slots // (unit * _BATCHES)).bit_length()

    def advance(self, slots: int, progress: bool = False) -> None:
        """With ``progress``, a bar shows on standard error if that is a terminal."""
        end, hidden = self.slots + slots, None if progress else True
        with tqdm(total=slots, unit=" slots", unit_scale=True, leave=False, disable=hidden) as bar:
            while self.slots < end:
                _, chosen = self.block(min(end - self.slots, _BLOCK // self.scenario.users))
                bar.update(len(chosen))

    @cached_property
    def _expected(self) -> Expected:
        return expected_of(self.scenario)

    def ahead(self, draws: Draws) -> Block:
        """What the rule knows about the slots that come next."""
        scenario, true = self.scenario, draws.fades * self._means
        gains = (
            true if draws.measured is draws.fades else self.channel.measured(draws) * self._means
        )

        def expected() -> tuple[Floats, Floats]:
            if scenario.knowledge == 1:
                return scenario.rate(gains), scenario.harvest(gains)
            rates, harvests = self._expected.of_slots(gains, draws.scores)
            return rates, harvests

        past = self._throughput, self.beta, self.totals[1]
        return Block(scenario, self.slots, gains, true, expected, draws.ties, *past)

    def block(self, most: int) -> tuple[Draws, Ints]:
        """Run up to ``most`` slots. Return them, and who decoded."""
        scenario, length, given = self.scenario, self._batch_length, not self.rule.orders
        batch, done = divmod(self.slots, length)
        draws = self.channel.draw(self._rng, self.slots, min(most, length - done))
        fades, ranked = draws.fades, draws.ranked
        chosen = self.rule.pick(self.ahead(draws)) if given else np.empty(len(fades), np.intp)
        (_compiled_loop() if self._compiled else plain.serve)(
            fades,
            ranked,
            fades if self._linear else scenario.harvest(fades * self._means),
            scenario.transmit_snr * self._means,
            self._allowed,
            given,
            self.beta or 0.0,
            self._throughput,
            self._sums[batch],
            chosen,
            self.slots + 1,
            self._last_turns,
            self._waits,
        )
        self.slots += len(fades)
        if self._batch_length > length:
            self._sums[: _BATCHES // 2] = self._sums[::2] + self._sums[1::2]
            self._sums[_BATCHES // 2 :] = 0
        return draws, chosen

    def estimate(self) -> Estimate:
        rates, harvests, served = self._sums.transpose(1, 0, 2)
        if self._linear:
            harvests = harvests * self.scenario.harvest(self._means)
        equalised = self.rule.equalises and self.beta is None
        result = estimate(
            rates, harvests, served, self.slots, self._batch_length, self.rule.in_turn, equalised,
            self.waits_p99,
        )  # fmt: skip
        return replace(result, names=self.scenario.names)

    def save(self) -> dict[str, Any]:
        """The progress as plain JSON values, so that another process can take it up."""
        numbers = np.append(self._throughput, self._sums).astype("<f8")
        turns = np.append(self._last_turns, self._waits).astype("<u4")
        return {
            "slots": self.slots,
            "generator": str(self._rng.bit_generator.state["state"]["state"]),
            "numbers": base64.b64encode(numbers.tobytes()).decode(),
            "waits": base64.b64encode(zlib.compress(turns.tobytes(), 1)).decode(),
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Take up what `save` gave for the same scenario, scheduler, seed and β."""
        users = self.scenario.users
        try:
            slots = replace(SLOTS, low=0).check(saved["slots"])
            numbers = np.frombuffer(base64.b64decode(saved["numbers"]), "<f8").astype(float)
            sums = numbers[users:].reshape(self._sums.shape)
            if not ((numbers >= 0) & (numbers < 1e15)).all() or sums[:, 2].sum() != slots:
                raise ValueError
            size = 4 * (users + self._waits.size)
            packed = zlib.decompressobj().decompress(base64.b64decode(saved["waits"]), size)
            turns = np.frombuffer(packed, "<u4").astype(np.intp)
            waits = turns[users:].reshape(self._waits.shape)
            if turns[:users].max() != slots:
                raise ValueError
            state = dict(self._rng.bit_generator.state)
            state["state"]["state"] = int(saved["generator"])
            self._rng.bit_generator.state = state
        except (KeyError, TypeError, ValueError, OverflowError, zlib.error):
            raise InputError("The saved run is damaged or belongs to another scenario.") from None
        self.slots, self._throughput, self._sums = slots, numbers[:users], sums
        self._last_turns, self._waits = turns[:users], waits


@cache
def has_compiler() -> bool:
    """Numba has no wheels for some platforms, and the plain loop then stands in for it."""
    try:
        import numba  # noqa: F401
    except ImportError:
        return False
    return True


def _compiled_loop() -> Callable[..., None]:
    if not has_compiler():
        return plain.serve
    from .kernel import compiled

    return compiled()


def rule_of(scenario: Scenario, scheduler: Scheduler) -> Rule:
    """Check both, and solve for the rule if the scheduler needs that."""
    analysis = Analysis(scenario)
    return require_scheduler(scheduler, scenario.users).rule(analysis)


def simulate(
    scenario: Scenario,
    scheduler: Scheduler,
    slots: int = 1_000_000,
    seed: int = 0,
    beta: float | None = None,
) -> Estimate:
    """Draw gains slot by slot, apply the scheduler's rule, and average.

    If the scenario's ``knowledge`` is below 1, the rule goes by measured gains, which are drawn
    with the true ones.

    The first call on a machine takes a few seconds to compile the loop. Without Numba, a loop in
    plain Python gives the same digits about 20 times more slowly.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    scheduler : scheduler
        A built-in one, or a `CustomScheduler`, which shows a progress bar on a terminal.
    slots : int, default 1,000,000
        The number of slots, up to 1e9. Four times as many halve the errors.
    seed : int, default 0
        The same seed gives the same gains, whatever the scheduler.
    beta : float, optional
        The weight of the new slot in the throughput so far, equation (8), from 1e-9 to 0.999. By
        default it is 1/t, which gives the plain average.

    Returns
    -------
    Estimate
        Rates in bit per channel use and energies in watts, with their standard errors, and waits in
        slots.

    Examples
    --------
    >>> from swipt_core import OrderET, Rayleigh
    >>> result = simulate(Scenario([1e-5, 2e-5, 3e-5], Rayleigh()), OrderET({1, 2}), slots=100_000)
    >>> result.rates.round(1)
    array([8.2, 8.2, 8.2])
    """
    slots, rule = SLOTS.check(slots), rule_of(scenario, scheduler)
    run = Run(scenario, rule, seed, beta)
    run.advance(slots, progress=rule.slow)
    return run.estimate()
