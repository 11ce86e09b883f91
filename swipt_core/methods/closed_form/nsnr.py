"""Tables V and VI: order-based N-SNR scheduling.

Every row is an alternating binomial sum of the terms ∫ g·f·(1 − F)^l. The signs cancel about
N·log₁₀3 digits, so the terms and sums are taken in extended precision.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from mpmath import MPContext

from ...common.arrays import Floats
from ...models.scenario import Scenario
from ..performance import OrderTable
from .common import order_table, require_paper_model, require_users
from .families import ErlangLaw, Law, WeibullLaw, table_law

MAX_USERS = 64
#: The Nakagami sums have about (N·m)²/2 terms.
MAX_USERS_TIMES_M = 768


def nsnr_table(scenario: Scenario) -> OrderTable:
    require_paper_model(scenario)
    law, users = table_law(scenario.laws[0]), scenario.users
    require_users(scenario, MAX_USERS, "Tables V and VI cancel more digits with each user")
    if isinstance(law, ErlangLaw):
        reason = f"Tables V and VI grow with N·m, and m is {law.m}"
        require_users(scenario, MAX_USERS_TIMES_M // law.m, reason)
    means = np.array(scenario.mean_gains)
    snrs = scenario.transmit_snr * means
    log_gain, gain = _moments(law, users)
    if isinstance(law, WeibullLaw) and law.exact_rates:
        context = _context(users)
        rows = {snr: _rayleigh_nats(context, snr, users) for snr in set(snrs)}
        nats = np.array([rows[snr] for snr in snrs])
    else:
        nats = np.log(snrs)[:, None] / users + log_gain
    return order_table(scenario, nats, np.outer(means, gain), np.full((users, users), 1 / users))


def _context(users: int) -> Any:
    """A private mpmath context: the global one is not safe among threads."""
    context = MPContext()
    context.dps = 20 + math.ceil(users * math.log10(3))
    return context


@lru_cache(maxsize=64)
def _moments(law: Law, users: int) -> tuple[Floats, Floats]:
    """E[ln X_(j)]/N and E[X_(j)]/N for every j."""
    context = _context(users)
    if isinstance(law, ErlangLaw):
        logs, gains = _erlang_terms(context, law.m, users)
    else:
        shape, counts = context.mpf(law.shape), [context.mpf(c) for c in range(1, users + 1)]
        logs = [-(context.ln(c) + law.log_rate + context.euler) / (shape * c) for c in counts]
        gains = [c ** -(1 + 1 / shape) for c in counts]
    return _by_order(context, logs), _by_order(context, gains)


def _erlang_terms(context: Any, m: int, users: int) -> tuple[list[Any], list[Any]]:
    # The sum over I_{m,l} is the l-th power of a truncated exponential series, here in integers.
    scale = math.factorial(m - 1)
    series = np.array([scale // math.factorial(s) for s in range(m)], dtype=object)
    digamma = [context.digamma(m)]
    for s in range((users - 1) * (m - 1)):
        digamma.append(digamma[-1] + context.one / (m + s))
    power = np.array([1], dtype=object)
    logs, gains = [], []
    for count in range(1, users + 1):
        factor, weights = context.one / (scale ** (count - 1) * count**m), []
        for s, coefficient in enumerate(power):
            weights.append(factor * coefficient)
            factor = factor * (m + s) / count
        shifted = context.fdot(weights, digamma[: len(weights)])
        logs.append(shifted - context.ln(m * count) * context.fsum(weights))
        gains.append(context.fdot(weights, range(m, m + len(weights))) / (m * count))
        power = np.convolve(power, series)
    return logs, gains


def _rayleigh_nats(context: Any, snr: float, users: int) -> Floats:
    points = ((count, context.mpf(count) / float(snr)) for count in range(1, users + 1))
    return _by_order(context, [context.exp(x) * context.e1(x) / count for count, x in points])


def _by_order(context: Any, terms: Sequence[Any]) -> Floats:
    """C(N−1, j−1)·Σ_l (−1)^l·C(j−1, l)·terms[N − j + l], as repeated differences of integers."""
    users = len(terms)
    shift = context.prec - max(context.mag(term) for term in terms if term)
    column = np.array([int(context.ldexp(term, shift)) for term in terms], dtype=object)
    sums = []
    for lower in range(users):
        sums.append(math.ldexp(math.comb(users - 1, lower) * column[-1], -shift))
        column = column[:-1] - column[1:]
    return np.array(sums)
