"""A log as the browser keeps it, since the server keeps none: a short summary, and the readings."""

import base64
import hashlib
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from swipt_core.common import formatting
from swipt_core.common.arrays import Bools, Floats
from swipt_core.common.errors import InputError
from swipt_core.models.scenario import check_names
from swipt_core.site.recording import Facts, Recording
from swipt_core.site.trial import PARTS

#: A log's fingerprint as ``id``; its ``facts``; the least share of the slots in which a user was
#: ``heard``; the ``ages`` that a measurement can have, each with its ρ, and the same as
#: ``ages_if_unchanged``; and as ``site``, the edit that makes the log's users the present ones.
#: Of a log that the browser does not have, there is only the ``id``.
Summary = dict[str, Any]

# So many hexadecimal digits tell apart the few logs that one browser keeps.
_FINGERPRINT_DIGITS = 12

# The ages of a measurement that the page offers, in slots.
_DELAYS = (*range(11), 15, 20, 30, 50, 100, 200, 500)
# An age is offered only if the log is more than so many times as long.
_LOG_LENGTH_IN_DELAYS = 4

# The packed readings grow by a third in base 64, and must then fit into a callback's request,
# which app/routes.py limits to 4 MiB.
_MOST_BYTES = 2_500_000
# A log that is too large is cut to this share of that limit, since the size of what is left can
# only be estimated. Nearer to 1 would keep more readings, but take more tries.
_AIMED_SHARE = 0.95
# Beyond so many values, a report would take long.
_MOST_VALUES = 1_000_000

# Little-endian doubles keep every digit, so that the page's report is that of the command.
_VALUE_TYPE = np.dtype("<f8")
# On zlib's scale from 1, the quickest, to 9, the smallest.
_COMPRESSION_LEVEL = 3

# Readings that come back from a browser are damaged if they reach these limits, which lie far
# beyond any real log: the slots from one row to the next, and a linear gain.
_IMPOSSIBLE_STEP = 1e12
_IMPOSSIBLE_GAIN = 1e6
_DAMAGED = "The log's readings are damaged. Import it again."


def fingerprint(recording: Recording) -> str:
    """Return a short text that is the same for the same readings, and reveals none of them."""
    # Single precision drops the last bits, in which machines may differ.
    readings = np.concatenate(recording.readings).astype("<f4").tobytes()
    names = repr(recording.facts.names).encode()
    return hashlib.sha256(names + readings).hexdigest()[:_FINGERPRINT_DIGITS]


def for_the_browser(recording: Recording, site: str) -> dict[str, Any]:
    """Return a log's `Summary`, and as many of its ``readings`` as fit into a request.

    ``site`` is the text of the edit that makes the log's users the present ones.
    """
    ages = _ages(recording)
    ages_if_unchanged = _ages(recording.read_as("unchanged")) if recording.has_gaps else ages
    value_count = recording.gains.size + len(recording.slots)
    kept = _shortened(recording, _MOST_VALUES / value_count)
    packed = _packed(kept)
    while len(packed) > _MOST_BYTES:
        rows_that_fit = _AIMED_SHARE * _MOST_BYTES / len(packed) * len(kept.slots)
        kept = _shortened(recording, rows_that_fit / len(recording.slots))
        packed = _packed(kept)
    summary = {
        "id": fingerprint(recording),
        "facts": asdict(kept.facts),
        "heard": float(recording.heard_shares.min()),
        "ages": ages,
        "ages_if_unchanged": ages_if_unchanged,
        "site": site,
    }
    return {"summary": summary, "readings": base64.b64encode(packed).decode()}


def facts_of(summary: Mapping[str, Any]) -> Facts:
    """Return the facts in a `Summary` that came back from the browser."""
    try:
        facts = Facts(**summary["facts"])
        return replace(facts, names=check_names(facts.names))
    except (KeyError, TypeError):
        raise InputError(_DAMAGED) from None


def recording_of(facts: Facts, readings: Any) -> Recording:
    """Unpack and check the ``readings`` that came back from the browser."""
    most_bytes = _VALUE_TYPE.itemsize * _MOST_VALUES
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(readings), most_bytes)
        table = np.frombuffer(data, _VALUE_TYPE).reshape(len(facts.names) + 1, -1)
    except (TypeError, ValueError, zlib.error):
        raise InputError(_DAMAGED) from None
    steps = table[0]
    gains = table[1:].T
    if not _is_plausible(steps, gains) or not _fit_the_table(facts.lengths, gains):
        raise InputError(_DAMAGED)
    slots = steps.cumsum().astype(np.intp) - 1
    return Recording(facts=facts, slots=slots, gains=gains.copy())


def _ages(recording: Recording) -> list[tuple[int, float]]:
    """Return each delay, in slots, at which the log tells how well gains are known, with its ρ."""
    ages = []
    for delay in _DELAYS:
        if _LOG_LENGTH_IN_DELAYS * delay >= len(recording.slots):
            break
        with suppress(InputError):  # too few readings lie so far apart
            ages.append((delay, recording.knowledge(delay)))
    return ages


def _is_plausible(steps: Floats, gains: Floats) -> bool:
    """Return whether the slots rise, all gains are possible, and every user has a reading."""
    if not ((steps >= 1) & (steps < _IMPOSSIBLE_STEP)).all():
        return False
    heard = ~np.isnan(gains)
    in_range = (gains > 0) & (gains < _IMPOSSIBLE_GAIN)
    return bool(in_range[heard].all() and heard.any(axis=0).all())


def _fit_the_table(lengths: Sequence[Any], gains: Floats) -> bool:
    """Return whether there are no lengths, or one for each user that is within the table."""
    rows, users = gains.shape
    are_within = all(isinstance(length, int) and 0 < length <= rows for length in lengths)
    return are_within and len(lengths) in (0, users)


def _packed(recording: Recording) -> bytes:
    """Compress a table whose rows are the steps from slot to slot, and each user's gains."""
    steps = np.diff(recording.slots, prepend=-1)
    data = np.vstack([steps, recording.gains.T]).astype(_VALUE_TYPE).tobytes()
    return zlib.compress(data, _COMPRESSION_LEVEL)


def _shortened(recording: Recording, share: float) -> Recording:
    """Keep a ``share`` of a log, as stretches from all through it, each in its own order."""
    if share >= 1:
        return recording
    remark = (
        f" The log is too long for the page, which runs {formatting.percent(share)} of it, in "
        f"{PARTS} stretches from start to end. The command swipt report runs all of it."
    )
    facts = replace(recording.facts, summary=recording.facts.summary + remark)
    if not facts.aligned:
        columns = [column[_kept_rows(len(column), share)] for column in recording.columns]
        return Recording.unaligned(facts, columns)
    rows = _kept_rows(len(recording.slots), share)
    return Recording(facts=facts, slots=recording.slots[rows], gains=recording.gains[rows])


def _kept_rows(count: int, share: float) -> Bools:
    """Mark the first ``share`` of each of `PARTS` equal parts of ``count`` rows."""
    # This rises by PARTS from row to row, and wraps around at the start of each part.
    place_in_part = np.arange(count) * PARTS % count
    # Each part gives up a row, so that rounding cannot exceed the share, but it keeps its first.
    limit = max(share * count - PARTS, PARTS)
    return np.asarray(place_in_part < limit)
