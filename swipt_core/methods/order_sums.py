"""Sums over quadrature nodes of the chance that a user holds each order."""

import math

import numpy as np

from ..common.arrays import Floats


def order_sums(values: Floats, below: Floats, above: Floats) -> Floats:
    """Sum user n's value × P(exactly j − 1 others lie below) over the nodes.

    ``values`` is (quantity, user, node), the others are (user, node), and the result is (quantity,
    user, j − 1). The law of the others is the convolution of the laws of those before and after
    n. Summing over nodes first turns it into a matrix product, and nothing is ever subtracted,
    so tiny probabilities keep their relative accuracy.
    """
    users, quantities = len(below), len(values)
    after = [np.ones((1, below.shape[1]))]
    for n in range(users - 1, 0, -1):
        after.append(_with_user(after[-1], below[n], above[n]))
    before = after[0]
    sums = np.empty((quantities, users, users))
    for n in range(users):
        short, long = sorted((before, after.pop()), key=len)
        rows = len(short)
        weighted = values[:, n, None] * short
        pairs = np.zeros((quantities, rows, users + 1))
        product = weighted.reshape(quantities * rows, -1) @ long.T
        pairs[:, :, : len(long)] = product.reshape(quantities, rows, -1)
        # Rereading the padded rows one entry shorter lines up the antidiagonals as columns.
        skewed = pairs.reshape(quantities, -1)[:, : rows * users]
        sums[:, n] = skewed.reshape(quantities, rows, users).sum(axis=1)
        before = _with_user(before, below[n], above[n])
    return sums


def _with_user(law: Floats, below: Floats, above: Floats) -> Floats:
    """Add one user to the law (count, node) of how many users lie below each node."""
    grown = np.zeros((len(law) + 1, law.shape[1]))
    np.multiply(law, above, out=grown[:-1])
    grown[1:] += law * below
    return grown


def power_sums(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """Sum value × below^k × above^(count − 1 − k) over the nodes, from (user, node) to (user, k).

    Writing k = i·stride + j makes it a matrix product of two short lists of powers.
    """
    stride = math.isqrt(count)
    strides, rest = divmod(count, stride)
    fine = _powers(np.ones_like(values), below, above, stride)
    long_below, long_above = fine[-1] * below, fine[0] * above
    coarse = _powers(values * above**rest, long_below, long_above, strides)
    sums = (coarse.transpose(1, 0, 2) @ fine.transpose(1, 2, 0)).reshape(len(values), -1)
    if not rest:
        return sums
    last = _powers(values * long_below**strides, below, above, rest)
    return np.hstack([sums, last.sum(axis=2).T])


def _powers(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """value × below^k × above^(count − 1 − k), with k as a new first axis."""
    powers = np.empty((count, *values.shape))
    powers[0] = values
    for k in range(1, count):
        np.multiply(powers[k - 1], below, out=powers[k])
    factor = above
    for row in powers[::-1][1:]:
        row *= factor
        factor = factor * above
    return powers
