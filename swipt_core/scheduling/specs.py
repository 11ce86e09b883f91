"""Models as short text, such as ``nakagami:3`` or ``order-et:1,2``, for flags and links."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from ..common.parameters import Model, as_list, choose, from_db
from ..models.fading.base import Fading
from ..models.fading.laws import FADINGS
from ..models.scenario import GAIN_DB, MAX_USERS, MEAN_GAIN, for_each_user
from .schedulers import SCHEDULERS
from .schedulers.base import Scheduler

M = TypeVar("M", bound=Model)

# A comma starts the next law only if a letter follows. Other commas part one law's numbers.
_BETWEEN_LAWS = re.compile(r",(?=\s*[^\W\d])")


def parse_model(name: str, text: str, models: Mapping[str, type[M]]) -> M:
    """Read the `Model.spec` of one of ``models``.

    ``name`` says in an error what the text was meant to be.
    """
    key = text.partition(":")[0].strip().lower()
    return choose(name, key, models).from_spec(name, text)


def parse_fading(text: str) -> Fading | tuple[Fading, ...]:
    """Read one law, ``rice:6``, or one for each user, ``rice:10,rayleigh,nakagami:2.5``."""
    parts = as_list("fading", _BETWEEN_LAWS.split(text), 1, MAX_USERS)
    if len(parts) == 1:
        return parse_model("fading", text, FADINGS)
    return tuple(for_each_user(lambda part: parse_model("fading", part, FADINGS), parts))


def format_fading(fading: Fading | Sequence[Fading]) -> str:
    """Write one law, or one for each user, as `parse_fading` reads it."""
    laws = [fading] if isinstance(fading, Fading) else fading
    return ",".join(law.spec for law in laws)


def parse_gain(text: str) -> float:
    """Read a mean gain such as ``1e-5`` or ``-50dB``, and return it as a linear one."""
    stripped = text.strip()
    if stripped.lower().endswith("db"):
        return from_db(GAIN_DB.parse(stripped[: -len("db")]))
    return float(MEAN_GAIN.parse(text))


def parse_scheduler(text: str) -> Scheduler:
    """Read a scheduler such as ``rr``, ``nsnr:4`` or ``order-et:1,2``."""
    return parse_model("scheduler", text, SCHEDULERS)
