"""Readings that a log lacks: what the access point then knows, and what the users then get.

The access point always goes by each user's latest reading. Only the true gain behind a lost one is
unknown, and a log cannot tell which of `MEANINGS` holds. docs/report.md has the method.
"""

import numpy as np

from ..common.arrays import Floats, Ints
from ..models.scenario import Scenario
from .recorded import InOrder

#: What a lost reading can mean, in words that follow "Lost readings were".
MEANINGS = {
    "weak": "too weak to hear",
    "chance": "lost by chance",
    "unchanged": "not logged, being unchanged",
}
#: Unless the meaning is known, these two are the ends of the answer. The first gives its values.
ENDS = ("weak", "chance")


def carried_forward(gains: Floats) -> Floats:
    """Fill each NaN of a table (slot, user) with the user's latest reading, or else its first."""
    heard = ~np.isnan(gains)
    rows = np.arange(len(gains))[:, None]
    latest_rows = np.maximum.accumulate(np.where(heard, rows, heard.argmax(axis=0)))
    return np.take_along_axis(gains, latest_rows, axis=0)


def slots_to_run(gains: Floats, true_rows: Ints, measured_rows: Ints, lost: str) -> InOrder:
    """Return the gains of a run on a table (row, user) that holds NaN for each lost reading.

    For each slot, ``true_rows`` says which row holds the gains, and ``measured_rows`` up to which
    row the access point knows them. Both are (slot, user), or (slot, 1) if the users share rows.
    """
    latest = carried_forward(gains)
    if lost == "unchanged":
        gains = latest
    heard = ~np.isnan(gains)
    readings = [column[is_heard] for column, is_heard in zip(gains.T, heard.T, strict=True)]

    # Until its first reading, a user is taken to be at its median.
    medians = [np.quantile(each, 0.5, method="inverted_cdf") for each in readings]
    known = np.where(np.logical_or.accumulate(heard), latest, medians)
    measured = np.take_along_axis(known, measured_rows, axis=0)

    true = np.take_along_axis(latest, true_rows, axis=0)
    is_heard = np.take_along_axis(heard, true_rows, axis=0)
    if lost == "chance" and not is_heard.all():
        return InOrder(true=true, measured=measured, readings=readings, counted=is_heard)
    return InOrder(true=np.where(is_heard, true, 0), measured=measured, readings=readings)


def sums_where_heard(
    scenario: Scenario, order: InOrder, chosen: Ints, starts: Ints
) -> tuple[Floats, Floats]:
    """Return sums of rates and of harvests as (part, user), from each user's counted slots alone.

    ``chosen`` holds the user who decoded in each slot, and ``starts`` the first slot of each part.
    The sums are scaled to stand for all slots.
    """
    counted = order.counted
    assert counted is not None
    is_served = chosen[:, None] == np.arange(scenario.users)
    rates = np.where(is_served, scenario.rate(order.true), 0)
    harvests = np.where(is_served, 0, scenario.harvest(order.true))
    counts = np.maximum(counted.sum(axis=0), 1)

    def sums_of(values: Floats) -> Floats:
        # Each slot stands at the user's mean, and a counted one adds its scaled deviation. So the
        # sums scatter as the mean does, and not with how many readings each part happens to hold.
        means = np.where(counted, values, 0).sum(axis=0) / counts
        deviations = np.where(counted, values - means, 0) * len(values) / counts
        return np.asarray(np.add.reduceat(means + deviations, starts))

    return sums_of(rates), sums_of(harvests)
