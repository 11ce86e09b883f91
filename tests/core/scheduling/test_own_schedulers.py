"""CustomScheduler, against the built-in schedulers that its functions imitate."""

import io
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import swipt_core as sc
from tests.support.cases import FOUR_FADINGS, REAL_HARVESTERS, paper

MEANS = np.array(paper().mean_gains)


def order_et(slot):
    allowed = np.sort((slot.gains / MEANS).argsort()[:2])
    return allowed[slot.mean_rates[allowed].argmin()]


IMITATIONS = {
    sc.RoundRobin(): lambda slot: slot.index % 7,
    sc.EqualThroughput(): lambda slot: slot.mean_rates.argmin(),
    sc.OrderSNR(3): lambda slot: slot.rates.argsort()[2],
    sc.OrderET({1, 2}): order_et,
}


def assert_same_run(one, other):
    for name in ("rates", "energies", "access", "waits_p99"):
        assert_allclose(getattr(one, name), getattr(other, name), 1e-12)


@pytest.mark.parametrize("beta", [None, 0.05])
@pytest.mark.parametrize("built_in", IMITATIONS, ids=repr)
def test_it_meets_the_same_gains_as_a_built_in_scheduler(built_in, beta):
    schedulers = sc.CustomScheduler(IMITATIONS[built_in], "Mine"), built_in
    for scenario in (paper(harvester=REAL_HARVESTERS[0]), paper(sc.ScipyFading(stats.rice(2)))):
        assert_same_run(*(sc.simulate(scenario, one, 1500, 3, beta) for one in schedulers))


def test_also_with_a_law_for_each_user_and_with_the_same_errors():
    scenario = paper((FOUR_FADINGS * 2)[:7])
    schedulers = sc.CustomScheduler(IMITATIONS[sc.OrderSNR(3)]), sc.OrderSNR(3)
    mine, built_in = (sc.simulate(scenario, one, 6000) for one in schedulers)
    assert_same_run(mine, built_in)
    assert_allclose(mine.energy_errors, built_in.energy_errors, 1e-12)


@pytest.mark.parametrize("slots", [None, 900])
def test_it_runs_on_recorded_gains(slots):
    gains = np.random.default_rng(0).exponential(MEANS, (500, 7))
    schedulers = sc.CustomScheduler(order_et), sc.OrderET({1, 2})
    given = gains.T if slots else gains
    assert_same_run(*(sc.replay(paper(), one, given, slots) for one in schedulers))


@pytest.mark.parametrize("harvester", [sc.LinearHarvester(), REAL_HARVESTERS[0]])
def test_a_slot_tells_the_present_and_the_past_even_if_it_is_read_later(harvester):
    scenario, seen = paper(harvester=harvester), []
    scheduler = sc.CustomScheduler(lambda slot: seen.append(slot) or slot.gains.argmax())
    sc.simulate(scenario, scheduler, 700)
    assert [slot.index for slot in seen] == list(range(700))
    assert not seen[0].mean_rates.any()
    assert not seen[0].mean_energies.any()
    assert_allclose(seen[9].rates, np.log2(1 + seen[9].gains / 10**-12.6))
    assert_allclose(seen[9].energies, harvester.output(seen[9].gains))
    for index in (1, 130, 699):
        before = sc.simulate(scenario, sc.OrderSNR(7), index)
        assert_allclose(seen[index].mean_rates, before.rates, 1e-12)
        assert_allclose(seen[index].mean_energies, before.energies, 1e-12)


def test_the_function_cannot_corrupt_the_run():
    def vandal(slot):
        user = order_et(slot)
        for name in ("gains", "rates", "energies", "mean_rates", "mean_energies"):
            getattr(slot, name)[:] = np.nan
        slot.index = None
        return user

    gains = np.random.default_rng(0).exponential(MEANS, (500, 7))
    schedulers = sc.CustomScheduler(vandal), sc.OrderET({1, 2})
    assert_same_run(*(sc.simulate(paper(), one, 900) for one in schedulers))
    assert_same_run(*(sc.replay(paper(), one, gains) for one in schedulers))


@pytest.mark.parametrize("answer", [7, -1, None, 2.0, np.nan, True, np.True_, "2", [2], np.ones(7)])
def test_a_bad_answer_names_the_slot(answer):
    scheduler = sc.CustomScheduler(lambda slot: answer if slot.index == 321 else 0, "Mine")
    with pytest.raises(sc.InputError, match=r"(?s)In slot 321, .*'Mine' returned .* from 0 to 6"):
        sc.simulate(paper(), scheduler)


def test_the_functions_own_error_passes_with_a_note():
    with pytest.raises(ZeroDivisionError) as caught:
        sc.simulate(paper(), sc.CustomScheduler(lambda slot: 0 // (slot.index - 5), "Mine"))
    assert caught.value.__notes__ == ["The scheduler 'Mine' raised this in slot 5."]


def test_it_has_no_formula_and_no_file(tmp_path):
    scheduler = sc.CustomScheduler(order_et, "Mine")
    with pytest.raises(sc.InputError, match="must be simulated"):
        sc.evaluate(paper(), scheduler)
    with pytest.raises(sc.InputError, match="must be simulated"):
        sc.sweep(paper(), scheduler, "p", [1])
    with pytest.raises(sc.InputError, match="cannot describe CustomScheduler"):
        sc.save_scenario(tmp_path / "site.json", paper(), scheduler)
    with pytest.raises(sc.InputError, match="must be a function"):
        sc.CustomScheduler("Mine", order_et)
    with pytest.raises(sc.InputError, match=r"CustomScheduler\(function, label\)"):
        sc.simulate(paper(), order_et)


@pytest.mark.parametrize("terminal", [True, False])
def test_a_progress_bar_shows_only_on_a_terminal(terminal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    stream.isatty = lambda: terminal
    sc.simulate(paper(), sc.OrderSNR(1), 100)
    assert not stream.getvalue()
    sc.simulate(paper(), sc.CustomScheduler(order_et), 100)
    assert ("slots" in stream.getvalue()) == terminal
