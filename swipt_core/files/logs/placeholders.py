"""Leaving out the values of a log that are no readings: empty, impossible, codes and strays."""

from collections.abc import Sequence

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import InputError, first_few
from ..decisions import Decisions
from .choosing import chosen_users
from .codes import choose_codes, without_codes, without_unsure_floors
from .strays import stray_limits, without_strays

#: No receiver measures below thermal noise in one hertz, or above a hundred watts.
LOWEST_DBM = -174
HIGHEST_DBM = 50

# The note names no more than this many of the impossible values.
_MOST_VALUES_NAMED = 4


def is_possible(dbm: Floats) -> Bools:
    """Return which values a receiver could have measured. An empty reading, NaN, is not one."""
    return (dbm > LOWEST_DBM) & (dbm < HIGHEST_DBM)


def true_readings(
    raw: dict[str, Floats], decisions: Decisions, expected: Sequence[str], sample: bool
) -> tuple[dict[str, Floats], int]:
    """Return the readings of the chosen users, and how many values were no readings.

    What is surely no reading goes first. The doubts come after the choice of users, so that nobody
    is asked about a device that is left out anyway. See `chosen_users` for the other arguments.
    """
    possible = {name: dbm[is_possible(dbm)] for name, dbm in raw.items()}
    codes = choose_codes(list(possible.values()), decisions)
    heard = {name: without_codes(dbm, codes) for name, dbm in possible.items()}
    left_out = _count(raw) - _count(heard)
    if left_out:
        kinds = _describe_placeholders(np.concatenate(list(raw.values())), codes.levels)
        decisions.notes.append(f'Left out {left_out:,} "no signal" placeholders ({kinds}).')
    if not _count(heard):
        raise InputError('Every reading is empty or a placeholder for "no signal".')

    heard = _without_silent_users(heard, decisions)
    limits = stray_limits(heard)
    chosen = chosen_users(heard, decisions, expected, sample, doubted=limits)
    readings = without_unsure_floors(chosen, codes, decisions)
    readings = without_strays(readings, limits, decisions)
    return _without_silent_users(readings, decisions), left_out + _count(chosen) - _count(readings)


def _count(readings: dict[str, Floats]) -> int:
    return sum(len(dbm) for dbm in readings.values())


def _without_silent_users(readings: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """Return the users who have any reading, and note the others."""
    silent = [name for name, dbm in readings.items() if not len(dbm)]
    if len(silent) == len(readings):
        raise InputError("The chosen users have nothing but stray values.")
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
