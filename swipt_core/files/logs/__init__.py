"""A log of received power, long (user, value) or wide, in one file or in many."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.parameters import Parameter
from ...models.scenario import check_names
from .. import plain_layouts
from ..containers.bundles import File
from ..containers.formats import check_reading_count
from ..decisions import Decisions
from . import checks
from .joining import user_names
from .origins import FileRows, Origins, Readings, dbm_by_user
from .parts import Part, gather_notes, open_parts
from .placeholders import true_readings

TX_DBM = Parameter(
    name="tx_dbm",
    key="tx_dbm",
    label="Transmit power of the measurement",
    symbol="P",
    low=-100,
    high=90,
    default=0,
    unit="dBm",
    help="The power at which the log was recorded.",
)


@dataclass(frozen=True, eq=False)
class SignalLog:
    """The users of a log, with their readings as gains."""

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
    """Read a log from the bytes of one file.

    If they are only a ``sample`` of the log, the choice of users is left for later.
    """
    return read_logs([File("", data)], decisions, sample=sample)


def read_logs(
    files: Sequence[File], decisions: Decisions, expected: Sequence[str] = (), sample: bool = False
) -> SignalLog:
    """Read one log from any number of files.

    ``expected`` names the users that are proposed, if the log has them all.
    """
    with plain_layouts.offering(plain_layouts.LOG, decisions):
        parts = open_parts(files, decisions)
        try:
            if any(part.is_large for part in parts) and not sample:
                _ask_on_a_sample(parts, decisions, expected)
            return _read(parts, decisions, expected, sample)
        finally:
            gather_notes(parts, decisions)


def _ask_on_a_sample(parts: Sequence[Part], decisions: Decisions, expected: Sequence[str]) -> None:
    """Read a sample of a large log, so that no question has to wait until all of it is read.

    The notes on the sample are dropped, since reading the whole log makes them again.
    """
    all_decisions = [decisions, *(part.decisions for part in parts)]
    note_counts = [len(made.notes) for made in all_decisions]
    _read(parts, decisions, expected, sample=True)
    for made, count in zip(all_decisions, note_counts, strict=True):
        del made.notes[count:]


def _read(
    parts: Sequence[Part], decisions: Decisions, expected: Sequence[str], sample: bool
) -> SignalLog:
    """Read the files, join their users, leave out what is no reading, and convert to gains."""
    contents = list(_read_each(parts, sample))
    logs = [log for log, _ in contents]
    files = tuple(file for _, file in contents)
    names_by_file = user_names(parts, [dbm_by_user(log) for log in logs], decisions)
    joined = _join_files(logs, names_by_file, files)
    raw = dbm_by_user(joined)
    first = parts[0]
    if first.plan:
        with first.deciding():
            checks.check_counts(raw, first.plan, first.decisions)

    readings, left_out = true_readings(raw, decisions, expected, sample)
    total = sum(len(dbm) for dbm in raw.values())
    for part, names in zip(parts, names_by_file, strict=True):
        if part.plan:
            with part.deciding():
                in_part = {name: readings[name] for name in names.values() if name in readings}
                checks.check_users(in_part, left_out / total, part.plan, part.decisions)

    tx_dbm = _transmit_power(parts, decisions)
    # Gains in dB are the powers that would be received from a transmitter of 0 dBm.
    reference_dbm = tx_dbm or 0.0
    _check_power_is_lost(first, readings, reference_dbm)
    gains = tuple(10 ** ((dbm - reference_dbm) / 10) for dbm in readings.values())
    origins = Origins(
        files=files,
        rows=tuple(joined[name].rows for name in readings),
        # Within one user, whether a reading is left out depends on its value alone.
        kept=tuple(np.isin(raw[name], np.unique(dbm)) for name, dbm in readings.items()),
    )
    return SignalLog(
        names=check_names(list(readings)),
        gains=gains,
        left_out=left_out,
        origins=origins,
        tx_dbm=tx_dbm,
    )


def _read_each(
    parts: Sequence[Part], sample: bool
) -> Iterator[tuple[dict[str, Readings], FileRows]]:
    """Yield what each file holds, and stop as soon as the readings are too many together."""
    count = 0
    for part in parts:
        log, file = part.read(sample)
        count += sum(len(readings.dbm) for readings in log.values())
        check_reading_count(count)
        yield log, file


def _join_files(
    logs: Sequence[dict[str, Readings]],
    names_by_file: Sequence[dict[str, str]],
    files: Sequence[FileRows],
) -> dict[str, Readings]:
    """Return each user's readings from all files, with the rows counted through them."""
    pieces_by_user = defaultdict(list)
    first_row = 0
    for log, names, file in zip(logs, names_by_file, files, strict=True):
        for name, readings in log.items():
            piece = Readings(dbm=readings.dbm, rows=readings.rows + first_row)
            pieces_by_user[names[name]].append(piece)
        first_row += file.count
    return {
        name: Readings(
            dbm=np.concatenate([piece.dbm for piece in pieces]),
            rows=np.concatenate([piece.rows for piece in pieces]),
        )
        for name, pieces in pieces_by_user.items()
    }


def _transmit_power(parts: Sequence[Part], decisions: Decisions) -> float | None:
    """Return the transmit power in dBm that the user gives, or None if the files hold gains."""
    if len({part.holds_gains for part in parts}) > 1:
        raise InputError("Some of the files hold gains and others received powers. Give one kind.")
    if not parts[0].holds_gains:
        question = "At what transmit power, in dBm, was the log recorded?"
        text = decisions.ask(TX_DBM.key, "Transmit power (dBm)", question)
        with decisions.checking_an_answer():
            return TX_DBM.parse(text)
    if decisions.answers.get(TX_DBM.key):
        decisions.notes.append("These are gains, so the transmit power is not used.")
    return None


def _check_power_is_lost(part: Part, readings: dict[str, Floats], tx_dbm: float) -> None:
    """Ask about readings that show no path loss, in the way that suits a table or an array."""
    with part.deciding():
        if part.plan:
            checks.check_below_transmit_power(readings, tx_dbm, part.decisions)
        else:
            checks.check_path_loss(readings, tx_dbm, part.decisions)
