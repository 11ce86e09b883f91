"""Waiting, against round robin's N, the geometric law, and a plain count."""

import json
import math

import numpy as np
import pytest

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.simulation.run import Run, rule_of
from swipt_core.simulation.worst_wait import worst_wait, worst_waits
from tests.support.cases import REAL_HARVESTERS, paper


@pytest.mark.parametrize("users", [2, 7, 128])
def test_round_robin_waits_n_slots(users):
    assert (sc.simulate(paper(users=users), sc.RoundRobin(), 1000).waits_p99 == users).all()


@pytest.mark.parametrize("users", [3, 7, 20])
def test_nsnr_follows_the_geometric_law(users):
    scenario, scheduler = paper(sc.Rayleigh(), users), sc.OrderNSNR(2)
    law = math.ceil(math.log(0.01) / math.log(1 - 1 / users))
    assert sc.simulate(scenario, scheduler).waits_p99 == pytest.approx(law, abs=1, rel=0.04)
    rule = rule_of(scenario, scheduler)
    assert worst_wait(scenario, rule, sc.evaluate(scenario, scheduler)) == (law, True)


@pytest.mark.parametrize(
    ("scheduler", "slots"),
    [(sc.RoundRobin(), 7), (sc.EqualThroughput(), 9), (sc.OrderET([1, 2, 3, 4]), 13)],
)
def test_the_worst_wait_in_the_papers_scenario(scheduler, slots):
    rule = rule_of(paper(), scheduler)
    assert worst_wait(paper(), rule, sc.evaluate(paper(), scheduler))[0] == slots


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("rarity", [30, 700, 5000])
def test_it_is_the_percentile_of_the_gaps_and_long_ones_round_up(rarity, compiled):
    scenario = sc.Scenario([1e-5 / rarity, 1e-5], sc.Rayleigh())
    run, chosen = Run(scenario, rule_of(scenario, sc.OrderSNR(2)), compiled=compiled), []
    while run.slots < 40_000:
        chosen.append(run.advance_block(5000)[1])
    gaps = np.diff(np.flatnonzero(np.concatenate(chosen) == 0))
    exact = np.quantile(gaps, 0.99, method="inverted_cdf")
    assert exact <= run.estimate().waits_p99[0] <= exact * (1 + (exact >= 1024) / 64)


def test_a_user_without_a_second_turn_waits_for_ever(capsys):
    assert sc.simulate(paper(), sc.RoundRobin(), 8).waits_p99.tolist() == [7] + [math.inf] * 6
    main(["simulate", "--n", "3", "--scheduler", "rr", "--slots", "5", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["waits_p99"] == [3, 3, None]


def test_replay_counts_the_recorded_turns():
    gains = [[2, 1], [1, 2], [1, 2], [2, 1], [1, 2]]
    assert sc.replay(paper(users=2), sc.OrderSNR(2), gains).waits_p99.tolist() == [3, 2]


@pytest.mark.parametrize(
    "scenario",
    [
        paper(harvester=REAL_HARVESTERS[0]),
        paper(users=14, knowledge=0.8),
        sc.Scenario([1e-5, 3e-5, 2e-6], [sc.Rayleigh(), sc.Rice(8), sc.Weibull(1.2)]),
    ],
)
@pytest.mark.slow
def test_the_waits_of_many_sets_are_those_of_each_alone(scenario):
    sets = [sc.OrderET([1, 2]), sc.OrderET([1, 3]), sc.OrderET([1, 2, 3])]
    rules = [rule_of(scenario, scheduler) for scheduler in sets]
    alone = [
        worst_wait(scenario, rule, sc.evaluate(scenario, scheduler))[0]
        for rule, scheduler in zip(rules, sets, strict=True)
    ]
    assert worst_waits(scenario, rules) == alone
