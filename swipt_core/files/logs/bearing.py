"""Whether the readings of a log differ from one value of another column to the next."""

from collections import defaultdict
from statistics import fmean

import numpy as np

from ..cells import approximate_number
from ..tables.columns import Column

#: With fewer rows, that cannot be told.
ENOUGH_ROWS = 24


def explains(column: Column, values: Column) -> bool:
    """Whether they differ by much."""
    return len(values.cells) >= ENOUGH_ROWS and scatter(values, column) < 0.6 * scatter(values)


def is_idle(column: Column, values: Column) -> bool:
    """Whether they differ by no more than four standard deviations of what chance gives."""
    rows = len(values.cells)
    chance = min(4 * (2 * len(column.distinct)) ** 0.5 / rows, 0.4)
    return rows >= ENOUGH_ROWS and scatter(values, column) > (1 - chance) * scatter(values)


def follows(column: Column, values: Column) -> bool:
    """Whether its many values rise with the readings, as those of a link quality do."""
    pairs = [
        (approximate_number(a), approximate_number(b))
        for a, b in zip(column.cells, values.cells, strict=True)
    ]
    known = np.array([pair for pair in pairs if None not in pair], float).clip(-1e9, 1e9)
    if len(column.distinct) <= 8 or len(known) < ENOUGH_ROWS or not known.std(axis=0).all():
        return False
    return bool(known[:, 0].min() > 10 and np.corrcoef(known.T)[0, 1] > 0.85)


def scatter(values: Column, *by: Column) -> float:
    """The variance within groups, of ranks so that placeholders and units do not matter."""
    known = {
        cell: value for cell in values.distinct if (value := approximate_number(cell)) is not None
    }
    ranks = defaultdict(list)
    for rank, value in enumerate(sorted(known[cell] for cell in values.sample if cell in known)):
        ranks[value].append(rank)
    middle = {value: fmean(places) for value, places in ranks.items()}
    groups = defaultdict(list)
    for cell, *key in zip(values.cells, *(column.cells for column in by), strict=True):
        if cell in known:
            groups[tuple(key)].append(middle[known[cell]])
    squares = sum(
        sum(r * r for r in group) - sum(group) ** 2 / len(group) for group in groups.values()
    )
    freedom = sum(map(len, groups.values())) - len(groups)
    return squares / freedom if freedom >= 8 else float("inf")
