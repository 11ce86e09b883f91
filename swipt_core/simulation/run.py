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
from .estimate import Estimate, estimate_from_batches
from .waits import LONGEST_IN_BIN, percentile_99

SLOTS = Parameter(
    name="slots",
    key="slots",
    label="Slots",
    symbol="T",
    low=1,
    high=1e9,
    default=1_000_000,
    integer=True,
    help="Four times the slots halve the error bars.",
)
SEED = Parameter(
    name="seed",
    key="seed",
    label="Seed",
    symbol="",
    low=0,
    high=2**64 - 1,
    default=0,
    integer=True,
    help="The same seed gives the same run.",
)
BETA = Parameter(
    name="beta",
    key="beta",
    label="Smoothing β",
    symbol="β",
    low=1e-9,
    high=0.999,
    default=0.01,
    help="The weight of the new sample in (8). Left out, it is 1/t.",
)

# Room for the batches' sums. Since neighbours merge when all are full, the standard errors of a
# long run rest on 32 to 63 batches.
_BATCHES = 64
# Gains drawn at a time: few enough to stay in the processor's cache.
_BLOCK_GAINS = 2**15

# The rows of each batch's sums, as the slot loop writes them. Row 0 holds the rates.
_HARVEST_ROW = 1
_TURNS_ROW = 2

# How a saved run stores its sums and its counts: little-endian, so that any machine can take it up.
_SAVED_FLOAT = np.dtype("<f8")
_SAVED_COUNT = np.dtype("<u4")
# A saved sum beyond this is taken for damage. It is a million in each slot of the longest run.
_GREATEST_SAVED_SUM = 1e15


class Run:
    """A simulation in progress, kept as sums over consecutive batches of slots.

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
        """Start a run, with no slots yet.

        A ``channel`` stands in for the scenario's laws. A batch has at least ``least_batch`` slots,
        which matters to a caller of `advance_block`, since no block spans two batches.
        """
        if channel is None:
            channel = Channel(scenario, rule.normalised, compiled=compiled and has_compiler())
        self.channel = channel
        self.scenario = scenario
        self.rule = rule
        self.beta = None if beta is None else BETA.check(beta)
        #: The number of slots so far.
        self.slots = 0

        users = scenario.users
        self._compiled = compiled
        self._least_batch = least_batch
        self._rng = np.random.default_rng(SEED.check(seed))
        self._means = channel.means
        # A linear harvest is summed as X and scaled once, which saves passes over the gains.
        self._linear = scenario.harvester.is_linear
        # `plain.serve` describes these arrays. The sums are (batch, row, user).
        self._allowed = np.isin(np.arange(1, users + 1), rule.orders)
        self._throughput = np.zeros(users)
        self._sums = np.zeros((_BATCHES, 3, users))
        self._last_turns = np.zeros(users, np.intp)
        self._wait_counts = np.zeros((users, len(LONGEST_IN_BIN)), np.intp)

    @property
    def throughput(self) -> Floats:
        """Each user's throughput so far, r_n(t) of equation (8), in bit per channel use."""
        if self.beta:
            return self._throughput.copy()
        return self._throughput / max(self.slots, 1)

    @property
    def totals(self) -> Floats:
        """Each user's rate, harvest and turns, summed over the slots so far, in three rows."""
        totals: Floats = self._sums.sum(axis=0)
        if self._linear:
            totals[_HARVEST_ROW] *= self.scenario.harvest(self._means)
        return totals

    @property
    def waits_p99(self) -> Floats:
        """The wait, in slots, that 99 % of each user's waits so far do not exceed."""
        return percentile_99(self._wait_counts)

    @property
    def _batch_length(self) -> int:
        """The slots in a batch. That doubles whenever the run has filled all batches."""
        shortest = self._least_batch
        if self.rule.in_turn:
            # Round robin's batches hold whole rounds, or its turns would look like noise.
            shortest *= self.scenario.users
        doublings = (self.slots // (shortest * _BATCHES)).bit_length()
        return shortest << doublings

    def advance(self, slots: int, progress: bool = False) -> None:
        """Run so many more slots.

        With ``progress``, a bar shows on standard error if that is a terminal.
        """
        end = self.slots + slots
        block_slots = _BLOCK_GAINS // self.scenario.users
        hidden = None if progress else True  # with None, tqdm looks for a terminal
        with tqdm(total=slots, unit=" slots", unit_scale=True, leave=False, disable=hidden) as bar:
            while self.slots < end:
                _, chosen = self.advance_block(min(end - self.slots, block_slots))
                bar.update(len(chosen))

    @cached_property
    def _expected(self) -> Expected:
        return expected_of(self.scenario)

    def block_for_rule(self, draws: Draws) -> Block:
        """Gather what the rule may know about the drawn slots, and about the run before them."""
        scenario = self.scenario
        true_gains = draws.fades * self._means
        if draws.measured is draws.fades:
            gains = true_gains  # the very same array, by which a rule can tell that they are equal
        else:
            gains = self.channel.measured(draws) * self._means

        def expected() -> tuple[Floats, Floats]:
            """Return the mean rates and harvests, given the measured gains."""
            if scenario.knowledge == 1:
                return scenario.rate(gains), scenario.harvest(gains)
            rates, harvests = self._expected.of_slots(gains, draws.scores)
            return rates, harvests

        return Block(
            scenario=scenario,
            start=self.slots,
            gains=gains,
            true_gains=true_gains,
            expected=expected,
            ties=draws.ties,
            throughput=self._throughput,
            beta=self.beta,
            harvested=self.totals[_HARVEST_ROW],
        )

    def advance_block(self, most: int) -> tuple[Draws, Ints]:
        """Run up to ``most`` slots, but not beyond the end of the present batch.

        Return what was drawn, and the user who decoded in each slot.
        """
        batch_length = self._batch_length
        batch, slots_in_batch = divmod(self.slots, batch_length)
        slots = min(most, batch_length - slots_in_batch)
        draws = self.channel.draw(self._rng, self.slots, slots)
        fades = draws.fades

        rule_picks = not self.rule.orders
        if rule_picks:
            chosen = self.rule.pick(self.block_for_rule(draws))
        else:
            chosen = np.empty(len(fades), np.intp)
        serve = _compiled_loop() if self._compiled else plain.serve
        serve(
            fades=fades,
            ranked=draws.ranked,
            harvests=fades if self._linear else self.scenario.harvest(fades * self._means),
            mean_snrs=self.scenario.transmit_snr * self._means,
            allowed=self._allowed,
            already_chosen=rule_picks,
            beta=0.0 if self.beta is None else self.beta,
            throughput=self._throughput,
            sums=self._sums[batch],
            chosen=chosen,
            first_slot=self.slots + 1,
            last_turns=self._last_turns,
            wait_counts=self._wait_counts,
        )
        self.slots += len(fades)

        if self._batch_length > batch_length:  # all batches are full, so neighbours merge
            self._sums[: _BATCHES // 2] = self._sums[::2] + self._sums[1::2]
            self._sums[_BATCHES // 2 :] = 0
        return draws, chosen

    def estimate(self) -> Estimate:
        """Return the averages so far, with their standard errors."""
        rates, harvests, served = self._sums.transpose(1, 0, 2)
        if self._linear:
            harvests = harvests * self.scenario.harvest(self._means)
        result = estimate_from_batches(
            rates=rates,
            harvests=harvests,
            served=served,
            slots=self.slots,
            batch_length=self._batch_length,
            in_turn=self.rule.in_turn,
            # A constant β forgets old slots, and so does not tie the users' totals together.
            equalised=self.rule.equalises and self.beta is None,
            waits_p99=self.waits_p99,
        )
        return replace(result, names=self.scenario.names)

    def save(self) -> dict[str, Any]:
        """Return the progress as plain JSON values, so that another process can take it up."""
        numbers = np.append(self._throughput, self._sums).astype(_SAVED_FLOAT)
        counts = np.append(self._last_turns, self._wait_counts).astype(_SAVED_COUNT)
        compressed_counts = zlib.compress(counts.tobytes(), level=1)  # most of them are zero
        return {
            "slots": self.slots,
            # As text, since a number in a browser's JSON cannot hold its 128 bits.
            "generator": str(self._rng.bit_generator.state["state"]["state"]),
            "numbers": base64.b64encode(numbers.tobytes()).decode(),
            "waits": base64.b64encode(compressed_counts).decode(),
        }

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Take up what `save` gave for the same scenario, scheduler, seed and β.

        It may have come from a browser, so it is checked before the run is changed.
        """
        try:
            slots = replace(SLOTS, low=0).check(saved["slots"])
            throughput, sums = self._decode_numbers(saved["numbers"], slots)
            last_turns, wait_counts = self._decode_waits(saved["waits"], slots)
            state = dict(self._rng.bit_generator.state)
            state["state"]["state"] = int(saved["generator"])
            self._rng.bit_generator.state = state
        except (KeyError, TypeError, ValueError, OverflowError, zlib.error):
            raise InputError("The saved run is damaged or belongs to another scenario.") from None
        self.slots = slots
        self._throughput = throughput
        self._sums = sums
        self._last_turns = last_turns
        self._wait_counts = wait_counts

    def _decode_numbers(self, text: str, slots: int) -> tuple[Floats, Floats]:
        """Return the saved throughput and sums. Raise `ValueError` if they do not fit the run."""
        users = self.scenario.users
        numbers = np.frombuffer(base64.b64decode(text), _SAVED_FLOAT).astype(float)
        sums = numbers[users:].reshape(self._sums.shape)
        in_range = (numbers >= 0) & (numbers < _GREATEST_SAVED_SUM)
        if not in_range.all() or sums[:, _TURNS_ROW].sum() != slots:
            raise ValueError
        return numbers[:users], sums

    def _decode_waits(self, text: str, slots: int) -> tuple[Ints, Ints]:
        """Return the saved last turns and wait counts. Raise `ValueError` if they do not fit."""
        users = self.scenario.users
        # No more is unpacked than belongs here, however much the text would expand to.
        most_bytes = _SAVED_COUNT.itemsize * (users + self._wait_counts.size)
        unpacked = zlib.decompressobj().decompress(base64.b64decode(text), most_bytes)
        counts = np.frombuffer(unpacked, _SAVED_COUNT).astype(np.intp)
        last_turns = counts[:users]
        wait_counts = counts[users:].reshape(self._wait_counts.shape)
        if last_turns.max() != slots:  # someone had the latest slot
            raise ValueError
        return last_turns, wait_counts


@cache
def has_compiler() -> bool:
    """Say whether Numba can be imported. It has no wheels for some platforms."""
    try:
        import numba  # noqa: F401
    except ImportError:
        return False
    return True


def _compiled_loop() -> Callable[..., None]:
    """Return the compiled slot loop, or the plain one if there is no compiler."""
    if not has_compiler():
        return plain.serve
    from .kernel import compiled

    return compiled()


def rule_of(scenario: Scenario, scheduler: Scheduler) -> Rule:
    """Check both arguments and return the scheduler's rule, solving for it if need be."""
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
    slots = SLOTS.check(slots)
    rule = rule_of(scenario, scheduler)
    run = Run(scenario, rule, seed, beta)
    run.advance(slots, progress=rule.slow)
    return run.estimate()
