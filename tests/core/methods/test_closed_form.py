"""The paper's tables against mpmath, at their limits, and where they do not apply."""

import itertools
import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.methods.analysis import Analysis
from swipt_core.methods.closed_form.families import marcum_fit
from swipt_core.methods.closed_form.snr import scaled_e1
from tests.support.cases import REAL_HARVESTERS, paper


def gamma_row(shape, z):
    return z**shape * mp.meijerg([[-shape], [1 - shape]], [[0, -shape, -shape], []], z)


def weibull_row(snr, k=Fraction(3, 2)):
    a, b, k = k.denominator, k.numerator, mp.mpf(float(k))
    rate = mp.gamma(1 + 1 / k) / snr

    def delta(x, y):
        return [(y + i) / mp.mpf(x) for i in range(x)]

    upper, lower = [delta(b, -k), delta(b, 1 - k)], [delta(a, 0) + 2 * delta(b, -k), []]
    front = k * rate**k * mp.sqrt(a) / b / (2 * mp.pi) ** (mp.mpf(a + 2 * b - 3) / 2)
    return front * mp.meijerg(upper, lower, rate ** (a * k) / a**a)


def rice_row(snr, k=2):
    terms = (k**i / mp.factorial(i) ** 2 * gamma_row(i + 1, (k + 1) / snr) for i in range(24))
    return mp.exp(-k) * mp.fsum(terms)


@pytest.mark.parametrize("snr", [2, 4e7])
@pytest.mark.parametrize(
    ("fading", "nats"),
    [
        (sc.Rayleigh(), lambda snr: mp.exp(1 / snr) * mp.e1(1 / snr)),
        (sc.Nakagami(3), lambda snr: gamma_row(3, 3 / snr) / mp.gamma(3)),
        (sc.Weibull(1.5), weibull_row),
        (sc.Rice(2), rice_row),
    ],
)
@pytest.mark.parametrize("method", ["exact", "closed_form"])
def test_table_ii(method, fading, nats, snr):
    scenario = sc.Scenario([snr * 1e-12] * 2, fading, noise_dbm=-90)
    rates = sc.evaluate(scenario, sc.RoundRobin(), method).rates
    assert rates.sum() == pytest.approx(float(nats(mp.mpf(snr)) / mp.ln(2)), rel=1e-12)


@pytest.mark.parametrize(
    ("fading", "users", "table"),
    [
        (sc.Rayleigh(), 64, "nsnr"),
        (sc.Nakagami(3), 64, "nsnr"),
        (sc.Nakagami(12), 64, "nsnr"),
        (sc.Nakagami(50), 15, "nsnr"),
        (sc.Weibull(1.5), 64, "nsnr"),
        (sc.Rayleigh(), 12, "snr"),
        (sc.Nakagami(3), 12, "snr"),
        (sc.Nakagami(50), 12, "snr"),
        (sc.Weibull(10), 12, "snr"),
    ],
)
def test_the_alternating_sums_hold_up_to_their_limits(fading, users, table):
    scenario = paper(fading, users, noise_dbm=-174)  # so high an SNR that ln(1 + x) is ln x
    closed, exact = (getattr(Analysis(scenario, m), table) for m in ("closed_form", "exact"))
    assert_allclose(closed.rates, exact.rates, 1e-9, 1e-10 * exact.rates.sum(axis=0).min())
    assert_allclose(closed.energies, exact.energies, 1e-9)
    assert_allclose(closed.access, exact.access, 0, 1e-10)


@pytest.mark.parametrize("power", [1e-6, 1, 1e3])
@pytest.mark.parametrize("table", ["snr", "nsnr"])
def test_rayleigh_rows_are_exact_at_any_snr(table, power):
    scenario = sc.Scenario(np.logspace(-16, 0, 9), sc.Rayleigh(), power, noise_dbm=30)
    closed, exact = (getattr(Analysis(scenario, m), table) for m in ("closed_form", "exact"))
    sums = exact.rates.sum(axis=0)
    assert_allclose(closed.rates / sums, exact.rates / sums, 1e-9, 1e-11)


def test_table_iii_nakagami_row_term_by_term_at_low_snr():
    m, order = 2, 2
    scenario = sc.Scenario([1e-5, 3e-7, 2e-4], sc.Nakagami(m), noise_dbm=-10)
    own, *others = (m / mp.mpf(gain) for gain in scenario.mean_gains)
    total = 0
    for lower, upper in itertools.permutations(others):
        for sign, group in ((1, [upper]), (-1, [lower, upper])):
            for powers in itertools.product(range(m), repeat=len(group)):
                alpha, zeta = m + sum(powers), own + sum(group)
                front = mp.fprod(x**s / mp.factorial(s) for x, s in zip(group, powers, strict=True))
                log = mp.digamma(alpha) + mp.ln(scenario.transmit_snr / zeta)
                total += sign * front * zeta**-alpha * mp.gamma(alpha) * log
    rate = sc.evaluate(scenario, sc.OrderSNR(order), "closed_form").rates[0]
    assert rate < 0
    assert rate == pytest.approx(float(own**m / mp.ln(2) / mp.gamma(m) * total), rel=1e-12)


@pytest.mark.parametrize("x", [1e-25, 1, 499.9, 500.1, 1e22])
def test_scaled_exponential_integral_on_both_sides_of_its_switch(x):
    assert scaled_e1(np.array(x)) == pytest.approx(float(mp.exp(x) * mp.e1(x)), rel=1e-14, abs=0)


@pytest.mark.parametrize("a", [0, 0.3, 0.749, 0.751, math.sqrt(12)])
def test_marcum_fit_follows_rice_on_both_branches(a):
    law, x = marcum_fit(a * a / 2), np.linspace(0.01, 4, 200)
    fitted = np.exp(-math.exp(law.log_rate) * x**law.shape)
    assert_allclose(fitted, sc.Rice(a * a / 2).tails(x)[1], 0, 0.03 if a > 1 else 0.012)


@pytest.mark.parametrize(
    ("scenario", "scheduler", "reason"),
    [
        (paper(sc.Nakagami(2.5)), sc.OrderNSNR(1), "whole m, not 2.5"),
        (paper(users=13), sc.OrderSNR(1), "stop at N = 12"),
        (paper(users=65), sc.OrderNSNR(1), "stop at N = 64"),
        (paper(sc.Nakagami(50), users=16), sc.OrderET([1, 2]), "stop at N = 15"),
        (paper(noise_dbm=10), sc.OrderET([1, 2]), "zero or less"),
        (paper(harvester=REAL_HARVESTERS[0]), sc.RoundRobin(), "linear harvester only"),
    ],
)
def test_refusals_say_why_and_point_to_exact(scenario, scheduler, reason):
    with pytest.raises(sc.ClosedFormError, match=f"{reason}.*exact"):
        sc.evaluate(scenario, scheduler, "closed_form")
