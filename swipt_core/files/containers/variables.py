"""What an array file offers to be read, and which of it is meant."""

from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, first_few
from ..decisions import Decisions

#: Each array may become a column, so there may be as many as a table has columns.
MOST_VARIABLES = 1024


class Array(NamedTuple):
    """Several numbers, of the type that the file stores, and without axes of length 1."""

    values: np.ndarray
    #: Whether it was put together from one field of each element of a MATLAB struct array.
    is_gathered: bool = False


class Records(NamedTuple):
    """A MATLAB struct array as a table, with a column for each field of single values."""

    columns: dict[str, list[float | str | None]]


#: By their names, such as "run.2.H".
Variables = dict[str, Array | Records]


def is_numeric(value: object) -> bool:
    """Return whether a value is an array of more than one float, integer or complex number."""
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiuc" and value.size > 1


def joined_name(outer: object, inner: object) -> str:
    """Return the name of a part of a variable, such as "run.H". Either may be empty."""
    # A comma would split the name in an answer that lists several.
    return f"{outer}.{inner}".strip(".").replace(",", " ")


def chosen_variables(variables: Variables, decisions: Decisions) -> Variables:
    """Return the variables that the user names, or else the only plausible one, or else ask."""
    if len(variables) == 1:
        return variables
    labels = {name: f"{name} ({_described(variable)})" for name, variable in variables.items()}
    names = decisions.choose_many("variable", "Variable", labels, _guess(variables, decisions))
    if not names:
        decisions.require(
            "variable",
            "The file holds several arrays. Which is it? If each is one user, choose them all.",
        )
    tables = [name for name in names if isinstance(variables[name], Records)]
    if tables and len(names) > 1:
        raise InputError(f"A struct array ({first_few(tables)}) can only be read by itself.")
    return {name: variables[name] for name in names}


def _guess(variables: Variables, decisions: Decisions) -> list[str]:
    """Return the name of the only plausible variable, in a list that is empty if there is none."""
    arrays = {name: each for name, each in variables.items() if isinstance(each, Array)}
    tables = {name: each for name, each in variables.items() if isinstance(each, Records)}
    whole = [name for name, array in arrays.items() if not array.is_gathered]
    if len(whole) == 1:
        # A smaller struct array beside the only array describes it, as a list of nodes does.
        largest = max(array.values.size for array in arrays.values())
        return whole if arrays[whole[0]].values.size == largest else []
    # A table's readings are received powers, so it is not meant if the user says otherwise.
    if len(tables) == 1 and decisions.answers.get("holds", "dbm") == "dbm":
        [(name, table)] = tables.items()
        if set(arrays) <= {joined_name(name, field) for field in table.columns}:
            return [name]
    return []


def _described(variable: Array | Records) -> str:
    if isinstance(variable, Records):
        return f"a table of {first_few(list(variable.columns), most=4)}"
    return " × ".join(map(str, variable.values.shape))
