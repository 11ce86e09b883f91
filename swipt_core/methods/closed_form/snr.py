"""Tables III and IV: order-based SNR scheduling.

For user n, a subset T of the others gives the term ∫ g·f_n·Π_{t∈T}(1 − F_t), which occurs
C(|T|, N − j) times with alternating sign. Subsets are indexed by their bit masks. Up to the limit
on N the signs cost five digits at most, so doubles suffice.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy import special

from ...common.arrays import Floats, Ints
from ...models.scenario import Scenario
from ..performance import OrderTable
from .common import order_table, require_paper_model, require_users
from .families import ErlangLaw, WeibullLaw, table_law

MAX_USERS = 12

#: From a user and subsets of the others to the terms of its rate (nats), mean gain and access.
_Terms = Callable[[int, Ints], tuple[Floats, Floats, Floats]]


def snr_table(scenario: Scenario) -> OrderTable:
    require_paper_model(scenario)
    law = table_law(scenario.laws[0])
    require_users(scenario, MAX_USERS, "Tables III and IV double in length with each user")
    terms = _erlang(scenario, law) if isinstance(law, ErlangLaw) else _weibull(scenario, law)
    users = scenario.users
    masks = np.arange(2**users)
    sizes = np.bitwise_count(masks).astype(int)[:, None]
    above = users - np.arange(1, users + 1)
    counts = np.rint(special.comb(sizes, above)) * (-1.0) ** (sizes - above)
    sums = np.empty((3, users, users))
    for n in range(users):
        others = masks[masks >> n & 1 == 0]
        sums[:, n] = np.array(terms(n, others)) @ counts[others]
    return order_table(scenario, *sums)


def _weibull(scenario: Scenario, law: WeibullLaw) -> _Terms:
    # λ^k overflows for steep laws, so it stays in logarithms.
    log_rates = law.log_rate - law.shape * np.log(scenario.mean_gains)
    members = np.arange(2**scenario.users)[:, None] >> np.arange(scenario.users) & 1 == 1

    def terms(n: int, others: Ints) -> tuple[Floats, Floats, Floats]:
        relative = np.where(members[others | 1 << n], log_rates - log_rates[n], -np.inf)
        log_total = np.logaddexp.reduce(relative, axis=1)
        share = np.exp(-log_total)
        log_scale = -(log_total + log_rates[n]) / law.shape
        if law.exact_rates:
            nats = scaled_e1(np.exp(-log_scale) / scenario.transmit_snr)
        else:
            nats = math.log(scenario.transmit_snr) + log_scale - np.euler_gamma / law.shape
        return share * nats, share * math.gamma(1 + 1 / law.shape) * np.exp(log_scale), share

    return terms


def _erlang(scenario: Scenario, law: ErlangLaw) -> _Terms:
    m, rates = law.m, law.m / np.array(scenario.mean_gains)
    powers = np.arange((scenario.users - 1) * (m - 1) + 1)
    # The sum over S_{m,r} is a product of truncated exponential series. Each product is kept in
    # the variable x·Λ_T/unit, Λ_T = Σλ_t, so that no coefficient overflows or underflows.
    unit = max(1, len(powers) // 3)
    totals, products = np.zeros(1), np.eye(1, len(powers))
    for rate in rates:
        grown = totals + rate
        rescaled = products * (totals / grown)[:, None] ** powers
        extended, coefficient = np.zeros_like(products), np.ones_like(grown)
        for i in range(m):
            extended[:, i:] += coefficient[:, None] * rescaled[:, : len(powers) - i]
            coefficient *= unit * rate / grown / (i + 1)
        totals, products = np.append(totals, grown), np.vstack([products, extended])
    rising = np.array([float(Fraction(math.perm(m + s - 1, s), unit**s)) for s in powers.tolist()])
    digamma = special.digamma(m + powers)

    def terms(n: int, others: Ints) -> tuple[Floats, Floats, Floats]:
        zeta = totals[others] + rates[n]
        weights = products[others] * rising * (totals[others] / zeta)[:, None] ** powers
        weights *= ((rates[n] / zeta) ** m)[:, None]
        share = weights.sum(axis=1)
        nats = weights @ digamma + share * np.log(scenario.transmit_snr / zeta)
        return nats, weights @ (m + powers) / zeta, share

    return terms


def scaled_e1(x: Floats) -> Floats:
    """e^x·E₁(x). Where e^x would overflow, the asymptotic series is exact to rounding."""
    small, inverse = np.minimum(x, 500), 1 / np.maximum(x, 500)
    series = np.polyval([(-1) ** i * math.factorial(i) for i in range(10, -1, -1)], inverse)
    return np.where(x < 500, np.exp(small) * special.exp1(small), inverse * series)
