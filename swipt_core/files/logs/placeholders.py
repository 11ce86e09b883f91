"""Leaving out the values of a log that are no readings: empty, impossible, codes and strays."""

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import InputError, first_few
from ..decisions import Decisions
from .codes import choose_codes, without_codes
from .strays import without_strays

#: No receiver measures below thermal noise in one hertz, or above a hundred watts.
LOWEST_DBM = -174
HIGHEST_DBM = 50

# The note names no more than this many of the impossible values.
_MOST_VALUES_NAMED = 4


def is_possible(dbm: Floats) -> Bools:
    """Return which values a receiver could have measured. An empty reading, NaN, is not one."""
    return (dbm > LOWEST_DBM) & (dbm < HIGHEST_DBM)


def without_placeholders(raw: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """Return the true readings of the users who have any, and note what was left out."""
    pooled = np.concatenate(list(raw.values()))
    readings = {name: dbm[is_possible(dbm)] for name, dbm in raw.items()}
    codes = choose_codes(list(readings.values()), decisions)
    readings = {name: without_codes(dbm, codes) for name, dbm in readings.items()}
    left_out = len(pooled) - sum(len(dbm) for dbm in readings.values())
    if left_out:
        kinds = _describe_placeholders(pooled, codes.levels)
        decisions.notes.append(f'Left out {left_out:,} "no signal" placeholders ({kinds}).')
    if left_out == len(pooled):
        raise InputError('Every reading is empty or a placeholder for "no signal".')
    readings = without_strays(readings, decisions)
    silent = [name for name, dbm in readings.items() if not len(dbm)]
    if silent:
        decisions.notes.append(f"Left out for having no reading at all: {first_few(silent, 16)}.")
    return {name: dbm for name, dbm in readings.items() if len(dbm)}


def _describe_placeholders(pooled: Floats, codes: list[float]) -> str:
    """Return the kinds of placeholder among the values, such as "-200, -127, empty"."""
    impossible = np.unique(pooled[~is_possible(pooled) & ~np.isnan(pooled)])
    values = impossible[:_MOST_VALUES_NAMED].tolist() + codes
    kinds = [f"{value:g}" for value in values]
    if np.isnan(pooled).any():
        kinds.append("empty")
    return ", ".join(kinds)
