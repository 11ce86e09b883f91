"""An `Assessment` in words and tables, which the command, the page and the PDF all show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common import formatting
from ...common.parameters import to_db
from ...common.text_tables import as_csv
from ...models.scenario import Scenario
from ...site.assessment import PERCENTILES, Assessment, Finding, LogEvidence, Outcome
from ...site.recording import Facts
from .. import naming
from .advice import advice, against_conventional
from .scales import Scale, quantity_name
from .terms import assumptions, rule, site

#: A mean gain that differs from the log's by more than this is no longer that of the logged site.
SAME_SITE_DB = 0.1

_CLAIMS = {
    "met": "meets the requirement on the log: each 90 % interval lies above its bound",
    "uncertain": "may or may not meet the requirement: a 90 % interval includes its bound",
    "missed": "misses the requirement on the log: a 90 % interval lies below its bound",
}


#: The columns of a table of users that hold text: the name and the fading law.
USER_TEXT_COLUMNS = (0, 2)


@dataclass(frozen=True)
class Section:
    """A titled part of the report."""

    #: The name of its lines in the command's JSON.
    key: str
    title: str
    lines: list[str]
    #: Whether the lines are paragraphs, the items of a list, or numbered steps.
    style: Literal["paragraphs", "bullets", "steps"] = "paragraphs"
    #: A table that follows the lines: its headers, and then a row for each user.
    user_table: list[list[str]] | None = None


@dataclass(frozen=True)
class Text:
    """All that a report says.

    The terminal, the PDF and the page each arrange the verdict in their own way, around their
    plots and buttons. Then all three show the ``sections``, in order.
    """

    headline: str
    #: A table: its headers, and then a row for each quantity.
    verdicts: list[list[str]]
    #: What to do about the verdict.
    advice: list[str]
    #: What else the log shows.
    evidence: list[str]
    sections: list[Section]


def text_of(result: Assessment) -> Text:
    """Put an assessment into words and tables."""
    return Text(
        headline=_headline(result),
        verdicts=_verdicts(result),
        advice=list(advice(result)),
        evidence=list(_evidence(result)),
        sections=_sections(result),
    )


def _sections(result: Assessment) -> list[Section]:
    """List the sections. One that is added here shows in the terminal, the PDF and the page."""
    return [
        Section(key="site", title="The site", lines=site(result), user_table=_users(result)),
        Section(key="assumptions", title="Assumptions", lines=assumptions(result), style="bullets"),
        Section(key="rule", title="The rule to implement", lines=rule(result), style="steps"),
    ]


def percentile_csv(result: Assessment) -> str:
    gains = (10 * np.log10(result.percentile_gains)).round(3).T
    columns = {"percentile": PERCENTILES}
    for number, (name, own) in enumerate(
        zip(naming.user_names(result.scenario), gains, strict=True), 1
    ):
        columns[f"gain of {number}: {name} (dB)"] = own
    return as_csv(columns)


def site_changes(scenario: Scenario, facts: Facts) -> str:
    """Such as "Door is 3.0 dB weaker". It is empty if the mean gains are those of the log."""
    shifts = 10 * np.log10(np.divide(scenario.mean_gains, facts.mean_gains))
    moved = [n for n in np.argsort(-np.abs(shifts)) if abs(shifts[n]) > SAME_SITE_DB]
    names = naming.user_names(scenario)
    ways = np.where(shifts > 0, "stronger", "weaker")
    said = [f"{names[n]} is {formatting.decibels(abs(shifts[n]))} dB {ways[n]}" for n in moved[:3]]
    return formatting.listed([*said, *[f"{len(moved) - 3} more differ"] * (len(moved) > 3)])


def _headline(result: Assessment) -> str:
    outcome, name = result.outcome, naming.scheduler_name(result.outcome.scheduler)
    if not any(finding.verdict for finding in outcome.findings):
        where = "on the log" if result.log else "by the model alone, without a log"
        return f"No requirement is set. This is what {name} gives {where}."
    verdict = outcome.verdict
    if result.log:
        return f"{verdict.capitalize()}: {name} {_CLAIMS[verdict]}.{_reservations(result.log)}"
    verb = "meets" if verdict == "met" else "misses"
    return (
        f"{verdict.capitalize()} by the model alone: {name} {verb} the requirement. No log was "
        "run, so there is no margin for the real site."
    )


def _reservations(log: LogEvidence) -> str:
    """What a reader must not miss, even if they read nothing else."""
    said = {
        " This assumes that each gain is measured in the very slot.": not log.delay,
        " The readings had to be drawn at random.": not log.facts.aligned,
        " The log is too short for the intervals to be sure.": not log.long_enough,
    }
    return "".join(text for text, applies in said.items() if applies)


def _verdicts(result: Assessment) -> list[list[str]]:
    on_log = ["On the log", "90 % interval", "Worst tenth"] if result.log else []
    rows = [["Quantity", "Required", "Model", *on_log, "Verdict"]]
    for finding in result.outcome.findings:
        scale, name = Scale(finding), quantity_name(finding)
        bound = "–" if finding.bound is None else scale(finding.bound)
        row = [f"{name} ({scale.unit})", bound, scale(finding.predicted)]
        if finding.interval and finding.tenths is not None:
            row += [scale(finding.interval.value), scale.span(finding), scale(finding.tenths.min())]
        rows.append([*row, finding.verdict or "–"])
    return rows


def leading(outcome: Outcome) -> Finding:
    """The finding that has least to spare, or the total energy if nothing is required."""
    bounded = [finding for finding in outcome.findings if finding.bound]
    return min(
        bounded, key=lambda f: (f.interval.low if f.interval else f.predicted) / (f.bound or 1),
        default=outcome.findings[0],
    )  # fmt: skip


def _evidence(result: Assessment) -> Iterator[str]:
    log, trial, finding = result.log, result.outcome.trial, leading(result.outcome)
    model = "never" if math.isinf(result.model_wait) else formatting.slots(result.model_wait)
    if not (log and trial and finding.tenths is not None):
        if math.isfinite(result.model_wait):
            yield f"Waits: with independent slots, each user gets 99 % of its turns within {model}."
        return
    if changes := site_changes(result.scenario, log.facts):
        yield f"The scenario differs from the logged site: in the scenario, {changes}."
    if log.alternative and (compared := against_conventional(result.outcome)):
        yield compared
    seconds, worst, scale = log.facts.interval_s, int(finding.tenths.argmin()), Scale(finding)
    start, end = log.tenths[worst : worst + 2]
    when = (
        f"slots {start + 1:,} to {end:,}"
        if log.facts.aligned
        else f"{10 * worst} to {10 * worst + 10} % of the way"
    )
    if seconds and log.facts.aligned:
        when += (
            f", or {formatting.duration(start * seconds)} to {formatting.duration(end * seconds)}"
        )
    name = quantity_name(finding).lower()
    yield (
        f"Worst stretch: in one tenth of the log ({when}), the {name} is "
        f"{scale(finding.tenths[worst])} {scale.unit}."
    )
    wait = trial.waits_p99.max()
    usual = "some user gets fewer than two turns"
    if math.isfinite(wait):
        usual = f"each user gets 99 % of its turns within {formatting.slots(wait, seconds)}"
    remark = (
        f"With independent slots, 99 % would come within {model}."
        if math.isfinite(wait + result.model_wait)
        else ""
    )
    if not log.facts.aligned:
        remark = "The readings were drawn at random, so real waits can be far longer."
    elif not seconds:
        remark += " For seconds, give the time between readings."
    longest = formatting.slots(trial.longest_wait, seconds)
    yield f"Waits on the log: {usual}, and the longest wait is {longest}. {remark.strip()}".strip()
    if not log.long_enough:
        yield (
            "Caution: for how slowly its signals change, this log holds few independent stretches. "
            "The intervals may be too narrow, so record a longer one."
        )


def _users(result: Assessment) -> list[list[str]]:
    scenario, predicted, trial = result.scenario, result.outcome.predicted, result.outcome.trial
    unit = formatting.PowerUnit.fitting(predicted.energies.max())
    columns = {
        "User": [f"{n}: {name}" for n, name in enumerate(scenario.names, 1)]
        or naming.user_names(scenario),
        "Gain (dB)": [formatting.decibels(to_db(gain)) for gain in scenario.mean_gains],
        "Fading": [naming.model_name(law) for law in scenario.laws],
    }
    for title, field, size in (
        (f"Rate ({formatting.RATE_UNIT})", "rates", 1),
        (f"Energy ({unit.name})", "energies", unit.watts),
    ):
        columns[title] = [formatting.number(value / size) for value in getattr(predicted, field)]
        if trial:
            on_log = trial.means(getattr(trial, field))[0]
            columns[f"{title.split()[0]} on the log"] = [
                formatting.number(value / size) for value in on_log
            ]
    if trial:
        columns["99 % wait (slots)"] = [
            formatting.count(wait) if wait < math.inf else "–" for wait in trial.waits_p99
        ]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
