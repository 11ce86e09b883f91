"""Columns that a logger works out from the readings, such as a link quality or a distance.

The readings differ by such a column, but its values are no users. The thresholds are judgements.
"""

from collections import Counter
from itertools import groupby

import numpy as np

from .. import vocabulary as words
from ..tables.columns import Column
from .bearing import ENOUGH_ROWS, LARGEST_NUMBER, number_pairs

# Words of a header that say so, and those that may head a distance of either kind.
_ESTIMATE = r"est|estimated?|estimation|calc(ulated)?|computed|predicted|approx|accuracy|proximity"
_LENGTH = rf"{words.PLACE}|range|d|[cm]?m"

# A link quality takes more values than this, all above this level, and has at least this
# correlation with the readings.
_FEW_VALUES = 8
_LOWEST_QUALITY = 10
_QUALITY_CORRELATION = 0.85
# An estimate keeps coming back to its values, in this many runs of rows for each. Places do not.
_FEWEST_RUNS_PER_VALUE = 2
# Its lowest and its highest value are this many times as rare as its commonest. Of users who are
# named by their distance, the nearest is never rare.
_RARER_AT_THE_ENDS = 3
# One that follows from the reading alone has a value for at least this share of the levels, and
# more values than a few steady users have.
_LEAST_VALUES_PER_LEVEL = 0.5
_FEW_LEVELS = 4


def is_estimate(column: Column, values: Column) -> bool:
    """Return whether the column seems to be worked out from the readings in ``values``."""
    if len(values.cells) < ENOUGH_ROWS:
        return False
    if column.named(_ESTIMATE) and not column.named(words.USER):
        return True
    if not column.numeric:
        return False
    may_be_length = column.named(_LENGTH) or any(value % 1 for value in column.values)
    if may_be_length and _wavers(column):
        return True
    is_formula = bool(column.header or may_be_length) and _follows_from(column, values)
    return is_formula or _is_link_quality(column, values)


def _wavers(column: Column) -> bool:
    """Return whether its values keep coming back, and grow rare towards both ends."""
    runs = sum(1 for _ in groupby(column.values))
    counts = Counter(column.values)
    at_an_end = max(counts[min(counts)], counts[max(counts)])
    is_rare_at_ends = _RARER_AT_THE_ENDS * at_an_end <= max(counts.values())
    return is_rare_at_ends and runs >= _FEWEST_RUNS_PER_VALUE * len(counts)


def _follows_from(column: Column, values: Column) -> bool:
    """Return whether each level of the readings, though it recurs, has one value of its own."""
    pairs = set(zip(values.cells, column.cells, strict=True))
    levels = len(set(values.cells))
    levels_recur = 2 * levels <= len(values.cells)
    has_many_values = len(column.distinct) > max(_LEAST_VALUES_PER_LEVEL * levels, _FEW_LEVELS)
    return levels_recur and len(pairs) == levels and has_many_values


def _is_link_quality(column: Column, values: Column) -> bool:
    """Return whether the column's many values rise with the readings."""
    pairs = number_pairs(column.cells, values.cells).clip(-LARGEST_NUMBER, LARGEST_NUMBER)
    if len(column.distinct) <= _FEW_VALUES or len(pairs) < ENOUGH_ROWS:
        return False
    both_vary = pairs.std(axis=0).all()
    if not both_vary:
        return False
    return bool(
        pairs[:, 0].min() > _LOWEST_QUALITY and np.corrcoef(pairs.T)[0, 1] > _QUALITY_CORRELATION
    )
