"""What each kind of file means, what is asked, and what is refused."""

import contextlib
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.files.containers.formats import MAX_BYTES
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions, Question
from swipt_core.files.logs import SignalLog, read_log
from swipt_core.files.users.user_table import read_users
from swipt_core.models.path_loss import PathLoss
from swipt_core.site.fit_log import fit_recorded
from swipt_core.site.likelihood import fit_gains


def read(reader, text, **answers):
    data = text if isinstance(text, bytes) else text.encode()
    return reader(data, Decisions({"tx_dbm": "0", **answers}))


@pytest.mark.parametrize(
    "text",
    [
        "gain\n1e-5\n0.0001",
        "Omega\n1×10^-5\n1E-4",
        "GainDB\n-50\n-40",
        "gain\n-50\n-40",
        "name,antenna gain (dBi),PathLoss [dB]\n#1,2,50\n#2,2,40",
        "name;loss\n-;dB\nA;50\nB;40\nTotal;90",
        ",gain_db\n0,-50\n1,-40",
        "A,-50 dB\nB,-40 dB",
    ],
)
def test_gains_are_recognised_by_their_header(text):
    assert read(read_users, text).mean_gains == (1e-5, 1e-4)


def test_distances_give_the_papers_gains_only_without_antenna_gains():
    users = read(read_users, "name,distance\nnear,228 cm\nfar,0.00462 km")
    assert_allclose(users.gains(PathLoss(915, 2.76, 0, 0)), [7e-5, 1e-5], 0.01)
    assert PathLoss(915, 2.76, 10, 2).distance(1e-5) == pytest.approx(12.6, abs=0.05)


def test_another_script_in_its_code_page():
    names = ("Датчик у двери", "Датчик на кухне")
    data = "".join(["name;gain\n", *(f"{name};1e-5\n" for name in names)]).encode("cp1251")
    assert read(read_users, data).names == names


@pytest.mark.parametrize(
    ("reader", "text", "key", "answer"),
    [
        (read_users, "name,gain,distance\nA,1e-5,3\nB,2e-5,4", "value_column", "Distance"),
        (read_users, "A,3\nB,4", "unit", "m"),
        (read_users, "name,path loss\nA,-50\nB,-60", "unit", "gain-db"),
        (read_users, 'name,distance\nA,"1,200"\nB,300', "decimal", "point"),
        (read_log, "a,x,-50\nb,y,-60\na,y,-52\nb,x,-61", "user_column", "2"),
        (read_curve, "MHz,dBm,eff\n868,-20,5\n868,0,30\n915,-20,6\n915,0,31", "frequency", "915.0"),
    ],
)
def test_it_asks_where_the_file_does_not_tell(reader, text, key, answer):
    with pytest.raises(Question) as asked:
        read(reader, text)
    assert asked.value.choice.key == key
    assert read(reader, text, **{key: answer})


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_users, "", "empty"),
        (read_users, "# note\n\nname,gain\nA,1e-5\nB,oops\nC,1e-5", "Line 5: gain.*'oops'"),
        (read_users, "name,gain\nA,oops\nB,1e-5\nC,1e-5", "Line 2: gain.*'oops'"),
        (read_users, "name,gain\nA,1e-5\nB,1e-5\nC", "Line 4: gain.*empty"),
        (read_users, "name,gain\nA,1e-5\nB,0", "Line 3.*1e-16 to 1"),
        (read_users, "name,gain dB\nA,-50\nB,3", "Line 3.*-160 to 0"),
        (read_users, "name,distance\nA,3\nB,4 dB", "Line 3.*unit does not fit"),
        (read_users, "name,distance\nA,2,5\nB,3,5", "Line 2 has 3 cells"),
        (read_users, "name,gain\nA,1e-5", "at least 2"),
        (read_users, "gain\n" + "1e-5\n" * 129, "Line 130.*128 users"),
        (read_users, 'name,gain\n"A,1e-5\n' + "B,1e-5\n" * 20, "Line 2.*quote"),
        (read_users, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (read_users, b"PK\x03\x04 not a zip", "not a readable .xlsx"),
        (read_users, b"1" * (MAX_BYTES + 1), "limit of 25 MB"),
        (read_log, "node,rssi\nA,-50\nB,-60\nA,-5O\nB,-61", "Line 4.*'-5O'"),
        (read_log, "node,rssi\nA,-200\nA,-200\nB,-200\nB,n/a", "Every reading is empty"),
        (read_curve, "dBm,efficiency (%)\n-20,5\n-10,130", "Line 3.*Efficiency"),
        (read_curve, "dBm,efficiency\n-20,5\n-10,30\n-20,6", "Line 4.*line 2"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str | bytes) else "",
)
def test_errors_name_the_line_and_the_cause(reader, text, message):
    with pytest.raises(sc.InputError, match=message):
        read(reader, text)


@settings(max_examples=400)
@given(
    st.sampled_from([read_users, read_log, read_curve]),
    st.lists(
        st.sampled_from(
            [*',,;\t "#\n\n\n', "-50", "2.5", "1", "gain", "dBm", "eff", "id", "1e999", "m"]
        ),
        max_size=30,
    ),
)
def test_no_text_raises_anything_but_an_input_error(reader, pieces):
    with contextlib.suppress(sc.InputError):
        assert read(reader, "".join(pieces))


def test_a_long_log_without_a_header_keeps_numeric_looking_names():
    rows = (
        f"{1.5e9 + i},{name},beacon,{-70 - i % 7},-0.998\n"
        for i in range(9)
        for name in ("b8e", "0002")
    )
    assert read(read_log, "".join(rows)).names == ("b8e", "0002")


def test_a_wide_log_without_a_header_leaves_out_a_label():
    log = read(read_log, "-64\t-56\t1\n-68\t-57\t1\n-63\t-60\t2\n")
    assert log.names == ("Column 1", "Column 2")


def test_users_numbered_in_the_header_of_a_wide_log_are_not_readings():
    log = read(read_log, "1,2\n-64,-56\n-68,-57\n-63,-60\n")
    assert (log.names, len(log.gains[0])) == (("1", "2"), 3)


def test_lines_of_the_form_name_colon_value():
    log = read(
        read_log,
        "Node A: -50\r\r\nNode C: -66\r\r\nnode a: -40\r\r\nNode C: -66\r\r\n",
        tx_dbm="10",
    )
    assert log.names == ("Node A", "Node C")
    assert fit_gains(log.names, log.gains).mean_gains[0] == pytest.approx((1e-6 + 1e-5) / 2)


@pytest.mark.parametrize("placeholder", ["-200", "100", "+100", "0", "-127", "n/a", ""])
def test_placeholders_are_left_out_and_counted(placeholder):
    log = read(read_log, f"A,B\n-50,-60\n{placeholder},-61\n-52,-62\n{placeholder},-63\n")
    assert (log.left_out, len(log.gains[0])) == (2, 2)


def test_a_curve_in_fractions_percent_or_percent_format():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Pin (dBm)", "η"], [-20, -0.01], [-10, 0.3]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = "0%"
    book.save(file)
    forms = "dBm,eff\n-10,0.3\n-20,-0.01", "input (µW),eff\n10,-1\n100,30", file.getvalue()
    assert {read(read_curve, form) for form in forms} == {
        sc.MeasuredHarvester([-20, -10], [0, 0.3])
    }


@pytest.mark.parametrize(
    "fading", [sc.Rayleigh(), sc.Nakagami(2.5), sc.Weibull(1.8), sc.Rice(6)], ids=repr
)
def test_fitting_recovers_the_model(fading):
    gains = fading.draw(np.random.default_rng(0), (3, 5000)) * [[1e-5], [1e-6], [1e-8]]
    channel = fit_gains("abc", gains)
    assert type(channel.fits[0].fading) is type(fading)
    assert_allclose(list(vars(channel.fits[0].fading).values()), list(vars(fading).values()), 0.04)
    assert_allclose(channel.mean_gains, [1e-5, 1e-6, 1e-8], 0.04)
    assert channel.warnings == []


def test_fitting_warns_of_few_samples_and_unlike_users():
    rng = np.random.default_rng(0)
    gains = [1e-5 * sc.Nakagami(m).draw(rng, (n,)) for m, n in ((1, 500), (8, 500), (2, 9))]
    few, unlike = fit_recorded(SignalLog(("a", "b", "c"), tuple(gains), 0))[0].warnings
    assert "c (9)" in few
    assert "common shape is doubtful" in unlike


READINGS = "-50,-60\n-52,-61\n-51,-63\n"


def beside(first, rows=READINGS):
    return "".join(f"{cell},{row}\n" for cell, row in zip(first, rows.split(), strict=True))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("time,1,2\n" + beside("012"), ("1", "2")),
        (",0,1\n" + beside("012"), ("0", "1")),
        ("1 m,2.5 m\n" + READINGS, ("1 m", "2.5 m")),
        ("NW,W\n" + READINGS, ("NW", "W")),
        ("Temp sensor,Node X\n" + READINGS, ("Temp sensor", "Node X")),
        ("east,A,B\n" + beside([-5.0, -5.1, -5.3]), ("A", "B")),
        ("room name,A,B\n" + beside("xxy"), ("A", "B")),
        ("time,A,B\n" + beside("012") + "Stdev,1.0,1.5\n", ("A", "B")),
        ("Signal log, Monday\nA,B\n" + READINGS, ("A", "B")),
        ("Tx power,0\nA,B\n" + READINGS, ("A", "B")),
        ("Node 1  Node 2\n" + READINGS.replace(",", "     "), ("Node 1", "Node 2")),
        ("A,B\n" + READINGS + "-1,---\n-1,timeout\n-127,-128\n", ("A", "B")),
        ("ap,rssi,rsrq\nA,-50,-11\nB,-60,-12\nA,-52,-10\nB,-61,-13", ("A", "B")),
        ("src,rssi,status\n1,-50,ok\n2,-60,ok\n1,-52,crc\n2,-61,ok", ("1", "2")),
        (
            "user,rssi,battery level,packet_id\nA,-50,9,1\nB,-60,8,1\nA,-52,9,2\nB,-61,8,2",
            ("A", "B"),
        ),
    ],
)
def test_logs_that_are_easy_to_misread(text, names):
    log = read(read_log, text)
    assert log.names == names
    assert_allclose(10 * np.log10([gains.min() for gains in log.gains]), [-52, -62], atol=1.01)
    assert_allclose(10 * np.log10([gains.max() for gains in log.gains]), [-50, -60])


@pytest.mark.parametrize(
    "text",
    [
        "id,distance to AP1 (m)\n1,5\n2,7",
        "Sensor ID  Distance (m)  Floor\n11         5             1\n12         7             2",
        "Device name distance floor\nHall north 5 1\nB 7 2",
        "name,Tx-Rx distance (centimeters)\nA,500\nB,700",
        "name,distanceM\n%RH sensor,5 # near\nMax,7",
        "name,distance\nA,5\nB,7\nMin,5\nMax,7\nAverage,6",
        "name,distance\nA,5\nB,7\n\nFrequency (MHz),915",
    ],
)
def test_user_tables_that_are_easy_to_misread(text):
    assert read(read_users, text).distances_m == (5, 7)


@pytest.mark.parametrize(
    "text",
    [
        "-20,10\n-10,40",
        "Pin (dBm),Efficiency at 915 MHz (%)\n-30,n/a\n-20,10\n-10,40",
        "RF input (dBm)  Efficiency (%)  Vout (V)\n-20  10 0.2\n-10  40 0.9",
        "Input power (microwatts),Eff (%) at 2 V\n10,10\n100,40",
        "Pin (mW) at 3 V,Harvested (dBm),Efficiency\n0.01,-30,0.1\n0.1,-14,0.4",
    ],
)
def test_curves_that_are_easy_to_misread(text):
    assert read(read_curve, text) == sc.MeasuredHarvester([-20, -10], [0.1, 0.4])


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_log, "A,-50,-95\nB,-60,-94\nA,-52,-95\nB,-61,-96", "long.*wide"),
        (
            read_log,
            "A    B    C\n-50  -60  -70\n-52       -71\n-51  -61  -72",
            "Line 3 has 2 cells",
        ),
        (read_log, "user,rssi\nA,49\nB,58\nA,51\nB,61", "minus signs"),
        (
            read_users,
            "name distance_m note\nA 5 ok\nB 6 behind 2 walls\nC 7 ok",
            "Line 3 has 5 cells",
        ),
        (read_users, "name gain_db\nA -50\nB -53\nLiving room n/a", "Line 4"),
        (read_users, "name,distance to TX (m),wall loss (dB)\nA,5,10\nB,6,12", "Which column"),
        (read_users, "name,distance (yd)\nA,5\nB,6", "does not say"),
        (read_users, "name,gain (x1e-5)\nA,0.5\nB,0.8", "does not say"),
        (read_curve, "Input voltage (V),Eff (%)\n1,10\n2,40", "What is the unit"),
        (
            read_curve,
            "Band,dBm,Eff (%)\n868 MHz,-20,10\n868 MHz,-10,40\n915 MHz,-19,5",
            "2 frequencies",
        ),
    ],
)
def test_what_could_be_misread_is_asked_or_refused(reader, text, message):
    with pytest.raises(sc.InputError, match=message):
        read(reader, text)


@pytest.mark.parametrize(
    ("answer", "left_out"), [("", 0), ("-100", 1), ("-100.0", 1), ("0", 1), ("-100,0", 2)]
)
def test_the_user_says_which_values_mean_no_signal(answer, left_out):
    text = "A,B\n-50,-60\n-52,-61\n-51,-100\n-53,-62\n0,-63\n"
    assert read(read_log, text, no_signal=answer, other_codes="keep").left_out == left_out


def test_columns_can_be_chosen_as_a_range():
    text = "A,B,C\n-50,-60,-70\n-52,-61,-71\n-51,-63,-72\n"
    assert read(read_log, text, columns="2-3").names == ("B", "C")
