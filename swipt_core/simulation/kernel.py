"""The compiled slot loop. Importing it loads Numba, so that is put off until the first run."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import float64, njit, typeof, void

from ..common.arrays import Bools, Floats, Ints
from .waits import EXACT, PER_OCTAVE

_FEW_USERS, _TILE = 12, 256
_SIGNATURE = (
    "void(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[::1], b1[::1], b1, f8, f8[::1], f8[:, ::1], "
    "intp[::1], intp, intp[::1], intp[:, ::1])"
)


@cache
def compiled(afresh: bool = False) -> Any:
    return _loaded(_serve, _SIGNATURE, afresh)


@cache
def compiled_normals(afresh: bool = False) -> Any:
    """``Generator.standard_normal`` into an array: the same numbers, in less than half the time."""
    return _loaded(_normals, void(typeof(np.random.default_rng(0)), float64[::1]), afresh)


def _loaded(function: Callable[..., None], signature: Any, afresh: bool) -> Any:
    """From Numba's cache on disk, unless that is damaged or it is wanted ``afresh``."""
    try:
        loop = njit(nogil=True, cache=True)(function)
    except RuntimeError:  # there is no folder that the compiled code may be written to
        return njit(signature, nogil=True)(function)
    try:
        if afresh:
            loop.recompile()  # which empties the cache
        loop.compile(signature)
    except Exception:  # a damaged pickle can raise anything
        return (
            njit(signature, nogil=True)(function) if afresh else _loaded(function, signature, True)
        )
    return loop


def _normals(rng: np.random.Generator, values: Floats) -> None:
    for index in range(len(values)):
        values[index] = rng.standard_normal()


def _serve(
    fades: Floats,
    ranked: Floats,
    harvests: Floats,
    snrs: Floats,
    allowed: Bools,
    given: bool,
    beta: float,
    throughput: Floats,
    sums: Floats,
    chosen: Ints,
    first_slot: int,
    last_turns: Ints,
    waits: Ints,
) -> None:
    """`plain.serve`, to the last bit, written for the compiler."""
    users = len(snrs)
    rates, harvested, served = sums[0], sums[1], sums[2]
    # Two ways to find the same user. Among few, all are ranked at once and without branching.
    # Among many, they queue by throughput and are ranked only until one has an allowed order.
    few = users <= _FEW_USERS
    barred = _barred(ranked if few and not given else ranked[:0], allowed)
    queue, place = np.arange(users).astype(np.uint64), 0
    for start in range(users - 2, -1, -1):
        _requeue(queue, start, throughput)
    for slot in range(len(fades)):
        if given:
            user = np.uint64(chosen[slot])
        elif few:
            user = _neediest(throughput, barred, slot)
        else:
            place = _first_allowed(queue, ranked, slot, allowed)
            user = queue[place]
        kept = harvested[user]
        for other in range(users):
            harvested[other] += harvests[slot, other]
        harvested[user] = kept
        snr = snrs[user] * fades[slot, user]
        rate = (math.log(1 + snr) if snr > 1 else math.log1p(snr)) * (1 / math.log(2))
        rates[user] += rate
        served[user] += 1
        chosen[slot] = user
        if last_turns[user]:
            waits[user, _bin(first_slot + slot - last_turns[user])] += 1
        last_turns[user] = first_slot + slot
        if beta:
            for other in range(users):
                throughput[other] *= 1 - beta
            rate *= beta
        throughput[user] += rate
        if not given and not few:
            _requeue(queue, place, throughput)


@njit(inline="always")
def _bin(wait: int) -> np.uint64:
    """The place of a wait in `waits.LONGEST`."""
    if wait < EXACT:
        return np.uint64(wait)
    octave = 0
    while wait >= 2 * EXACT:
        wait, octave = wait >> 1, octave + 1
    return np.uint64(EXACT + octave * PER_OCTAVE + (wait - EXACT) * PER_OCTAVE // EXACT)


@njit(inline="always")
def _barred(ranked: Floats, allowed: Bools) -> Floats:
    """By (user, slot): 0 where the user's order is allowed, and infinity where it is not."""
    slots, users = ranked.shape
    barred, penalties = np.empty((users, slots)), np.where(allowed, 0.0, np.inf)
    # Tiles of a fixed length, with slots along the rows, let the comparisons run as vectors.
    tile, lower = np.zeros((users, _TILE)), np.empty(_TILE, np.uint64)
    for start in range(0, slots, _TILE):
        rows = ranked[start : start + _TILE]
        for slot in range(len(rows)):
            for user in range(users):
                tile[user, slot] = rows[slot, user]
        for user in range(users):
            own, row = tile[user], barred[user, start:]
            lower[:] = 0
            for other in range(users):
                rival = tile[other]
                for slot in range(_TILE * (other != user)):
                    lower[slot] += np.uint64(rival[slot] < own[slot])
            for slot in range(len(rows)):
                row[slot] = penalties[lower[slot]]
    return barred


@njit(inline="always")
def _neediest(throughput: Floats, barred: Floats, slot: int) -> np.uint64:
    least, neediest = np.inf, 0
    for user in range(len(throughput)):
        value = throughput[user] + barred[user, slot]
        neediest += (user - neediest) * (value < least)
        least = min(least, value)
    return np.uint64(neediest)


@njit(inline="always")
def _first_allowed(queue: np.ndarray, ranked: Floats, slot: int, allowed: Bools) -> int:
    for place in range(len(queue) - 1):
        own, lower = ranked[slot, queue[place]], 0
        for other in range(len(queue)):
            lower += ranked[slot, other] < own
        if allowed[np.uint64(lower)]:
            return place
    return len(queue) - 1


@njit(inline="always")
def _requeue(queue: np.ndarray, place: int, throughput: Floats) -> None:
    """Move the user at ``place`` back to where it belongs. Ties go to the lower index."""
    user = queue[place]
    own, here, last = throughput[user], np.uint64(place), np.uint64(len(queue) - 1)
    while here < last:
        after = queue[here + np.uint64(1)]
        if throughput[after] > own or (throughput[after] == own and after > user):
            break
        queue[here] = after
        here += np.uint64(1)
    queue[here] = user
