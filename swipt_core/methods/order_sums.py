"""Sums over quadrature nodes of the chance that a user holds each order.

``below`` and ``above`` are the chances that a user's gain lies below and above a node.
"""

import math

import numpy as np

from ..common.arrays import Floats


def order_sums(values: Floats, below: Floats, above: Floats) -> Floats:
    """Sum user n's value × P(exactly j − 1 others lie below) over the nodes.

    That chance is the sum over permutations in equation (13). ``values`` is (quantity, user, node),
    the others are (user, node), and the result is (quantity, user, j − 1).

    The law of the others is the convolution of the laws of those before and after n. Summing over
    nodes first turns it into a matrix product, and nothing is ever subtracted, so tiny
    probabilities keep their relative accuracy.
    """
    users, nodes = below.shape
    # Each law is (count, node): the chance that so many of a group of users lie below the node.
    nobody = np.ones((1, nodes))
    laws_after = [nobody]  # a stack, with the law of the users after user 0 on top
    for n in range(users - 1, 0, -1):
        laws_after.append(_add_user(laws_after[-1], below[n], above[n]))

    sums = np.empty((len(values), users, users))
    law_before = nobody
    for n in range(users):
        sums[:, n] = _sum_convolved(values[:, n], law_before, laws_after.pop())
        law_before = _add_user(law_before, below[n], above[n])
    return sums


def _add_user(law: Floats, below: Floats, above: Floats) -> Floats:
    """Add one user to the law (count, node) of how many users lie below each node."""
    grown = np.zeros((len(law) + 1, law.shape[1]))
    np.multiply(law, above, out=grown[:-1])
    grown[1:] += law * below
    return grown


def _sum_convolved(values: Floats, first_law: Floats, second_law: Floats) -> Floats:
    """Sum ``values`` (quantity, node) times the convolution of two laws, into (quantity, count)."""
    short, long = sorted((first_law, second_law), key=len)
    quantities = len(values)
    rows = len(short)
    counts = rows + len(long) - 1

    # Entry (a, b) is the sum for a of the one group and b of the other, and belongs to count a + b.
    weighted = values[:, None] * short
    product = weighted.reshape(quantities * rows, -1) @ long.T
    padded = np.zeros((quantities, rows, counts + 1))
    padded[:, :, : len(long)] = product.reshape(quantities, rows, -1)
    # Rereading the padded rows one entry shorter lines up the antidiagonals as columns.
    skewed = padded.reshape(quantities, -1)[:, : rows * counts]
    return skewed.reshape(quantities, rows, counts).sum(axis=1)


def power_sums(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """Sum value × below^k × above^(count − 1 − k) over the nodes, from (user, node) to (user, k).

    These are the powers in equation (16). Writing k = i·stride + j makes the sum a matrix product
    of two short lists of powers, a coarse one in i and a fine one in j.
    """
    stride = math.isqrt(count)
    strides, remainder = divmod(count, stride)
    fine = _powers(np.ones_like(values), below, above, stride)  # (j, user, node)
    stride_below = fine[-1] * below  # below^stride
    stride_above = fine[0] * above  # above^stride
    coarse = _powers(values * above**remainder, stride_below, stride_above, strides)
    by_i_and_j = coarse.transpose(1, 0, 2) @ fine.transpose(1, 2, 0)  # (user, i, j)
    sums = by_i_and_j.reshape(len(values), -1)
    if not remainder:
        return sums
    # The highest k do not fill a stride.
    highest = _powers(values * stride_below**strides, below, above, remainder)
    return np.hstack([sums, highest.sum(axis=2).T])


def _powers(values: Floats, below: Floats, above: Floats, count: int) -> Floats:
    """Return value × below^k × above^(count − 1 − k), with k as a new first axis."""
    powers = np.empty((count, *values.shape))
    powers[0] = values
    for k in range(1, count):
        np.multiply(powers[k - 1], below, out=powers[k])
    above_power = above
    for k in reversed(range(count - 1)):
        powers[k] *= above_power
        above_power = above_power * above
    return powers
