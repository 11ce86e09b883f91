"""What the commands that read a log share: its flags, and the site that it describes."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import NamedTuple

from ..common.errors import first_few
from ..files.answers import LOG_ANSWERS, TABLE_ANSWERS
from ..files.logs import TX_DBM, SignalLog
from ..models.scenario import Scenario
from ..simulation.lost import MEANINGS
from ..site.fit_log import LogFit
from ..site.likelihood import fit_gains
from ..site.recording import Recording
from ..site.user_matching import match_users
from . import reading, scenario_flags

LOG_HELP = "log of received power: files, a folder or a zip"

# A report names so many of a log's files, and writes "…" for any more.
_MOST_NAMED_FILES = 3


class Site(NamedTuple):
    """A scenario and the log of its users."""

    scenario: Scenario
    log: SignalLog
    #: Each of the scenario's users, as an index into the log's names.
    users: list[int]
    #: Those users' readings, slot by slot. It is None unless it was asked for.
    recording: Recording | None


def declare_reading(parser: ArgumentParser) -> None:
    """Add the flags that say how a log is to be read."""
    parser.add_argument(
        "--tx-dbm", metavar="X", help=f"{TX_DBM.label}, in dBm; only arrays of gains do without"
    )
    group = parser.add_argument_group("reading the log")
    reading.add_answers(group, LOG_ANSWERS | TABLE_ANSWERS)
    reading.add_answers_by_file(group)


def declare_lost(parser: ArgumentParser, default: str) -> None:
    """Add the flag that says what a lost reading means. ``default`` describes its absence."""
    meanings = "; ".join(f"{key}: {words}" for key, words in MEANINGS.items())
    parser.add_argument(
        "--lost", choices=MEANINGS, help=f"what lost readings were. {meanings} (default: {default})"
    )


def load_site(options: Namespace, scenario: Scenario | None, *, in_order: bool) -> Site:
    """Read the files of ``--log``, and pair the log's users with those of the scenario.

    Without a ``scenario``, the log's own fit is the scenario, with the scenario flags laid over
    it. Only with ``in_order`` are the readings aligned into a recording, which takes time.
    """
    if scenario is None:
        log = reading.read_log(options)
        fitted = LogFit.of(log, fit_gains(log.names, log.gains)).scenario
        scenario = scenario_flags.scenario_of(without_reading_flags(options), fitted).scenario
    else:
        log = reading.read_log(options, scenario.labels)

    users, notes = match_users(scenario, log.names)
    for note in notes:
        print(f"note: {note}", file=sys.stderr)

    recording = None
    if in_order:
        file_names = [Path(path).resolve().name for path in options.log]
        recording = Recording.of(log, users, source=first_few(file_names, _MOST_NAMED_FILES))
    return Site(scenario=scenario, log=log, users=users, recording=recording)


def without_reading_flags(options: Namespace) -> Namespace:
    """Return the options for any other file, to which the log's reading flags do not apply."""
    unset = dict.fromkeys([*LOG_ANSWERS, *TABLE_ANSWERS, "for_file"])
    return Namespace(**(vars(options) | unset))
