"""The compiled slot loop. Importing it loads Numba, so that is put off until the first run.

Read `plain.serve` first, which says what the loop does. The code here is shaped for speed. Indices
are ``np.uint64`` where it matters, since Numba tests a signed one for being negative at each use.
Even a rearranged condition can cost several percent, so time any change.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import float64, njit, typeof, void

from ..common.arrays import Bools, Floats, Ints
from .waits import BINS_PER_OCTAVE, EXACT_BELOW

# Ranking all users takes N² comparisons in each slot, but they run as vectors. It is done for up to
# this many users. More wait in a queue, of which only the first few have to be ranked.
_FEW_USERS = 12
# So many slots are ranked at a time: enough to fill vectors, and few enough to stay in the cache.
_TILE_SLOTS = 256

# The types of the arguments of `_serve`. "::1" marks an array as contiguous.
_SIGNATURE = (
    "void("
    "f8[:, ::1], "  # fades
    "f8[:, ::1], "  # ranked
    "f8[:, ::1], "  # harvests
    "f8[::1], "  # mean_snrs
    "b1[::1], "  # allowed
    "b1, "  # already_chosen
    "f8, "  # beta
    "f8[::1], "  # throughput
    "f8[:, ::1], "  # sums
    "intp[::1], "  # chosen
    "intp, "  # first_slot
    "intp[::1], "  # last_turns
    "intp[:, ::1]"  # wait_counts
    ")"
)


@cache
def compiled(afresh: bool = False) -> Any:
    """Return the compiled twin of `plain.serve`. With ``afresh``, replace Numba's cache of it."""
    return _load_or_compile(_serve, _SIGNATURE, afresh)


@cache
def compiled_normals(afresh: bool = False) -> Any:
    """Return a compiled function that fills an array as ``Generator.standard_normal`` does.

    It gives the same numbers, in less than half the time.
    """
    generator_type = typeof(np.random.default_rng(0))
    return _load_or_compile(_fill_with_normals, void(generator_type, float64[::1]), afresh)


def _load_or_compile(function: Callable[..., None], signature: Any, afresh: bool) -> Any:
    """Load a function from Numba's cache on disk, or compile it and store it there.

    A damaged cache is rebuilt. If that fails too, the function is compiled without one.
    """
    try:
        loop = njit(nogil=True, cache=True)(function)
    except RuntimeError:  # there is no folder that the compiled code may be written to
        return njit(signature, nogil=True)(function)
    try:
        if afresh:
            loop.recompile()  # which empties the cache
        loop.compile(signature)
    except Exception:  # a damaged pickle can raise anything
        if afresh:
            return njit(signature, nogil=True)(function)
        return _load_or_compile(function, signature, afresh=True)
    return loop


def _fill_with_normals(rng: np.random.Generator, values: Floats) -> None:
    for index in range(len(values)):
        values[index] = rng.standard_normal()


def _serve(
    fades: Floats,
    ranked: Floats,
    harvests: Floats,
    mean_snrs: Floats,
    allowed: Bools,
    already_chosen: bool,
    beta: float,
    throughput: Floats,
    sums: Floats,
    chosen: Ints,
    first_slot: int,
    last_turns: Ints,
    wait_counts: Ints,
) -> None:
    """Do what `plain.serve` does, to the last bit, in code that is written for the compiler."""
    users = len(mean_snrs)
    rates = sums[0]
    harvested = sums[1]
    served = sums[2]

    # Two ways to find the same user. Among few, all are ranked at once and without branching.
    # Among many, they queue by throughput and are ranked only until one has an allowed order.
    few_users = users <= _FEW_USERS
    # Both are set up in any case. If the penalties will not be used, they cover no slots.
    to_rank = ranked if few_users and not already_chosen else ranked[:0]
    penalties = _order_penalties(to_rank, allowed)
    queue = np.arange(users).astype(np.uint64)
    for start in range(users - 2, -1, -1):  # an insertion sort
        _requeue(queue, start, throughput)
    place = 0

    for slot in range(len(fades)):
        if already_chosen:
            user = np.uint64(chosen[slot])
        elif few_users:
            user = _least_served(throughput, penalties, slot)
        else:
            place = _first_allowed(queue, ranked, slot, allowed)
            user = queue[place]

        # All harvest, and then the decoding user's sum is put back. That keeps the loop branchless.
        harvested_before = harvested[user]
        for other in range(users):
            harvested[other] += harvests[slot, other]
        harvested[user] = harvested_before

        snr = mean_snrs[user] * fades[slot, user]
        nats = math.log(1 + snr) if snr > 1 else math.log1p(snr)
        rate = nats * (1 / math.log(2))
        rates[user] += rate
        served[user] += 1
        chosen[slot] = user

        if last_turns[user]:
            wait = first_slot + slot - last_turns[user]
            wait_counts[user, _bin_of(wait)] += 1
        last_turns[user] = first_slot + slot

        if beta:
            for other in range(users):
                throughput[other] *= 1 - beta
            rate *= beta
        throughput[user] += rate
        if not already_chosen and not few_users:
            _requeue(queue, place, throughput)


@njit(inline="always")
def _bin_of(wait: int) -> np.uint64:
    """Return the bin of a wait, as a search in `waits.LONGEST_IN_BIN` would."""
    if wait < EXACT_BELOW:
        return np.uint64(wait)
    octave = 0
    while wait >= 2 * EXACT_BELOW:
        wait >>= 1
        octave += 1
    bin_in_octave = (wait - EXACT_BELOW) * BINS_PER_OCTAVE // EXACT_BELOW
    return np.uint64(EXACT_BELOW + octave * BINS_PER_OCTAVE + bin_in_octave)


@njit(inline="always")
def _order_penalties(ranked: Floats, allowed: Bools) -> Floats:
    """Return, as (user, slot), 0 where the user's order is allowed and infinity where it is not."""
    slots, users = ranked.shape
    penalties = np.empty((users, slots))
    penalty_of_order = np.where(allowed, 0.0, np.inf)
    # Tiles of a fixed length, with slots along the rows, let the comparisons run as vectors.
    tile = np.zeros((users, _TILE_SLOTS))
    users_below = np.empty(_TILE_SLOTS, np.uint64)
    for start in range(0, slots, _TILE_SLOTS):
        rows = ranked[start : start + _TILE_SLOTS]
        for slot in range(len(rows)):
            for user in range(users):
                tile[user, slot] = rows[slot, user]
        for user in range(users):
            user_values = tile[user]
            user_penalties = penalties[user, start:]
            users_below[:] = 0
            for other in range(users):
                other_values = tile[other]
                if other == user:
                    continue
                for slot in range(_TILE_SLOTS):
                    users_below[slot] += np.uint64(other_values[slot] < user_values[slot])
            for slot in range(len(rows)):
                user_penalties[slot] = penalty_of_order[users_below[slot]]
    return penalties


@njit(inline="always")
def _least_served(throughput: Floats, penalties: Floats, slot: int) -> np.uint64:
    """Return the first user with the least throughput among those whose order is allowed."""
    least = np.inf
    best_user = 0
    for user in range(len(throughput)):
        value = throughput[user] + penalties[user, slot]
        # This is "if value < least: best_user = user", without a branch to be mispredicted.
        best_user += (user - best_user) * (value < least)
        least = min(least, value)
    return np.uint64(best_user)


@njit(inline="always")
def _first_allowed(queue: np.ndarray, ranked: Floats, slot: int, allowed: Bools) -> int:
    """Return the place in the queue of the first user whose order is allowed."""
    for place in range(len(queue) - 1):
        value = ranked[slot, queue[place]]
        users_below = 0
        for other in range(len(queue)):
            users_below += ranked[slot, other] < value
        if allowed[np.uint64(users_below)]:
            return place
    return len(queue) - 1  # someone holds an allowed order, so the last need not be ranked


@njit(inline="always")
def _requeue(queue: np.ndarray, place: int, throughput: Floats) -> None:
    """Move the user at ``place`` back to where it belongs. Ties go to the lower index.

    The users behind it must be in the order of rising throughput.
    """
    user = queue[place]
    user_throughput = throughput[user]
    here = np.uint64(place)
    last = np.uint64(len(queue) - 1)
    while here < last:
        follower = queue[here + np.uint64(1)]
        if throughput[follower] > user_throughput or (
            throughput[follower] == user_throughput and follower > user
        ):
            break
        queue[here] = follower
        here += np.uint64(1)
    queue[here] = user
