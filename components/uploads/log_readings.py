"""A log as the browser keeps it, since the server keeps none: a short summary, and the readings."""

import base64
import zlib
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from swipt_core.common import formatting
from swipt_core.common.errors import InputError
from swipt_core.models.scenario import check_names
from swipt_core.site.recording import Facts, Recording
from swipt_core.site.trial import PARTS

#: The ``facts`` of a log; the ``ages`` that a measurement can have, each with its ρ; and the edit
#: that makes the log's users the present ones, as ``site``.
Summary = dict[str, Any]

_DELAYS = (*range(11), 15, 20, 30, 50, 100, 200, 500)
# Packed, the readings must fit into one request. Beyond so many values, a report would take long.
_MOST_BYTES, _MOST_VALUES = 2_500_000, 1_000_000
_DAMAGED = "The log's readings are damaged. Import it again."


def for_the_browser(recording: Recording, site: str) -> dict[str, Any]:
    delays = [delay for delay in _DELAYS if 4 * delay < len(recording.slots)]
    ages = [
        (d, recording.knowledge(d)) for d in delays if not d or recording.correlation(d) is not None
    ]
    kept = _shortened(recording, _MOST_VALUES / (recording.gains.size + len(recording.slots)))
    packed = _packed(kept)
    while len(packed) > _MOST_BYTES:
        kept = _shortened(
            recording, 0.95 * _MOST_BYTES / len(packed) * len(kept.slots) / len(recording.slots)
        )
        packed = _packed(kept)
    summary = {"facts": asdict(kept.facts), "ages": ages, "site": site}
    return {"summary": summary, "readings": base64.b64encode(packed).decode()}


def facts_of(summary: Mapping[str, Any]) -> Facts:
    try:
        facts = Facts(**summary["facts"])
        return replace(facts, names=check_names(facts.names))
    except (KeyError, TypeError):
        raise InputError(_DAMAGED) from None


def recording_of(facts: Facts, readings: Any) -> Recording:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(readings), 8 * _MOST_VALUES)
        table = np.frombuffer(data, "<f8").reshape(len(facts.names) + 1, -1)
    except (TypeError, ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    steps, gains = table[0], table[1:].T
    heard = ~np.isnan(gains)
    sound = ((steps >= 1) & (steps < 1e12)).all() and ((gains > 0) & (gains < 1e6))[heard].all()
    if not (sound and heard.any(axis=0).all()):
        raise InputError(_DAMAGED)
    return Recording(facts, steps.cumsum().astype(np.intp) - 1, gains.copy())


def _packed(recording: Recording) -> bytes:
    """Every digit is kept, so that the page's report is that of the command."""
    steps = np.diff(recording.slots, prepend=-1)
    return zlib.compress(np.vstack([steps, recording.gains.T]).astype("<f8").tobytes(), 3)


def _shortened(recording: Recording, share: float) -> Recording:
    """Stretches from all through the log, each in its own order."""
    if share >= 1:
        return recording

    def kept(count: int) -> np.ndarray:
        return np.asarray(np.arange(count) * PARTS % count < max(share * count - PARTS, PARTS))

    remark = (
        f" The log is too long for the page, which runs {formatting.percent(share)} of it, in "
        f"{PARTS} stretches from start to end. The command swipt report runs all of it."
    )
    facts = replace(recording.facts, summary=recording.facts.summary + remark)
    if not facts.aligned:
        return Recording.apart(facts, [own[kept(len(own))] for own in recording.readings])
    rows = kept(len(recording.slots))
    return Recording(facts, recording.slots[rows], recording.gains[rows])
