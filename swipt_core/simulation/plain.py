"""The slot loop in plain Python. It is slow, but it needs no compiler and so starts at once."""

import math

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from .waits import count_waits


def serve(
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
    """Apply the rules (7), (8), (11), (15) and (19) to a block of slots.

    ``fades`` (X), ``ranked`` (what users are ordered by) and ``harvests`` are (slot, user).
    If ``given``, ``chosen`` already says who decodes in each slot. ``beta`` 0 stands for 1/t:
    ``throughput`` then holds t·r_n(t), which ranks users as r_n(t) does. ``throughput``, ``sums``
    (rate, harvest and slots served, by user), ``chosen`` and the last two, which are those of
    `count_waits`, are written to.
    """
    users = len(snrs)
    rates, harvested, served = sums
    eligible = chosen[:, None] if given else np.sort(ranked.argsort(axis=1)[:, allowed], axis=1)
    for slot, among in enumerate(eligible):
        user = chosen[slot] = among[throughput[among].argmin()]
        snr = snrs[user] * fades[slot, user]
        rate = (math.log(1 + snr) if snr > 1 else math.log1p(snr)) * (1 / math.log(2))
        rates[user] += rate
        if beta:
            throughput *= 1 - beta
        throughput[user] += rate * (beta or 1)
    served += np.bincount(chosen, minlength=users)
    count_waits(chosen, first_slot, last_turns, waits)
    # A running sum adds in the order of the slots, and so rounds as the compiled loop does.
    collected = np.where(np.arange(users) == chosen[:, None], 0, harvests)
    harvested[:] = np.vstack([harvested, collected]).cumsum(axis=0)[-1]
