"""The command ``report``."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from .. import __version__
from ..common.errors import InputError
from ..common.text_tables import Columns, as_text
from ..files.scenario_files import ScenarioFile, is_scenario_file, save
from ..models.scenario import Scenario
from ..reporting.command_output import CommandOutput
from ..reporting.site_report.record import finding_records, record_of
from ..reporting.site_report.tables import Rows, percentile_csv
from ..reporting.site_report.text import Section, Text, text_of
from ..scheduling.specs import parse_scheduler
from ..simulation.replay import DELAY
from ..simulation.run import SEED
from ..site.assessment import Assessment, assess
from ..site.recording import INTERVAL, Recording
from ..studies.sets import requirement
from . import flags, logs, scenario_flags

SUMMARY = "Whether the recommended set meets a requirement on a log, run in its own order."

# How the file begins that each of these flags writes. The command replaces no other kind of file.
_FILE_BEGINNINGS = {"pdf": b"%PDF", "percentiles": b"percentile,"}
# These flags are refused without a log, so that none is silently ignored.
_FLAGS_OF_A_LOG = ("delay", "interval", "lost", "tx_dbm", "users")


def declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--log", nargs="+", metavar="LOG", help=f"{logs.LOG_HELP} (default: the model alone)"
    )
    parser.add_argument(
        "--scheduler", metavar="SPEC", help="such as order-et:1,2 (default: the recommended set)"
    )
    flags.add_parameters(parser, (DELAY, SEED))
    flags.add_parameters(parser, (INTERVAL,), show_defaults=False)
    logs.declare_lost(parser, default="each interval spans weak and chance")
    parser.add_argument("--pdf", metavar="FILE", help="also save the report as one page")
    parser.add_argument("--percentiles", metavar="FILE", help="save the rule's tables as CSV")
    group = parser.add_argument_group("requirement")
    flags.add_parameters(group, requirement.PARAMETERS, show_defaults=False)
    scenario_flags.declare(parser, scheduler=False, beside_a_log=True)
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    """Assess the scheduler on the log, or else by the model, and save the files asked for."""
    bounds = requirement.Requirement(**flags.given(options, requirement.PARAMETERS))
    given = flags.given(options, (DELAY, SEED, INTERVAL))
    for kind in _FILE_BEGINNINGS:
        _refuse_to_replace_other_file(getattr(options, kind), kind)
    if options.log:
        scenario, recording = _logged_site(options, given.get("delay"), given.get("interval"))
    else:
        _refuse_flags_of_a_log(options)
        scenario = scenario_flags.scenario_of(options).scenario
        recording = None
    scheduler = None if options.scheduler is None else parse_scheduler(options.scheduler)

    delay = given.get("delay", 0)
    seed = given.get("seed", 0)
    result = assess(scenario, bounds, scheduler, recording, delay, seed, options.lost)
    text = text_of(result)

    saved_paths = _save_files(options, result)
    if options.save:
        save(options.save, ScenarioFile(scenario=scenario, scheduler=result.outcome.scheduler))
    if options.format != "table":
        print(f"note: {text.headline}", file=sys.stderr)
    return CommandOutput(
        columns=Columns.of(finding_records(result.outcome)),
        record=record_of(result, text),
        summary=_lines_below_verdicts(text) + [f"Saved {path}." for path in saved_paths],
        exit_code=0 if result.outcome.verdict == "met" else 1,
        table_columns=_by_header(text.verdicts),
    )


def _refuse_flags_of_a_log(options: Namespace) -> None:
    for name in _FLAGS_OF_A_LOG:
        if getattr(options, name):
            raise InputError(f"{flags.flag(name)} describes a log, so it needs --log.")


def _logged_site(
    options: Namespace, delay: int | None, interval_s: float | None
) -> tuple[Scenario, Recording]:
    """Load the site, with the time between its readings, and with the log's ρ at the ``delay``.

    ``delay``, in slots, and ``interval_s`` are None unless their flags were used.
    """
    site = logs.load_site(options, _scenario_from_file(options), in_order=True)
    scenario = site.scenario
    recording = site.recording
    assert recording

    if interval_s is not None and recording.facts.interval_s:
        print("note: The log has time stamps, so --interval is not used.", file=sys.stderr)
    recording = replace(recording, facts=recording.facts.with_interval(interval_s))

    if options.knowledge is not None:
        return scenario, recording
    if scenario.knowledge < 1 and delay is None:
        raise InputError(
            f"The scenario has ρ = {scenario.knowledge:g}, but on a log it is the age of the "
            "measurement that counts. Give it in slots, such as --delay 1."
        )
    knowledge = recording.read_as(options.lost).knowledge(delay or 0)
    return replace(scenario, knowledge=knowledge), recording


def _scenario_from_file(options: Namespace) -> Scenario | None:
    """Return the scenario file with the flags laid over it, or None if there is no such file.

    The file may stand last, where ``--log`` has taken it for a log. It is then taken back.
    """
    if not (options.file or options.scenario):
        if len(options.log) < 2 or not is_scenario_file(options.log[-1]):
            return None
        options.file = options.log.pop()
    return scenario_flags.scenario_of(logs.without_reading_flags(options)).scenario


def _refuse_to_replace_other_file(path: str | None, kind: str) -> None:
    """Refuse a ``path`` that holds anything but an earlier file of this ``kind``, such as a log."""
    if path is None:
        return
    expected = _FILE_BEGINNINGS[kind]
    try:
        with Path(path).open("rb") as file:
            beginning = file.read(len(expected))
    except OSError:
        return  # it is new, or writing will name the cause
    if beginning and beginning != expected:
        raise InputError(f"{path} exists and is not what --{kind} writes. Choose another name.")


def _save_files(options: Namespace, result: Assessment) -> list[str]:
    """Write the files of ``--pdf`` and ``--percentiles``, and return their paths."""
    contents = {}
    if options.pdf is not None:
        # Only a PDF is worth the time that Matplotlib takes to load.
        from ..reporting.site_report.pdf import as_pdf, font_warning

        if warning := font_warning(result):
            print(f"warning: {warning}", file=sys.stderr)
        contents[options.pdf] = as_pdf(result, __version__)
    if options.percentiles is not None:
        contents[options.percentiles] = percentile_csv(result).encode()
    for path, content in contents.items():
        try:
            Path(path).write_bytes(content)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    return list(contents)


def _lines_below_verdicts(text: Text) -> list[str]:
    """Return the report as plain text, without the table of verdicts that comes before it."""
    lines = [text.headline, *text.cautions, *text.advice, *text.evidence]
    for section in text.sections:
        lines += _section_lines(section)
    return lines


def _section_lines(section: Section) -> list[str]:
    """Return a section as plain text, after an empty line."""
    lines = ["", section.title]
    if section.note:
        lines.append(section.note)
    if section.style == "bullets":
        lines += [f"- {line}" for line in section.lines]
    elif section.style == "steps":
        lines += [f"{number}. {line}" for number, line in enumerate(section.lines, 1)]
    else:
        lines += section.lines
    if section.user_table:
        table = as_text(_by_header(section.user_table), summary=[])
        lines += ["", table.removesuffix("\n")]
    return lines


def _by_header(table: Rows) -> dict[str, list[str]]:
    """Turn headers and rows into columns by header."""
    headers, *rows = table
    return {header: [row[column] for row in rows] for column, header in enumerate(headers)}
