"""An `Assessment` in words and tables, which the command, the page and the PDF all show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import wording
from ..errors import some
from ..parameters import to_db
from ..scenario import Scenario
from ..tables import as_csv
from .assessment import PERCENTILES, Assessment, Finding, Gain, LogEvidence, Outcome
from .recording import Facts
from .report_terms import assumptions, rule, site

#: A mean gain that differs from the log's by more than this is no longer that of the logged site.
SAME_SITE_DB = 0.1

_CLAIMS = {
    "met": "meets the requirement on the log: each 90 % interval lies above its bound",
    "uncertain": "may or may not meet the requirement: a 90 % interval includes its bound",
    "missed": "misses the requirement on the log: a 90 % interval lies below its bound",
}


@dataclass(frozen=True)
class Text:
    """Tables are their headers, and then their rows."""

    headline: str
    verdicts: list[list[str]]
    #: What to do about it, and what else the log shows.
    advice: list[str]
    evidence: list[str]
    users: list[list[str]]
    site: list[str]
    assumptions: list[str]
    rule: list[str]


def text_of(result: Assessment) -> Text:
    log = result.log
    advice = [
        *filter(None, [_other_set(result), _against_conventional(result, log) if log else ""])
    ]
    return Text(
        _headline(result), _verdicts(result), advice, list(_evidence(result)), _users(result),
        site(result), assumptions(result), rule(result),
    )  # fmt: skip


def percentile_csv(result: Assessment) -> str:
    gains = (10 * np.log10(result.percentile_gains)).round(3).T
    columns = {"percentile": PERCENTILES}
    for number, (name, own) in enumerate(
        zip(wording.user_names(result.scenario), gains, strict=True), 1
    ):
        columns[f"gain of {number}: {name} (dB)"] = own
    return as_csv(columns)


def site_changes(scenario: Scenario, facts: Facts) -> str:
    """Such as "Door is 3.0 dB weaker". It is empty if the mean gains are those of the log."""
    shifts = 10 * np.log10(np.divide(scenario.mean_gains, facts.mean_gains))
    moved = [n for n in np.argsort(-np.abs(shifts)) if abs(shifts[n]) > SAME_SITE_DB]
    names = wording.user_names(scenario)
    ways = np.where(shifts > 0, "stronger", "weaker")
    return some([f"{names[n]} is {abs(shifts[n]):.1f} dB {ways[n]}" for n in moved], 3)


def _headline(result: Assessment) -> str:
    outcome, name = result.outcome, wording.scheduler_name(result.outcome.scheduler)
    if not any(finding.verdict for finding in outcome.findings):
        where = "on the log" if result.log else "by the model alone, without a log"
        return f"No requirement is set. This is what {name} gives {where}."
    verdict = outcome.verdict
    if result.log:
        return f"{verdict.capitalize()}: {name} {_CLAIMS[verdict]}."
    verb = "meets" if verdict == "met" else "misses"
    return (
        f"{verdict.capitalize()} by the model alone: {name} {verb} the requirement. No log was "
        "run, so there is no margin for the real site."
    )


def quantity_name(finding: Finding) -> str:
    return finding.parameter.label.replace("Least total", "Total")


def scale_of(finding: Finding) -> tuple[str, float]:
    """The name and the size of the unit that suits it."""
    if finding.parameter.unit != "W":
        return wording.RATE_UNIT, 1.0
    unit = wording.PowerUnit.fitting(finding.bound or (finding.interval or [finding.predicted])[0])
    return unit.name, unit.watts


class _Scale:
    """A finding's values in one unit, with enough digits that none reads as its bound."""

    def __init__(self, finding: Finding) -> None:
        values = [finding.predicted, *(finding.interval or ())]
        (self.unit, self._size), self._digits = scale_of(finding), 4
        if bound := finding.bound:
            gaps = [abs(value / bound - 1) for value in values]
            closest = min((gap for gap in gaps if gap > 1e-9), default=1)
            self._digits = max(4, math.ceil(-math.log10(closest)) + 1)

    def __call__(self, value: float) -> str:
        return wording.number(value / self._size, self._digits)

    def span(self, finding: Finding) -> str:
        return " to ".join(map(self, (finding.interval or (0,))[1:]))


def _verdicts(result: Assessment) -> list[list[str]]:
    on_log = ["On the log", "90 % interval", "Worst tenth"] if result.log else []
    rows = [["Quantity", "Required", "Model", *on_log, "Verdict"]]
    for finding in result.outcome.findings:
        scale, name = _Scale(finding), quantity_name(finding)
        bound = "–" if finding.bound is None else scale(finding.bound)
        row = [f"{name} ({scale.unit})", bound, scale(finding.predicted)]
        if finding.interval and finding.tenths is not None:
            row += [scale(finding.interval.value), scale.span(finding), scale(finding.tenths.min())]
        rows.append([*row, finding.verdict or "–"])
    return rows


def _other_set(result: Assessment) -> str:
    if result.outcome.verdict == "met":
        return ""
    best = "highest-energy set" if result.requirement.wants_energy else "fastest set"
    if not (log := result.log):
        if result.recommended.verdict != "met":
            return "The model finds no feasible set that meets the requirement."
        orders = wording.order_set(result.recommended.scheduler.order_set)
        return f"By the model, the {best} that meets it is Sₐ = {orders}."
    tried = (
        f"all {log.tried:,} feasible sets"
        if log.tried_all
        else f"{log.tried:,} of the model's good sets"
    )
    if log.tried_all and log.tried == 1:
        tried = "the only feasible set"
    if not (other := log.alternative):
        return (
            f"No set meets the requirement with this margin: {tried} ran on the log. Ask for less, "
            "send more power, or record a longer log to narrow the intervals."
        )
    total, _, rate = other.findings
    scale, orders = _Scale(total), wording.order_set(other.scheduler.order_set)
    return (
        f"The {best} that meets it with this margin is Sₐ = {orders}, of {tried}. "
        f"On the log it harvests {scale.span(total)} {scale.unit}, and its least user rate is "
        f"{wording.rate((rate.interval or (0,))[0])}."
    )


def _against_conventional(result: Assessment, log: LogEvidence) -> str:
    if result.outcome.scheduler == log.conventional.scheduler:
        return ""
    clear = [gain for gain in log.gains if gain.interval.low > 0]
    parts = [_relative(gain) for gain in clear or log.gains if gain.base]
    seen = ""
    if parts:
        seen = f"Against conventional ET on the same slots, it gives {' and '.join(parts)}."
    if clear:
        return seen
    asked = any(finding.verdict for finding in log.conventional.findings)
    verdict = f" For the requirement, its verdict is “{log.conventional.verdict}”." if asked else ""
    return (
        f"{seen or 'The model promises no more energy or rate than conventional ET gives.'} Any "
        "gain over conventional ET is within the uncertainty, so that simpler rule is the better "
        f"advice: it needs no measurements.{verdict}"
    )


def _relative(gain: Gain) -> str:
    value, low, high = (
        wording.change(gain.base + end, gain.base, noun).strip()
        for end, noun in zip(gain.interval, (gain.quantity, "", ""), strict=True)
    )
    return f"{value} (90 % interval: from {low} to {high})"


def leading(outcome: Outcome) -> Finding:
    """The finding that has least to spare, or the total energy if nothing is required."""
    bounded = [finding for finding in outcome.findings if finding.bound]
    return min(
        bounded, key=lambda f: (f.interval.low if f.interval else f.predicted) / (f.bound or 1),
        default=outcome.findings[0],
    )  # fmt: skip


def _evidence(result: Assessment) -> Iterator[str]:
    log, trial, finding = result.log, result.outcome.trial, leading(result.outcome)
    model = "never" if math.isinf(result.model_wait) else wording.slots(result.model_wait)
    if not (log and trial and finding.tenths is not None):
        if math.isfinite(result.model_wait):
            yield f"Waits: with independent slots, each user gets 99 % of its turns within {model}."
        return
    if changes := site_changes(result.scenario, log.facts):
        yield f"The scenario differs from the logged site: in the scenario, {changes}."
    seconds, worst, scale = log.facts.interval_s, int(finding.tenths.argmin()), _Scale(finding)
    start, end = log.tenths[worst : worst + 2]
    when = f"slots {start + 1:,} to {end:,}" if log.facts.aligned else f"number {worst + 1}"
    if seconds and log.facts.aligned:
        when += f", or {wording.duration(start * seconds)} to {wording.duration(end * seconds)}"
    name = quantity_name(finding).lower()
    yield (
        f"Worst stretch: in one tenth of the log ({when}), the {name} is "
        f"{scale(finding.tenths[worst])} {scale.unit}."
    )
    wait = trial.waits_p99.max()
    usual = "some user gets fewer than two turns"
    if math.isfinite(wait):
        usual = f"each user gets 99 % of its turns within {wording.slots(wait, seconds)}"
    remark = (
        f"With independent slots, 99 % would come within {model}."
        if math.isfinite(wait + result.model_wait)
        else ""
    )
    if not log.facts.aligned:
        remark = "The readings were drawn at random, so real waits can be far longer."
    elif not seconds:
        remark += " For seconds, give the time between readings."
    longest = wording.slots(trial.longest_wait, seconds)
    yield f"Waits on the log: {usual}, and the longest wait is {longest}. {remark.strip()}".strip()
    if not log.long_enough:
        yield (
            "Caution: the signals change so slowly that this log holds few independent stretches. "
            "The intervals may be too narrow, so record a longer one."
        )


def _users(result: Assessment) -> list[list[str]]:
    scenario, predicted, trial = result.scenario, result.outcome.predicted, result.outcome.trial
    unit = wording.PowerUnit.fitting(predicted.energies.max())
    columns = {
        "User": wording.user_names(scenario),
        "Gain (dB)": [wording.decibels(to_db(gain)) for gain in scenario.mean_gains],
        "Fading": [wording.model_name(law) for law in scenario.laws],
    }
    for title, field, size in (
        (f"Rate ({wording.RATE_UNIT})", "rates", 1),
        (f"Energy ({unit.name})", "energies", unit.watts),
    ):
        columns[title] = [wording.number(value / size) for value in getattr(predicted, field)]
        if trial:
            on_log = trial.means(getattr(trial, field))[0]
            columns[f"{title.split()[0]} on the log"] = [
                wording.number(value / size) for value in on_log
            ]
    if trial:
        columns["99 % wait (slots)"] = [
            wording.count(wait) if wait < math.inf else "–" for wait in trial.waits_p99
        ]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
