"""What a log shows beside the verdict: its worst stretch, the waits, and reasons for caution."""

import math

import numpy as np

from ...common import formatting
from ...common.arrays import Floats
from ...models.scenario import Scenario
from ...simulation.lost import MEANINGS
from ...site.assessment import Assessment
from ...site.log_runner import LogEvidence
from ...site.outcomes import Finding, Outcome
from ...site.recording import Facts
from .. import naming
from .advice import compare_with_conventional
from .findings import tightest_finding
from .scales import Scale, quantity_name

# A mean gain that differs from the log's by more than this is not that of the logged site. It is
# the last digit with which a report writes decibels, and docs/report.md states it.
_SAME_SITE_DB = 0.1
# So many of the users whose gains have changed are named, and the others are counted.
_MOST_NAMED_CHANGES = 3


def evidence(result: Assessment) -> list[str]:
    """Return the paragraphs on what the log shows. Without a log, only the waits are predicted."""
    log = result.log
    finding = tightest_finding(result.outcome)
    if not log or finding.tenths is None:
        if not math.isfinite(result.model_wait):
            return []
        wait = formatting.slots(result.model_wait)
        return [f"Waits: with independent slots, each user gets 99 % of its turns within {wait}."]

    paragraphs = []
    if changes := site_changes(result.scenario, log.facts):
        paragraphs.append(f"The scenario differs from the logged site: in the scenario, {changes}.")
    if log.alternative and result.outcome.scheduler != log.conventional.scheduler:
        # The advice compares the alternative with conventional ET, and this the set itself.
        comparison = compare_with_conventional(result.outcome)
        if comparison:
            paragraphs.append(comparison)
    paragraphs.append(_worst_stretch(finding, finding.tenths, log))
    paragraphs.append(_waits_on_log(result.outcome, log.facts, result.model_wait))
    if not log.long_enough:
        paragraphs.append(
            "Caution: for how slowly its signals change, this log holds few independent stretches. "
            "The intervals may be too narrow, so record a longer one."
        )
    if result.fit_warnings:
        paragraphs.append(" ".join(["On the model's values:", *result.fit_warnings]))
    return paragraphs


def site_changes(scenario: Scenario, facts: Facts) -> str:
    """Say how the mean gains differ from the log's, such as "Door is 3.0 dB weaker".

    The largest change comes first. Return "" if the mean gains are those of the log.
    """
    shifts_db = 10 * np.log10(np.divide(scenario.mean_gains, facts.mean_gains))
    largest_first = np.argsort(-np.abs(shifts_db))
    changed = [user for user in largest_first if abs(shifts_db[user]) > _SAME_SITE_DB]
    names = naming.user_names(scenario)
    phrases = []
    for user in changed[:_MOST_NAMED_CHANGES]:
        shift = shifts_db[user]
        direction = "stronger" if shift > 0 else "weaker"
        phrases.append(f"{names[user]} is {formatting.decibels(abs(shift))} dB {direction}")
    if len(changed) > _MOST_NAMED_CHANGES:
        phrases.append(f"{len(changed) - _MOST_NAMED_CHANGES} more differ")
    return formatting.listed(phrases)


def _worst_stretch(finding: Finding, tenths: Floats, log: LogEvidence) -> str:
    """Say in which tenth of the log a quantity is lowest, and what it is there."""
    worst = int(tenths.argmin())
    scale = Scale(finding)
    return (
        f"Worst stretch: in one tenth of the log ({_place_of_tenth(log, worst)}), the "
        f"{quantity_name(finding).lower()} is {scale.number(tenths[worst])} {scale.unit}."
    )


def _place_of_tenth(log: LogEvidence, tenth: int) -> str:
    """Say where a tenth, counted from 0, lies in the log: in slots and in time, if it has those."""
    if not log.facts.aligned:
        return f"{10 * tenth} to {10 * tenth + 10} % of the way"
    start, end = log.tenths[tenth : tenth + 2]
    slots = f"slots {start + 1:,} to {end:,}"
    interval_s = log.facts.interval_s
    if not interval_s:
        return slots
    start_time = formatting.duration(start * interval_s)
    end_time = formatting.duration(end * interval_s)
    return f"{slots}, or {start_time} to {end_time}"


def _waits_on_log(outcome: Outcome, facts: Facts, model_wait: float) -> str:
    """Give the waits on the log, beside the model's 99th percentile ``model_wait``, in slots.

    They are the longer ones of the meanings of a lost reading. Shorter ones follow.
    """
    trials = outcome.trials
    waits = [trial.waits_p99.max() for trial in trials]
    wait = max(waits)
    if math.isfinite(wait):
        usual = (
            f"each user gets 99 % of its turns within {formatting.slots(wait, facts.interval_s)}"
        )
    else:
        usual = "some user gets fewer than two turns"
    longest = formatting.slots(max(trial.longest_wait for trial in trials), facts.interval_s)
    sentences = [f"Waits on the log: {usual}, and the longest wait is {longest}."]
    if min(waits) < wait:
        meaning = list(outcome.cases)[waits.index(min(waits))]
        shorter = formatting.slots(min(waits), facts.interval_s)
        sentences.append(f"If lost readings were {MEANINGS[meaning]}, 99 % come within {shorter}.")

    if not facts.aligned:
        sentences.append("The readings were drawn at random, so real waits can be far longer.")
        return " ".join(sentences)
    if math.isfinite(wait) and math.isfinite(model_wait):
        predicted = formatting.slots(model_wait)
        sentences.append(f"With independent slots, 99 % would come within {predicted}.")
    if not facts.interval_s:
        sentences.append("For seconds, give the time between readings.")
    return " ".join(sentences)
