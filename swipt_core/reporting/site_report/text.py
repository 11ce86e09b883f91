"""An `Assessment` in words and tables, which the command, the page and the PDF all show."""

from dataclasses import dataclass
from typing import Literal

from ...simulation.lost import MEANINGS
from ...site.assessment import Assessment
from ...site.log_runner import LogEvidence
from .. import naming
from . import terms
from .advice import advice, advised_instead
from .cautions import cautions
from .evidence import evidence
from .findings import has_requirement
from .tables import Rows, user_table, verdict_table

# What each verdict on a log says of the scheduler.
_CLAIMS = {
    "met": "meets the requirement on the log: each 90 % interval lies above its bound",
    "uncertain": "may or may not meet the requirement: a 90 % interval includes its bound",
    "missed": "misses the requirement on the log: a 90 % interval lies below its bound",
}


@dataclass(frozen=True)
class Section:
    """A titled part of the report."""

    #: The name of its lines in the command's JSON.
    key: str
    title: str
    lines: list[str]
    #: Whether the lines are paragraphs, the items of a list, or numbered steps.
    style: Literal["paragraphs", "bullets", "steps"] = "paragraphs"
    #: A table that follows the lines, with a row for each user.
    user_table: Rows | None = None
    #: A paragraph that must be read before the lines.
    note: str = ""


@dataclass(frozen=True)
class Text:
    """All that a report says.

    The terminal, the PDF and the page each arrange the verdict in their own way, around their
    plots and buttons. Then all three show the ``sections``, in order.
    """

    headline: str
    #: The headline's colour: "good", "warn", "bad" or none.
    tone: str
    #: Whether it rests on a log, and so may be signed.
    can_be_signed: bool
    #: What stands right below the headline.
    cautions: list[str]
    verdicts: Rows
    #: What to do about the verdict.
    advice: list[str]
    #: What else the log shows.
    evidence: list[str]
    sections: list[Section]


def text_of(result: Assessment) -> Text:
    """Put an assessment into words and tables."""
    return Text(
        headline=_headline(result),
        tone=_tone(result),
        can_be_signed=result.log is not None,
        cautions=cautions(result),
        verdicts=verdict_table(result),
        advice=advice(result),
        evidence=evidence(result),
        sections=_sections(result),
    )


def _sections(result: Assessment) -> list[Section]:
    """List the sections. One that is added here shows in the terminal, the PDF and the page."""
    return [
        Section(
            key="site",
            title="The site",
            lines=terms.site(result),
            user_table=user_table(result),
        ),
        Section(
            key="assumptions",
            title="Assumptions",
            lines=terms.assumptions(result),
            style="bullets",
        ),
        Section(
            key="rule",
            title="The rule to implement",
            lines=terms.rule(result),
            style="steps",
            note=terms.note_on_rule(result, advised_instead(result)),
        ),
    ]


def _tone(result: Assessment) -> str:
    """Return the colour of the verdict. Only what a log has shown for a sound harvester is good."""
    if not has_requirement(result.outcome):
        return ""
    if result.outcome.verdict == "missed":
        return "bad"
    if result.outcome.verdict == "uncertain" or result.below_sensitivity:
        return "warn"
    return "good" if result.log else ""


def _headline(result: Assessment) -> str:
    """Give the verdict, with what it is about and what it rests on."""
    name = naming.scheduler_name(result.outcome.scheduler)
    if not has_requirement(result.outcome):
        basis = "on the log" if result.log else "by the model alone, without a log"
        return f"No requirement is set. This is what {name} gives {basis}."

    verdict = result.outcome.verdict
    if result.log:
        claim = f"{verdict.capitalize()}: {name} {_CLAIMS[verdict]}."
        return " ".join([claim, *_reservations(result, result.log)])
    verb = "meets" if verdict == "met" else "misses"
    return (
        f"{verdict.capitalize()} by the model alone: {name} {verb} the requirement. No log was "
        "run, so there is no margin for the real site."
    )


def _reservations(result: Assessment, log: LogEvidence) -> list[str]:
    """List the limits of a verdict that a reader must not miss, even if they read nothing else."""
    sentences = []
    if log.lost and log.heard_shares.min() < 1:
        sentences.append(f"Lost readings are taken to have been {MEANINGS[log.lost]}.")
    if result.below_sensitivity:
        sentences.append("A real harvester would give less energy: see below.")
    if not log.delay:
        sentences.append("This assumes that each gain is measured in the very slot.")
    if not log.facts.aligned:
        sentences.append("The readings had to be drawn at random.")
    if not log.long_enough:
        sentences.append("The log is too short for the intervals to be sure.")
    return sentences
