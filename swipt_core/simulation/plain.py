"""The slot loop in plain Python. It is slow, but it needs no compiler and so starts at once."""

import math

import numpy as np

from ..arrays import Bools, Floats, Ints


def serve(
    fades: Floats,
    ranked: Floats,
    harvests: Floats,
    snrs: Floats,
    allowed: Bools,
    turn: int,
    beta: float,
    throughput: Floats,
    sums: Floats,
    chosen: Ints,
) -> None:
    """Apply the rules (7), (8), (11), (15) and (19) to a block of slots.

    ``fades`` (X), ``ranked`` (what users are ordered by) and ``harvests`` are (slot, user).
    ``turn`` is round robin's next user, or −1 for any other rule. ``beta`` 0 stands for 1/t:
    ``throughput`` then holds t·r_n(t), which ranks users as r_n(t) does. ``throughput``, ``sums``
    (rate, harvest and slots served, by user) and ``chosen`` (by slot) are written to.
    """
    slots, users = fades.shape
    rates, harvested, served = sums
    if turn >= 0:
        eligible = (turn + np.arange(slots)[:, None]) % users
    else:
        eligible = np.sort(ranked.argsort(axis=1)[:, allowed], axis=1)
    for slot, among in enumerate(eligible):
        user = chosen[slot] = among[throughput[among].argmin()]
        snr = snrs[user] * fades[slot, user]
        rate = (math.log(1 + snr) if snr > 1 else math.log1p(snr)) * (1 / math.log(2))
        rates[user] += rate
        if beta:
            throughput *= 1 - beta
        throughput[user] += rate * (beta or 1)
    served += np.bincount(chosen, minlength=users)
    # A running sum adds in the order of the slots, and so rounds as the compiled loop does.
    collected = np.where(np.arange(users) == chosen[:, None], 0, harvests)
    harvested[:] = np.vstack([harvested, collected]).cumsum(axis=0)[-1]
