"""Every slot is run, whichever readings were lost."""

import json
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.methods.analysis import Analysis
from swipt_core.site.log_runner import LogRunner
from swipt_core.site.recording import Recording
from swipt_core.studies.sets.requirement import Requirement
from tests.support.cases import DATA, paper
from tests.support.recordings import gains_with_memory, recorded

LOW = sc.OrderET([1, 2])
PAIR = sc.Scenario([1e-5, 1e-5], sc.Rayleigh())
NAN = np.nan
#: With a delay of 1, the weaker of the latest readings is that of user 1, 1, 2 and then 1.
TABLE = np.array([[1, 2], [NAN, 3], [4, NAN], [NAN, 5], [6, 7]]) * 1e-5


def with_losses(gains, way, seed):
    """Drop 30 % at random, or all below a threshold, or each that repeats the one before."""
    if way == "chance":
        is_lost = np.random.default_rng(seed).random(gains.shape) < 0.3
    elif way == "weak":
        is_lost = gains < 0.9e-5  # 60 % of the weakest user's
    else:
        is_lost = np.diff(gains, axis=0, prepend=0) == 0
    return np.where(is_lost, NAN, gains)


def site_and_gains(users, way, rows, seed):
    """Return a site, and its true gains. A logger of changes rounds them, here to 3 dB."""
    site = paper(sc.Rayleigh(), users)
    gains = gains_with_memory(rows, 0.8, seed, site.mean_gains)
    return site, 2 ** np.log2(gains).round() if way == "unchanged" else gains


@pytest.mark.parametrize(
    ("lost", "harvested_gains"),
    [
        ("weak", [0 / 4, (3 + 0 + 7) / 4]),
        ("chance", [0 / 2, (3 + 7) / 3]),
        ("unchanged", [4 / 4, (3 + 3 + 7) / 4]),
    ],
)
def test_each_meaning_worked_out_by_hand(lost, harvested_gains):
    result = sc.replay(PAIR, sc.OrderSNR(1), TABLE, delay=1, lost=lost)
    assert_allclose(result.energies, 0.5e-5 * np.array(harvested_gains), atol=1e-20)
    assert_allclose(result.access, [0.75, 0.25])
    four, six = PAIR.rate(np.array([4e-5, 6e-5]))
    one = PAIR.rate(1e-5) if lost == "unchanged" else 0
    assert result.rates[0] == pytest.approx((one + four + six) / (2 if lost == "chance" else 4))


@pytest.mark.parametrize("lost", ["chance", "unchanged"])
def test_without_gaps_the_meaning_changes_no_digit(lost):
    site, gains = site_and_gains(4, "weak", 300, 0)
    usual, other = (sc.replay(site, LOW, gains, delay=1, lost=way) for way in ("weak", lost))
    assert_array_equal([usual.rates, usual.energy_errors], [other.rates, other.energy_errors])


def test_a_user_is_at_its_median_until_it_is_first_heard():
    gains = np.array([[NAN, 2], [NAN, 4], [9, 2], [3, 2], [1, 2]]) * 1e-5
    seen = []
    sc.replay(PAIR, sc.CustomScheduler(lambda slot: seen.append(slot.gains[0]) or 0), gains)
    assert_allclose(seen, np.array([3, 3, 9, 3, 1]) * 1e-5)


def long_run_energy(users, way):
    """Return the true total energy under a way of losing readings, by a plain loop of its own."""
    site, true = site_and_gains(users, way, 60_000, seed=999)
    logged = with_losses(true, way, seed=999)
    if way == "weak":
        true = np.nan_to_num(logged)
    rates = site.rate(true)
    ties = np.random.default_rng(0).random(true.shape) * 1e-9
    latest = np.array(site.mean_gains)
    decoded = np.zeros(users)
    forgone = 0.0
    for slot in range(1, len(true)):
        latest = np.where(np.isnan(logged[slot - 1]), latest, logged[slot - 1])
        allowed = np.argsort(latest / site.mean_gains + ties[slot])[:2]
        user = allowed[decoded[allowed].argmin()]
        decoded[user] += rates[slot, user]
        forgone += true[slot, user]
    # The mean harvest without any scheduling is known far better from a longer log.
    _, longer = site_and_gains(users, way, 2_000_000 // users, seed=998)
    if way == "weak":
        longer = np.nan_to_num(with_losses(longer, way, seed=998))
    return 0.5 * (longer.sum(axis=1).mean() - forgone / len(true))


@pytest.mark.slow
@pytest.mark.parametrize("users", [4, 32])
@pytest.mark.parametrize("way", ["weak", "chance", "unchanged"])
def test_the_interval_covers_the_truth(users, way):
    """The share of 100 logs has a standard error of 0.03."""
    truth = long_run_energy(users, way)
    analysis = Analysis(paper(sc.Rayleigh(), users))
    answers = [way] if way == "unchanged" else [way, None]
    covered = dict.fromkeys(answers, 0)
    for seed in range(100):
        _, gains = site_and_gains(users, way, 1500, seed)
        log = recorded(with_losses(gains, way, seed))
        for answer in answers:
            runner = LogRunner(analysis, Requirement(), log, 1, answer, 0)
            interval = runner.run(LOW, runs=1000).findings[0].interval
            covered[answer] += interval.low <= truth <= interval.high
    assert 82 <= covered[way] <= 97
    assert covered.get(None, 100) >= covered[way]


def as_text(gains, layout):
    """Write gains at half a second a slot, with what is lost left out or marked."""
    levels = 10 * np.log10(gains)
    names = [f"node{user}" for user in range(gains.shape[1])]
    if layout == "wide":
        rows = [
            ",".join([f"{slot / 2}", *(f"{level:.3f}".replace("nan", "") for level in row)])
            for slot, row in enumerate(levels)
        ]
        return "\n".join([",".join(["time_s", *names]), *rows])
    jitter = np.random.default_rng(0).uniform(0, 0.004, gains.shape)
    rows = []
    for (slot, user), level in np.ndenumerate(levels):
        if not np.isnan(level):
            time = f"{slot / 2 + user / 100 + jitter[slot, user]:.3f}"
            rows.append(f"{slot if layout == 'seq' else time},{names[user]},{level:.3f}")
    return "\n".join([f"{layout},node,rssi", *rows])


def recording_from(text):
    log = read_log(text.encode(), Decisions({"tx_dbm": "0"}))
    by_number = sorted(range(len(log.names)), key=lambda user: int(log.names[user][4:]))
    return Recording.of(log, by_number, "log.csv")


@pytest.mark.parametrize("layout", ["wide", "time_s", "seq"])
@pytest.mark.parametrize("users", [3, 32])
@pytest.mark.parametrize("way", ["weak", "chance", "unchanged"])
def test_a_file_with_losses_is_run_in_order_with_all_its_slots(layout, users, way):
    _, gains = site_and_gains(users, way, 400, 0)
    logged = with_losses(gains, way, 0)
    logged[[0, -1]] = gains[[0, -1]]
    recording = recording_from(as_text(logged, layout))
    assert recording.facts.aligned
    assert_allclose(recording.gains, logged, rtol=1e-3)
    assert_allclose(recording.heard_shares, np.isfinite(logged).mean(axis=0))


@pytest.mark.parametrize(("layout", "slots"), [("time_s", 450), ("wide", 600)])
def test_a_long_silence_is_a_pause_unless_the_logger_wrote_its_rows(layout, slots):
    _, gains = site_and_gains(3, "weak", 600, 0)
    gains[100:150] = gains[300:450] = NAN
    assert len(recording_from(as_text(gains, layout)).in_order(0)[1]) == slots


@pytest.mark.parametrize("layout", ["wide", "time_s", "seq"])
def test_users_who_are_seldom_in_range_do_not_pass_for_users_who_take_turns(layout):
    levels = np.loadtxt(DATA / "cases" / "38a_seldom_in_range.csv", delimiter=",", skiprows=1)
    gains = np.where(levels[:, 1:] == -200, NAN, 10 ** (levels[:, 1:] / 10))
    recording = recording_from(as_text(gains, layout))
    assert_allclose(recording.gains, gains, rtol=1e-3)


def test_users_who_come_and_go_are_lost_while_another_is_heard():
    _, gains = site_and_gains(3, "weak", 300, 0)
    gains[100:, 0] = gains[:200, 1] = NAN
    recording = recording_from(as_text(gains, "time_s"))
    assert recording.facts.aligned
    assert_allclose(recording.heard_shares, [1 / 3, 1 / 3, 1])


def test_users_who_are_drawn_at_random_keep_their_losses():
    site, gains = site_and_gains(2, "weak", 3000, 0)
    logged = with_losses(gains, "weak", 0)
    apart = np.full((6000, 2), NAN)
    apart[:3000, 0] = logged[:, 0]
    apart[3000:, 1] = logged[:, 1]
    recording = recording_from(as_text(apart, "time_s"))
    assert not recording.facts.aligned
    assert_allclose(recording.heard_shares, np.isfinite(logged).mean(axis=0), atol=0.01)
    for lost in ("weak", "chance", "unchanged"):
        runner = LogRunner(Analysis(site), Requirement(), recording, 1, lost, 0)
        drawn = runner.run(sc.RoundRobin()).findings[0].interval.value
        in_order = sc.replay(site, sc.RoundRobin(), logged, delay=1, lost=lost)
        assert drawn == pytest.approx(in_order.total_energy, rel=0.04)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command on a sample log, with a delay of 1, and give its exit code and JSON."""
    monkeypatch.chdir(tmp_path)

    def command(name, case, *words):
        [path] = (DATA / "cases").glob(f"{case}a_*")
        shutil.copy(path, "log.csv")
        log = ["--tx-dbm", "0", "--delay", "1", "--scheduler", "order-et:1,2", "--log", "log.csv"]
        code = main([name, *map(str, words), *log, "--format", "json"])
        return code, json.loads(capsys.readouterr().out)

    return command


@pytest.mark.slow
def test_the_report_gives_both_values_and_asks_where_the_verdict_turns_on_them(run):
    answered = {lost: run("report", 38, "--lost", lost)[1] for lost in ("weak", "chance")}
    weak, chance = (record["total_energy_interval"] for record in answered.values())
    assert weak[1] < chance[0]
    between = "--min-total-energy", (weak[1] + chance[0]) / 2
    code, record = run("report", 38, *between)
    assert (code, record["verdict"], record["lost"]) == (1, "uncertain", None)
    assert record["total_energy"] == answered["weak"]["total_energy"]
    assert record["total_energy_interval"] == [weak[0], chance[1]]
    assert [case["verdict"] for case in record["by_lost"].values()] == ["missed", "met"]
    assert "turns on the lost readings" in record["message"]
    assert (record["alternative"], "but one does if" in record["message"]) == (None, True)
    waits = [answered[lost]["waits_p99"] for lost in answered]
    assert record["waits_p99"] == np.max(waits, axis=0).tolist()
    assert "mean gain of such a user is too high" in " ".join(record["warnings"])

    assert run("report", 38, *between, "--lost", "chance")[0] == 0
    assert "turns on" not in run("report", 38, "--min-total-energy", 1)[1]["warnings"][0]


@pytest.mark.slow
def test_a_missed_requirement_is_not_met_on_the_good_slots_alone(run):
    _, record = run("report", 37, "--columns", "2-4", "--min-total-energy", 15.4e-6)
    assert record["verdict"] != "met"
    assert (record["slots"], record["heard"][0]) == (1499, 1)


@pytest.mark.slow
def test_a_log_of_changes(run):
    _, record = run("report", 44, "--lost", "unchanged", "--save", "site.json")
    assert (record["in_order"], record["interval_s"]) == (True, 30)
    assert record["total_energy"] == pytest.approx(7.517e-6, rel=0.05)
    assert record["knowledge"] > run("report", 44)[1]["knowledge"] + 0.05
    _, replayed = run("replay", 44, "site.json", "--lost", "unchanged")
    assert replayed["total_energy"] == pytest.approx(record["total_energy"], rel=1e-12)


def test_the_fit_warns_of_users_who_are_seldom_heard():
    [warning] = [
        warning
        for warning in sc.fit_log(DATA / "cases" / "38a_seldom_in_range.csv", 0).warnings
        if "too high" in warning
    ]
    assert "bay4" in warning


def test_replay_refuses_an_unknown_meaning_and_a_user_who_is_never_heard():
    with pytest.raises(sc.InputError, match="weak, chance, unchanged"):
        sc.replay(PAIR, LOW, TABLE, lost="zero")
    with pytest.raises(sc.InputError, match=r"User 2: .* all are NaN"):
        sc.replay(PAIR, LOW, [[1e-5, NAN]])
