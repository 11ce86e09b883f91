"""The exact method against independent formulas and adaptive quadrature."""

import math
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import swipt_core as sc
from tests.cases import COUNTER_EXAMPLE, paper


@pytest.mark.parametrize("k", [0, 0.01, 6, 100])
@pytest.mark.parametrize("x", [1e-12, 0.2, 0.999, 1.001, 2.5])
def test_rice_tails_on_both_sides_of_the_mean(k, x):
    with mp.workdps(60):
        y = (k + 1) * mp.mpf(x)
        below = mp.fsum(
            mp.exp(-k)
            * mp.mpf(k) ** i
            / mp.factorial(i)
            * mp.gammainc(i + 1, 0, y, regularized=True)
            for i in range(3 * int(k) + 60)
        )
        expected = [float(below), float(1 - below)]
    assert_allclose(np.ravel(sc.Rice(k).tails(np.array([x]))), expected, 1e-12)


def test_the_weakest_of_128_rayleigh_users_is_exponential():
    gains = np.logspace(-9, -3, 128)
    scenario = sc.Scenario(gains, sc.Rayleigh())
    result, total = sc.evaluate(scenario, sc.OrderSNR(1)), (1 / gains).sum()
    x = mp.mpf(total / scenario.transmit_snr)
    assert_allclose(result.access, 1 / gains / total, 1e-11)
    assert result.sum_rate == pytest.approx(float(mp.exp(x) * mp.e1(x) / mp.ln(2)), rel=1e-12)


def test_a_user_who_nearly_always_decodes_keeps_a_correct_tiny_harvest():
    result = sc.evaluate(sc.Scenario([1e-7, 1], sc.Rayleigh()), sc.OrderSNR(2))
    assert result.energies[1] == pytest.approx(0.5 / (1 + 1e7) ** 2, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "harvester",
    [
        sc.LogisticHarvester(1e-5, 1e9, 3e-5),
        sc.PiecewiseHarvester(0.3, -5, 0),
        sc.MeasuredHarvester(np.linspace(-30, 0, 301), 0.3 + 0.2 * np.sin(np.arange(301))),
    ],
    ids=["steep", "far above the users", "many kinks"],
)
def test_hard_harvesters_match_adaptive_quadrature(harvester):
    mean = 2e-5
    edges = [0, *(power / mean for power in harvester.breaks_w), 200]

    def integrand(x):  # the stronger of two users harvests
        return harvester.output(np.array(mean * x)) * math.exp(-x) * -math.expm1(-x)

    expected = sum(
        integrate.quad(integrand, low, high, epsabs=1e-30, epsrel=1e-11)[0]
        for low, high in pairwise(edges)
    )
    scenario = sc.Scenario([mean] * 2, sc.Rayleigh(), harvester=harvester)
    for scheduler in (sc.OrderSNR(1), sc.OrderNSNR(1)):
        assert_allclose(sc.evaluate(scenario, scheduler).energies, expected, 1e-9)


def test_densities_are_those_of_the_power_gain():
    x = np.linspace(0.05, 4, 40)
    assert_allclose(sc.Nakagami(2.5).density(x), stats.gamma.pdf(x, 2.5, scale=0.4), 1e-12)
    assert_allclose(sc.Rice(6).density(x), stats.ncx2.pdf(x, 2, 12, scale=1 / 14), 1e-12)
    weibull = stats.weibull_min.pdf(x, 2, scale=1 / math.gamma(1.5))
    assert_allclose(sc.Weibull(2).density(x), weibull, 1e-12)


def test_counter_example_to_theorem_1():
    verdict = sc.feasibility(COUNTER_EXAMPLE, [1, 2, 3])
    reached = sc.evaluate(COUNTER_EXAMPLE, sc.OrderET([1, 2, 3]))
    assert (verdict.feasible, verdict.theorem_1, verdict.bottleneck) == (False, True, (6, 7))
    assert verdict.required_access[5:].sum() == pytest.approx(0.786, abs=5e-4)
    assert reached.access[5:].sum() == pytest.approx(5 / 7)


def test_jain_index():
    assert sc.evaluate(paper(), sc.EqualThroughput()).fairness == pytest.approx(1)
    result = sc.evaluate(paper(), sc.RoundRobin())
    assert result.energy_fairness == pytest.approx(28**2 / (7 * 140))
