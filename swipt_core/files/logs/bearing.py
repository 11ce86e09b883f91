"""Whether the readings of a log differ from one value of another column to the next.

The thresholds are judgements. Each trades a needless question against a column of users that is
overlooked.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from ...common.arrays import Floats
from ..cells import approximate_number
from ..tables.columns import Column

#: With fewer rows, it cannot be told whether the readings differ by a column.
ENOUGH_ROWS = 24
#: Groups explain the readings if less than this share of the variance is left within them.
MOST_VARIANCE_LEFT = 0.6
#: Numbers are clipped to this size, so that their squares cannot overflow.
LARGEST_NUMBER = 1e9

# A column has no bearing if the share of the variance that it explains is within this many
# standard deviations of chance. However few the rows, chance is granted no more than this share.
_CHANCE_DEVIATIONS = 4
_MOST_BY_CHANCE = 0.4
# A variance within groups is too uncertain to use with fewer degrees of freedom.
_FEWEST_DEGREES_OF_FREEDOM = 8


def explains(column: Column, values: Column) -> bool:
    """Return whether the readings in ``values`` differ by much between the column's values."""
    if len(values.cells) < ENOUGH_ROWS:
        return False
    return scatter(values, column) < MOST_VARIANCE_LEFT * scatter(values)


def has_no_bearing(column: Column, values: Column) -> bool:
    """Return whether the readings differ between the column's values by no more than chance."""
    rows = len(values.cells)
    if rows < ENOUGH_ROWS:
        return False
    # The share that k random groups explain has a standard deviation of about √(2k) / rows.
    chance = min(_CHANCE_DEVIATIONS * (2 * len(column.distinct)) ** 0.5 / rows, _MOST_BY_CHANCE)
    return scatter(values, column) > (1 - chance) * scatter(values)


def number_pairs(first: Sequence[str], second: Sequence[str]) -> Floats:
    """Return the rows in which both columns of cells hold a number, as (row, column)."""
    pairs = [
        (approximate_number(left), approximate_number(right))
        for left, right in zip(first, second, strict=False)
    ]
    return np.array([pair for pair in pairs if None not in pair], float).reshape(-1, 2)


def scatter(values: Column, *by: Column) -> float:
    """Return the variance of the readings within the groups that the columns ``by`` make.

    It is that of their ranks, so that placeholders and units do not matter. It is infinite if the
    groups are too small to tell.
    """
    rank_of = _middle_ranks(values)
    groups = defaultdict(list)
    for cell, *key in zip(values.cells, *(column.cells for column in by), strict=True):
        if cell in rank_of:
            groups[tuple(key)].append(rank_of[cell])
    squares = sum(
        sum(rank * rank for rank in ranks) - sum(ranks) ** 2 / len(ranks)
        for ranks in groups.values()
    )
    degrees_of_freedom = sum(len(ranks) for ranks in groups.values()) - len(groups)
    if degrees_of_freedom < _FEWEST_DEGREES_OF_FREEDOM:
        return float("inf")
    return squares / degrees_of_freedom


def _middle_ranks(values: Column) -> dict[str, float]:
    """Return the rank of each cell that holds a number. Equal numbers share their middle rank."""
    number_of = {}
    for cell in values.distinct:
        number = approximate_number(cell)
        if number is not None:
            number_of[cell] = number
    rising = sorted(number_of[cell] for cell in values.sample if cell in number_of)
    ranks_of = defaultdict(list)
    for rank, number in enumerate(rising):
        ranks_of[number].append(rank)
    middle_rank = {number: fmean(ranks) for number, ranks in ranks_of.items()}
    return {cell: middle_rank[number] for cell, number in number_of.items()}
