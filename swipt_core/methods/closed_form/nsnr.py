"""Tables V and VI: order-based N-SNR scheduling.

Every row is an alternating binomial sum of the terms ∫ g·f·(1 − F)^(c − 1), for c from 1 to N. Here
f and F are the density and distribution of X, and g is the rate or the gain. The signs cancel about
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

#: Each user adds terms, and digits to every term. This limit bounds the time.
MAX_USERS = 64
#: The Nakagami sums have about (N·m)²/2 terms.
MAX_USERS_TIMES_M = 768
# The digits that are left after the cancellation, a few more than a double holds.
_SPARE_DIGITS = 20


def nsnr_table(scenario: Scenario) -> OrderTable:
    """Return the results of N-SNR scheduling by Tables V and VI, or raise `ClosedFormError`."""
    require_paper_model(scenario)
    law = table_law(scenario.laws[0])
    require_users(scenario, MAX_USERS, "Tables V and VI cancel more digits with each user")
    if isinstance(law, ErlangLaw):
        reason = f"Tables V and VI grow with N·m, and m is {law.m}"
        require_users(scenario, MAX_USERS_TIMES_M // law.m, reason)

    users = scenario.users
    means = np.array(scenario.mean_gains)
    mean_snrs = scenario.transmit_snr * means
    log_fades, fades = _order_moments(law, users)
    if isinstance(law, WeibullLaw) and law.exact_rates:
        context = _precise_context(users)
        rows = {snr: _rayleigh_nats(context, snr, users) for snr in set(mean_snrs)}
        nats = np.array([rows[snr] for snr in mean_snrs])
    else:
        # Equation (17) at high SNR: (ln γ̄_n + E[ln X_(j)])/N.
        nats = np.log(mean_snrs)[:, None] / users + log_fades
    return order_table(
        scenario,
        nats=nats,
        forgone_gain=np.outer(means, fades),  # Ω_n·E[X_(j)]/N, as in equation (18)
        access=np.full((users, users), 1 / users),
    )


def _precise_context(users: int) -> Any:
    """Return an mpmath context with enough digits. The global one is not safe among threads."""
    context = MPContext()
    context.dps = _SPARE_DIGITS + math.ceil(users * math.log10(3))
    return context


@lru_cache(maxsize=64)
def _order_moments(law: Law, users: int) -> tuple[Floats, Floats]:
    """Return E[ln X_(j)]/N and E[X_(j)]/N for every order j."""
    context = _precise_context(users)
    if isinstance(law, ErlangLaw):
        log_terms, fade_terms = _erlang_terms(context, law.m, users)
    else:
        log_terms, fade_terms = _weibull_terms(context, law, users)
    return _sum_by_order(context, log_terms), _sum_by_order(context, fade_terms)


def _weibull_terms(context: Any, law: WeibullLaw, users: int) -> tuple[list[Any], list[Any]]:
    """Return the terms for g = ln x and for g = x, in the Weibull, Ricean and Rayleigh rows."""
    shape = context.mpf(law.shape)
    counts = [context.mpf(count) for count in range(1, users + 1)]
    log_terms = [-(context.ln(c) + law.log_rate + context.euler) / (shape * c) for c in counts]
    fade_terms = [c ** -(1 + 1 / shape) for c in counts]
    return log_terms, fade_terms


def _erlang_terms(context: Any, m: int, users: int) -> tuple[list[Any], list[Any]]:
    """Return the terms for g = ln x and for g = x, in the Nakagami rows.

    The paper's sum over I_{m,l} is a power of the truncated series Σ_{s<m} y^s/s!, in y = m·x. With
    a_s as that power's coefficients, f·(1 − F)^(c − 1) is a mixture of gamma densities of the
    shapes m + s and the rate m·c, with the weights w_s = a_s·Γ(m + s)/(Γ(m)·c^(m + s)).
    """
    # The series is multiplied by (m − 1)!, so that all coefficients are exact integers.
    scale = math.factorial(m - 1)
    series = np.array([scale // math.factorial(s) for s in range(m)], dtype=object)
    digammas = [context.digamma(m)]  # ψ(m + s)
    for s in range((users - 1) * (m - 1)):
        digammas.append(digammas[-1] + context.one / (m + s))

    log_terms = []
    fade_terms = []
    series_power = np.array([1], dtype=object)
    for count in range(1, users + 1):
        weights = []
        factor = context.one / (scale ** (count - 1) * count**m)
        for s, coefficient in enumerate(series_power):
            weights.append(factor * coefficient)
            factor = factor * (m + s) / count
        # A gamma law has E[ln x] = ψ(shape) − ln(rate), and E[x] = shape/rate.
        digamma_sum = context.fdot(weights, digammas[: len(weights)])
        log_terms.append(digamma_sum - context.ln(m * count) * context.fsum(weights))
        shapes = range(m, m + len(weights))
        fade_terms.append(context.fdot(weights, shapes) / (m * count))
        series_power = np.convolve(series_power, series)
    return log_terms, fade_terms


def _rayleigh_nats(context: Any, snr: float, users: int) -> Floats:
    """Return a user's exact rate in nats for every order: the Rayleigh row of Table V."""
    terms = []
    for count in range(1, users + 1):
        x = context.mpf(count) / float(snr)
        terms.append(context.exp(x) * context.e1(x) / count)
    return _sum_by_order(context, terms)


def _sum_by_order(context: Any, terms: Sequence[Any]) -> Floats:
    """Return C(N−1, j−1)·Σ_l (−1)^l·C(j−1, l)·terms[N − j + l] for every order j.

    The sum over l is the last of the terms' (j − 1)-th differences. They are taken in integers,
    after a shift of the binary point that keeps all of the context's digits.
    """
    users = len(terms)
    shift = context.prec - max(context.mag(term) for term in terms if term)
    differences = np.array([int(context.ldexp(term, shift)) for term in terms], dtype=object)
    sums = []
    for others_below in range(users):
        shifted_sum = math.comb(users - 1, others_below) * differences[-1]
        sums.append(math.ldexp(shifted_sum, -shift))
        differences = differences[:-1] - differences[1:]
    return np.array(sums)
