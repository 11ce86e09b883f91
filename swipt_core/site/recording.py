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
from ..simulation.recorded import InOrder, percentiles
from .alignment import FEWEST_SLOTS, CannotAlign, align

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

    def with_interval(self, interval_s: float | None) -> "Facts":
        """Return the facts with this time between readings, unless the log has its own."""
        return replace(self, interval_s=self.interval_s or interval_s)


@dataclass(frozen=True, eq=False)
class Recording:
    """The gains of some users of a log, side by side.

    Unless it is aligned, each column holds its user's readings in order, from the first row.
    """

    facts: Facts
    #: The rising number of each row's slot.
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
        except CannotAlign as cause:
            summary = f"The log cannot be run in order, so readings are drawn at random. {cause}"
            return cls.unaligned(replace(facts, summary=summary), readings)
        facts = replace(facts, aligned=True, interval_s=aligned.interval_s, summary=aligned.summary)
        return cls(facts=facts, slots=aligned.slots, gains=aligned.gains)

    @classmethod
    def unaligned(cls, facts: Facts, readings: Sequence[Floats]) -> "Recording":
        """Return a recording that is not aligned, from each user's gains."""
        longest = max(len(user_gains) for user_gains in readings)
        gains = np.full((longest, len(readings)), np.nan)
        for user, user_gains in enumerate(readings):
            gains[: len(user_gains), user] = user_gains
        return cls(facts=facts, slots=np.arange(longest), gains=gains)

    @cached_property
    def readings(self) -> list[Floats]:
        """Each user's gains in their order, without the gaps."""
        return [column[~np.isnan(column)] for column in self.gains.T]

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

    def in_order(self, delay: int, seed: int = 0) -> tuple[InOrder, Ints]:
        """Return the gains of the slots to run, and the numbers of those slots.

        They are those with a reading from every user. The access point knows each user's latest
        reading that is at least ``delay`` slots old.
        """
        if not self.facts.aligned:
            return self._draw_slots(delay, seed)
        heard = ~np.isnan(self.gains)
        rows = np.arange(len(self.slots))
        # In these three, −1 stands for no row.
        latest_heard = np.maximum.accumulate(np.where(heard, rows[:, None], -1))
        latest_old_enough = self.slots.searchsorted(self.slots - delay, "right") - 1
        measured_rows = latest_heard[latest_old_enough]
        can_run = heard.all(axis=1) & (latest_old_enough >= 0) & (measured_rows >= 0).all(axis=1)
        _require_enough(int(can_run.sum()), delay)
        measured = np.take_along_axis(self.gains, measured_rows[can_run], axis=0)
        order = InOrder(true=self.gains[can_run], measured=measured, readings=self.readings)
        return order, self.slots[can_run]

    def _draw_slots(self, delay: int, seed: int) -> tuple[InOrder, Ints]:
        """Draw each user's reading for each slot, with the one ``delay`` before as its measurement.

        Early slots are drawn from each user's early readings, so that drift still shows.
        """
        usable = np.array([len(user_gains) for user_gains in self.readings]) - delay
        _require_enough(max(int(usable.min()), 0), delay)
        slots = np.arange(min(_DRAWS_PER_READING * usable.max(), _MOST_DRAWS))
        stretch = slots * _DRAWN_STRETCHES // len(slots)
        within_stretch = np.random.default_rng(seed).random((len(slots), len(usable)))
        share_of_log = (stretch[:, None] + within_stretch) / _DRAWN_STRETCHES
        measured_rows = (share_of_log * usable).astype(np.intp)
        order = InOrder(
            true=np.take_along_axis(self.gains, measured_rows + delay, axis=0),
            measured=np.take_along_axis(self.gains, measured_rows, axis=0),
            readings=self.readings,
        )
        return order, slots


def _require_enough(slots: int, delay: int) -> None:
    """Raise if too few slots can be run at this delay."""
    if slots < FEWEST_SLOTS:
        subject = f"With a delay of {delay:,}, the log" if delay else "The log"
        raise InputError(
            f"{subject} has only {slots} slots with a reading from every user, and at least "
            f"{FEWEST_SLOTS} are needed."
        )
