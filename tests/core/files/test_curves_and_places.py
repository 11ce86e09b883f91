"""Dense curves, tables of several curves, places on the earth, and spreadsheets' errors."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users
from tests.support.logs import BY_USER, asked, assert_users, read, wide

LEVELS = np.linspace(-40, 10, 4001)
SMOOTH = 0.7 / (1 + np.exp(-(LEVELS + 5) / 2))
NOISE = 1 + 0.02 * np.random.default_rng(0).standard_normal(4001)


@pytest.mark.parametrize(
    "shares", [SMOOTH, SMOOTH * NOISE, SMOOTH * (LEVELS > -30)], ids=["smooth", "noisy", "zeros"]
)
def test_thinning_bounds_the_relative_error_at_every_input(shares):
    rows = "".join(f"{level},{share}\n" for level, share in zip(LEVELS, shares, strict=True))
    curve, decisions = read(read_curve, "dBm,efficiency\n" + rows)
    bound = float(re.search(r"at most (\S+) % of itself", decisions.notes[-1])[1]) / 100
    watts = np.geomspace(1e-8, 1, 50_001)
    assert bound <= 0.005
    assert_allclose(curve.output(watts), sc.MeasuredHarvester(LEVELS, shares).output(watts), bound)
    assert len(curve.input_dbm) == 512 or shares[9] == SMOOTH[9] * NOISE[9]


def test_curves_in_blocks_are_not_merged_into_a_zigzag():
    low, high = "-20,2\n-10,10\n0,50\n", "-19,1\n-9,4\n1,20\n"
    text = f"Pin (dBm),Efficiency (%)\n# load 1k\n{low}\n# load 10k\n{high}"
    assert list(asked(read_curve, text).choice.options.values())[:2] == ["load 1k", "load 10k"]
    assert_allclose(read(read_curve, text, condition="load 10k")[0].input_dbm, [-19, -9, 1])
    assert len(read(read_curve, text, condition="all")[0].input_dbm) == 6
    continued = f"Pin (dBm),Efficiency (%)\n{low}\n1,51\n2,52\n3,53\n"
    assert len(read(read_curve, continued)[0].input_dbm) == 6


def test_numbers_may_be_spelled_otherwise_in_conditions_and_angles():
    text = table("load,dBm,efficiency (%)", "{},{dbm},{eff}", ["100.0"], ["200.0"])
    assert_allclose(read(read_curve, text, condition="200")[0].efficiency, [0.005, 0.05, 0.25])
    plain, exponents = (
        read(read_users, f"lat,lon\n{lat},7\n45,7.0002\n", access_point="45,7")[0]
        for lat in ("45.0001", "4.50001E+01")
    )
    assert plain == exponents


def table(header, row, *conditions):
    points = ((-20, 1), (-10, 10), (0, 50))
    rows = (
        row.format(*c, dbm=d, eff=e / n) for n, c in enumerate(conditions, 1) for d, e in points
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (table("load (kΩ),dBm,eff (%)", "{},{dbm},{eff}", [1], [4.7]), {"condition": "1"}),
        (table("dBm,eff (%),chip", "{dbm},{eff},{}", "A", "B"), {"condition": "chip = A"}),
        (table("RL,Vbat,dBm,eff (%)", "{},{},{dbm},{eff}", "13", "14", "23"), {"condition": "1/3"}),
        ("R,dBm,eff (%)\n1,-20,1\n,-10,10\n,0,50\n2,-20,2\n,-10,9\n,0,9", {"condition": "1"}),
        ("RL,dBm,eff (%)\n1,-20,1\n1,-10,10\n1,0,50\n2,-19,2\n2,-9,9\n2,1,9", {"condition": "1"}),
        (
            table("MHz,V,dBm,eff (%)", "{},{},{dbm},{eff}", (868, 2), (868, 3), (915, 2)),
            {"frequency": "868", "condition": "2"},
        ),
    ],
)
def test_a_table_of_several_curves_offers_the_choice(text, answers):
    given = {}
    for key, answer in answers.items():
        assert asked(read_curve, text, **given).choice.key == key
        given[key] = answer
    assert read(read_curve, text, **given)[0] == sc.MeasuredHarvester(
        [-20, -10, 0], [0.01, 0.1, 0.5]
    )


def test_a_measured_voltage_is_no_condition():
    rows = (f"{level},{level + 30},{0.5 if level < -14 else 1}" for level in range(-20, -8))
    assert len(read(read_curve, "\n".join(["dBm,eff (%),Vout", *rows]))[0].input_dbm) == 12


def test_a_digitisers_project_gives_its_values_and_not_its_pixels():
    def points(*shares):
        return [
            {"x": 9 * i, "y": 7, "value": [10 * i - 20, share]} for i, share in enumerate(shares)
        ]

    curves = [{"name": "1k", "data": points(5, 20, 40)}, {"name": "5k", "data": points(2, 9, 30)}]
    for project in ({"version": [4, 2], "datasetColl": curves}, {"wpd": {"dataSeries": curves}}):
        assert asked(read_curve, json.dumps(project)).choice.options.keys() == {"1k", "5k"}
        assert read(read_curve, json.dumps(project), condition="5k")[0].efficiency == (
            0.02,
            0.09,
            0.3,
        )


# On WGS 84 at 45°, a degree of latitude is 111,132 m, and one of longitude 78,847 m.
@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("id,lat,lon\ngw,45,7\nA,45.001,7\nB,45,7.001", "gw"),
        ("Longitude;Latitude;Name\n7;45,001;A\n7,001;45;B", "45; 7"),
        ("name,lat,lng,alt\nA,-44.999,179.9995,400\nB,-45,-179.9995,410", "-45,179.9995"),
        ("name\tlat\tlon\tfloor\nA\t45°0'3.6''N\t7° W\t1\nB\t45°N\t6.999 W\t2", "45N,7W"),
    ],
)
def test_latitudes_and_longitudes(text, place):
    assert asked(read_users, text).choice.key == "access_point"
    users, _ = read(read_users, text, access_point=place)
    assert users.names == ("A", "B")
    assert_allclose(users.positions_m, [(0, 111.132), (78.847, 0)], atol=2e-3)
    assert_allclose(users.distances_m, [111.132, 78.847], atol=2e-3)


def test_heights_count_if_the_access_point_has_one_and_bad_angles_are_refused():
    text = "name,lat,lon,height\ngw,45,7,430\nA,45,7,400\nB,45,7,390"
    assert_allclose(read(read_users, text, access_point="gw")[0].distances_m, [30, 40])
    with pytest.raises(sc.InputError, match="Line 3: the latitude must be in degrees"):
        read(read_users, text.replace("A,45", "A,4500.12"), access_point="gw")


def test_the_gateways_own_row_is_no_user():
    users, decisions = read(read_users, "name,distance (m)\nA,3\ngw,0\nB,4")
    assert (users.names, users.distances_m) == (("A", "B"), (3, 4))
    assert "Line 3 is the access point" in decisions.notes[-1]


def xlsx(rows, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file)
    return file.getvalue()


def ods(rows):
    def cell(value):
        kind, text = f'"float" office:value="{value}"', f"<text:p>{value}</text:p>"
        if str(value).startswith("#"):
            kind = '"string" office:string-value="" calcext:value-type="error"'
        elif str(value).endswith("%"):
            kind = f'"percentage" office:value="{float(value[:-1]) / 100}"'
        elif isinstance(value, str):
            kind = '"string"'
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="S">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{sheet}</office:spreadsheet>")
    return file.getvalue()


def csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("form", [xlsx, ods, csv])
@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#NAME?", "#N/A"])
@pytest.mark.parametrize("place", range(4))
def test_a_spreadsheets_error_never_drops_a_user(form, error, place):
    values = [3, 5, 6]
    values.insert(place, error)
    for rows in ([[value] for value in values], list(zip("ABCD", values, strict=True))):
        with pytest.raises(sc.InputError, match=rf"Line {place + 2}.*{re.escape(error)}"):
            read(read_users, form([["name", "distance"][-len(rows[0]) :], *rows]))


def test_nor_does_a_formula_without_a_value_or_a_column_of_errors():
    with pytest.raises(sc.InputError, match=r"Line 3.*not saved"):
        read(read_users, xlsx([["distance"], [3], ["=A2+1"], [5]]))
    for text in (wide("A,B,D,C", "{a},{b},#BEZUG!,{c}"), wide("D,A,B,C", "#REF!,{a},{b},{c}")):
        with pytest.raises(sc.InputError, match="Line 2 holds the spreadsheet error"):
            read(read_log, text)
        assert_users(text, columns="A,B,C")


def test_merged_names_hold_for_all_their_rows_however_short():
    rows = [["node", "rssi"]]
    rows += [
        ["ABC"[n] * (not i), int(dbm[k + i])]
        for k in range(0, 60, 2)
        for n, dbm in enumerate(BY_USER)
        for i in (0, 1)
    ]
    assert_users(xlsx(rows, [f"A{row}:A{row + 1}" for row in range(2, 182, 2)]))


def test_percentages_in_an_open_document():
    rows = [["Pin (dBm)", "Efficiency (%)"], [-20, "0.5%"], [-10, "30%"]]
    assert read(read_curve, ods(rows))[0].efficiency == (0.005, 0.3)
