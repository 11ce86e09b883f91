"""The numeric arrays in a .npy, .npz or .mat file. Nothing is unpickled."""

import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any
from zipfile import ZipFile

import numpy as np

from ...common.errors import InputError
from ..decisions import Decisions
from . import zips
from .formats import MAX_BYTES, MAX_MEGABYTES, check_reading_count
from .names import composed
from .variables import (
    MOST_VARIABLES,
    Array,
    Records,
    Variables,
    chosen_variables,
    is_numeric,
    joined_name,
)

# A table of users or a curve is read as text, in which a number takes some hundred bytes.
_MOST_TABLE_VALUES = 1_000_000
_OBJECTS = "MATLAB tables, strings, dates, function handles or other objects"


def unpacked_size(data: bytes) -> int:
    """Return the bytes that a zip file or a .mat file unpacks to, or else the data's own size."""
    if data.startswith(b"PK"):
        with ZipFile(io.BytesIO(data)) as archive:
            return zips.stated_size(archive)
    if data.startswith(b"MATLAB"):
        from . import matlab  # imported late, since few runs need SciPy's readers

        return matlab.unpacked_size(data) or len(data)
    return len(data)


def read_arrays(data: bytes, decisions: Decisions) -> Variables:
    """Return the variables of a log, or none if the one that is meant is a table."""
    variables = _read_variables(data, decisions)
    if any(isinstance(variable, Records) for variable in variables.values()):
        first, *_ = chosen_variables(variables, decisions).values()
        if isinstance(first, Records):
            return {}
    return variables


def chosen_arrays(variables: Variables, decisions: Decisions) -> dict[str, np.ndarray]:
    """Return the arrays that are meant, as floats or as complex numbers."""
    arrays = {}
    for name, variable in chosen_variables(variables, decisions).items():
        if isinstance(variable, Records):
            raise InputError(f"{name} is a table, so it must be chosen for all files or for none.")
        arrays[name] = variable.values
    check_reading_count(sum(array.size for array in arrays.values()))
    return {
        name: array.astype(complex if np.iscomplexobj(array) else float)
        for name, array in arrays.items()
    }


def as_table(data: bytes, decisions: Decisions) -> tuple[list[str], Iterator[Sequence[Any]]]:
    """Return the chosen variables as a header and rows."""
    chosen = chosen_variables(_read_variables(data, decisions), decisions)
    header: list[str] = []
    columns: list[np.ndarray] = []
    for name, variable in chosen.items():
        if isinstance(variable, Records):
            return list(variable.columns), zip(*variable.columns.values(), strict=True)
        array = variable.values
        if array.ndim > 2 or np.iscomplexobj(array):
            raise InputError(f"{name} is no table of real numbers. It can be read as a log.")
        # The longer axis runs down the table.
        is_upright = len(array) >= array.shape[-1]
        new_columns = np.atleast_2d(array.T if is_upright else array)
        header += [name] if len(new_columns) == 1 else [""] * len(new_columns)
        columns.extend(new_columns)
    if len({len(column) for column in columns}) > 1:
        raise InputError("The arrays differ in length, so they make no table.")
    if sum(len(column) for column in columns) > _MOST_TABLE_VALUES:
        raise InputError(
            f"As a table of users or as a curve, arrays may hold {_MOST_TABLE_VALUES:,} values."
        )
    return header, zip(*(column.astype(float).tolist() for column in columns), strict=True)


def _read_variables(data: bytes, decisions: Decisions) -> Variables:
    """Return all that a file offers, and say what was passed over."""
    if unpacked_size(data) > MAX_BYTES:
        raise InputError(f"Unpacked, the arrays are larger than the limit of {MAX_MEGABYTES} MB.")
    variables, has_objects = _load(data)
    if has_objects and not variables:
        raise InputError(
            f"The file holds {_OBJECTS}, which only MATLAB can read, and no array of numbers. "
            "Export a table with writetable(T, 'log.csv'), or save its numbers as a matrix."
        )
    if not 0 < len(variables) <= MOST_VARIABLES:
        raise InputError(
            f"The file must hold 1 to {MOST_VARIABLES:,} arrays of numbers, not {len(variables):,}."
        )
    note = f"{_OBJECTS} were passed over. Export a table with writetable."
    if has_objects and note not in decisions.notes:  # the file may be opened twice
        decisions.notes.append(note)
    return variables


def _load(data: bytes) -> tuple[Variables, bool]:
    """Return a file's variables, and whether it also holds MATLAB's objects."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(b"MATLAB"):
                from . import matlab

                return matlab.read_variables(data)
            return _numpy_variables(data), False
    except InputError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything
        if "pickle" in str(error):
            raise InputError(
                "This array holds Python objects, which are never unpickled. Save it as numbers, "
                "such as by astype(float)."
            ) from None
        raise InputError("This is not a readable .npy, .npz or .mat file.") from error


def _numpy_variables(data: bytes) -> Variables:
    """Return the arrays of a .npz file, or the one of a .npy file, which is called "array"."""
    if not data.startswith(b"PK"):
        return dict(_arrays_in("array", _load_npy(data)))
    variables: Variables = {}
    with ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            name = composed(zips.member_name(entry)).removesuffix(".npy")
            content = zips.read_member(archive, entry)
            if content.startswith(np.lib.format.MAGIC_PREFIX):
                variables.update(_arrays_in(joined_name("", name), _load_npy(content)))
    return variables


def _load_npy(data: bytes) -> np.ndarray:
    return np.lib.format.read_array(io.BytesIO(data), allow_pickle=False)


def _arrays_in(name: str, array: np.ndarray) -> Iterator[tuple[str, Array]]:
    """Yield an array of numbers with its name, or else those in the fields of its records."""
    if is_numeric(array):
        yield name, Array(array.squeeze())
    for field in array.dtype.names or ():
        yield from _arrays_in(joined_name(name, field), array[field])
