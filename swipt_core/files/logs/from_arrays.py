"""Each user's readings from numeric arrays, as researchers keep channel gains."""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...models.scenario import MAX_NAME_LENGTH, MAX_USERS
from ..containers.array_files import chosen_arrays
from ..containers.variables import Variables
from ..decisions import Decisions
from .origins import FileRows, Readings
from .plan import ask_offset
from .readings import UNNAMED

#: What the numbers of an array can be.
HOLDS = {
    "gains": "Power gains, linear",
    "db": "Power gains in dB",
    "loss": "Path losses in dB",
    "coefficients": "Channel coefficients, complex or amplitudes",
    "dbm": "Received power in dBm",
}
#: The names by which an answer picks the axis of the users.
AXES = ("rows", "columns", "third", "fourth", "fifth", "sixth")

# The decibels in a factor of ten, for the contents that are linear.
_DB_PER_DECADE = {"gains": 10, "coefficients": 20}
# These two only choose the answer that is suggested. Gains in dB are nearly all negative, whereas
# real coefficients have either sign. Path losses in dB are far larger than any linear gain.
_NEGATIVE_SHARE_OF_DB = 0.9
_LEAST_PATH_LOSS_DB = 20


def read(variables: Variables, decisions: Decisions) -> tuple[dict[str, Floats], bool]:
    """Return each user's readings in decibels, and whether they are gains and not powers."""
    arrays = chosen_arrays(variables, decisions)
    if len(arrays) > 1:
        users = {name[-MAX_NAME_LENGTH:]: array.ravel() for name, array in arrays.items()}
    else:
        users = _split_along_an_axis(next(iter(arrays.values())), decisions)
    holds = _choose_content(list(arrays.values()), decisions)
    if holds == "gains" and any((values < 0).any() for values in users.values()):
        decisions.require("holds", "A linear gain cannot be negative. What does the array hold?")
    offset_db = ask_offset(decisions)
    if holds in _DB_PER_DECADE:
        factor = _DB_PER_DECADE[holds]
        with np.errstate(all="ignore"):  # A value of 0 stands for no signal.
            users = {name: factor * np.log10(np.abs(values)) for name, values in users.items()}
    sign = -1 if holds == "loss" else 1
    return {name: sign * values + offset_db for name, values in users.items()}, holds != "dbm"


def assign_rows(file_name: str, users: dict[str, Floats]) -> tuple[dict[str, Readings], FileRows]:
    """Give each reading a row, as if the arrays were a table.

    Users with equally many values lie side by side. Others follow one another.
    """
    lengths = [len(dbm) for dbm in users.values()]
    wide = len(set(lengths)) == 1
    ends = lengths if wide else np.cumsum(lengths).tolist()
    readings = {}
    for (user, dbm), end in zip(users.items(), ends, strict=True):
        readings[user] = Readings(dbm=dbm, rows=np.arange(end - len(dbm), end, dtype=np.int32))
    return readings, FileRows(name=file_name, count=ends[-1], wide=wide)


def _choose_content(arrays: list[np.ndarray], decisions: Decisions) -> str:
    """Return a key of `HOLDS`. Complex numbers are coefficients, and real ones are asked about."""
    is_complex = any(np.iscomplexobj(array) for array in arrays)
    holds = decisions.choose("holds", "Content", HOLDS, "coefficients")
    if not is_complex:
        question = "Does the array hold gains, decibels or coefficients?"
        decisions.doubt("holds", question, _likely_content(arrays[0]))
    elif holds != "coefficients":
        raise InputError("The array is complex, so it can only hold coefficients.")
    return holds


def _likely_content(array: np.ndarray) -> str:
    """Return the key of `HOLDS` that the signs and the size of real numbers suggest."""
    negative_share = np.mean(array < 0)
    if negative_share > _NEGATIVE_SHARE_OF_DB:
        return "db"
    if negative_share:
        return "coefficients"
    if np.nanmedian(array) > _LEAST_PATH_LOSS_DB:
        return "loss"
    return "gains"


def _split_along_an_axis(array: np.ndarray, decisions: Decisions) -> dict[str, np.ndarray]:
    """Return each user's values, along the axis that the answer names.

    All other axes, such as time and subcarrier, are samples.
    """
    if array.ndim == 1:
        return {UNNAMED: array}
    sizes = {name: size for name, size in zip(AXES, array.shape, strict=False) if size <= MAX_USERS}
    options = {name: f"{name.capitalize()}: {size} users" for name, size in sizes.items()}
    options["none"] = "None: a single link"
    axis = decisions.choose("user_axis", "Users along", options, "none")
    shape = " × ".join(str(size) for size in array.shape)
    shortest = min(sizes, key=lambda name: sizes[name], default="")
    decisions.doubt("user_axis", f"The array is {shape}. Which axis holds the users?", shortest)
    if axis == "none":
        return {UNNAMED: array.ravel()}
    by_user = np.moveaxis(array, AXES.index(axis), 0)
    return {f"User {n}": values.ravel() for n, values in enumerate(by_user, 1)}
