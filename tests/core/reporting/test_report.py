"""A log in its own order: the delay, the intervals, and `swipt report`."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pypdf import PdfReader

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.reporting.site_report.text import text_of
from swipt_core.simulation.recorded import Sequential
from swipt_core.simulation.run import rule_of
from swipt_core.site.assessment import assess
from swipt_core.site.trial import STRETCHES, run_trial, stretches_for
from swipt_core.studies.sets.requirement import Requirement
from tests.support.cases import paper
from tests.support.recordings import NAMES, SITE, gains_with_memory, recorded

LOW = sc.OrderET([1, 2])


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command beside site.json and a log.csv of 0.25 s a row, and gives its JSON."""
    monkeypatch.chdir(tmp_path)
    sc.save_scenario("site.json", SITE)
    write_log(gains_with_memory(2000, 0.8))

    def command(*words, form="json"):
        code = main([*map(str, words), "--format", form])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out and form == "json" else out, err

    return command


def write_log(gains, apart=False):
    """If ``apart``, one user was recorded after the other."""
    rows = sorted(
        (row / 4 + 1000 * user * apart, NAMES[user], float(level))
        for (row, user), level in np.ndenumerate(10 * np.log10(gains))
    )
    with open("log.csv", "w") as file:
        csv.writer(file).writerows([("time", "node", "rssi"), *rows])


ON_LOG = "site.json", "--log", "log.csv", "--tx-dbm", "0"


@pytest.mark.parametrize("delay", [0, 1, 7])
def test_replay_decides_on_earlier_gains_and_pays_the_present_ones(delay):
    gains = gains_with_memory(300, 0.5)
    served = np.eye(4)[(gains / SITE.mean_gains)[: 300 - delay].argsort(axis=1)[:, 1]]
    result = sc.replay(SITE, sc.OrderNSNR(2), gains, delay=delay)
    assert_allclose(result.rates, (served * SITE.rate(gains[delay:])).mean(axis=0))
    assert_allclose(result.energies, ((1 - served) * SITE.harvest(gains[delay:])).mean(axis=0))
    own = sc.CustomScheduler(lambda slot: (slot.gains / SITE.mean_gains).argsort()[1])
    assert_array_equal(sc.replay(SITE, own, gains, delay=delay).rates, result.rates)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"delay": -1}, "whole number from 0"),
        ({"delay": 1.5}, "whole number from 0"),
        ({"delay": 30}, "less than the 30 slots"),
        ({"delay": 1, "slots": 100}, "slots would shuffle"),
    ],
)
def test_a_delay_that_cannot_be(more, message):
    with pytest.raises(sc.InputError, match=message):
        sc.replay(SITE, LOW, gains_with_memory(30, 0), **more)


@pytest.mark.slow
def test_the_model_with_the_logs_knowledge_predicts_a_delayed_and_a_shuffled_run():
    gains = gains_with_memory(200_000, 0.8)
    assert recorded(gains).knowledge(2) == pytest.approx(0.64, abs=0.01)
    blurred = replace(SITE, knowledge=0.64)
    for scheduler in (LOW, sc.OrderSNR(1), sc.Optimal(42e-6, "access")):
        expected = sc.evaluate(blurred, scheduler).total_energy
        for result in (
            sc.replay(blurred, scheduler, gains, delay=2),
            sc.replay(blurred, scheduler, gains.T, 200_000),
        ):
            assert result.total_energy == pytest.approx(expected, rel=0.01)


def test_gaps_are_not_closed_up():
    gains = gains_with_memory(20_000, 0.8)
    kept = np.flatnonzero(np.random.default_rng(1).random(20_000) < 0.5)
    assert recorded(gains[kept], kept).knowledge(1) == pytest.approx(0.8, abs=0.02)
    gains[5, 1] = np.nan
    order, slots = recorded(gains[:40]).in_order(1)
    assert slots[:5].tolist() == [1, 2, 3, 4, 5]
    assert_array_equal(order.true[4], np.nan_to_num(gains[5]))
    assert_array_equal(order.measured[5], np.where([1, 0, 1, 1], gains[5], gains[4]))


@pytest.mark.slow
@pytest.mark.parametrize(("correlation", "least"), [(0, 0.86), (0.8, 0.86), (0.98, 0.82)])
def test_the_intervals_cover_the_truth(correlation, least):
    """The share of 300 logs has a standard error of 0.017."""
    truth = sc.evaluate(replace(SITE, knowledge=correlation), LOW)
    values, covered = (truth.total_energy, truth.energies.min(), truth.rates.min()), []
    for seed in range(300):
        log = recorded(gains_with_memory(3000, correlation, seed))
        channel = Sequential(SITE, True, "mean", log.in_order(1)[0])
        trial = run_trial(SITE, rule_of(SITE, LOW), channel, 0, compiled=True)
        stretches = stretches_for(3000, log.memory) or STRETCHES[-1]
        ends = [trial.interval(sums, stretches) for sums in trial.quantities]
        covered.append(
            [one.low <= value <= one.high for one, value in zip(ends, values, strict=True)]
        )
    shares = np.mean(covered, axis=0)
    assert least <= shares[0] <= 0.94
    assert (shares >= least).all()


def test_a_log_that_is_short_for_its_memory_gets_a_warning():
    slow, quick = (
        text_of(assess(SITE, Requirement(), LOW, recorded(gains_with_memory(600, r))))
        for r in (0.99, 0.5)
    )
    assert "may be too narrow" in "".join(slow.evidence)
    assert "may be too narrow" not in "".join(quick.evidence)


@pytest.mark.slow
def test_the_verdicts_follow_the_interval_and_set_the_exit_code(run):
    report = "report", *ON_LOG, "--delay", 1, "--scheduler", "order-et:2,3"
    _, record, _ = run(*report)
    low, high = record["total_energy_interval"]
    assert (record["orders"], record["interval_s"], record["in_order"]) == ([2, 3], 0.25, True)
    assert record["knowledge"] == pytest.approx(0.8, abs=0.03)
    assert record["waits_p99_s"] == [wait / 4 for wait in record["waits_p99"]]
    replayed = run("replay", *report[1:], "--in-order")[1]
    assert record["total_energy"] == pytest.approx(replayed["total_energy"], rel=1e-12)
    assert record["waits_p99"] == replayed["waits_p99"]
    for bound, verdict in (
        (low * 0.999, "met"),
        (low * 1.001, "uncertain"),
        (high * 1.001, "missed"),
    ):
        code, record, _ = run(*report, "--min-total-energy", bound)
        assert (record["verdict"], code) == (verdict, int(verdict != "met"))
        assert record["message"].startswith(f"{verdict.capitalize()}: Order ET, Sₐ = {{2, 3}}")
    assert run(*report, "--min-total-energy", 1e-6, "--min-user-rate", 99)[1]["verdict"] == "missed"


@pytest.mark.slow
def test_the_offer_is_the_fastest_set_that_is_met():
    log, site = recorded(gains_with_memory(800, 0.7)), replace(SITE, knowledge=0.7)
    sets = [
        sc.OrderET([j + 1 for j in range(4) if m >> j & 1]) for m in range(16) if m.bit_count() > 1
    ]
    findings = [assess(site, Requirement(), one, log, 1).outcome.findings for one in sets]
    bound = np.median([total.interval.low for total, _, _ in findings])
    met = [
        (rate.interval.value, one)
        for (total, _, rate), one in zip(findings, sets, strict=True)
        if total.interval.low >= bound
    ]
    result = assess(site, Requirement(bound), sc.OrderET([3, 4]), log, 1)
    assert result.log.alternative.scheduler == max(met)[1]
    hopeless = assess(site, Requirement(1.0), None, log, 1)
    assert "No set meets the requirement with this margin" in text_of(hopeless).advice[0]


@pytest.mark.slow
def test_without_memory_the_simpler_rule_is_advised(run):
    report = "report", *ON_LOG, "--delay", 1, "--scheduler", "order-et:1,2"
    assert not run(*report)[1]["gain_within_uncertainty"]
    write_log(gains_with_memory(2000, 0))
    record = run(*report)[1]
    assert record["gain_within_uncertainty"]
    assert "simpler rule is the better advice" in record["message"]
    assert "simpler" not in run(*report[:-1], "rr")[1]["message"]


@pytest.mark.slow
def test_the_advice_compares_the_set_that_it_offers_and_the_headline_has_its_reservations():
    log = recorded(gains_with_memory(800, 0.7))
    bound = assess(SITE, Requirement(), LOW, log).outcome.findings[0].interval.low
    text = text_of(assess(SITE, Requirement(bound), sc.OrderET([3, 4]), log))
    assert "with this margin is Sₐ = {1, 2}." in text.advice[0]
    assert re.search(r"slots, Sₐ = \{1, 2\} gives \d+ % more total energy", text.advice[1])
    assert re.search(r"slots, Sₐ = \{3, 4\} gives .* more sum rate", "".join(text.evidence))
    assert text.headline.endswith("each gain is measured in the very slot.")


def test_without_knowledge_the_simplest_set_is_recommended():
    for bound in ({"min_total_energy": 1e-6}, {"min_user_energy": 1e-9}):
        assert sc.best_set(replace(SITE, knowledge=0), **bound).orders == (1, 2, 3, 4)


def test_a_value_never_reads_as_its_bound():
    energy = sc.evaluate(SITE, LOW).energies.min()
    text = text_of(assess(SITE, Requirement(min_user_energy=energy * 1.00002), LOW))
    _, required, model, verdict = text.verdicts[2]
    assert (float(model) < float(required), verdict) == (True, "missed")


def test_without_a_log_it_is_the_model_alone(run):
    code, record, _ = run("report", "--min-total-energy", 125e-6, "--knowledge", 0.9)
    assert (code, record["orders"], record["verdict"]) == (0, [2, 3], "met")
    assert (record["total_energy_interval"], record["knowledge"]) == (None, 0.9)
    assert "by the model alone" in record["message"]
    assert run("report", "--min-total-energy", 1)[0] == 1


@pytest.mark.slow
def test_a_log_that_cannot_be_aligned_is_drawn_at_random_and_says_so(run):
    write_log(gains_with_memory(500, 0.8), apart=True)
    _, shuffled, said = run("replay", *ON_LOG, "--slots", 2000)
    assert "were shuffled" in said
    _, record, said = run("replay", *ON_LOG, "--slots", 2000, "--in-order")
    assert "drawn at random" in said
    assert (record["rates"], record["in_order"]) == (shuffled["rates"], False)
    record = run("report", *ON_LOG, "--delay", 1, "--scheduler", "order-et:1,2")[1]
    low, high = record["total_energy_interval"]
    assert low < sc.evaluate(replace(SITE, knowledge=0.8), LOW).total_energy < high
    assert "real waits can be far longer" in record["message"]


@pytest.mark.slow
@pytest.mark.parametrize("users", [4, 128])
def test_the_pdf_is_one_page_with_all_its_parts(run, users):
    names = ["$x^2$ <b>", "=1+1", *(f"{'W' * 60}{n}" for n in range(users - 2))]
    laws = [sc.Nakagami(1 + n % 3) for n in range(users)]
    sc.save_scenario("site.json", site := paper(laws, users, names=names, tx_power_w=2))
    np.save("log.npy", gains_with_memory(200, 0.5, means=site.mean_gains))
    log = (
        ON_LOG[1:]
        if users == 4
        else ("--log", "log.npy", "--holds", "gains", "--user-axis", "columns")
    )
    files = "--pdf", "a.pdf", "--percentiles", "a.csv"
    code, _, said = run("report", "site.json", *log, "--delay", 1, "--min-total-energy", 1, *files)
    assert code == 1, said
    (page,) = PdfReader("a.pdf").pages
    text = " ".join(page.extract_text().split())
    parts = [
        "Missed",
        "$x^2$ <b>",
        "sends 2.00 W",
        "Total energy (W)",
        "fewest bits",
        "Approved by",
    ]
    assert [part for part in parts if part not in text] == []
    assert ("recorded at 0 dBm" in text) == (users == 4)
    with open("a.csv", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert (header[2], len(rows), len(rows[0])) == ("gain of 2: =1+1 (dB)", 99, users + 1)


def test_the_percentile_tables_are_those_of_the_ranking():
    gains = gains_with_memory(1000, 0)
    mixed = replace(SITE, fading=[sc.Rayleigh()] * 3 + [sc.Rice(1)])
    tables = assess(mixed, Requirement(), sc.OrderNSNR(1), recorded(gains)).percentile_gains
    assert_array_equal((gains <= tables[24]).sum(axis=0), [250] * 4)
    tables = assess(SITE, Requirement(), sc.OrderNSNR(1), recorded(gains)).percentile_gains
    assert_allclose(tables[49], np.log(2) * np.array(SITE.mean_gains))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--delay", 1], "--delay describes a log"),
        ([*ON_LOG, "--delay", 5000], "shorter delay"),
        ([*ON_LOG, "--scheduler", "nsnr:5"], "from 1 to 4"),
        (["--pdf", "log.csv"], "log.csv exists and is not what --pdf writes"),
        (["--percentiles", "site.json"], "site.json exists"),
        (["--percentiles", "absent/a.csv"], "cannot be written"),
        (["blurred.json", *ON_LOG[1:]], "such as --delay 1"),
    ],
)
def test_bad_input_names_its_cause(run, words, message):
    sc.save_scenario("blurred.json", replace(SITE, knowledge=0.5))
    code, _, said = run("report", *words)
    assert (code, message in said) == (2, True)
