"""Each user's readings from numeric arrays, as researchers keep channel gains."""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...models.scenario import MAX_NAME_LENGTH, MAX_USERS
from ..containers.array_files import chosen_arrays
from ..decisions import Decisions
from .origins import FileRows, Readings
from .plan import OFFSET
from .readings import UNNAMED

HOLDS = {
    "gains": "Power gains, linear",
    "db": "Power gains in dB",
    "loss": "Path losses in dB",
    "coefficients": "Channel coefficients, complex or amplitudes",
    "dbm": "Received power in dBm",
}
AXES = ("rows", "columns", "third", "fourth", "fifth", "sixth")


def read(arrays: dict[str, np.ndarray], decisions: Decisions) -> tuple[dict[str, Floats], bool]:
    """The readings in decibels, and whether they are gains and not powers."""
    arrays = chosen_arrays(arrays, decisions)
    first = next(iter(arrays.values()))
    if len(arrays) > 1:
        users = {name[-MAX_NAME_LENGTH:]: array.ravel() for name, array in arrays.items()}
    else:
        users = _along_an_axis(first, decisions)
    is_complex = any(map(np.iscomplexobj, arrays.values()))
    holds = decisions.choose("holds", "Content", HOLDS, "coefficients")
    if not is_complex:
        negative = np.mean(first < 0)
        likely = "db" if negative > 0.9 else "coefficients" if negative else "gains"
        if not negative and np.nanmedian(first) > 20:
            likely = "loss"
        decisions.doubt("holds", "Does the array hold gains, decibels or coefficients?", likely)
    elif holds != "coefficients":
        raise InputError("The array is complex, so it can only hold coefficients.")
    if holds == "gains" and any((values < 0).any() for values in users.values()):
        decisions.require("holds", "A linear gain cannot be negative. What does the array hold?")
    offset = OFFSET.parse(decisions.ask("offset", "Offset (dB)", "", default="0"))
    if factor := {"gains": 10, "coefficients": 20}.get(holds):
        with np.errstate(all="ignore"):  # 0 stands for no signal
            users = {name: factor * np.log10(np.abs(values)) for name, values in users.items()}
    sign = -1 if holds == "loss" else 1
    return {name: sign * values + offset for name, values in users.items()}, holds != "dbm"


def in_rows(name: str, users: dict[str, Floats]) -> tuple[dict[str, Readings], FileRows]:
    """Users with equally many values lie side by side. Others follow one another."""
    lengths = [len(dbm) for dbm in users.values()]
    wide = len(set(lengths)) == 1
    ends = lengths if wide else np.cumsum(lengths).tolist()
    readings = {
        user: Readings(dbm, np.arange(end - len(dbm), end, dtype=np.int32))
        for (user, dbm), end in zip(users.items(), ends, strict=True)
    }
    return readings, FileRows(name, ends[-1], wide)


def _along_an_axis(array: np.ndarray, decisions: Decisions) -> dict[str, np.ndarray]:
    """All other axes, such as time and subcarrier, are samples."""
    if array.ndim == 1:
        return {UNNAMED: array}
    sizes = {name: size for name, size in zip(AXES, array.shape, strict=False) if size <= MAX_USERS}
    options = {name: f"{name.capitalize()}: {size} users" for name, size in sizes.items()}
    options["none"] = "None: a single link"
    axis = decisions.choose("user_axis", "Users along", options, "none")
    shape = " × ".join(map(str, array.shape))
    likely = min(sizes, key=sizes.__getitem__, default="")
    decisions.doubt("user_axis", f"The array is {shape}. Which axis holds the users?", likely)
    if axis == "none":
        return {UNNAMED: array.ravel()}
    by_user = np.moveaxis(array, AXES.index(axis), 0)
    return {f"User {n}": values.ravel() for n, values in enumerate(by_user, 1)}
