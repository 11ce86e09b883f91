"""The slot loop in plain Python. It is slow, but it needs no compiler and so starts at once."""

import math

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from .waits import count_waits


def serve(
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
    """Apply the rules (7), (8), (11), (15) and (19) to a block of slots.

    In each slot, the user with the least throughput among those at an allowed order decodes, and
    the others harvest. `kernel` holds a compiled twin, which must give the same bits.

    Parameters
    ----------
    fades, ranked, harvests
        As (slot, user): X, what users are ordered by, and what each would harvest.
    mean_snrs
        Each user's SNR at X = 1, linear.
    allowed
        For each order, from the weakest, whether its holder may decode.
    already_chosen
        Whether the rule has picked the users itself, and put them into ``chosen``.
    beta
        β of equation (8). 0 stands for 1/t.
    throughput
        Each user's r_n(t), which is updated. With β = 1/t it holds t·r_n(t), which ranks users in
        the same way.
    sums
        Three rows by user, which are added to: the rate, the harvest and the slots served.
    chosen
        Receives the user who decodes in each slot.
    first_slot, last_turns, wait_counts
        As in `count_waits`, which updates the last two.
    """
    users = len(mean_snrs)
    rates, harvested, served = sums
    if already_chosen:
        eligible = chosen[:, None]
    else:
        # They are sorted so that a tie in throughput goes to the lower user.
        eligible = np.sort(ranked.argsort(axis=1)[:, allowed], axis=1)

    for slot, candidates in enumerate(eligible):
        user = candidates[throughput[candidates].argmin()]
        chosen[slot] = user
        snr = mean_snrs[user] * fades[slot, user]
        # log1p keeps the digits of a small SNR. For a large one, the plain logarithm does as well.
        nats = math.log(1 + snr) if snr > 1 else math.log1p(snr)
        rate = nats * (1 / math.log(2))
        rates[user] += rate
        if beta:
            throughput *= 1 - beta
            throughput[user] += rate * beta
        else:
            throughput[user] += rate

    served += np.bincount(chosen, minlength=users)
    count_waits(chosen, first_slot, last_turns, wait_counts)
    # A running sum adds in the order of the slots, and so rounds as the compiled loop does.
    collected = np.where(np.arange(users) == chosen[:, None], 0, harvests)
    harvested[:] = np.vstack([harvested, collected]).cumsum(axis=0)[-1]
