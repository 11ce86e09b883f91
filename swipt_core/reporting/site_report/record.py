"""A report for programs: the values that ``swipt report`` prints as JSON or CSV."""

from typing import Any

from ...site.assessment import Assessment
from ...site.log_runner import LogEvidence
from ...site.outcomes import Finding, Outcome
from .text import Text


def record_of(result: Assessment, text: Text) -> dict[str, Any]:
    """Return the whole report by key, in watts, bit per channel use, slots and seconds."""
    record = _outcome_record(result.outcome)
    below = result.below_sensitivity
    record |= {
        "names": result.scenario.labels,
        "knowledge": result.scenario.knowledge,
        "basis": "log" if result.log else "model",
        "message": " ".join([text.headline, *text.cautions, *text.advice, *text.evidence]),
        "warnings": [*text.cautions, *result.fit_warnings],
        "piecewise_total_energy": below.total_energy if below else None,
    }
    for section in text.sections:
        record[section.key] = [*section.lines, section.note] if section.note else section.lines
    if result.log:
        record |= _log_record(result.log, result.outcome)
        record["gain_within_uncertainty"] = not result.outcome.gain_is_clear
    return record


def finding_records(outcome: Outcome) -> list[dict[str, Any]]:
    """Return a record for each quantity that a requirement can bound."""
    return [_finding_record(finding) for finding in outcome.findings]


def _finding_record(finding: Finding) -> dict[str, Any]:
    interval = finding.interval
    return {
        "requirement": finding.parameter.name,
        "unit": finding.parameter.unit,
        "required": finding.bound,
        "model": finding.predicted,
        "log": interval.value if interval else None,
        "low": interval.low if interval else None,
        "high": interval.high if interval else None,
        "worst_tenth": None if finding.tenths is None else finding.tenths.min(),
        "verdict": finding.verdict or None,
    }


def _outcome_record(outcome: Outcome) -> dict[str, Any]:
    """Return what one scheduler achieves: on the log if it was run there, and else by the model."""
    total_energy = outcome.findings[0]
    interval = total_energy.interval
    trial = outcome.trial
    return {
        "scheduler": outcome.scheduler.spec,
        "orders": outcome.scheduler.order_set or None,
        "verdict": outcome.verdict,
        "total_energy": interval.value if interval else total_energy.predicted,
        "total_energy_interval": (interval.low, interval.high) if interval else None,
        "rates": trial.means(trial.rates)[0] if trial else outcome.predicted.rates,
        "energies": trial.means(trial.energies)[0] if trial else outcome.predicted.energies,
        "requirements": finding_records(outcome),
    }


def _log_record(log: LogEvidence, outcome: Outcome) -> dict[str, Any]:
    """Return how the log was run, the waits on it, and what the other schedulers achieve there."""
    interval_s = log.facts.interval_s
    return {
        "in_order": log.facts.aligned,
        "delay": log.delay,
        "interval_s": interval_s,
        "slots": outcome.trials[0].slots,
        "lost": log.lost,
        "heard": log.heard_shares,
        "by_lost": {meaning: _outcome_record(case) for meaning, case in outcome.cases.items()},
        "waits_p99": outcome.waits_p99,
        "waits_p99_s": outcome.waits_p99 * interval_s if interval_s else None,
        "longest_wait": max(trial.longest_wait for trial in outcome.trials),
        "alternative": _outcome_record(log.alternative) if log.alternative else None,
        "conventional_et": _outcome_record(log.conventional),
    }
