"""The names within archives, and the work that unpacking may take."""

import gzip
import io
import struct
import tarfile
import unicodedata
import zipfile
import zlib

import pytest

import swipt_core as sc
from swipt_core.files.containers.bundles import File, uploaded_files
from swipt_core.files.containers.formats import MAX_BYTES
from swipt_core.files.decisions import Decisions
from tests.support.archives import RawName, with_stated_size, within_megabytes, zipped
from tests.support.logs import BY_USER

NAMES = ("Büro", "Küche", "会议室")
DOS_NAMES = ("Büro", "Größe", "Salón")
LOGS = ["rssi\n" + "\n".join(map(str, levels)) for levels in BY_USER]
COMPRESSIONS = [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


@pytest.fixture
def fit(tmp_path):
    """Fit the log in a file with this content."""

    def fit_content(data, **answers):
        path = tmp_path / "site"
        path.write_bytes(data)
        return sc.fit_log(path, 0, **answers)

    return fit_content


def decomposed(name):
    return unicodedata.normalize("NFD", name)


def files_of(names, entry=str):
    return {entry(f"{name}.csv"): log for name, log in zip(names, LOGS, strict=True)}


def tarred(files, encoding="utf-8"):
    packed = io.BytesIO()
    with tarfile.open(None, "w", packed, format=tarfile.GNU_FORMAT, encoding=encoding) as archive:
        for name, text in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    return packed.getvalue()


def with_unicode_field(name):
    """Return an entry as WinZip writes it: in a code page, and again in an extra field."""
    entry = RawName(name.encode("gbk"))
    field = struct.pack("<BI", 1, zlib.crc32(entry.stored)) + name.encode()
    entry.extra = struct.pack("<HHB", 0x5455, 1, 0) + struct.pack("<HH", 0x7075, len(field)) + field
    return entry


def unpacked(data):
    return uploaded_files([File("a", data)], Decisions())


@pytest.mark.parametrize(
    ("names", "entry"),
    [
        pytest.param(NAMES, str, id="flagged"),
        pytest.param(NAMES, decomposed, id="flagged and decomposed"),
        pytest.param(NAMES, lambda name: RawName(name.encode()), id="Linux"),
        pytest.param(NAMES, lambda name: RawName(decomposed(name).encode()), id="macOS"),
        pytest.param(NAMES, with_unicode_field, id="WinZip"),
        pytest.param(DOS_NAMES, lambda name: RawName(name.encode("cp437")), id="DOS"),
        pytest.param(DOS_NAMES, lambda name: RawName(f"é\\{name}".encode("cp437")), id="folder"),
    ],
)
def test_a_zip_gives_the_names_that_its_author_saw(fit, names, entry):
    assert fit(zipped(files_of(names, entry))).names == names


def test_so_does_a_tar_file(fit):
    assert fit(tarred(files_of(NAMES, decomposed))).names == NAMES
    assert fit(tarred(files_of(DOS_NAMES), "latin-1")).names == DOS_NAMES


def test_so_does_a_folder(tmp_path):
    for name, log in files_of(NAMES, decomposed).items():
        (tmp_path / name).write_text(log)
    assert sc.fit_log(tmp_path, 0).names == NAMES


@pytest.mark.parametrize("spelt", [str, decomposed])
def test_an_answer_names_a_file_in_either_spelling(fit, spelt):
    packed = zipped(files_of(NAMES, decomposed))
    assert fit(packed, skip=spelt("Küche.csv")).names == ("Büro", "会议室")
    plain = fit(packed).mean_gains
    lowered = fit(packed, for_file={spelt("Küche.csv"): {"offset": -10}}).mean_gains
    assert lowered[1] == pytest.approx(plain[1] / 10)


def test_two_spellings_of_one_name_stay_two_files():
    files = unpacked(zipped({"Küche.csv": "1", decomposed("Küche.csv"): "2"}))
    assert sorted(file.data for file in files) == [b"1", b"2"]


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, *COMPRESSIONS])
def test_each_compression_is_read_and_checked(compression):
    packed = zipped(files_of("abc") | {"empty.csv": ""}, compression)
    assert [file.data.decode() for file in unpacked(packed)] == [*LOGS, ""]
    damaged = bytearray(packed)
    damaged[70] ^= 1
    with pytest.raises(sc.InputError, match="damaged"):
        unpacked(bytes(damaged))


@pytest.mark.parametrize("compression", COMPRESSIONS)
def test_a_member_is_not_unpacked_beyond_the_limit_or_its_stated_size(compression):
    packed = zipped({"a.csv": b"1" * (MAX_BYTES + 1)}, compression)
    with within_megabytes(10):  # LZMA's dictionary takes 8
        with pytest.raises(sc.InputError, match="limit of 25 MB"):
            unpacked(packed)
        with pytest.raises(sc.InputError, match="damaged"):
            unpacked(with_stated_size(packed, 100))


def test_a_password_is_named():
    packed = bytearray(zipped({"a.csv": LOGS[0]}))
    packed[packed.index(b"PK\x01\x02") + 8] |= 1  # the flag of an encrypted member
    with pytest.raises(sc.InputError, match="password"):
        unpacked(bytes(packed))


def nested(content, copies, depth):
    for _ in range(depth):
        content = zipped({f"{number}.zip": content for number in range(copies)})
    return content


@pytest.mark.parametrize(
    ("innermost", "message"),
    [
        (lambda: zipped({"README.txt": "Nothing."}), "limit of 4,000 archives"),
        (lambda: zipped({f"{n}.png": "" for n in range(500)}), "limit of 50,000 files and folders"),
        (lambda: gzip.compress(tarred({"README": " " * 2**23})), "limit of 25 MB"),
    ],
)
def test_what_is_passed_over_counts_as_work(innermost, message):
    with pytest.raises(sc.InputError, match=message):
        unpacked(nested(innermost(), copies=100, depth=2))


def test_a_thousand_packed_files_with_their_readmes_are_within_the_limits():
    one = gzip.compress(tarred({"README": "One node.", "log.csv": LOGS[0]}))
    decisions = Decisions()
    files = uploaded_files([File("a", nested(one, copies=1000, depth=1))], decisions)
    assert len(files) == 1000
    assert decisions.notes == ["Not taken for data: README."]
