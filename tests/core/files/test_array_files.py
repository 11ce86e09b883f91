"""What SciPy makes of MATLAB's own types, and how many values arrays may hold."""

import io
import struct
import zipfile

import numpy as np
import pytest
from scipy.io import savemat

import swipt_core as sc
from swipt_core.files.containers import formats
from swipt_core.files.containers.bundles import File
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log, read_logs
from swipt_core.files.users.user_table import read_users
from tests.support.archives import RawName, with_stated_size, within_megabytes, zipped
from tests.support.logs import BY_USER, RECORDS, asked, assert_users, read

MATRIX = np.array(BY_USER)
BY_ROWS = {"user_axis": "rows", "holds": "dbm"}
# From the format of MAT-files: the types of elements, and the classes of arrays.
INT8 = 1
INT32 = 5
UINT32 = 6
ARRAY = 14
STRUCT_CLASS = 2
UINT32_CLASS = 13
FUNCTION_CLASS = 16
OPAQUE_CLASS = 17


def mat(**variables):
    file = io.BytesIO()
    savemat(file, variables)
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def struct_array(**fields):
    """Return what `savemat` writes as a struct array, from each field's value in each element."""
    [length] = {len(values) for values in fields.values()}
    array = np.empty(length, dtype=[(name, object) for name in fields])
    for name, values in fields.items():
        for index, value in enumerate(values):
            array[name][index] = value
    return array


def field(name):
    return [record[name] for record in RECORDS]


# SciPy cannot write MATLAB's objects, so the next functions do.


def element(kind, content):
    return struct.pack("=II", kind, len(content)) + content + bytes(-len(content) % 8)


def array_element(class_number, *parts):
    return element(ARRAY, element(UINT32, struct.pack("=II", class_number, 0)) + b"".join(parts))


def shape_and_name(rows, name):
    return element(INT32, struct.pack("=ii", rows, 1)) + element(INT8, name.encode())


def opaque(name, class_name):
    """Return a table, a string or a date: a reference to the file's store of objects."""
    ids = element(UINT32, struct.pack("=6I", 0xDD000000, 2, 1, 1, 1, 1))
    names = [element(INT8, text.encode()) for text in (name, "MCOS", class_name)]
    reference = array_element(UINT32_CLASS, shape_and_name(6, ""), ids)
    return array_element(OPAQUE_CLASS, *names, reference)


def structure(name, **fields):
    names = b"".join(each.encode().ljust(32, b"\0") for each in fields)
    listed = element(INT32, struct.pack("=i", 32)) + element(INT8, names)
    return array_element(STRUCT_CLASS, shape_and_name(1, name), listed, *fields.values())


def function_handle(name):
    workspace = structure("", workspace=opaque("", "function_handle_workspace"))
    return array_element(FUNCTION_CLASS, shape_and_name(1, name), workspace)


OBJECTS = {
    "table": opaque("T", "table"),
    "string and date": opaque("site", "string") + opaque("when", "datetime"),
    "function handle": function_handle("f"),
    "in a structure": structure("run", when=opaque("", "datetime"), f=function_handle("")),
}


@pytest.mark.parametrize("objects", OBJECTS.values(), ids=OBJECTS)
def test_objects_are_passed_over_or_named(objects):
    assert "passed over" in assert_users(mat(H=MATRIX) + objects, **BY_ROWS)
    for reader in (read_log, read_users):
        with pytest.raises(sc.InputError, match="writetable"):
            read(reader, mat(fc=915) + objects)


def test_a_struct_array_of_readings_is_a_long_log():
    data = mat(log=struct_array(time=field("i"), node=field("name"), rssi=field("dbm")))
    assert_users(data)
    assert read(read_log, data)[0].names == ("door", "desk", "hall")


def test_a_struct_array_of_scans_is_a_wide_log():
    levels = [{"door": a, "desk": b, "hall": c} for a, b, c in MATRIX.T]
    assert_users(mat(log=struct_array(rssi=levels)))


def test_one_field_is_an_array_with_gaps_where_it_is_empty():
    data = mat(log=struct_array(rssi=[[], *BY_USER[0]]))
    assert_users(data, BY_USER[:1], holds="dbm")
    assert read(read_log, data, holds="dbm")[0].left_out == 1


@pytest.mark.parametrize("holds", ["gains", "coefficients"])
def test_a_field_of_gains_is_asked_for(holds):
    gains = 10 ** (BY_USER[0] / 10)
    values = gains if holds == "gains" else 1j * np.sqrt(gains)
    data = mat(log=struct_array(t=range(60), run=[1] * 60, h=values))
    assert asked(read_log, data, holds=holds).choice.key == "variable"
    assert_users(data, BY_USER[:1], variable="log.h", holds=holds)


def test_a_field_of_vectors_is_a_matrix_however_many_they_are():
    data = mat(log=struct_array(rssi=np.tile(MATRIX, 20).T))
    assert_users(data, np.tile(MATRIX, 20), user_axis="columns", holds="dbm")


def test_but_too_many_of_unequal_lengths_do_not_leave_another_field_to_be_read():
    data = mat(log=struct_array(t=range(1200), rssi=[[-50, -51], [-50, -51, -52]] * 600))
    with pytest.raises(sc.InputError, match="1 to 1,024 arrays of numbers, not 1,201"):
        read(read_log, data)


def test_a_struct_array_of_two_axes_is_a_matrix():
    data = mat(log=struct_array(rssi=MATRIX.ravel()).reshape(MATRIX.shape))
    assert_users(data, variable="log.rssi", **BY_ROWS)


def test_each_element_can_still_be_a_user():
    data = mat(node=struct_array(name=["a", "b", "c"], rssi=BY_USER))
    assert_users(data, variable="node.1.rssi,node.2.rssi,node.3.rssi", holds="dbm")
    assert_users(data, variable="node.rssi", **BY_ROWS)


def test_a_struct_array_beside_a_matrix_is_asked_about_only_if_it_is_larger():
    nodes = struct_array(name=["a", "b", "c"], distance=[3, 4, 5])
    data = mat(H=MATRIX, nodes=nodes)
    assert_users(data, **BY_ROWS)
    users, _ = read(read_users, data, variable="nodes")
    assert (users.names, users.distances_m) == (("a", "b", "c"), (3, 4, 5))

    data = mat(channels=[11, 26], log=struct_array(node=field("n"), rssi=field("dbm")))
    assert "log" in asked(read_log, data).choice.options
    assert_users(data, variable="log")
    with pytest.raises(sc.InputError, match="only be read by itself"):
        read(read_log, data, variable="log,channels")


@pytest.mark.parametrize(
    "saved", [npy, lambda array: zipped({"h.npy": npy(array)}), lambda array: mat(h=array)]
)
def test_too_many_values_are_refused_before_they_are_converted(saved):
    data = saved(np.full((3, 2_400_000), -60, np.int8))
    with within_megabytes(30):  # as floats they would take 55
        with pytest.raises(sc.InputError, match="limit of 7,000,000 readings"):
            read(read_log, data)
        with pytest.raises(sc.InputError, match="may hold 1,000,000 values"):
            read(read_users, data)


def test_only_the_chosen_arrays_count_but_those_of_all_files_do(monkeypatch):
    monkeypatch.setattr(formats, "MAX_READINGS", MATRIX.size)
    assert_users(mat(H=MATRIX, picture=np.zeros((99, 99))), variable="H", **BY_ROWS)
    files = [File(f"{name}.npy", npy(MATRIX)) for name in "ab"]
    with pytest.raises(sc.InputError, match="limit of 180 readings"):
        read_logs(files, Decisions(BY_ROWS))


def test_a_huge_struct_array_is_refused_even_if_it_is_empty():
    no_fields = element(INT32, struct.pack("=i", 32)) + element(INT8, b"")
    huge = array_element(STRUCT_CLASS, shape_and_name(600_000, ""), no_fields)
    with within_megabytes(10), pytest.raises(sc.InputError, match="limit of 500,000 elements"):
        read(read_log, mat(H=MATRIX) + structure("run", log=huge))


def test_numbers_that_resemble_the_start_of_a_cell_array_are_none():
    numbers = np.array([6, 8, 1, 0, 5, 8, 1000, 1000], np.int32)
    assert asked(read_log, mat(h=numbers)).choice.key == "holds"


def test_a_member_of_an_npz_is_held_to_its_stated_size():
    data = zipped({"h.npy": npy(np.zeros(2**24, np.int8))}, zipfile.ZIP_BZIP2)
    with within_megabytes(10), pytest.raises(sc.InputError, match="not a readable"):
        read(read_log, with_stated_size(data, 1000))


def test_arrays_that_were_zipped_by_hand_keep_their_names():
    names = ("Büro", "Küche", "Flur")
    entries = [RawName(f"{name}.npy".encode()) for name in names]
    data = zipped(dict(zip(entries, map(npy, BY_USER), strict=True)))
    assert read(read_log, data, variable=",".join(names), holds="dbm")[0].names == names
