"""The swipt command."""

import csv
import json

import pytest

import swipt_core as sc
from swipt_core.cli import main
from tests.support.cases import paper
from tests.support.paths import ROOT

LOG = str(ROOT / "examples" / "signal_log.csv")


@pytest.fixture
def swipt(capsys):
    def run(*words, code=0):
        assert (
            main(
                [
                    part
                    for word in words
                    for part in ([word] if "/" in word or "\\" in word else word.split())
                ]
            )
            == code
        )
        return capsys.readouterr()

    return run


def test_evaluate_defaults_to_the_papers_scenario(swipt):
    assert "sum rate 26.8196 bit/use" in swipt("evaluate").out
    record = json.loads(
        swipt("evaluate --fading rice:6 --scheduler order-et:1,2 --format json").out
    )
    expected = sc.evaluate(paper(sc.Rice(6)), sc.OrderET([1, 2]))
    for name in ("rates", "energies", "access"):
        assert record[name] == getattr(expected, name).tolist()
    assert record["feasible"] is True


def test_a_user_table_in_and_csv_out_keep_names_as_text(swipt, tmp_path):
    (tmp_path / "users.csv").write_text("name,gain (dB)\n=1+1,-50\nKüche,-40\n", encoding="utf-8")
    out = swipt("evaluate --scheduler nsnr:2 --format csv --users", str(tmp_path / "users.csv")).out
    rows = list(csv.DictReader(out.splitlines()))
    expected = sc.evaluate(sc.Scenario([1e-5, 1e-4], sc.Nakagami(3)), sc.OrderNSNR(2))
    assert [row["user"] for row in rows] == ["'=1+1", "Küche"]
    assert [float(row["energy (W)"]) for row in rows] == expected.energies.tolist()


def test_simulate_is_the_librarys(swipt):
    record = json.loads(
        swipt("simulate --gains -50dB,-40dB --slots 5e3 --seed 9 --format json").out
    )
    expected = sc.simulate(sc.Scenario([1e-5, 1e-4], sc.Nakagami(3)), sc.OrderNSNR(2), 5000, 9)
    assert record["rate_errors"] == expected.rate_errors.tolist()


def test_simulate_shows_progress_on_a_terminal(swipt, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "%|" in swipt("simulate --slots 1000").err


def test_sets_lists_the_front_or_recommends(swipt):
    assert len(json.loads(swipt("sets --format json").out)["sets"]) == 28
    assert "{2-4}" in swipt("sets --min-total-energy 125e-6").out
    assert "No feasible set" in swipt("sets --min-total-energy 1", code=1).err


def test_fit_then_use_the_saved_scenario(swipt, tmp_path):
    saved = str(tmp_path / "site.json")
    result = swipt(
        "fit", LOG, "--tx-dbm 0 --user-column node --value-column 3 --format json --save", saved
    )
    record = json.loads(result.out)
    assert record["fits"]["nakagami"]["shape"] == pytest.approx(2.5, abs=0.2)
    assert "Left out 8" in result.err
    again = json.loads(swipt("evaluate", saved, "--format json").out)
    assert (again["names"], again["mean_gains"]) == (record["names"], record["mean_gains"])


def test_save_does_not_overwrite_another_kind_of_file(swipt, tmp_path):
    (tmp_path / "log.csv").write_text("precious")
    assert "not a scenario file" in swipt("evaluate --save", str(tmp_path / "log.csv"), code=2).err
    assert (tmp_path / "log.csv").read_text() == "precious"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["evaluate --fading nakagami"], "the form nakagami:M"),
        (["evaluate --scheduler snr:9"], "from 1 to 7, not 9"),
        (["evaluate --tx-power-w -1"], "tx_power_w"),
        (["evaluate --exponent 2"], "only to users given by distance"),
        (["evaluate --fading nakagami:2.5 --method closed_form"], "--method exact"),
        (["evaluate missing.json"], "missing.json: The file cannot be read"),
        (["evaluate", LOG], "Line 1: this is not valid JSON"),
        (["evaluate --curve", str(ROOT / "examples" / "rectifier.csv")], "--frequency: 868"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(swipt, words, message):
    result = swipt(*words, code=2)
    assert message in result.err
    assert result.out == ""


@pytest.mark.parametrize("command", ["evaluate", "simulate", "sets", "fit"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"examples:\n  swipt {command}" in capsys.readouterr().out
