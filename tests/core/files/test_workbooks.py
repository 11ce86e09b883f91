"""What calamine does not tell about a workbook: its errors, and that it would not fit in memory."""

import re
import struct
from functools import partial

import pytest

import swipt_core as sc
from swipt_core.files.containers.workbooks import sheet_lines, survey
from swipt_core.files.containers.workbooks.compound_files import read_stream
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users
from tests.support.archives import with_stated_size, within_megabytes
from tests.support.logs import BY_USER, asked, assert_users, read
from tests.support.workbooks import (
    ERROR_CODES,
    Error,
    compound_file,
    ods,
    sheet_of,
    xls,
    xlsb,
    xlsx,
)

LOG = sheet_of([["door", "desk", "hall"], *zip(*BY_USER, strict=True)])
FORMATS = [xlsx, xlsb, xls, ods]
#: Ways in which programs other than Excel write the XML of a sheet.
SPELLINGS = {
    "place last": partial(re.sub, r'<c (r="\w+")([^>]*)>', r"<c\2 \1>"),
    "single quotes": lambda xml: xml.replace('"', "'"),
    "indented": lambda xml: xml.replace("><", ">\n  <"),
    "prefixed": lambda xml: re.sub("(</?)", r"\1x:", xml).replace("xmlns", "xmlns:x"),
    "rows without places": partial(re.sub, r'<row r="\d+"', "<row"),
}
ALL_FORMS = FORMATS + [
    pytest.param(partial(xlsx, respelt=respelt), id=name) for name, respelt in SPELLINGS.items()
]


def lines_of(data):
    return sheet_lines(data, Decisions(), most_bytes=2**30)


@pytest.mark.parametrize("form", ALL_FORMS)
@pytest.mark.parametrize("computed", [True, False])
def test_every_error_is_found_in_its_place(form, computed):
    sheet = {(n, n): Error(text, computed) for n, text in enumerate(ERROR_CODES)}
    expected = ["\t" * n + text for n, text in enumerate(ERROR_CODES)]
    assert lines_of(form(sheet)) == expected


def test_also_where_no_cell_states_its_place():
    data = xlsx(LOG | {(9, 1): Error("#REF!")}, respelt=partial(re.sub, r' r="\w+"', ""))
    assert lines_of(data)[9] == f"{BY_USER[0][8]}\t#REF!\t{BY_USER[2][8]}"


@pytest.mark.parametrize("form", FORMATS)
def test_an_error_is_refused_only_in_a_column_that_is_used(form):
    notes = sheet_of([["Notes"], [Error("#NAME?")]])
    with pytest.raises(sc.InputError, match="Line 61 holds the spreadsheet error #REF!"):
        read(read_log, form(notes, LOG | {(60, 2): Error("#REF!")}))
    assert_users(form(notes, LOG | {(0, 3): "ratio", (5, 3): Error("#DIV/0!")}), columns="1-3")


@pytest.mark.parametrize("form", FORMATS)
def test_in_a_single_column_a_gap_is_skipped_and_an_error_is_not(form):
    sheet = {(0, 0): "distance", (1, 0): 3, (2, 0): 4, (4, 0): 5}
    assert read(read_users, form(sheet))[0].distances_m == (3, 4, 5)
    with pytest.raises(sc.InputError, match=r"Line 6.*#VALUE!"):
        read(read_users, form(sheet | {(5, 0): Error("#VALUE!")}))


@pytest.mark.parametrize(
    ("attributes", "content", "shown"),
    [
        ('office:value-type="float" office:value="0"', "<text:p>#DIV/0!</text:p>", "#DIV/0!"),
        ('calcext:value-type="error"', "\n <text:p>Err:502</text:p>\n", "Err:502"),
        (
            'calcext:value-type="error"',
            "<office:annotation><text:p>Why?</text:p></office:annotation><text:p>#REF!</text:p>",
            "#REF!",
        ),
        ("", "", "#NOT SAVED!"),
        ("", "<text:p/>", ""),
        ('office:value-type="float" office:value="7"', "", "7"),
    ],
)
def test_a_formula_in_an_open_document_gives_what_it_shows(attributes, content, shown):
    cell = f'<table:table-cell table:formula="of:=A2" {attributes}>{content}</table:table-cell>'
    data = ods({(0, 0): 1}, respelt=lambda xml: xml.replace("-row>", f"-row>{cell}", 1))
    assert lines_of(data) == [f"{shown}\t1"]


@pytest.mark.parametrize("form", ALL_FORMS)
@pytest.mark.parametrize("stray", ["x", 1, Error("#REF!")], ids=str)
def test_a_far_cell_is_refused_and_located(form, stray):
    with pytest.raises(sc.InputError, match=r"Sheet 1 .* row 65,536 and column IV.* 184 cells"):
        lines_of(form(LOG | {(65535, 255): stray}))


@pytest.mark.parametrize("form", FORMATS)
def test_so_are_a_far_row_and_a_far_column_together(form):
    with pytest.raises(sc.InputError, match="row 65,536 and column IV"):
        lines_of(form(LOG | {(65535, 0): "x", (0, 255): "x"}))


@pytest.mark.parametrize("form", FORMATS)
def test_a_remark_some_way_off_does_no_harm(form):
    assert_users(form(LOG | {(999, 25): "checked"}))


@pytest.mark.parametrize("form", [xls, ods])
def test_sheets_that_are_loaded_together_count_together(form):
    with pytest.raises(sc.InputError, match="Sheet 3 reaches to row 30,001"):
        lines_of(form(LOG, {(20_000, 200): "x"}, {(30_000, 200): "x"}))


@pytest.mark.parametrize("form", [xlsx, xlsb])
def test_other_formats_leave_the_choice_of_another_sheet(form):
    data = form({(0, 0): "x", (65535, 255): "x"}, LOG)
    assert asked(read_log, data).choice.key == "sheet"
    assert_users(data, sheet="S1")


@pytest.mark.parametrize("form", FORMATS)
def test_a_large_sheet_is_allowed_by_its_cells(form, monkeypatch):
    monkeypatch.setattr(survey, "_FREE_PLACES", 10)
    assert len(lines_of(form(LOG | {(1200, 2): 1}))) == 1201  # one place in 20 is filled
    with pytest.raises(sc.InputError, match="too far"):
        lines_of(form(LOG | {(1300, 2): 1}))


@pytest.mark.parametrize(
    ("text", "rows", "columns", "message"),
    [("x", 10**6, 1000, "too far"), ("x" * 30_000, 1000, 100, "too much once unpacked")],
    ids=["many", "long"],
)
def test_the_repeats_of_an_open_document_count(text, rows, columns, message):
    def repeated(xml):
        xml = xml.replace("-row>", f'-row table:number-rows-repeated="{rows}">', 1)
        return xml.replace("-cell ", f'-cell table:number-columns-repeated="{columns}" ', 1)

    with pytest.raises(sc.InputError, match=message):
        lines_of(ods({(0, 0): text}, respelt=repeated))


@pytest.mark.parametrize("form", [xlsx, xlsb])
def test_so_do_the_uses_of_a_shared_text(form):
    text = "x" * 30_000
    with pytest.raises(sc.InputError, match="too much once unpacked"):
        lines_of(form({(row, 0): text for row in range(8000)}))


@pytest.mark.parametrize("form", [xlsx, ods])
def test_a_member_that_is_larger_than_it_says_is_not_unpacked(form):
    data = with_stated_size(form(LOG, respelt=lambda xml: xml + " " * 2**24), 1000)
    with within_megabytes(1), pytest.raises(sc.InputError, match="not a readable workbook"):
        lines_of(data)


@pytest.mark.parametrize("size", [100, 4095, 4096, 8_000_000])
def test_a_stream_of_any_size_comes_out_of_its_compound_file(size):
    stream = (bytes(range(251)) * (size // 251 + 1))[:size]
    assert read_stream(compound_file(stream), ["book", "workbook"]) == stream


def test_sectors_that_run_in_a_circle_are_refused():
    data = bytearray(xls(LOG))
    [table] = struct.unpack_from("<I", data, 76)
    struct.pack_into("<I", data, 512 * (table + 1), 1)  # the stream's last sector leads back
    with pytest.raises(sc.InputError, match="not a readable workbook"):
        lines_of(bytes(data))
