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

_MAT_HEADER_BYTES, _MAT_COMPRESSED = 128, 15
_MOST_ARRAYS = 1024


def unpacked_size(data: bytes) -> int:
    """Of the arrays in memory. It stops counting soon after the limit."""
    if data.startswith(b"PK"):
        with ZipFile(io.BytesIO(data)) as archive:
            return sum(entry.file_size for entry in archive.infolist())
    size, place = 0, _MAT_HEADER_BYTES
    order = "<" if data[126:128] == b"IM" else ">"
    while data.startswith(b"MATLAB") and place + 8 <= len(data) and size <= MAX_BYTES:
        kind, length = struct.unpack_from(f"{order}II", data, place)
        body, place = data[place + 8 : place + 8 + length], place + 8 + length
        if kind == _MAT_COMPRESSED:
            try:
                body = zlib.decompressobj().decompress(body, MAX_BYTES + 1)
            except zlib.error:
                break  # reading it will say that it is damaged
        size += len(body)
    return size or len(data)


def read_arrays(data: bytes) -> dict[str, np.ndarray]:
    """By name, those with more than one number, without their axes of length 1."""
    if unpacked_size(data) > MAX_BYTES:
        raise InputError(f"Unpacked, the arrays are larger than the limit of {MAX_MEGABYTES} MB.")
    try:
        with warnings.catch_warnings(action="ignore"):
            found = dict(_numeric("", _load(data)))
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
    if len(arrays) == 1:
        return arrays
    labels = {name: f"{name} ({' × '.join(map(str, a.shape))})" for name, a in arrays.items()}
    names = decisions.choose_many("variable", "Variable", labels, [])
    if not names:
        decisions.require(
            "variable",
            "The file holds several arrays. Which is it? If each is one user, choose them all.",
        )
    return {name: arrays[name] for name in names}


def as_table(data: bytes, decisions: Decisions) -> tuple[list[str], list[list[float]]]:
    """A header and rows, for the readers of users and of curves."""
    header, columns = [], []
    for name, array in chosen_arrays(read_arrays(data), decisions).items():
        if array.ndim > 2 or np.iscomplexobj(array):
            raise InputError(f"{name} is no table of real numbers. It can be read as a log.")
        own = np.atleast_2d(array.T if len(array) >= array.shape[-1] else array)
        header += [name] if len(own) == 1 else [""] * len(own)
        columns += own.tolist()
    if len(set(map(len, columns))) > 1:
        raise InputError("The arrays differ in length, so they make no table.")
    return header, list(map(list, zip(*columns, strict=True)))


def _load(data: bytes) -> dict[str, Any]:
    if data.startswith(b"MATLAB"):
        from scipy.io import loadmat  # not above, since few need it

        variables = loadmat(io.BytesIO(data), simplify_cells=True)
        return {name: value for name, value in variables.items() if not name.startswith("__")}
    loaded = np.load(io.BytesIO(data), allow_pickle=False)
    return {"array": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)


def _numeric(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    """Also within MATLAB's structures and cells, and NumPy's records."""
    parts: dict[Any, Any] = {}
    if isinstance(value, dict):
        parts = value
    elif isinstance(value, np.ndarray) and value.dtype.names:
        parts = {field: value[field] for field in value.dtype.names}
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        parts = dict(enumerate(value, 1))
    elif isinstance(value, np.ndarray) and value.dtype.kind in "fiuc" and value.size > 1:
        yield name, value.squeeze().astype(complex if value.dtype.kind == "c" else float)
    for key, part in parts.items():
        yield from _numeric(f"{name}.{key}".lstrip(".").replace(",", " "), part)
