"""A file as people really save it gives the same result as a clean one, for all three kinds."""

import io

import openpyxl
import pytest

from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users


def log(data, decisions):
    result = read_log(data, decisions)
    return result.names, [gains.tolist() for gains in result.gains]


TABLES = {
    "gains": (read_users, [["name", "gain"], ["Café", 1.5e-5], ["Desk 2", 2e-05], ["Hall", 0.001]]),
    "dB": (read_users, [["user", "gain (dB)"], ["Café", -50.5], ["Desk", -47], ["Hall", -60.125]]),
    "loss": (read_users, [["id", "path loss (dB)"], [1, 50.5], [2, 47], [3, 60]]),
    "distance": (
        read_users,
        [["name", "distance (m)"], ["Café", 2.5], ["Desk", 7.125], ["Hall", 12]],
    ),
    "one column": (read_users, [["distance (m)"], [2.5], [7.25], [12.5]]),
    "long": (
        log,
        [["node", "rssi (dBm)"], *([n, -50.5 - i] for i in range(4) for n in ("É", "B"))],
    ),
    "wide": (log, [["A (dBm)", "B (dBm)"], [-50.5, -60], [-52, -61.5], [-200, -66], [-55, -58]]),
    "curve": (read_curve, [["input (dBm)", "efficiency (%)"], [-20.5, 4.5], [-10, 30], [0, 41.25]]),
}


def text(rows, delimiter=",", end="\n", number=str):
    lines = (delimiter.join(c if isinstance(c, str) else number(c) for c in row) for row in rows)
    return end.join(lines) + end


def comma(value):
    return str(value).replace(".", ",")


def aligned(rows):
    return "".join("".join(f"{cell!s:>18}" for cell in row) + "\n" for row in rows)


def units_in_cells(rows):
    units = [header.partition("(")[2].rstrip(")") for header in rows[0]]
    body = [[f"{c} {u}".strip() for c, u in zip(row, units, strict=True)] for row in rows[1:]]
    return [[header.partition(" (")[0] for header in rows[0]], *body]


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in [["Survey 2026"], [], *([None, *row] for row in rows)]:
        sheet.append(row)
    book.save(file)
    return file.getvalue()


FORMS = {
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: text(rows).encode("utf-16-be"),
    "code page": lambda rows: text(rows, ";", "\r\n", comma).encode("cp1252"),
    "tabs, decimal commas": lambda rows: text(rows, "\t", number=comma),
    "quoted decimal commas": lambda rows: text(rows, number=lambda v: f'"{comma(v)}"'),
    "comma and space": lambda rows: text(rows, ", "),
    "spaces": lambda rows: text(rows, " "),
    "spaces, decimal commas": lambda rows: text(rows, " ", number=comma),
    "aligned": aligned,
    "true minus": lambda rows: text(rows).replace("-", "−"),
    "units in cells": lambda rows: text(units_in_cells(rows)),
    "units in cells, spaces": lambda rows: text(units_in_cells(rows), " "),
    "upper case": lambda rows: text([[header.upper() for header in rows[0]], *rows[1:]]),
    "title": lambda rows: "Site survey, floor 3\nExported 2026-01-05\n\n" + text(rows),
    "title, spaces": lambda rows: "Site survey 2026\n\n" + text(rows, " "),
    "title, decimal commas": lambda rows: "Survey, floor 3\n" + text(rows, ";", number=comma),
    "settings above": lambda rows: "Frequency,915\nOperator,none\n" + text(rows),
    "comments": lambda rows: f"# a, b; 3\n{text(rows[:2])}// 4,5\n{text(rows[2:])}% end\n",
    "header as a comment": lambda rows: "# " + text(rows, "\t"),
    "empty rows": lambda rows: text(rows, end="\n\n,,\n"),
    "extra columns": lambda rows: text(
        [["floor", *rows[0], "note"], *([3, *r, "ok"] for r in rows[1:])]
    ),
    "footer": lambda rows: text(rows) + "\nEnd of the report\n",
    "old Mac": lambda rows: text(rows, end="\r"),
    "CR CR LF": lambda rows: text(rows, end="\r\r\n"),
    "xlsx": workbook,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_same_result_as_the_clean_file(kind, form):
    reader, rows = TABLES[kind]
    saved = FORMS[form](rows)
    data = saved if isinstance(saved, bytes) else saved.encode()
    answers = {"tx_dbm": "0"}
    assert reader(data, Decisions(answers)) == reader(text(rows).encode(), Decisions(answers))
