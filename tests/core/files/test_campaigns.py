"""Logs in several files, folders and archives, and as arrays."""

import bz2
import gzip
import io
import json
import pickle
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.files.containers.formats import MAX_BYTES
from tests.support.logs import BY_USER, RECORDS, log

NAMES = ("door", "desk", "hall")
GAINS = 10 ** (np.array(BY_USER) / 10)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def each(header, row, names=("node1.csv", "node2.csv", "node10.csv")):
    return {
        name: log(header, row, records=[r for r in RECORDS if r["n"] == n])
        for n, name in enumerate(names, 1)
    }


def written(files, folder="site"):
    for name, text in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def assert_site(fit, names=None):
    assert_allclose(fit.gains, GAINS, 1e-6)
    assert names in (None, fit.names)


def test_a_list_a_folder_and_archives_give_the_same_site():
    files = each("time,rssi", "{clock},{dbm}")
    clutter = {"README.txt": "Three nodes.", "plot.png": b"\x89PNG", ".DS_Store": b"\0"}
    written(files | clutter)
    written({"site.zip": zipped({f"a/{k}": v for k, v in (files | clutter).items()})}, ".")
    written({f"{k}.gz": gzip.compress(v.encode()) for k, v in files.items()}, "packed")
    with tarfile.open("site.tar.xz", "w:xz") as archive:
        archive.add("site")
    for path in ("site", [f"site/{name}" for name in files], "site.zip", "packed", "site.tar.xz"):
        assert_site(sc.fit_log(path, 0), ("node1", "node2", "node10"))
    assert "Not taken for data: plot.png, README.txt." in sc.fit_log("site", 0).notes


def test_one_compressed_file_is_read_by_every_reader(capsys):
    written(
        {
            "u.csv.gz": gzip.compress(b"gain\n1e-5\n2e-5"),
            "c.bz2": bz2.compress(b"dBm,eff\n-30,1\n0,9"),
        },
        ".",
    )
    assert main(["evaluate", "--users", "u.csv.gz", "--curve", "c.bz2", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean_gains"] == [1e-5, 2e-5]


@pytest.mark.parametrize(
    ("files", "names"),
    [
        (each("node,rssi", "{name},{dbm}"), NAMES),
        (
            each("mac,rssi", "aa:01,{dbm}", ("1 m.txt", "2.5 m.txt", "8 m.txt")),
            ("1 m", "2.5 m", "8 m"),
        ),
        (each("", "{dbm}", ("a/log.csv", "b/log.csv", "c/log.csv")), ("a", "b", "c")),
        (each("t,rssi_a", "{i},{dbm}"), ("node1", "node2", "node10")),
    ],
)
def test_the_files_name_the_users_or_else_their_names_do(files, names):
    assert_site(sc.fit_log(written(files), 0), names)


@pytest.mark.parametrize(
    ("path", "how"), [("{}/run{}.csv", "folders"), ("day{1}/{0}.csv", "names")]
)
def test_the_runs_of_each_user_are_joined_when_that_is_confirmed(path, how):
    names = sorted(NAMES)
    files = {}
    for run in (1, 2):
        files |= each("t,rssi", "{i},{dbm}", [path.format(name, run) for name in names])
    with pytest.raises(sc.InputError, match=f"Likely: .*{how}"):
        sc.fit_log(written(files), tx_dbm=0)
    fit = sc.fit_log("site", tx_dbm=0, files=how)
    assert fit.names == tuple(names)
    assert_allclose(fit.gains, np.tile(GAINS, 2))


@pytest.mark.parametrize("stray", ["name,x,y\ndoor,1,2\ndesk,3,4\n", "t,rssi\n"])
def test_a_file_that_is_no_log_can_be_passed_over(stray):
    written(each("t,rssi", "{i},{dbm}") | {"other.csv": stray})
    with pytest.raises(sc.InputError, match=r"other\.csv"):
        sc.fit_log("site", tx_dbm=0)
    assert_site(sc.fit_log("site", tx_dbm=0, skip="other.csv"), ("node1", "node2", "node10"))


def test_an_answer_for_one_file_holds_for_those_like_it_once_the_odd_one_is_skipped():
    written(each("t,rssi", "{i},{byte}") | {"other.csv": "name,x,y\ndoor,1,2\n"})
    for_file = {"node1.csv": {"offset": -256}}
    assert_site(sc.fit_log("site", tx_dbm=0, skip="other.csv", for_file=for_file))
    fit = sc.fit_log(
        "site", tx_dbm=0, skip="other.csv", for_file={"node2.csv": {"offset": -266}} | for_file
    )
    assert_allclose(fit.gains[:2], GAINS[:2] * [[1], [0.1]])


def test_the_days_of_one_log_are_joined():
    days = {
        f"day{d}.csv": log("node,rssi", "{name},{dbm}", records=RECORDS[90 * d :][:90])
        for d in (0, 1)
    }
    assert_site(sc.fit_log(written(days), 0), NAMES)


def test_the_same_nodes_at_other_levels_are_asked_about():
    moved = [dict(record, dbm=record["dbm"] - 9) for record in RECORDS]
    written(
        {
            "p1.csv": log("node,rssi", "{name},{dbm}"),
            "p2.csv": log("node,rssi", "{name},{dbm}", records=moved),
        }
    )
    with pytest.raises(sc.InputError, match="same names occur in several files"):
        sc.fit_log("site", 0)
    assert sc.fit_log("site", 0, files="apart").names[2:4] == ("hall, p1", "door, p2")
    assert sc.fit_log("site", 0, files="together").names == NAMES


def test_one_answer_serves_all_files_that_are_alike():
    written(each("t,rssi", "{i},{byte}"))
    with pytest.raises(sc.InputError, match=r"site/node1.csv: .*unsigned.*keyword offset"):
        sc.fit_log("site", 0)
    assert_site(sc.fit_log("site", 0, offset=-256))


def test_files_of_another_form_get_their_own_question(capsys):
    odd = each("seq,level", "{i},{byte}")
    written(odd | {"node1.csv": each("t,rssi", "{i},{dbm}")["node1.csv"]})
    assert main(["fit", "site", "--tx-dbm", "0"]) == 2
    assert "Likely: --for-file node2.csv offset -256" in capsys.readouterr().err
    assert main(["fit", "site", "--tx-dbm", "0", "--for-file", "node2.csv", "offset", "-256"]) == 0
    assert_site(sc.fit_log("site", 0, for_file={"node10.csv": {"offset": -256}}))
    with pytest.raises(sc.InputError, match="no such file"):
        sc.fit_log("site", 0, for_file={"node3.csv": {"offset": -256}})


def test_an_error_names_its_file_also_in_a_zip():
    files = each("t,rssi", "{i},{dbm}")
    files["node2.csv"] += "999,-5O\n"
    written({"site.zip": zipped(files)}, ".")
    with pytest.raises(sc.InputError, match=r"^site.zip/node2.csv: Line 62"):
        sc.fit_log("site.zip", 0)


def test_the_command_saves_beside_the_logs_and_replays_them(capsys):
    files = [f"site/{name}" for name in each("", "")]
    written(each("t,rssi", "{i},{dbm}"))
    assert main(["fit", *files, "--tx-dbm", "0", "--save", "site/site.json"]) == 0
    for words in (["site/site.json", "--log", *files], ["--log", "site", "site/site.json"]):
        assert main(["replay", *words, "--tx-dbm", "0", "--slots", "999"]) == 0
    assert "Paired in order" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (
            lambda: {"a.zip": zipped(dict.fromkeys("ab", "1" * (MAX_BYTES // 2 + 1)))},
            "limit of 25 MB",
        ),
        (lambda: {"a.gz": gzip.compress(b"1" * (MAX_BYTES + 1), 1)}, "a.gz: Unpacked .* 25 MB"),
        (lambda: {"a.zip": zipped({f"{n}.csv": "1" for n in range(1001)})}, "1,000 files"),
        (lambda: {"a.gz": gzip.compress(b"rssi\n-50\n" * 99)[:-20]}, "damaged"),
        (lambda: {"README.md": "Nothing yet."}, "holds no file with data"),
        (lambda: {"a.pkl": pickle.dumps({"a": 1})}, "a pickle"),
        (lambda: {"a.mat": b"MATLAB 7.3 MAT-file"}, "version 7.3"),
        (lambda: {"a.h5": b"\x89HDF\r\n"}, "HDF5"),
        (lambda: {"a.s2p": "! VNA\n\n#  GHZ   S   RI   R     50.00\n1 0 0\n"}, "Touchstone"),
        (lambda: {"a.ts": "[Version] 2.0\n# MHz S DB\n"}, "Touchstone"),
        (lambda: {"a.dig": '<?xml version="1.0"?>\n<!DOCTYPE engauge>'}, "Engauge"),
        (lambda: {"a.npy": b"\x93NUMPY\x01\0junk"}, "not a readable .npy"),
    ],
)
def test_what_cannot_be_read_is_named(files, message):
    with pytest.raises(sc.InputError, match=message):
        sc.fit_log(written(files()), 0)


PHASES = np.exp(1j * np.random.default_rng(0).random(GAINS.shape))


@pytest.mark.parametrize(
    ("array", "answers"),
    [
        (GAINS, {"user_axis": "rows", "holds": "gains"}),
        (10 * np.log10(GAINS.T), {"user_axis": "columns", "holds": "db"}),
        (-10 * np.log10(GAINS), {"user_axis": "rows", "holds": "loss"}),
        (np.sqrt(GAINS) * PHASES, {"user_axis": "rows"}),
        (
            np.moveaxis(np.sqrt(GAINS).reshape(3, 6, 1, 10), 0, 3),
            {"user_axis": "third", "holds": "coefficients"},
        ),
        (np.array(BY_USER, np.int8) + 7, {"user_axis": "rows", "holds": "dbm", "tx_dbm": 7}),
    ],
)
def test_arrays_are_asked_about_and_then_read(array, answers):
    np.save("h.npy", array)
    np.savez_compressed("h.npz", time=np.arange(60), H=array)
    savemat("h.mat", {"fc": 915, "run": {"H": array, "t": np.arange(60)}}, do_compression=True)
    for path, variable in (
        ("h.npy", {}),
        ("h.npz", {"variable": "H"}),
        ("h.mat", {"variable": "run.H"}),
    ):
        given = {}
        for key, answer in (variable | answers).items():
            with pytest.raises(sc.InputError, match=f"keyword {key}"):
                sc.fit_log(path, **given)
            given[key] = answer
        assert_site(sc.fit_log(path, **given), ("User 1", "User 2", "User 3"))


def test_an_array_or_a_file_for_each_user():
    np.savez("site.npz", **dict(zip(NAMES, GAINS, strict=True)))
    assert_site(sc.fit_log("site.npz", variable=NAMES, holds="gains"), NAMES)
    for name, gains in zip(NAMES, GAINS, strict=True):
        np.save(name, gains)
    assert_site(sc.fit_log([f"{name}.npy" for name in NAMES], holds="gains"), NAMES)


def test_channels_of_unit_power_need_their_path_loss():
    np.save("h.npy", GAINS / GAINS.mean())
    with pytest.raises(sc.InputError, match="keyword offset"):
        sc.fit_log("h.npy", user_axis="rows", holds="gains")
    offset = 10 * np.log10(GAINS.mean())
    assert_site(sc.fit_log("h.npy", user_axis="rows", holds="gains", offset=offset))


class Trap:
    def __reduce__(self):
        return open, ("sprung", "w")


def test_nothing_is_unpickled_and_nothing_huge_unpacked(tmp_path):
    np.save("h.npy", np.array([Trap(), Trap()]))
    np.savez("h.npz", h=np.array([Trap(), Trap()]))
    for path in ("h.npy", "h.npz"):
        with pytest.raises(sc.InputError, match="never unpickled"):
            sc.fit_log(path)
    assert not (tmp_path / "sprung").exists()
    np.savez_compressed("huge.npz", h=np.zeros(MAX_BYTES // 7))
    savemat("huge.mat", {"h": np.zeros(MAX_BYTES // 7)}, do_compression=True)
    for path in ("huge.npz", "huge.mat"):
        with pytest.raises(sc.InputError, match="limit of 25 MB"):
            sc.fit_log(path)


def test_an_array_can_be_a_table_of_users(capsys):
    np.savez("users.npz", gains=[1e-5, 3e-5])
    assert main(["evaluate", "--users", "users.npz", "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean_gains"] == [1e-5, 3e-5]
