"""A log of received power, long (user, value) or wide, in one file or in many."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.parameters import Parameter
from ...models.scenario import check_names
from ..containers.bundles import File
from ..decisions import Decisions
from . import checks
from .choosing import chosen_users
from .joining import user_names
from .origins import FileRows, Origins, Readings
from .parts import Part, gather_notes, open_parts
from .placeholders import without_placeholders

TX_DBM = Parameter(
    "tx_dbm", "tx_dbm", "Transmit power of the measurement", "P", low=-100, high=90, default=0,
    unit="dBm", help="The power at which the log was recorded.",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class SignalLog:
    names: tuple[str, ...]
    #: Each user's channel power gains, linear, in the order of the file.
    gains: tuple[Floats, ...]
    #: How many "no signal" placeholders, stray values and empty readings were left out.
    left_out: int
    #: Where and when the readings were taken, for aligning the users.
    origins: Origins | None = None
    #: The transmit power while it was recorded. None if the files hold gains.
    tx_dbm: float | None = None


def read_log(data: bytes, decisions: Decisions, sample: bool = False) -> SignalLog:
    """One file. If it is only a ``sample`` of the log, the choice of users is left for later."""
    return read_logs([File("", data)], decisions, sample=sample)


def read_logs(
    files: Sequence[File], decisions: Decisions, expected: Sequence[str] = (), sample: bool = False
) -> SignalLog:
    """``expected`` names the users that are proposed, if the log has them all."""
    parts = open_parts(files, decisions)
    try:
        if any(part.is_large for part in parts) and not sample:  # so that no question waits long
            notes = [(one, len(one.notes)) for one in (decisions, *(p.decisions for p in parts))]
            _read(parts, decisions, expected, sample=True)
            for one, count in notes:
                del one.notes[count:]
        return _read(parts, decisions, expected, sample)
    finally:
        gather_notes(parts, decisions)


def _read(
    parts: Sequence[Part], decisions: Decisions, expected: Sequence[str], sample: bool
) -> SignalLog:
    logs, files = zip(*(part.read(sample) for part in parts), strict=True)
    levels = [{name: own.dbm for name, own in log.items()} for log in logs]
    names = user_names(parts, levels, decisions)
    joined = _joined(logs, names, files)
    raw = {name: own.dbm for name, own in joined.items()}
    if parts[0].plan:
        with parts[0].deciding():
            checks.check_counts(raw, parts[0].plan, parts[0].decisions)
    heard = without_placeholders(raw, decisions)
    total = sum(map(len, raw.values()))
    left_out = total - sum(map(len, heard.values()))
    readings = chosen_users(heard, decisions, expected, sample)
    for part, own in zip(parts, names, strict=True):
        if part.plan:
            with part.deciding():
                mine = {name: readings[name] for name in own.values() if name in readings}
                checks.check_users(mine, left_out / total, part.plan, part.decisions)
    tx_dbm = _transmit_power(parts, readings, decisions)
    gains = tuple(10 ** ((dbm - (tx_dbm or 0)) / 10) for dbm in readings.values())
    # Within one user, whether a reading is left out depends on its value alone.
    kept = tuple(np.isin(raw[name], np.unique(dbm)) for name, dbm in readings.items())
    origins = Origins(files, tuple(joined[name].rows for name in readings), kept)
    return SignalLog(check_names(list(readings)), gains, left_out, origins, tx_dbm)


def _joined(
    logs: Sequence[dict[str, Readings]], names: Sequence[dict[str, str]], files: Sequence[FileRows]
) -> dict[str, Readings]:
    """Each user's readings from all files, with the rows counted through them."""
    pieces, start = defaultdict(list), 0
    for log, own, file in zip(logs, names, files, strict=True):
        for name, (dbm, rows) in log.items():
            pieces[own[name]].append((dbm, rows + start))
        start += file.count
    return {
        name: Readings(*map(np.concatenate, zip(*own, strict=True))) for name, own in pieces.items()
    }


def _transmit_power(
    parts: Sequence[Part], readings: dict[str, Floats], decisions: Decisions
) -> float | None:
    """In dBm. Gains have none."""
    if len({part.holds_gains for part in parts}) > 1:
        raise InputError("Some of the files hold gains and others received powers. Give one kind.")
    tx_dbm = None
    if not parts[0].holds_gains:
        question = "At what transmit power, in dBm, was the log recorded?"
        tx_dbm = TX_DBM.parse(decisions.ask(TX_DBM.key, "Transmit power (dBm)", question))
    elif decisions.answers.get(TX_DBM.key):
        decisions.notes.append("These are gains, so the transmit power is not used.")
    with parts[0].deciding():
        check = checks.check_loss if parts[0].plan else checks.check_path_loss
        check(readings, tx_dbm or 0.0, parts[0].decisions)
    return tx_dbm
