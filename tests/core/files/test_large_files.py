"""A large file's sample stands in for it, and workbooks keep what their formats say."""

import io
import json

import numpy as np
import openpyxl
import pytest

import swipt_core as sc
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions, Question
from swipt_core.files.logs import read_log
from swipt_core.files.tables import excerpts
from swipt_core.files.tables.excerpts import excerpt

ROWS = [
    [i, "rare" if i == 4321 else f"né{i % 4}", 200 - 5 * (i % 4) - int(noise)]
    for i, noise in enumerate(np.random.default_rng(0).integers(0, 9, 7000))
]


def text(rows):
    return "# survey\nt,node,rssi\n" + "".join(f"{t},{node},{rssi}\n" for t, node, rssi in rows)


def workbook(rows, header=("t", "node", "rssi"), change=lambda book: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["survey"], header, *rows]:
        book.active.append(row)
    change(book)
    book.save(file)
    return file.getvalue()


def json_lines(rows):
    records = (json.dumps({"t": t, "up": {"node": node, "rssi": rssi}}) for t, node, rssi in rows)
    return "\n\n" + "\n".join(records)


FORMS = {
    "text": lambda rows: text(rows).encode(),
    "code page": lambda rows: text(rows).replace("\n", "\r\n").encode("cp1252"),
    "spanning header": lambda rows: text(rows).replace("# survey\nt", '"t\n(s)"').encode(),
    "JSON": lambda rows: json_lines(rows).encode(),
    "workbook": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.slow
def test_the_sample_and_the_whole_stand_in_for_the_file(form, monkeypatch):
    monkeypatch.setattr(excerpts, "SMALL_BYTES", 50_000)
    data = FORMS[form](ROWS)
    sample, whole = excerpt(data, Decisions())
    assert (whole is None) == (form not in ("JSON", "workbook"))
    assert len(sample) < len(data) / 4
    logs, decided = [], []
    for part in (sample, whole or data):
        with pytest.raises(Question, match="unsigned"):
            read_log(part, Decisions())
        decided.append(Decisions({"offset": "-256", "tx_dbm": "0", "min_readings": "1"}))
        logs.append(read_log(part, decided[-1]))
    assert logs[0].names == logs[1].names == ("né0", "né1", "né2", "né3", "rare")
    for one in decided:
        one.choices["users"] = one.choices["users"].value  # without the counts
    assert decided[0] == decided[1]
    assert decided[0].preview.rows[0] == (3, ["0", "né0", str(ROWS[0][2])])
    np.testing.assert_allclose(
        10 * np.log10(logs[1].gains[0]), [row[2] - 256 for row in ROWS[::4]], atol=1e-9
    )


def test_an_error_in_the_sample_names_the_line_of_the_file(monkeypatch):
    monkeypatch.setattr(excerpts, "SMALL_BYTES", 50_000)
    sample, _ = excerpt(text([*ROWS[:5000], [0, "né0", "2O1"], *ROWS[5000:]]).encode(), Decisions())
    with pytest.raises(sc.InputError, match="Line 5003"):
        read_log(sample, Decisions({"offset": "-256", "tx_dbm": "0"}))


def test_a_small_file_needs_no_excerpt():
    assert excerpt(text(ROWS[:9]).encode(), Decisions()) is None


def test_cells_formatted_as_percent_under_a_header_that_says_so():
    def as_percent(book):
        book.active["B3"].number_format, book.active["B4"].number_format = "0%", "0.0 %"

    data = workbook([[-20, 0.05], [-10, 0.3]], ["Pin (dBm)", "Efficiency (%)"], as_percent)
    assert read_curve(data, Decisions()).efficiency == (0.05, 0.3)


def test_the_sheet_is_asked_for():
    def second(book):
        sheet = book.create_sheet("Other")
        for row in (["node", "rssi"], ["A", -50], ["A", -51]):
            sheet.append(row)

    data = workbook(ROWS[:9], change=second)
    with pytest.raises(Question, match="sheets"):
        read_log(data, Decisions())
    assert read_log(data, Decisions({"sheet": "other", "tx_dbm": "0"})).names == ("A",)


def test_a_cell_in_the_far_corner_of_a_sheet_is_refused():
    data = workbook(ROWS[:9], change=lambda book: book.active.cell(900_000, 16_000, 1))
    with pytest.raises(sc.InputError, match="row 900,000 and column WQJ"):
        read_log(data, Decisions())
