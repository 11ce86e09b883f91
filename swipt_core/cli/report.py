"""The command ``report``."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import __version__
from ..common.errors import InputError
from ..common.text_tables import Columns, as_text
from ..files.scenario_files import ScenarioFile, is_scenario_file, save
from ..models.scenario import Scenario
from ..reporting.command_output import CommandOutput
from ..reporting.site_report.text import Section, Text, percentile_csv, text_of
from ..scheduling.specs import parse_scheduler
from ..simulation.replay import DELAY
from ..simulation.run import SEED
from ..site.assessment import Assessment, Outcome, assess
from ..site.recording import INTERVAL, Recording
from ..studies.sets import requirement
from . import flags, logs, scenario_flags

#: How each file that the command writes begins. It replaces no other kind.
_BEGINNINGS = {"pdf": b"%PDF", "percentiles": b"percentile,"}

#: For ``--help``.
SUMMARY = "Whether the recommended set meets a requirement on a log, run in its own order."


def declare(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--log", nargs="+", metavar="LOG", help=f"{logs.LOG_HELP} (default: the model alone)"
    )
    text = "such as order-et:1,2 (default: the recommended set)"
    parser.add_argument("--scheduler", metavar="SPEC", help=text)
    flags.add_parameters(parser, (DELAY, SEED))
    flags.add_parameters(parser, (INTERVAL,), defaults=False)
    parser.add_argument("--pdf", metavar="FILE", help="also save the report as one page")
    parser.add_argument("--percentiles", metavar="FILE", help="save the rule's tables as CSV")
    flags.add_parameters(parser.add_argument_group("requirement"), requirement.PARAMETERS, False)
    scenario_flags.declare(parser, scheduler=False, beside_a_log=True)
    logs.declare_reading(parser)


def run(options: Namespace) -> CommandOutput:
    bounds = requirement.Requirement(**flags.given(options, requirement.PARAMETERS))
    given = flags.given(options, (DELAY, SEED, INTERVAL))
    delay, seed = given.get("delay", 0), given.get("seed", 0)
    for kind in _BEGINNINGS:
        _check_target(getattr(options, kind), kind)
    if options.log:
        scenario, recording = _site(options, given)
    elif needless := [
        name for name in ("delay", "interval", "tx_dbm", "users") if getattr(options, name)
    ]:
        raise InputError(f"{flags.flag(needless[0])} describes a log, so it needs --log.")
    else:
        scenario, recording = scenario_flags.scenario_of(options).scenario, None
    scheduler = None if options.scheduler is None else parse_scheduler(options.scheduler)
    result = assess(scenario, bounds, scheduler, recording, delay, seed)
    text, saved = text_of(result), list(_save(options, result))
    if options.save:
        save(options.save, ScenarioFile(scenario, result.outcome.scheduler))
    exit_code = 0 if result.outcome.verdict == "met" else 1
    if options.format != "table":
        print(f"note: {text.headline}", file=sys.stderr)
    summary = [text.headline, *_paragraphs(text), *saved]
    return CommandOutput(
        Columns.of(_findings(result.outcome)),
        _record(result, text),
        summary,
        exit_code,
        shown=_by_header(text.verdicts),
    )


def _site(options: Namespace, given: dict[str, Any]) -> tuple[Scenario, Recording]:
    """Without a scenario file, the log's own fit is the scenario."""
    if (
        not (options.file or options.scenario)
        and len(options.log) > 1
        and is_scenario_file(options.log[-1])
    ):
        options.file = options.log.pop()  # --log has taken it for one of its files
    from_file = None
    if options.file or options.scenario:
        from_file = scenario_flags.scenario_of(logs.without_reading_flags(options)).scenario
    site = logs.load_site(options, from_file, in_order=True)
    scenario, recording = site.scenario, site.recording
    assert recording
    if "interval" in given and recording.facts.interval_s:
        print("note: The log has time stamps, so --interval is not used.", file=sys.stderr)
    recording = replace(recording, facts=recording.facts.timed(given.get("interval")))
    if options.knowledge is None:
        if scenario.knowledge < 1 and "delay" not in given:
            raise InputError(
                f"The scenario has ρ = {scenario.knowledge:g}, but on a log it is the age of the "
                "measurement that counts. Give it in slots, such as --delay 1."
            )
        scenario = replace(scenario, knowledge=recording.knowledge(given.get("delay", 0)))
    return scenario, recording


def _check_target(path: str | None, kind: str) -> None:
    if path is None:
        return
    try:
        with Path(path).open("rb") as file:
            start = file.read(len(_BEGINNINGS[kind]))
    except OSError:
        return  # it is new, or writing will name the cause
    if start and start != _BEGINNINGS[kind]:
        raise InputError(f"{path} exists and is not what --{kind} writes. Choose another name.")


def _save(options: Namespace, result: Assessment) -> Iterator[str]:
    files = {}
    if options.pdf is not None:
        from ..reporting.site_report.pdf import as_pdf, font_warning

        if warning := font_warning(result):
            print(f"warning: {warning}", file=sys.stderr)
        files[options.pdf] = as_pdf(result, __version__)
    if options.percentiles is not None:
        files[options.percentiles] = percentile_csv(result).encode()
    for path, content in files.items():
        try:
            Path(path).write_bytes(content)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from None
        yield f"Saved {path}."


def _by_header(rows: list[list[str]]) -> dict[str, Any]:
    return {header: cells for header, *cells in zip(*rows, strict=True)}


def _paragraphs(text: Text) -> Iterator[str]:
    yield from (*text.advice, *text.evidence)
    for section in text.sections:
        yield from _section_lines(section)


def _section_lines(section: Section) -> list[str]:
    """Return a section as plain text, after an empty line."""
    lines = ["", section.title]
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


def _findings(outcome: Outcome) -> list[dict[str, Any]]:
    return [
        {
            "requirement": finding.parameter.name,
            "unit": finding.parameter.unit,
            "required": finding.bound,
            "model": finding.predicted,
            **dict(zip(("log", "low", "high"), finding.interval or [None] * 3, strict=True)),
            "worst_tenth": None if finding.tenths is None else finding.tenths.min(),
            "verdict": finding.verdict or None,
        }
        for finding in outcome.findings
    ]


def _outcome(outcome: Outcome) -> dict[str, Any]:
    total, trial = outcome.findings[0], outcome.trial
    return {
        "scheduler": outcome.scheduler.spec,
        "orders": outcome.scheduler.order_set or None,
        "verdict": outcome.verdict,
        "total_energy": total.interval.value if total.interval else total.predicted,
        "total_energy_interval": total.interval and total.interval[1:],
        "rates": trial.means(trial.rates)[0] if trial else outcome.predicted.rates,
        "energies": trial.means(trial.energies)[0] if trial else outcome.predicted.energies,
        "requirements": _findings(outcome),
    }


def _record(result: Assessment, text: Text) -> dict[str, Any]:
    record = {
        **_outcome(result.outcome),
        "names": result.scenario.labels,
        "knowledge": result.scenario.knowledge,
        "basis": "log" if result.log else "model",
        "message": " ".join([text.headline, *text.advice, *text.evidence]),
        **{section.key: section.lines for section in text.sections},
    }
    if (log := result.log) and (trial := result.outcome.trial):
        seconds = log.facts.interval_s
        record |= {
            "in_order": log.facts.aligned,
            "delay": log.delay,
            "interval_s": seconds,
            "slots": trial.slots,
            "waits_p99": trial.waits_p99,
            "waits_p99_s": seconds and trial.waits_p99 * seconds,
            "longest_wait": trial.longest_wait,
            "alternative": log.alternative and _outcome(log.alternative),
            "conventional_et": _outcome(log.conventional),
            "gain_within_uncertainty": not result.outcome.gain_is_clear,
        }
    return record
