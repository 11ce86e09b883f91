"""A log's readings in their order, and what they say about the age of a measurement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.parameters import Parameter
from ..files.logs import SignalLog
from ..simulation.lost import carried_forward, slots_to_run
from ..simulation.recorded import InOrder, percentiles
from .alignment import FEWEST_SLOTS, AlignedLog, CannotAlign, align

INTERVAL = Parameter(
    name="interval",
    key="interval",
    label="Time between readings",
    symbol="",
    low=1e-9,
    high=1e6,
    default=1,
    unit="s",
    help="For a log without time stamps, so that waits can be given in seconds.",
)

# A silence of all users for so many slots is a pause of the logger. Shorter ones are lost readings.
_PAUSE_SLOTS = 100
# Those silences may add at most so many values to a log, which bounds its memory.
_MOST_SILENT_VALUES = 20_000_000

# How many slots are drawn from a log that cannot be aligned: for each reading, and at most. More
# would add time, and little that the readings have not said.
_DRAWS_PER_READING = 4
_MOST_DRAWS = 100_000
# The draws go through this many stretches of each user's readings in turn. The shortest log that
# can be run then has a reading in each.
_DRAWN_STRETCHES = FEWEST_SLOTS
# A user's correlation is used only if it rests on this many pairs of readings.
_FEWEST_PAIRS = FEWEST_SLOTS // 2
# No log pins ρ down to more decimals than this.
_KNOWLEDGE_DECIMALS = 3
# The search for the log's memory lengthens the delay by this factor, trading precision for time.
_DELAY_GROWTH = 1.25


@dataclass(frozen=True, eq=False)
class Facts:
    """What a report says of a log. It holds none of the readings."""

    source: str
    names: tuple[str, ...]
    mean_gains: tuple[float, ...]
    #: The transmit power while it was recorded. None for a log of gains.
    tx_dbm: float | None
    #: Whether the users' readings could be put into common slots.
    aligned: bool
    #: The length of a slot in seconds, if it is known.
    interval_s: float | None
    #: How it was aligned, or why it was not.
    summary: str
    #: Unless it is aligned, the number of each user's own slots, with those of lost readings.
    lengths: tuple[int, ...] = ()

    def with_interval(self, interval_s: float | None) -> "Facts":
        """Return the facts with this time between readings, unless the log has its own."""
        return replace(self, interval_s=self.interval_s or interval_s)


@dataclass(frozen=True, eq=False)
class Recording:
    """The gains of some users of a log, side by side.

    Unless it is aligned, each column holds its user's own slots in order, from the first row.
    """

    facts: Facts
    #: The rising number of each row's slot. A jump is a pause of the logger.
    slots: Ints
    #: As (row, user), with NaN where the user has no reading.
    gains: Floats

    @classmethod
    def of(cls, log: SignalLog, users: Sequence[int], source: str) -> "Recording":
        """Return the recording of the ``users``, which are indices into the log's names.

        It is aligned if the log can be.
        """
        readings = [log.gains[user] for user in users]
        facts = Facts(
            source=source,
            names=tuple(log.names[user] for user in users),
            mean_gains=tuple(float(gains.mean()) for gains in readings),
            tx_dbm=log.tx_dbm,
            aligned=False,
            interval_s=None,
            summary="",
        )
        try:
            aligned = align(log, users)
            slots, gains = _with_silent_slots(aligned)
        except CannotAlign as cause:
            summary = f"The log cannot be run in order, so readings are drawn at random. {cause}"
            columns = [_own_slots(log, user) for user in users]
            return cls.unaligned(replace(facts, summary=summary), columns)
        facts = replace(facts, aligned=True, interval_s=aligned.interval_s, summary=aligned.summary)
        return cls(facts=facts, slots=slots, gains=gains)

    @classmethod
    def unaligned(cls, facts: Facts, columns: Sequence[Floats]) -> "Recording":
        """Return a recording that is not aligned, from each user's gains in its own slots."""
        lengths = tuple(len(column) for column in columns)
        gains = np.full((max(lengths), len(columns)), np.nan)
        for user, column in enumerate(columns):
            gains[: len(column), user] = column
        return cls(facts=replace(facts, lengths=lengths), slots=np.arange(len(gains)), gains=gains)

    @cached_property
    def columns(self) -> list[Floats]:
        """Each user's gains in its slots, with NaN for a lost reading."""
        lengths = self.facts.lengths or [len(self.slots)] * len(self.facts.names)
        return [column[:length] for column, length in zip(self.gains.T, lengths, strict=True)]

    @cached_property
    def readings(self) -> list[Floats]:
        """Each user's gains in their order, without the gaps."""
        return [column[~np.isnan(column)] for column in self.gains.T]

    @cached_property
    def heard_shares(self) -> Floats:
        """The share of the slots in which each user was heard."""
        return np.array([np.mean(~np.isnan(column)) for column in self.columns])

    @property
    def has_gaps(self) -> bool:
        return bool(self.heard_shares.min() < 1)

    def read_as(self, lost: str | None) -> "Recording":
        """Return the recording with its gaps filled, if a ``lost`` reading is an unchanged one."""
        if lost != "unchanged":
            return self
        return self._with_gaps_from(carried_forward(self.gains))

    def with_gaps_as_zero(self) -> "Recording":
        """Return the true gains if lost readings were too weak to hear."""
        return self._with_gaps_from(np.nan_to_num(self.gains))

    def _with_gaps_from(self, filled: Floats) -> "Recording":
        """Return a copy with the gains of ``filled``, within each user's own slots."""
        lengths = [len(column) for column in self.columns]
        is_slot = np.arange(len(filled))[:, None] < lengths
        return replace(self, gains=np.where(is_slot, filled, np.nan))

    @cached_property
    def _normal_scores(self) -> Floats:
        """Each reading's normal score among its user's. Equal readings share their middle rank."""
        scores = np.full_like(self.gains, np.nan)
        heard = ~np.isnan(self.gains)
        for user, user_gains in enumerate(self.readings):
            below, equal = percentiles(user_gains)
            user_scores = scores[:, user]
            user_scores[heard[:, user]] = special.ndtri(below + equal / 2)
        return scores

    def correlation(self, delay: int) -> float | None:
        """Return the correlation of the normal scores with those ``delay`` slots before.

        It is averaged over the users, and None if no user has enough such pairs.
        """
        earlier_rows = self.slots.searchsorted(self.slots - delay)
        has_earlier = self.slots[earlier_rows] == self.slots - delay
        scores = self._normal_scores
        # As (user, now or earlier, pair).
        pairs_by_user = np.stack(
            [scores[has_earlier].T, scores[earlier_rows[has_earlier]].T], axis=1
        )
        correlations = []
        for pairs in pairs_by_user:
            complete = pairs[:, ~np.isnan(pairs).any(axis=0)]
            if complete.shape[1] >= _FEWEST_PAIRS and np.ptp(complete, axis=1).all():
                correlations.append(np.corrcoef(complete)[0, 1])
        return float(np.mean(correlations)) if correlations else None

    def knowledge(self, delay: int) -> float:
        """Return ρ for a measurement that is ``delay`` slots old. It is never below 0."""
        if not delay:
            return 1.0
        correlation = self.correlation(delay)
        if correlation is None:
            raise InputError(
                f"Too few readings that vary lie {delay:,} slots apart to tell how well one "
                "predicts the next. Give a shorter delay, or a longer log."
            )
        return round(max(correlation, 0.0), _KNOWLEDGE_DECIMALS)

    @cached_property
    def memory(self) -> int:
        """About how many slots it takes the correlation to fall to 1/e."""
        delay = 1
        while 2 * delay < len(self.slots):
            correlation = self.correlation(delay)
            still_correlated = correlation is not None and correlation > 1 / math.e
            if not still_correlated:
                break
            delay = math.ceil(_DELAY_GROWTH * delay)
        return delay

    def in_order(self, delay: int, lost: str = "weak", seed: int = 0) -> tuple[InOrder, Ints]:
        """Return the gains of the slots to run, and the numbers of those slots.

        The access point knows each user's latest reading that is at least ``delay`` slots old. So
        every slot is run, except for the first ``delay``.
        """
        if self.facts.aligned:
            measured_rows = self.slots.searchsorted(self.slots - delay, "right") - 1
            true_rows = np.flatnonzero(measured_rows >= 0)
            _require_enough(len(true_rows), delay)
            slots = self.slots[true_rows]
            measured_rows = measured_rows[true_rows, None]
            true_rows = true_rows[:, None]
        else:
            measured_rows = self._drawn_rows(delay, seed)
            true_rows = measured_rows + delay
            slots = np.arange(len(true_rows))
        # Once they are filled in, the only NaN left lie beyond a user's own slots.
        meaning = "weak" if lost == "unchanged" else lost
        return slots_to_run(self.read_as(lost).gains, true_rows, measured_rows, meaning), slots

    def _drawn_rows(self, delay: int, seed: int) -> Ints:
        """Draw, as (slot, user), the row that the access point has measured.

        Early slots are drawn from each user's early rows, so that drift still shows.
        """
        usable = np.array([len(column) for column in self.columns]) - delay
        _require_enough(max(int(usable.min()), 0), delay)
        slots = np.arange(min(_DRAWS_PER_READING * usable.max(), _MOST_DRAWS))
        stretch = slots * _DRAWN_STRETCHES // len(slots)
        within_stretch = np.random.default_rng(seed).random((len(slots), len(usable)))
        share_of_log = (stretch[:, None] + within_stretch) / _DRAWN_STRETCHES
        return np.asarray(share_of_log * usable).astype(np.intp)


def _with_silent_slots(aligned: AlignedLog) -> tuple[Ints, Floats]:
    """Return the slots and their gains, with a row of NaN for each slot of a short silence."""
    steps = np.diff(aligned.slots)
    is_pause = steps > _PAUSE_SLOTS
    rows = np.append(0, np.where(is_pause, 1, steps).cumsum())
    row_count = rows[-1] + 1
    users = aligned.gains.shape[1]
    if (row_count - len(rows)) * users > _MOST_SILENT_VALUES:
        raise CannotAlign("Too many of its slots hold no reading at all.")
    gains = np.full((row_count, users), np.nan)
    gains[rows] = aligned.gains
    slot_steps = np.ones(row_count, np.intp)
    slot_steps[rows] = np.append(0, np.where(is_pause, steps, 1))
    return slot_steps.cumsum(), gains


def _own_slots(log: SignalLog, user: int) -> Floats:
    """Return a user's gains, with NaN where its own stamps or placeholders show a lost reading."""
    readings = log.gains[user]
    try:
        _, gains = _with_silent_slots(align(log, [user]))
    except CannotAlign:
        return readings
    return gains[:, 0] if np.isnan(gains).any() else readings


def _require_enough(slots: int, delay: int) -> None:
    """Raise if too few slots can be run at this delay."""
    if slots < FEWEST_SLOTS:
        subject = f"With a delay of {delay:,}, the log" if delay else "The log"
        raise InputError(
            f"{subject} has only {slots} slots to run, and at least {FEWEST_SLOTS} are needed."
        )
