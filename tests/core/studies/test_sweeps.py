"""`sweep`, `swipt sweep`, and how results print."""

import csv
import io
import json
import math

import pytest

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.studies.sweeps import sweep as module
from tests.support.cases import paper

SCHEDULERS = [sc.OrderSNR(2), sc.OrderET([1, 3])]


@pytest.mark.parametrize(
    ("over", "value", "expected"),
    [
        ("p", 0.3, paper(tx_power_w=0.3)),
        ("noise", -30, paper(noise_dbm=-30)),
        ("m", 1.5, paper(sc.Nakagami(1.5))),
        ("eta", 0.2, paper(harvester=sc.LinearHarvester(0.2))),
        ("n", 12, paper(users=12)),
        ("level", -60, sc.Scenario([1e-6] * 7, sc.Nakagami(3))),
    ],
)
def test_each_row_is_what_evaluate_gives(over, value, expected):
    table = sc.sweep(paper(), SCHEDULERS, over, [value])
    results = [sc.evaluate(expected, scheduler) for scheduler in SCHEDULERS]
    assert (table[over], table["scheduler"]) == ([value] * 2, ["snr:2", "order-et:1,3"])
    assert table["sum_rate"] == [result.sum_rate for result in results]
    assert table["least_energy"] == [result.energies.min() for result in results]


def test_the_command_gives_the_same_numbers(capsys):
    words = "sweep --over p --values 0.01,0.3,5 --scheduler snr:2 --scheduler order-et:1,3"
    assert main([*words.split(), "--format", "csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    table = sc.sweep(paper(), SCHEDULERS, "p", [0.01, 0.3, 5])
    assert [float(row["sum_rate (bit/use)"]) for row in rows] == table["sum_rate"]


def test_the_exponent_acts_on_the_distances(capsys):
    def record(words):
        assert main([*words.split(), "--distances", "3,9", "--format", "json"]) == 0
        return json.loads(capsys.readouterr().out)

    swept = record("sweep --over exponent --values 2:4:3 --exponent 3.5")
    assert swept["total_energy"][0] == pytest.approx(
        record("evaluate --exponent 2")["total_energy"]
    )


def test_an_energy_out_of_reach_is_a_row_without_numbers():
    table = sc.sweep(paper(), sc.Optimal(120e-6), "p", [0.5, 1])
    assert (table["feasible"], math.isnan(table["sum_rate"][0])) == ([False, True], True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--over colour --values 1", "must be one of p, noise"),
        ("--over p --values 1,2,-1", "from 1e-06 to 1000 W"),
        ("--over kf --values 1", "belongs to the Rice model"),
        ("--over n --values 9,3", "At n = 3"),
        ("--over noise --values -90:-20:5:log", "above zero"),
        ("--over m --values 5:1:3", "must rise"),
        ("--over m --values 1:5", "FROM:TO:COUNT"),
    ],
)
def test_a_bad_range_is_refused_before_any_work(words, message, capsys, monkeypatch):
    monkeypatch.setattr(module, "rows", lambda *_: pytest.fail("work was done"))
    assert main(["sweep", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_results_print_as_tables_with_names_and_units():
    scenario = sc.Scenario([1e-5, 2e-5], sc.Rayleigh(), names=["Door", "<b>"])
    results = [
        sc.evaluate(scenario, sc.RoundRobin()),
        sc.evaluate(scenario, sc.Optimal(0)),
        sc.simulate(scenario, sc.RoundRobin(), 1000),
        sc.best_set(scenario),
    ]
    for result in results:
        header, door, *_ = repr(result).splitlines()
        assert ("rate (bit/use)" in header, door.split()[0]) == (True, "Door")
        assert "<td>&lt;b&gt;</td>" in result._repr_html_()
    assert "2.5e-06" in str(results[0])


@pytest.mark.parametrize(
    ("name", "key"),
    [("tx_power_w", "p"), ("noise_dbm", "noise"), ("efficiency", "eta"), ("k_factor", "kf")],
)
def test_a_number_is_also_known_by_its_arguments_name(name, key):
    by_name, by_key = (
        sc.sweep(paper(sc.Rice(2)), sc.RoundRobin(), over, [0.25, 0.5]) for over in (name, key)
    )
    assert by_name.pop(name) == by_key.pop(key)
    assert by_name == by_key
