"""Laws from SciPy and users' subclasses, against adaptive quadrature and simulation."""

import math
import pickle
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import swipt_core as sc
from swipt_core.methods.analysis import Analysis
from swipt_core.simulation.agreement import compare
from tests.support.cases import FIVE_SCHEDULERS, FOUR_FADINGS, REAL_HARVESTERS, paper

GAINS = [1e-5, 1.1e-5, 4e-5]
LAWS = {
    "log-normal": stats.lognorm(0.8),
    "log-normal, 13 dB": stats.lognorm(3),
    "log-normal, narrow": stats.lognorm(0.05),
    "κ-μ": stats.ncx2(3, 9),
    "α-μ": stats.gengamma(0.4, 6),
    "Fisher-Snedecor, heavy": stats.f(10, 3.2),
    "much near 0": stats.gamma(0.2),
    "both ends jump": stats.uniform(1, 0.3),
    "starts late": stats.pareto(3),
    "a kink": stats.triang(0.3),
    "a pole": stats.gamma(0.7, loc=1),
    "a gap": stats.rv_histogram(([3, 0, 1, 5], [0.1, 1, 2, 3, 4]), density=True),
}


def by_quadrature(laws, by_gain, order, user, harvester):
    """The rate, energy and access of one user, straight from equations (13), (14) and (17)."""
    own, link = laws[user], sc.Scenario(GAINS, sc.Rayleigh(), harvester=harvester)
    scales = np.divide(GAINS, [law.mean() for law in laws])

    def integrand(log_gain):
        gain, lower = np.exp(log_gain[:, 0]), np.ones((1, len(log_gain)))
        for other in {0, 1, 2} - {user}:
            rival = other if by_gain else user
            below, none = laws[rival].cdf(gain / scales[rival]), 0 * lower[:1]
            lower = np.vstack([lower * (1 - below), none]) + np.vstack([none, lower * below])
        chance, x = lower[order - 1], gain / scales[user]
        values = chance * link.rate(gain), (1 - chance) * link.harvest(gain) / GAINS[user], chance
        return (np.nan_to_num(own.pdf(x) * x, posinf=0) * np.array(values)).T

    shares = [0, 1e-13, 1e-7, 1e-3, 0.3, 0.7, 1 - 1e-3, 1 - 1e-7, 1 - 1e-13, 1]
    cuts = [law.ppf(shares) * scale for law, scale in zip(laws, scales, strict=True)]
    cuts += [np.multiply([1, 2, 3], scale) for scale in scales]  # the histogram's steps
    cuts = np.unique(np.log(np.concatenate([*cuts, harvester.breaks_w]).clip(1e-80, 1e18)))
    with np.errstate(all="ignore"):
        parts = [
            integrate.cubature(integrand, [low], [high], atol=1e-10, max_subdivisions=100).estimate
            for low, high in pairwise(cuts)
        ]
    return np.sum(parts, axis=0) * [1, GAINS[user], 1]


@pytest.mark.parametrize("mixed", [False, True], ids=["alone", "among others"])
@pytest.mark.parametrize("name", LAWS)
def test_a_law_matches_adaptive_quadrature(name, mixed):
    law, harvester = LAWS[name], REAL_HARVESTERS[0] if mixed else sc.LinearHarvester()
    laws, fading = [law] * 3, sc.ScipyFading(law)
    if mixed:
        laws[1], fading = stats.gamma(3), [fading, sc.Nakagami(3), fading]
    scenario = sc.Scenario(GAINS, fading, harvester=harvester)
    for scheduler, user in ((sc.OrderSNR(2), 0), (sc.OrderNSNR(3), 2)):
        result = sc.evaluate(scenario, scheduler)
        found = result.rates[user], result.energies[user], result.access[user]
        expected = by_quadrature(laws, scheduler.key == "snr", scheduler.order, user, harvester)
        assert_allclose(found, expected, 1e-7)


@pytest.mark.parametrize("name", ["log-normal", "both ends jump", "starts late"])
def test_among_128_users_each_order_is_held_once(name):
    analysis = Analysis(sc.Scenario([1e-5, 1.2e-5] * 64, sc.ScipyFading(LAWS[name])))
    assert_allclose(analysis.snr.access.sum(axis=0), 1, 1e-9)
    assert_allclose(analysis.nsnr.full_harvest, [5e-6, 6e-6] * 64, 1e-9)


def test_the_strongest_of_many_uniform_users_has_the_textbook_mean():
    table = Analysis(sc.Scenario([1e-5] * 128, sc.ScipyFading(stats.uniform()))).nsnr
    orders = np.arange(1, 129)
    assert_allclose(128 * table.forgone[0], 0.5e-5 * 2 * orders / 129, 1e-10)


@pytest.mark.parametrize("m", [0.5, 2.5, 50])
def test_a_gamma_law_is_nakagami_in_every_function(m):
    def everything(scenario):
        schedulers = [*FIVE_SCHEDULERS, sc.Optimal(5.2e-5)]
        results = [sc.evaluate(scenario, scheduler) for scheduler in schedulers]
        return np.hstack(
            [
                *(np.append(result.rates, result.energies) for result in results),
                *(sc.optimal_boundary(scenario, f).rate_at(5.2e-5) for f in (None, "access")),
                sc.pareto_sets(scenario).sum_rates,
                sc.best_set(scenario, min_user_rate=6).orders,
                sc.feasibility(scenario, {1, 2}).required_access,
                sc.sweep(scenario, sc.OrderSNR(1), "n", [2, 5])["total_energy"],
            ]
        )

    laws = sc.ScipyFading(stats.gamma(m, scale=7)), sc.Nakagami(m)
    assert_allclose(*(everything(sc.Scenario([*GAINS, 7e-5], law)) for law in laws), 1e-6)


@pytest.mark.parametrize("name", ["log-normal", "both ends jump", "a gap"])
def test_simulation_agrees_also_with_the_optimal_scheduler(name):
    law = sc.ScipyFading(LAWS[name])
    for fading in (law, [law, sc.Rice(3), law]):
        scenario = sc.Scenario(GAINS, fading)
        energy = sc.evaluate(scenario, sc.OrderNSNR(2)).total_energy
        for scheduler in (sc.OrderET({1, 2}), sc.OrderSNR(2), sc.Optimal(energy, "access")):
            results = sc.simulate(scenario, scheduler, 100_000), sc.evaluate(scenario, scheduler)
            assert not compare(*results).disagreeing.any()


@pytest.mark.parametrize(
    ("law", "reason"),
    [
        (stats.norm(5, 1), "negative values"),
        (stats.halfcauchy(), "no finite mean"),
        (stats.f(4, 2), "no finite mean"),
        (stats.f(4, 2.2), "tail is too heavy"),
        (stats.pareto(1.3), "tail is too heavy"),
        (stats.lognorm(8), "tail is too heavy"),
        (stats.gamma(0.05), "too near 0"),
        (stats.gamma(1e6), "hardly fades"),
        (stats.beta(2, 0.2), "peak too sharp"),
        (stats.poisson(3), "discrete"),
        (stats.lognorm, "lacks its parameters"),
        (stats.lognorm(-1), "does not allow"),
        (stats.lognorm([1, 2]), "several laws"),
        ("lognorm", "frozen distribution"),
    ],
)
def test_a_law_that_cannot_serve_is_refused_with_the_reason(law, reason):
    with pytest.raises(sc.InputError, match=reason):
        sc.ScipyFading(law)


def test_equal_laws_are_one_law_and_survive_a_pickle():
    one, other = (sc.ScipyFading(stats.lognorm(0.8)) for _ in range(2))
    assert not sc.Scenario([1, 1], [one, pickle.loads(pickle.dumps(other))]).mixed
    assert one != sc.ScipyFading(stats.lognorm(0.81))
    assert repr(one) == "ScipyFading(lognorm(0.8))"
    with pytest.raises(sc.InputError, match=r"give ScipyFading\(law\)"):
        sc.Scenario([1, 1], stats.lognorm(0.8))


def test_scipys_newer_kind_of_distribution_serves_too():
    law = sc.ScipyFading(stats.make_distribution(stats.gamma)(a=3.0))
    rates = (sc.evaluate(paper(one), sc.OrderSNR(2)).rates for one in (law, sc.Nakagami(3)))
    assert_allclose(*rates, 1e-9)


@dataclass
class Shadowing(sc.Fading):
    """Neither frozen nor hashable."""

    sigma: float

    def log_density(self, t):
        z = t / self.sigma + self.sigma / 2
        return -(z**2) / 2 - math.log(self.sigma * math.sqrt(2 * math.pi))

    def tails(self, x):
        z = np.log(x) / self.sigma + self.sigma / 2
        return special.ndtr(z), special.ndtr(-z)

    def draw(self, rng, shape):
        return rng.lognormal(-(self.sigma**2) / 2, self.sigma, shape)


def test_a_subclass_needs_no_registration_and_is_not_remembered_once_it_changes():
    own = Shadowing(0.5)
    for fading in (lambda law: law, lambda law: [law, sc.Rayleigh(), law]):
        scenario = sc.Scenario(GAINS, fading(own), harvester=REAL_HARVESTERS[0])
        for own.sigma in (0.5, 1.2):
            twin = replace(scenario, fading=fading(sc.ScipyFading(stats.lognorm(own.sigma))))
            exact, expected = (sc.evaluate(one, sc.OrderSNR(2)) for one in (scenario, twin))
            assert_allclose(exact.energies, expected.energies, 1e-9)
        assert not compare(sc.simulate(scenario, sc.OrderSNR(2), 50_000), exact).disagreeing.any()
        assert len(sc.sweep(scenario, sc.RoundRobin(), "n", [2, 4])["sum_rate"]) == 2


@pytest.mark.parametrize(
    ("methods", "reason"),
    [
        ({"log_density": lambda _, t: -np.exp(t)}, "near 0|disagree"),
        ({"log_density": lambda _, t: t - math.exp(t)}, "must take an array"),
        ({"tails": lambda _, x: sc.Nakagami(1.001).tails(x)}, "disagree"),
        ({"draw": lambda _, rng, shape: rng.rayleigh(1, shape)}, "draws do not follow"),
        ({"draw": lambda _, rng, shape: rng.exponential()}, "shape"),
        (
            {
                "log_density": lambda _, t: t - np.exp(t) / 2 - math.log(2),
                "tails": lambda _, x: sc.Rayleigh().tails(x / 2),
            },
            "mean must be 1, but its density gives 2",
        ),
    ],
)
@pytest.mark.parametrize("function", [sc.evaluate, sc.simulate])
def test_a_subclass_with_a_mistake_is_refused(function, methods, reason):
    with pytest.raises(sc.InputError, match=reason):
        function(paper(type("Mine", (sc.Rayleigh,), methods)()), sc.RoundRobin())


def test_the_closed_form_and_files_say_that_they_cannot_hold_it(tmp_path):
    sc.save_scenario(path := tmp_path / "site.json", paper())
    for law in (sc.ScipyFading(stats.expon()), Shadowing(1), type("Mine", (sc.Rayleigh,), {})()):
        with pytest.raises(sc.ClosedFormError, match="of your own"):
            sc.evaluate(paper(law), sc.OrderNSNR(1), "closed_form")
        with pytest.raises(sc.InputError, match=f"cannot describe {type(law).__name__}"):
            sc.save_scenario(path, paper([law, sc.Rayleigh()], users=2))
    assert sc.load_scenario(path) == paper()


@pytest.mark.parametrize("law", [*FOUR_FADINGS, sc.ScipyFading(stats.lognorm(1))], ids=repr)
def test_whole_numbers_lists_and_extremes_are_gains_like_any_other(law):
    expected = law.tails(np.array([1.0, 2.0]))
    for given in (np.array([1, 2]), [1, 2], np.array([1, 2], np.float32)):
        assert_allclose(law.tails(given), expected, 1e-14)
        assert_allclose(law.density(given), law.density(np.array([1.0, 2.0])), 1e-14)
    assert_allclose(law.tails(2), np.array(expected)[:, 1], 1e-14)
    assert_allclose(law.log_density([0, 1]), law.log_density(np.array([0.0, 1.0])))
    assert np.array(law.tails([-1, 0, 1e200, np.inf])).tolist() == [[0, 0, 1, 1], [1, 1, 0, 0]]
    assert law.density([-1, 1e200, np.inf]).tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("law", "limit"),
    [
        *((law, 1) for law in (sc.Rayleigh(), sc.Nakagami(1), sc.Weibull(1))),
        *((law, 0) for law in (sc.Nakagami(1.01), sc.Weibull(3), Shadowing(1))),
        *((law, math.inf) for law in (sc.Nakagami(0.5), sc.Weibull(0.9))),
        (sc.Rice(2), 3 * math.exp(-2)),
    ],
    ids=repr,
)
def test_the_density_at_0_is_its_limit(law, limit):
    assert law.density(np.array([0, 1]))[0] == pytest.approx(limit, rel=1e-10, abs=0)
