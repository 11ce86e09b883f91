"""The variables of a .mat file, also within its structures and cells."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io.matlab import MatlabFunction, MatlabOpaque, loadmat, mat_struct

from ...common.errors import InputError
from .formats import MAX_BYTES, MAX_READINGS
from .variables import MOST_VARIABLES, Array, Records, Variables, is_numeric, joined_name

# From the format of MAT-files of level 5. The header ends in two letters that show the byte order.
# Each element after it starts with a tag, which holds its type and its length.
_HEADER_BYTES = 128
_TAG_BYTES = 8
_ARRAY_TYPE = 14
_COMPRESSED_TYPE = 15
# Each array starts with its flags, which hold its class, and then has its shape, of 2 to 32 axes.
_FLAGS_TAG = (6, 8)
_CLASS_MASK = 0xFF
_CLASSES_WITH_CELLS = (1, 2, 3)  # cell, struct and object
_SHAPE_TYPE = 5
_SHAPE_BYTES = range(8, 129, 4)

# SciPy takes some 400 bytes for each cell, and an empty one takes next to none in the file. The
# largest file has room for fewer than so many that are filled.
_MOST_CELLS = 500_000

# What stands for a table, a string, a date, a function handle or another object. SciPy gives only
# the ids under which MATLAB would look it up, and those must not pass for data.
_OBJECT = object()

# What a value holds, by the paths within it: an `Array`, `Records`, `_OBJECT`, a number or a text.
# The path of the value itself is empty.
_Contents = dict[str, Any]


def unpacked_size(data: bytes) -> int:
    """Add up the variables of a .mat file, in bytes. It stops counting soon after the limit."""
    size = 0
    for variable in _unpacked_variables(data):
        size += len(variable)
        if size > MAX_BYTES:
            break
    return size


def _unpacked_variables(data: bytes) -> Iterator[bytes]:
    """Yield the bytes of each variable, but no more than it takes to see that they are too many."""
    tag_format = f"{_byte_order(data)}II"
    position = _HEADER_BYTES
    while position + _TAG_BYTES <= len(data):
        element_type, length = struct.unpack_from(tag_format, data, position)
        element = data[position : position + _TAG_BYTES + length]
        position += len(element)
        if element_type == _COMPRESSED_TYPE:
            try:
                element = zlib.decompressobj().decompress(element[_TAG_BYTES:], MAX_BYTES + 1)
            except zlib.error:
                return  # reading it will say that it is damaged
        yield element


def _byte_order(data: bytes) -> str:
    """Return the file's byte order, as `struct` writes it."""
    return "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"


def _count_cells(data: bytes) -> int:
    """Count the elements of all cell arrays and struct arrays, by the shapes that they state."""
    order = _byte_order(data)
    array_type = re.escape(struct.pack(f"{order}I", _ARRAY_TYPE))
    flags_tag = re.escape(struct.pack(f"{order}II", *_FLAGS_TAG))
    array_start = re.compile(b"%s.{4}%s(.{16})" % (array_type, flags_tag), re.DOTALL)
    count = 0
    for variable in _unpacked_variables(data):
        for match in array_start.finditer(variable):
            flags, _, shape_type, shape_bytes = struct.unpack(f"{order}4I", match[1])
            has_cells = (flags & _CLASS_MASK) in _CLASSES_WITH_CELLS
            if has_cells and shape_type == _SHAPE_TYPE and shape_bytes in _SHAPE_BYTES:
                shape = struct.unpack_from(f"{order}{shape_bytes // 4}I", variable, match.end())
                count += math.prod(shape)
    return count


def read_variables(data: bytes) -> tuple[Variables, bool]:
    """Return what can be read of a .mat file, and whether it also holds objects that cannot."""
    if _count_cells(data) > _MOST_CELLS:
        raise InputError(
            f"The cell arrays and struct arrays have more than the limit of {_MOST_CELLS:,} "
            "elements. Save the readings alone."
        )
    loaded = loadmat(io.BytesIO(data), squeeze_me=True, struct_as_record=False)
    own = {name: _contents(value) for name, value in loaded.items() if not name.startswith("__")}
    contents = _under_their_names(own)
    variables = {name: each for name, each in contents.items() if isinstance(each, Array | Records)}
    return variables, any(each is _OBJECT for each in contents.values())


def _contents(value: Any) -> _Contents:
    """Return all that a value holds. Whatever is empty or of no use is left out."""
    if isinstance(value, int | float | complex | str):
        return {"": value}
    if isinstance(value, MatlabOpaque | MatlabFunction):
        return {"": _OBJECT}
    if isinstance(value, mat_struct):
        fields = {field: _contents(getattr(value, field)) for field in value._fieldnames}
        return _under_their_names(fields)
    if is_numeric(value):
        return {"": Array(value.squeeze())}
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return {}
    elements = [_contents(element) for element in np.atleast_1d(value)]
    if all(isinstance(element, mat_struct) for element in value.flat):
        return _struct_array(elements)
    return _under_their_names(dict(enumerate(elements, 1)))


def _under_their_names(parts: dict[Any, _Contents]) -> _Contents:
    """Join the contents of several parts, with each part's name before its paths."""
    return {
        joined_name(name, path): each
        for name, contents in parts.items()
        for path, each in contents.items()
    }


def _struct_array(elements: list[_Contents]) -> _Contents:
    """Return the contents of a struct array such as ``log``, from those of its elements.

    It offers itself as a table, each field through all elements as in "log.rssi", and the arrays
    of single elements as in "log.2.rssi", unless those are very many.
    """
    paths = dict.fromkeys(path for element in elements for path in element)
    fields = {path: [element.get(path) for element in elements] for path in paths if path}
    columns = {path: values for path, values in fields.items() if _is_column(values)}
    arrays = {path: array for path, values in fields.items() if (array := _gathered(values))}

    is_table = len(columns) > 1 and not columns.keys().isdisjoint(arrays)
    contents: _Contents = {"": Records(columns)} if is_table else {}
    contents |= arrays

    one_by_one = [
        (number, path, each)
        for number, element in enumerate(elements, 1)
        for path, each in element.items()
        if each is _OBJECT or isinstance(each, Array | Records)
    ]
    has_room = len(contents) + len(one_by_one) <= MOST_VARIABLES
    for number, path, each in one_by_one:
        is_offered_otherwise = path in arrays or isinstance(each, Records)
        if has_room or not is_offered_otherwise:
            contents[joined_name(number, path)] = each
    return contents


def _is_column(values: list[Any]) -> bool:
    """Return whether a field holds one real number, one text or nothing in each element."""
    return all(value is None or isinstance(value, int | float | str) for value in values)


def _gathered(values: list[Any]) -> Array | None:
    """Stack a field's numbers or arrays, with NaN where it is empty, if they have one shape."""
    numbers = [each.values if isinstance(each, Array) else each for each in values]
    present = [each for each in numbers if each is not None]
    if not all(isinstance(each, int | float | complex | np.ndarray) for each in present):
        return None
    shapes = {getattr(each, "shape", ()) for each in present}
    if len(shapes) > 1 or len(values) < 2:
        return None
    if len(present) < len(values):
        if len(values) * np.size(present[0]) > MAX_READINGS:
            return None
        gap = np.full(shapes.pop(), np.nan)
        numbers = [gap if each is None else each for each in numbers]
    return Array(np.array(numbers), is_gathered=True)
