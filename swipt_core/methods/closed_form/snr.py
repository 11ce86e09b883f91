"""Tables III and IV: order-based SNR scheduling.

For user n, a subset T of the others gives the term ∫ g·f_n·Π_{t∈T}(1 − F_t), which occurs
C(|T|, N − j) times with alternating sign. Here g is the rate in nats, the gain, or 1 for the
access. Subsets are indexed by their bit masks. Up to the limit on N the signs cost five digits at
most, so doubles suffice.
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

#: Each user has 2^(N − 1) terms.
MAX_USERS = 12

# From this x on, e^x·E₁(x) comes from its asymptotic series. e^x overflows at about 709.
_SERIES_FROM = 500
# The series' last power of 1/x. The first term left out, 11!/500¹¹, is far below rounding.
_SERIES_DEGREE = 10

#: From a user and subsets of the others to the terms of its rate (nats), mean gain and access.
_Terms = Callable[[int, Ints], tuple[Floats, Floats, Floats]]


def snr_table(scenario: Scenario) -> OrderTable:
    """Return the results of SNR scheduling by Tables III and IV, or raise `ClosedFormError`."""
    require_paper_model(scenario)
    law = table_law(scenario.laws[0])
    require_users(scenario, MAX_USERS, "Tables III and IV double in length with each user")
    if isinstance(law, ErlangLaw):
        terms = _erlang_terms(scenario, law)
    else:
        terms = _weibull_terms(scenario, law)

    # (−1)^(|T| − N + j)·C(|T|, N − j), as (subset, order − 1).
    users = scenario.users
    subsets = np.arange(2**users)
    sizes = np.bitwise_count(subsets).astype(int)[:, None]
    others_above = users - np.arange(1, users + 1)
    signed_counts = np.rint(special.comb(sizes, others_above)) * (-1.0) ** (sizes - others_above)

    sums = np.empty((3, users, users))
    for n in range(users):
        without_n = subsets[(subsets & (1 << n)) == 0]
        sums[:, n] = np.array(terms(n, without_n)) @ signed_counts[without_n]
    nats, forgone_gain, access = sums
    return order_table(scenario, nats, forgone_gain, access)


def _weibull_terms(scenario: Scenario, law: WeibullLaw) -> _Terms:
    """Return the function for the terms of the Weibull, Ricean and Rayleigh rows.

    With ζ = λ_n^k + Σ_{t∈T} λ_t^k, the product f_n·Π(1 − F_t) is λ_n^k/ζ times a Weibull density of
    the scale ζ^(−1/k).
    """
    users = scenario.users
    # λ^k overflows for steep laws, so it stays in logarithms.
    log_rates = law.log_rate - law.shape * np.log(scenario.mean_gains)
    subsets = np.arange(2**users)
    members = ((subsets[:, None] >> np.arange(users)) & 1) == 1  # (subset, user)

    def terms(n: int, others: Ints) -> tuple[Floats, Floats, Floats]:
        with_n = members[others | (1 << n)]
        log_ratios = np.where(with_n, log_rates - log_rates[n], -np.inf)
        log_total = np.logaddexp.reduce(log_ratios, axis=1)  # ln(ζ/λ_n^k)
        chance = np.exp(-log_total)
        log_scale = -(log_total + log_rates[n]) / law.shape  # ln ζ^(−1/k)
        if law.exact_rates:
            mean_nats = scaled_e1(np.exp(-log_scale) / scenario.transmit_snr)
        else:
            mean_nats = math.log(scenario.transmit_snr) + log_scale - np.euler_gamma / law.shape
        gain = chance * math.gamma(1 + 1 / law.shape) * np.exp(log_scale)
        return chance * mean_nats, gain, chance

    return terms


def _erlang_terms(scenario: Scenario, law: ErlangLaw) -> _Terms:
    """Return the function for the terms of the Nakagami rows.

    With ζ = λ_n + Σ_{t∈T} λ_t, the product f_n·Π(1 − F_t) is a mixture of gamma densities of the
    shapes m + s and the rate ζ. Their weights are w_s = a_s·λ_n^m·Γ(m + s)/(Γ(m)·ζ^(m + s)), with
    the a_s of `_series_products`.
    """
    m = law.m
    lambdas = m / np.array(scenario.mean_gains)
    powers = np.arange((scenario.users - 1) * (m - 1) + 1)  # s
    # The a_s fall like 1/s! and Γ(m + s) grows like s!. Moving unit^s from the one to the other
    # keeps both within the range of a double.
    unit = max(1, len(powers) // 3)
    lambda_sums, products = _series_products(lambdas, m, powers, unit)
    gamma_ratios = np.array(  # Γ(m + s)/(Γ(m)·unit^s)
        [float(Fraction(math.perm(m + s - 1, s), unit**s)) for s in powers.tolist()]
    )
    digammas = special.digamma(m + powers)

    def terms(n: int, others: Ints) -> tuple[Floats, Floats, Floats]:
        zeta = lambda_sums[others] + lambdas[n]
        # w_s, as (subset, s).
        weights = products[others] * gamma_ratios * (lambda_sums[others] / zeta)[:, None] ** powers
        weights *= ((lambdas[n] / zeta) ** m)[:, None]
        chance = weights.sum(axis=1)
        # A gamma law has E[ln x] = ψ(shape) − ln(rate), and E[x] = shape/rate.
        nats = weights @ digammas + chance * np.log(scenario.transmit_snr / zeta)
        gain = weights @ (m + powers) / zeta
        return nats, gain, chance

    return terms


def _series_products(lambdas: Floats, m: int, powers: Ints, unit: int) -> tuple[Floats, Floats]:
    """Return Λ_T = Σ_{t∈T} λ_t for every subset T, and the coefficients of its product of series.

    The paper's sum over S_{m,r} is Π_{t∈T} Σ_{i<m} (λ_t·x)^i/i! = Σ_s a_s·x^s. Each product is
    returned in the variable x·Λ_T/unit, as (subset, s), so that no coefficient overflows or
    underflows.
    """
    # Start from the empty subset. Each user doubles the list, which keeps it in the masks' order.
    lambda_sums = np.zeros(1)
    products = np.eye(1, len(powers))
    for user_lambda in lambdas:
        new_sums = lambda_sums + user_lambda
        rescaled = products * (lambda_sums / new_sums)[:, None] ** powers
        new_products = np.zeros_like(products)
        coefficient = np.ones_like(new_sums)  # of the i-th power in this user's series
        for i in range(m):
            new_products[:, i:] += coefficient[:, None] * rescaled[:, : len(powers) - i]
            coefficient *= unit * user_lambda / new_sums / (i + 1)
        lambda_sums = np.append(lambda_sums, new_sums)
        products = np.vstack([products, new_products])
    return lambda_sums, products


def scaled_e1(x: Floats) -> Floats:
    """Return e^x·E₁(x), also where e^x would overflow."""
    small = np.minimum(x, _SERIES_FROM)
    inverse = 1 / np.maximum(x, _SERIES_FROM)
    # The asymptotic series is (1/x)·Σ (−1)^i·i!/x^i.
    coefficients = [(-1) ** i * math.factorial(i) for i in range(_SERIES_DEGREE, -1, -1)]
    series = inverse * np.polyval(coefficients, inverse)
    return np.where(x < _SERIES_FROM, np.exp(small) * special.exp1(small), series)
