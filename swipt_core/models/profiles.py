"""Regular patterns of mean gains, for any number of users."""

from dataclasses import replace

import numpy as np

from ..common.parameters import from_db
from .scenario import GAIN_DB, paper_gains

LEVEL = replace(
    GAIN_DB,
    key="level",
    label="Common gain Ω",
    help="Every user has this mean gain.",
)
FIRST = replace(
    GAIN_DB,
    key="first",
    label="Spread: first user's Ω",
    symbol="first Ω",
    default=-70,
    help="",
)
LAST = replace(
    FIRST,
    key="last",
    label="Spread: last user's Ω",
    symbol="last Ω",
    default=-40,
    help="Even steps in dB between them.",
)


def normalised_gains(users: int) -> list[float]:
    """Return gains Ω_n ∝ n with a mean of 10⁻⁵, as in the paper's Fig. 5."""
    return [2 * gain / (users + 1) for gain in paper_gains(users)]


def spread_gains(first_db: float, last_db: float, users: int) -> list[float]:
    """Return linear gains that go from the first user's to the last's in even steps of dB."""
    levels_db = np.linspace(first_db, last_db, users).tolist()
    return [from_db(level) for level in levels_db]
