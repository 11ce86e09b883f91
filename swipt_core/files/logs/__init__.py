"""A log of received power, long (user, value) or wide (a column for each user)."""

from dataclasses import dataclass

from ...arrays import Floats
from ...parameters import Parameter
from ...scenario import check_names
from ..decisions import Decisions
from ..table import Table
from ..vocabulary import NAME, POWER
from . import checks
from .placeholders import without_placeholders
from .plan import Plan, make_plan
from .readings import collect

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


def read_log(data: bytes, decisions: Decisions) -> SignalLog:
    table = Table(data, decisions, f"{POWER}|{NAME}|time(stamp)?", chatty=True)
    plan = make_plan(table, decisions)
    if table.is_large:  # so that no question waits for the whole file
        notes = len(decisions.notes)
        _carry_out(plan, table, decisions, sample=True)
        del decisions.notes[notes:]
    return _carry_out(plan, table, decisions, sample=False)


def _carry_out(plan: Plan, table: Table, decisions: Decisions, sample: bool) -> SignalLog:
    raw = collect(plan, table, table.rows(sample), decisions)
    checks.check_scale(raw, plan, decisions)
    readings = without_placeholders(raw, decisions)
    left_out = sum(map(len, raw.values())) - sum(map(len, readings.values()))
    checks.check_users(readings, left_out, plan, decisions)
    question = "At what transmit power, in dBm, was the log recorded?"
    tx_dbm = TX_DBM.parse(decisions.ask(TX_DBM.key, "Transmit power (dBm)", question))
    checks.check_loss(readings, tx_dbm, decisions)
    gains = tuple(10 ** ((dbm - tx_dbm) / 10) for dbm in readings.values())
    return SignalLog(check_names(list(readings)), gains, left_out)
