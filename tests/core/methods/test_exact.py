"""The exact method against independent formulas and adaptive quadrature."""

import math
from dataclasses import replace
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import swipt_core as sc
from swipt_core.methods import exact
from swipt_core.models.scenario import paper_gains
from tests.support.cases import COUNTER_EXAMPLE, paper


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


LEVELS = np.linspace(-30, 0, 512)
JAGGED = np.random.default_rng(0).random(512)
CURVES = {
    "jagged": sc.MeasuredHarvester(LEVELS, JAGGED),
    "far tail": sc.MeasuredHarvester(LEVELS / 3 + 3, JAGGED),
    "far tail after a trickle": sc.MeasuredHarvester(LEVELS, np.where(LEVELS < -7, 1e-15, JAGGED)),
    "spikes": sc.MeasuredHarvester(LEVELS, JAGGED * (JAGGED > 0.98)),
    "deep fades only": sc.MeasuredHarvester(LEVELS * 2 - 30, JAGGED * (LEVELS < -10)),
    "piecewise in the far tail": sc.PiecewiseHarvester(0.3, -6, 0),
    "steep in the far tail": sc.LogisticHarvester(1e-5, 1e6, 2e-4),
}


@pytest.mark.parametrize("harvester", CURVES.values(), ids=CURVES)
@pytest.mark.parametrize(
    "laws", [[sc.Rayleigh()] * 5, [sc.Rayleigh(), sc.Nakagami(2), sc.Weibull(0.7)] * 2]
)
def test_each_users_harvest_is_right_however_tiny(harvester, laws):
    """Against the plain integrands, on narrow panels that are split at every break."""
    users = len(laws)
    scenario = sc.Scenario(np.geomspace(1e-5, 4e-5, users), laws, harvester=harvester)
    edges = np.union1d(np.arange(-45, -2, 0.05), np.log(harvester.breaks_w))
    x, w = special.roots_sh_legendre(10)
    h = np.exp(edges[:-1, None] + np.outer(np.diff(edges), x)).ravel()
    weights = np.outer(np.diff(edges), w).ravel() * harvester.output(h)
    pairs = list(zip(laws, h / np.array(scenario.mean_gains)[:, None], strict=True))
    harvests = np.array([weights * fade * law.density(fade) for law, fade in pairs])
    above = np.array([law.tails(fade)[1] for law, fade in pairs])
    log_below = np.log1p(-np.minimum(above, 1 - 1e-16))
    others = (1 - np.eye(users)) @ log_below
    expected = {
        sc.OrderSNR(users): harvests * -np.expm1(others),
        sc.OrderNSNR(users): harvests * -np.expm1((users - 1) * log_below),
        sc.RoundRobin(): harvests * (1 - 1 / users),
    }
    for scheduler, terms in expected.items():
        assert_allclose(sc.evaluate(scenario, scheduler).energies, terms.sum(axis=1), 1e-11, 1e-34)


@pytest.mark.parametrize("users", [2, 3, 11, 32, 128])
def test_a_flat_curve_of_many_points_is_linear_at_every_order(users):
    flat = sc.MeasuredHarvester(np.linspace(-150, 60, 512), [0.5] * 512)
    linear = sc.Scenario(paper_gains(users), sc.Nakagami(3))
    folded = replace(linear, harvester=flat)
    for table in (exact.snr_table, exact.nsnr_table):
        assert_allclose(table(folded).energies, table(linear).energies, 1e-11)


@pytest.mark.parametrize("curve", [(LEVELS, 0 * JAGGED), (LEVELS + 60, JAGGED)])
def test_a_curve_that_is_dead_or_out_of_reach_yields_nothing(curve):
    scenario = replace(paper(), harvester=sc.MeasuredHarvester(*curve))
    for table in (exact.snr_table, exact.nsnr_table, exact.full_time):
        assert not table(scenario).energies.any()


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
