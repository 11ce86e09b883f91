"""A question is needed, is clear, and its answers do what they say."""

import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.files import plain_layouts
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users
from tests.support.logs import BY_USER, asked, assert_users, fading_dbm, log, read

ROWS = 120


def dbm_of(signal_log):
    return [np.rint(10 * np.log10(gains)).tolist() for gains in signal_log.gains]


def saved(columns, rng):
    """Return a table as CSV or as JSON, under headers of which some are other columns' numbers."""
    headers = [str(number) for number in rng.permutation(len(columns)) + 1]
    headers[rng.integers(len(columns))] = "spot"
    rows = list(zip(*columns, strict=True))
    if rng.random() < 0.5:
        return headers, json.dumps([dict(zip(headers, row, strict=True)) for row in rows])
    # One line of text above the rows shows that the numbers are a header.
    headers[-1] = "rssi" if isinstance(columns[-1][0], int) else headers[-1]
    return headers, "\n".join(",".join(map(str, row)) for row in [headers, *rows])


@pytest.mark.parametrize("seed", range(20))
def test_each_column_on_offer_gives_the_users_that_it_holds(seed):
    rng = np.random.default_rng(seed)
    labels = [[f"{letter}{n}" for n in rng.integers(0, 3, ROWS)] for letter in "abc"]
    columns = [*labels, fading_dbm(rng, -60, ROWS).tolist()]
    headers, text = saved(columns, rng)
    choice = asked(read_log, text).choice
    assert choice.key == "user_column"

    for header, cells in zip(headers, labels, strict=False):
        [option] = [key for key, label in choice.options.items() if label == header]
        result, _ = read(read_log, text, user_column=option)
        assert result.names == tuple(dict.fromkeys(cells))
        expected = [
            np.array(columns[-1])[np.array(cells) == name].tolist() for name in result.names
        ]
        assert dbm_of(result) == expected
    assert dbm_of(read(read_log, text, user_column="none")[0]) == [columns[-1]]


def with_strays(dbm, rng):
    dbm[rng.choice(ROWS, 4, replace=False)] = [-3, -5, -8, -4]
    return "strays", dbm > -10


def with_a_floor(dbm, rng):
    dbm[5 * rng.choice(ROWS // 5, 20, replace=False)] = -97
    return "floor", dbm == -97


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("spoil", [with_strays, with_a_floor])
def test_a_doubt_names_its_user_and_is_raised_only_if_that_user_is_chosen(spoil, seed):
    rng = np.random.default_rng(seed)
    users = {name: fading_dbm(rng, rng.integers(-75, -55), ROWS) for name in ("a1", "b2", "c3")}
    doubted = str(rng.choice(list(users)))
    key, is_doubtful = spoil(users[doubted], rng)
    rows = [f"{name},{dbm[k]}" for k in range(ROWS) for name, dbm in users.items()]
    text = "\n".join(["node,rssi", *rows])

    question = asked(read_log, text)
    assert (question.choice.key, list(question.choice.options)) == (key, ["drop", "keep"])
    assert [name for name in users if name in str(question)] == [doubted]
    kept = {name: dbm.tolist() for name, dbm in users.items()}
    dropped = kept | {doubted: users[doubted][~is_doubtful].tolist()}
    assert dbm_of(read(read_log, text, **{key: "keep"})[0]) == list(kept.values())
    assert dbm_of(read(read_log, text, **{key: "drop"})[0]) == list(dropped.values())
    del kept[doubted]
    assert dbm_of(read(read_log, text, users=",".join(kept))[0]) == list(kept.values())


def test_a_passer_by_with_a_stray_is_left_out_without_a_question():
    passer_by = "".join(f"ff:99,{dbm}\n" for dbm in (-93, -94, -92, -95, -54))
    assert "heard too seldom: ff:99" in assert_users(log("node,rssi", "{name},{dbm}") + passer_by)


def triples(spots):
    seen = zip(*BY_USER, strict=True)
    scans = [
        {
            "floor": 1,
            "spot": spots[k % len(spots)],
            "seen": [["lab", "a", a], ["lab", "b", b], ["guest", "c", c]],
        }
        for k, (a, b, c) in enumerate(np.array(list(seen)).tolist())
    ]
    return "\n".join(map(json.dumps, scans))


def test_a_number_that_is_also_a_header_takes_no_other_column_than_was_meant():
    assert "column 4 (called '2')" in str(asked(read_log, triples(["west"])))
    assert_users(triples(["west"]), user_column="2")
    text = triples(["west", "east"])
    question = asked(read_log, text, user_column="2")
    assert "ambiguous" in str(question)
    assert_users(text, user_column=question.choice.suggestion)
    assert read(read_log, text, user_column="column 2")[0].names == ("west", "east")


@pytest.mark.parametrize("names", ["RSSI_02,RSSI_05", "rssi_door,rssi_desk", "rssi1,rssi2", "A,B"])
def test_users_who_share_the_weather_are_read_with_a_note(names):
    weather = np.cumsum(np.random.default_rng(0).integers(-3, 4, ROWS))
    users = [weather - 60, weather - 70 + np.arange(ROWS) % 2]
    text = "\n".join([names, *(f"{a},{b}" for a, b in zip(*users, strict=True))])
    assert "taken as two users" in assert_users(text, users)


@pytest.mark.parametrize("header", ["distance", "est_dist_m", "range (m)", "distance to tag"])
@pytest.mark.parametrize("decimals", [0, 1, 2])
@pytest.mark.parametrize("window", [1, 5])
def test_a_single_link_with_estimated_distances_needs_no_question(header, decimals, window):
    dbm = fading_dbm(np.random.default_rng(window), -65, 400)
    smoothed = np.convolve(np.pad(dbm, (window - 1, 0), "edge"), np.ones(window) / window, "valid")
    distances = 10 ** ((-45 - smoothed) / 25)
    rows = [f"{k},{dbm[k]},{distances[k]:.{decimals}f}" for k in range(len(dbm))]
    assert_users("\n".join([f"t,rssi,{header}", *rows]), [dbm])


def test_users_who_are_named_by_their_distances_are_still_not_pooled():
    text = log("distance,rssi", "{n}.5,{dbm}")
    assert "differ by 'distance'" in str(asked(read_log, text))
    assert_users(log("distance,rssi", "{n},{dbm}"))


UNREADABLE = [
    b"",
    b"Nothing was measured.",
    b"a,b\n",
    b"%PDF-1.4",
    b'{"a": [1, 2',
    b"a,b\nx,1\ny,2",
]


@pytest.mark.parametrize("data", UNREADABLE)
@pytest.mark.parametrize(
    ("arguments", "layout"),
    [
        (["fit", "--tx-dbm", "0"], plain_layouts.LOG),
        (["evaluate", "--curve"], plain_layouts.CURVE),
    ],
)
def test_a_file_that_cannot_be_read_is_answered_with_the_plain_layout(
    arguments, layout, data, tmp_path, capsys
):
    (path := tmp_path / "file.txt").write_bytes(data)
    assert main([*arguments, str(path)]) == 2
    message = capsys.readouterr().err
    assert message.endswith(f"{layout}\n")
    assert message.count(layout) == 1


def test_the_library_offers_the_plain_layout_too(tmp_path):
    (path := tmp_path / "log.zip").write_bytes(b"PK\x03\x04 not a zip")
    with pytest.raises(sc.InputError, match=r"time,user,rssi_dbm$"):
        sc.fit_log(path, 0)
    with pytest.raises(sc.InputError, match=r"name,distance_m$"):
        read(read_users, "name,gain\nA,oops\nB,1e-5\nC,1e-5")


@pytest.mark.parametrize(
    "answers", [{"offset": "much"}, {"user_column": "9"}, {"users": "dor"}, {"tx_dbm": None}]
)
def test_no_layout_is_offered_for_a_wrong_answer_or_path(answers, tmp_path):
    (path := tmp_path / "log.csv").write_text(log("node,rssi", "{name},{dbm}"))
    for given in (path, tmp_path / "missing.csv"):
        with pytest.raises(sc.InputError) as error:
            sc.fit_log(given, **({"tx_dbm": 0} | answers))
        assert "always works" not in str(error.value)


def test_the_plain_layouts_do_work():
    def header_in(sentence):
        return re.findall(r"\w+(?:,\w+)+", sentence)

    [header] = header_in(plain_layouts.LOG)
    assert_users(log(header, "{clock},{name},{dbm}"))
    gains, distances = header_in(plain_layouts.USERS)
    assert_allclose(read(read_users, f"{gains}\nA,-50\nB,-40")[0].mean_gains, [1e-5, 1e-4])
    assert read(read_users, f"{distances}\nA,5\nB,4")[0].distances_m == (5, 4)
    [header] = header_in(plain_layouts.CURVE)
    assert read(read_curve, f"{header}\n-20,0.5\n-10,1")[0].efficiency == (0.005, 0.01)
