"""What the commands that read a log share."""

import sys
from argparse import ArgumentParser

from ..files.answers import LOG_ANSWERS, TABLE_ANSWERS
from ..files.logs import TX_DBM, SignalLog
from ..models.scenario import Scenario
from ..site.model_accuracy import match_users
from . import reading

LOG_HELP = "log of received power: files, a folder or a zip"


def declare_reading(parser: ArgumentParser) -> None:
    text = f"{TX_DBM.label}, in dBm; only arrays of gains do without"
    parser.add_argument("--tx-dbm", metavar="X", help=text)
    reading.add_answers(
        group := parser.add_argument_group("reading the log"), LOG_ANSWERS | TABLE_ANSWERS
    )
    reading.add_answers_by_file(group)


def paired_users(scenario: Scenario, log: SignalLog) -> list[int]:
    users, notes = match_users(scenario, log.names)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    return users
