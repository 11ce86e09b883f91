"""A log's own readings, which the browser keeps, and a prediction checked against them."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from swipt_core.arrays import Floats
from swipt_core.errors import InputError
from swipt_core.parameters import as_list
from swipt_core.scenario import Scenario
from swipt_core.schedulers import Scheduler
from swipt_core.site.check import Check, check_prediction

_SLOTS = 100_000
# Of all users together. They then fit into one request.
_MOST_READINGS = 120_000


def packed(gains: Sequence[Floats]) -> list[str]:
    """Each user's readings as text. Very many are sorted and averaged in equal groups."""
    texts, most = [], _MOST_READINGS // len(gains)
    for readings in gains:
        if len(readings) > most:
            sums = np.append(0, np.sort(readings).cumsum())
            edges = np.linspace(0, len(readings), most + 1)
            readings = np.diff(np.interp(edges, np.arange(len(sums)), sums)) / edges[1]
        texts.append(base64.b64encode(readings.astype("<f4").tobytes()).decode())
    return texts


def check(scenario: Scenario, scheduler: Scheduler, readings: Any, ranking: str) -> Check:
    texts = as_list("readings", readings, scenario.users, scenario.users)
    try:
        gains = [np.frombuffer(base64.b64decode(text), "<f4").astype(float) for text in texts]
    except (TypeError, ValueError):
        raise InputError("The log's readings are damaged. Import it again.") from None
    return check_prediction(scenario, scheduler, gains, _SLOTS, ranking, compiled=False)
