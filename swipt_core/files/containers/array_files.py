"""The numeric arrays in a .npy, .npz or .mat file. Nothing is unpickled."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

import numpy as np

from ...common.errors import InputError
from ..decisions import Decisions
from .formats import MAX_BYTES, MAX_MEGABYTES

# From the format of MAT-files of level 5. The header ends in two letters that show the byte order.
# Each element after it starts with a tag, which holds its type and its length.
_MAT_HEADER_BYTES = 128
_MAT_TAG_BYTES = 8
_MAT_COMPRESSED_TYPE = 15
# Each array may become a column, so there may be as many as a table has columns.
_MOST_ARRAYS = 1024


def unpacked_size(data: bytes) -> int:
    """Return the bytes that a zip file or a .mat file unpacks to, or else the data's own size."""
    if data.startswith(b"PK"):
        with ZipFile(io.BytesIO(data)) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    if data.startswith(b"MATLAB"):
        return _unpacked_mat_size(data) or len(data)
    return len(data)


def _unpacked_mat_size(data: bytes) -> int:
    """Add up the elements of a .mat file, in bytes. It stops counting soon after the limit."""
    is_little_endian = data[_MAT_HEADER_BYTES - 2 : _MAT_HEADER_BYTES] == b"IM"
    tag_format = "<II" if is_little_endian else ">II"
    size = 0
    position = _MAT_HEADER_BYTES
    while position + _MAT_TAG_BYTES <= len(data) and size <= MAX_BYTES:
        element_type, length = struct.unpack_from(tag_format, data, position)
        position += _MAT_TAG_BYTES
        element = data[position : position + length]
        position += length
        if element_type == _MAT_COMPRESSED_TYPE:
            try:
                element = zlib.decompressobj().decompress(element, MAX_BYTES + 1)
            except zlib.error:
                break  # reading it will say that it is damaged
        size += len(element)
    return size


def read_arrays(data: bytes) -> dict[str, np.ndarray]:
    """Return the arrays that hold more than one number, by name, without axes of length 1."""
    if unpacked_size(data) > MAX_BYTES:
        raise InputError(f"Unpacked, the arrays are larger than the limit of {MAX_MEGABYTES} MB.")
    try:
        with warnings.catch_warnings(action="ignore"):
            found = dict(_numeric_arrays("", _load_variables(data)))
    except Exception as error:  # a damaged file can raise nearly anything
        if "pickle" in str(error):
            raise InputError(
                "This array holds Python objects, which are never unpickled. Save it as numbers, "
                "such as by astype(float)."
            ) from None
        raise InputError("This is not a readable .npy, .npz or .mat file.") from error
    if not 0 < len(found) <= _MOST_ARRAYS:
        raise InputError(f"The file must hold 1 to {_MOST_ARRAYS:,} arrays of numbers.")
    return found


def chosen_arrays(arrays: dict[str, np.ndarray], decisions: Decisions) -> dict[str, np.ndarray]:
    """Return the only array, or those that the user names. Of several, none is guessed."""
    if len(arrays) == 1:
        return arrays
    labels = {}
    for name, array in arrays.items():
        shape = " × ".join(map(str, array.shape))
        labels[name] = f"{name} ({shape})"
    names = decisions.choose_many("variable", "Variable", labels, guess=[])
    if not names:
        decisions.require(
            "variable",
            "The file holds several arrays. Which is it? If each is one user, choose them all.",
        )
    return {name: arrays[name] for name in names}


def as_table(data: bytes, decisions: Decisions) -> tuple[list[str], list[list[float]]]:
    """Return the chosen arrays as a header and rows, for the readers of users and of curves."""
    header = []
    columns = []
    for name, array in chosen_arrays(read_arrays(data), decisions).items():
        if array.ndim > 2 or np.iscomplexobj(array):
            raise InputError(f"{name} is no table of real numbers. It can be read as a log.")
        # The longer axis runs down the table.
        is_upright = len(array) >= array.shape[-1]
        new_columns = np.atleast_2d(array.T if is_upright else array)
        if len(new_columns) == 1:
            header.append(name)
        else:
            header += [""] * len(new_columns)
        columns += new_columns.tolist()
    if len({len(column) for column in columns}) > 1:
        raise InputError("The arrays differ in length, so they make no table.")
    return header, [list(row) for row in zip(*columns, strict=True)]


def _load_variables(data: bytes) -> dict[str, Any]:
    """Return a file's variables by name. The one of a .npy file is called "array"."""
    if data.startswith(b"MATLAB"):
        from scipy.io import loadmat  # imported late, since few runs need it

        variables = loadmat(io.BytesIO(data), simplify_cells=True)
        return {name: value for name, value in variables.items() if not name.startswith("__")}
    loaded = np.load(io.BytesIO(data), allow_pickle=False)
    return {"array": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)


def _numeric_arrays(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Yield each array of numbers in a value, with a name such as "run.2.H".

    This looks into MATLAB's structures and cells, and into NumPy's records.
    """
    is_array = isinstance(value, np.ndarray)
    parts: dict[Any, Any] = {}
    if isinstance(value, dict):
        parts = value
    elif is_array and value.dtype.names:
        parts = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, list) or (is_array and value.dtype == object):
        parts = dict(enumerate(value, 1))
    elif is_array and value.dtype.kind in "fiuc" and value.size > 1:  # floats, integers or complex
        yield name, value.squeeze().astype(complex if value.dtype.kind == "c" else float)
    for key, part in parts.items():
        # A comma would split the name in an answer that lists several.
        part_name = f"{name}.{key}".lstrip(".").replace(",", " ")
        yield from _numeric_arrays(part_name, part)
