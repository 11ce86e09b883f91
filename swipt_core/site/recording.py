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
    "interval", "interval", "Time between readings", "", low=1e-9, high=1e6, default=1, unit="s",
    help="For a log without time stamps, so that waits can be given in seconds.",
)  # fmt: skip

# How many slots are drawn from a log that cannot be aligned: for each reading, and at most.
_DRAWS, _MOST_DRAWS = 4, 100_000


@dataclass(frozen=True, eq=False)
class Facts:
    """What a report says of a log. It holds none of the readings."""

    source: str
    names: tuple[str, ...]
    mean_gains: tuple[float, ...]
    #: The transmit power while it was recorded. None for a log of gains.
    tx_dbm: float | None
    aligned: bool
    interval_s: float | None
    #: How it was aligned, or why it was not.
    summary: str

    def timed(self, interval_s: float | None) -> "Facts":
        """With the time between readings as a user has given it, unless the log has its own."""
        return replace(self, interval_s=self.interval_s or interval_s)


@dataclass(frozen=True, eq=False)
class Recording:
    """Unless it is aligned, each column holds its user's readings in order, from the first row."""

    facts: Facts
    #: The rising number of each row's slot.
    slots: Ints
    #: As (row, user), with NaN where the user has no reading.
    gains: Floats

    @classmethod
    def of(cls, log: SignalLog, users: Sequence[int], source: str) -> "Recording":
        """``users`` are indices into the log's names."""
        readings = [log.gains[user] for user in users]
        means = tuple(float(own.mean()) for own in readings)
        known = source, tuple(log.names[user] for user in users), means, log.tx_dbm
        try:
            rows = align(log, users)
        except CannotAlign as cause:
            summary = f"The log cannot be run in order, so readings are drawn at random. {cause}"
            return cls.apart(Facts(*known, False, None, summary), readings)
        return cls(Facts(*known, True, rows.interval_s, rows.summary), rows.slots, rows.gains)

    @classmethod
    def apart(cls, facts: Facts, readings: Sequence[Floats]) -> "Recording":
        gains = np.full((max(map(len, readings)), len(readings)), np.nan)
        for column, own in zip(gains.T, readings, strict=True):
            column[: len(own)] = own
        return cls(facts, np.arange(len(gains)), gains)

    @cached_property
    def readings(self) -> list[Floats]:
        return [column[~np.isnan(column)] for column in self.gains.T]

    @cached_property
    def _scores(self) -> Floats:
        """Each reading's normal score among its user's. Equal readings share their middle rank."""
        scores = np.full_like(self.gains, np.nan)
        for column, heard, own in zip(
            scores.T, ~np.isnan(self.gains.T), self.readings, strict=True
        ):
            below, equal = percentiles(own)
            column[heard] = special.ndtri(below + equal / 2)
        return scores

    def correlation(self, delay: int) -> float | None:
        """Of the normal scores with those ``delay`` slots before, averaged over the users.

        It is None if no user has enough such pairs.
        """
        earlier = self.slots.searchsorted(self.slots - delay)
        paired = self.slots[earlier] == self.slots - delay
        found = []
        for pairs in np.stack([self._scores[paired].T, self._scores[earlier[paired]].T], axis=1):
            both = pairs[:, ~np.isnan(pairs).any(axis=0)]
            if both.shape[1] >= FEWEST_SLOTS // 2 and np.ptp(both, axis=1).all():
                found.append(np.corrcoef(both)[0, 1])
        return float(np.mean(found)) if found else None

    def knowledge(self, delay: int) -> float:
        """ρ for a measurement of this age. No log pins it down to more than three digits."""
        if (correlation := self.correlation(delay) if delay else 1.0) is None:
            raise InputError(
                f"Too few readings that vary lie {delay:,} slots apart to tell how well one "
                "predicts the next. Give a shorter delay, or a longer log."
            )
        return round(max(correlation, 0.0), 3)

    @cached_property
    def memory(self) -> int:
        """About how many slots it takes the correlation to fall to 1/e."""
        delay = 1
        while 2 * delay < len(self.slots) and (self.correlation(delay) or 0) > 1 / math.e:
            delay = math.ceil(1.25 * delay)
        return delay

    def in_order(self, delay: int, seed: int = 0) -> tuple[InOrder, Ints]:
        """The slots to run, and their numbers.

        They are those with a reading from every user. The access point knows each user's latest
        reading that is at least ``delay`` slots old.
        """
        if not self.facts.aligned:
            return self._drawn(delay, seed)
        heard, rows = ~np.isnan(self.gains), np.arange(len(self.slots))
        latest = np.maximum.accumulate(np.where(heard, rows[:, None], -1))
        old_enough = self.slots.searchsorted(self.slots - delay, "right") - 1
        known = latest[old_enough]
        run = heard.all(axis=1) & (old_enough >= 0) & (known >= 0).all(axis=1)
        _require_enough(int(run.sum()), delay)
        measured = np.take_along_axis(self.gains, known[run], axis=0)
        return InOrder(self.gains[run], measured, self.readings), self.slots[run]

    def _drawn(self, delay: int, seed: int) -> tuple[InOrder, Ints]:
        """Early slots are drawn from each user's early readings, so that drift still shows."""
        counts = np.array(list(map(len, self.readings))) - delay
        _require_enough(max(int(counts.min()), 0), delay)
        slots = np.arange(min(_DRAWS * counts.max(), _MOST_DRAWS))
        within = np.random.default_rng(seed).random((len(slots), len(counts)))
        shares = ((slots * FEWEST_SLOTS // len(slots))[:, None] + within) / FEWEST_SLOTS
        rows = (shares * counts).astype(np.intp)
        true, measured = (np.take_along_axis(self.gains, rows + k, axis=0) for k in (delay, 0))
        return InOrder(true, measured, self.readings), slots


def _require_enough(slots: int, delay: int) -> None:
    if slots < FEWEST_SLOTS:
        lead = f"With a delay of {delay:,}, the log" if delay else "The log"
        raise InputError(
            f"{lead} has only {slots} slots with a reading from every user, and at least "
            f"{FEWEST_SLOTS} are needed."
        )
